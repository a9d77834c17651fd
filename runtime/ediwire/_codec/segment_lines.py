"""EDIFACT text with one segment per line, for people, diffs and partners that ask for it."""

from ediwire.syntax import DEFAULT_SYNTAX, Syntax


def one_per_line(text: str, syntax: Syntax = DEFAULT_SYNTAX) -> str:
    """Put a line feed after each segment's terminator, unless the terminator is a line feed."""
    if syntax.terminator == "\n":
        return text
    return "".join(f"{segment}{syntax.terminator}\n" for segment in syntax.segments(text))
