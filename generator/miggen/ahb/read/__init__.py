"""Readers turn each form of a handbook into printed lines; `tables` interprets them."""
