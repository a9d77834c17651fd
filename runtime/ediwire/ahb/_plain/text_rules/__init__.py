"""The rules that stand in running text, not in the tables of a use case."""
