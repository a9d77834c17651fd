"""From a Message Implementation Guide (MIG) to its model."""
