"""Speeds up long lists: items that must get the same verdict are checked once."""
