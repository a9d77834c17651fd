"""Shortcuts that give the findings of the plain check sooner."""
