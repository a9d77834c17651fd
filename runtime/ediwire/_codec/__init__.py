"""Converts one message between text and object, with a finding for whatever does not fit."""
