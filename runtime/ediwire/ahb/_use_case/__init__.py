"""Holds one transaction against the rows of its use case."""
