"""Converts between the classes of a use case's module and those of its MIG."""
