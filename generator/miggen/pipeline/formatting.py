"""Formats generated source, unless the cache or the shipped package has the result."""

import ast
import re
from functools import partial
from inspect import getsource

from miggen.pipeline.cache import digest, library_fingerprint
from miggen.pipeline.workers import Job
from miggen.render.source_text import LINE_LENGTH, format_source


def format_jobs(sources: list[tuple[str, str | None]]) -> list[Job[str]]:
    """A job for each source, given with the shipped file that it may turn out to be.

    They are cached by the source: a change to the generator costs only what it changes.
    """
    formatter = digest(library_fingerprint("black"), str(LINE_LENGTH), getsource(format_source))
    return [
        # Black takes about as long for a byte as a reader does for ten.
        (
            Job(digest("format", formatter, text), 10 * len(text), partial(format_source, text))
            if shipped is None
            else Job(
                digest("reuse", formatter, text, shipped), len(text), partial(_reuse, text, shipped)
            )
        )
        for text, shipped in sources
    ]


def same_code(source: str, formatted: str) -> bool:
    """Whether the two have the same syntax tree and comments, and so differ in layout only."""
    if _comments(source) != _comments(formatted):
        return False
    try:
        pairs: list[tuple[object, object]] = [(ast.parse(source), ast.parse(formatted))]
    except (SyntaxError, ValueError):
        return False
    while pairs:
        one, other = pairs.pop()
        if type(one) is not type(other):
            return False
        if (text := _docstring(one)) is not None:
            pairs.append((text, _docstring(other)))
        elif isinstance(one, ast.AST):
            for name in one._fields:
                pairs.append((getattr(one, name, None), getattr(other, name, None)))
        elif isinstance(one, list) and isinstance(other, list) and len(one) == len(other):
            pairs += zip(one, other, strict=True)
        elif one != other:
            return False
    return True


def _docstring(node: object) -> str | None:
    """Without the space that black puts behind a final quotation mark."""
    if isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant):
        return node.value.value.rstrip(" ") if isinstance(node.value.value, str) else None
    return None


def _comments(source: str) -> list[str]:
    """Also what only looks like one, within a string."""
    return [text.rstrip() for text in re.findall(r"# .*", source)]


def _reuse(source: str, shipped: str) -> str:
    return shipped if same_code(source, shipped) else format_source(source)
