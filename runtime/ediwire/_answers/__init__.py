"""Makes the CONTRL and APERAK for a received file, and reads those that a partner sends."""
