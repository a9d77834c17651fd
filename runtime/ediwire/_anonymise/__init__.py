"""Files and messages without their personal data, for bug reports."""
