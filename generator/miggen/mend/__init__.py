"""Keeps the command `python -m miggen.mend.learn` at its released name."""
