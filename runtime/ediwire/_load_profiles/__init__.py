"""Turns the rows of a load profile into MSCONS messages."""
