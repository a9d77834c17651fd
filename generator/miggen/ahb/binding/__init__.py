"""Finds each row of a handbook its place in a MIG. `miggen.ahb.bind` is the way in."""
