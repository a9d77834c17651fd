"""Speeds up long lists: items and transactions that must get one verdict are checked once."""
