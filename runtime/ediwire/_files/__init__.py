"""Whole files: bytes to messages and back, with the envelope around them."""
