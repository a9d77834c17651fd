"""What changed between two guides, and what that does to the Python API."""
