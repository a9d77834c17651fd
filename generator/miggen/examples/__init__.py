"""Finds a small, valid message for each use case of a handbook, judged by the runtime's check."""
