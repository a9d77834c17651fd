"""Reads the code lists that BDEW publishes as documents of their own."""
