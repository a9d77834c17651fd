"""Anwendungshandbücher: reading them, binding them to a MIG, and compiling their rules."""
