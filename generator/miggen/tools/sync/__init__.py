"""Fetches the guides in force from BDEW's portal."""
