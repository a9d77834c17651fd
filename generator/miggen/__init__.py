"""Turns BDEW's message guides into typed Python modules."""
