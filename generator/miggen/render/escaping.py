"""The one way by which a guide's text enters Python source."""

import textwrap
from collections.abc import Iterable

_WIDTH = 92


def literal(value: object) -> str:
    """Writes a string, a number, or a tuple of them as a Python literal."""
    if isinstance(value, tuple | list):
        return "(" + ", ".join(map(literal, value)) + "," * (len(value) == 1) + ")"
    if isinstance(value, str):
        return '"' + _escaped(value).replace('"', '\\"') + '"'
    if value is None or isinstance(value, int):
        return repr(value)
    raise TypeError(f"{type(value).__name__} has no literal")


def pattern_literal(pattern: str) -> str:
    plain = pattern.isprintable() and '"' not in pattern and not pattern.endswith("\\")
    return f'r"{pattern}"' if plain else literal(pattern)


def docstring(text: str, indent: int = 0) -> str:
    """Writes a text as a wrapped docstring. Lines after the first are indented by `indent`."""
    lines = [
        _escaped(line).replace('"', '\\"')
        for paragraph in text.strip().split("\n")
        for line in textwrap.wrap(
            " ".join(paragraph.split()),
            _WIDTH - indent,
            break_long_words=False,
            break_on_hyphens=False,
        )
        or [""]
    ]
    if len(lines) == 1:
        return f'"""{lines[0]}"""'
    margin = " " * indent
    rest = "".join(f"{margin}{line}".rstrip() + "\n" for line in lines[1:])
    return f'"""{lines[0]}\n{rest}{margin}"""'


def text_block(lines: Iterable[str]) -> str:
    """Returns a string literal of several lines, which starts and ends with a line break."""
    return '"""\n' + "".join(_escaped(line).replace('"', '\\"') + "\n" for line in lines) + '"""'


def comment(text: str) -> str:
    """Writes a text as a comment of one line."""
    return f"# {_escaped(' '.join(text.split()))}"


def _escaped(text: str) -> str:
    if text.isprintable() and "\\" not in text:
        return text
    return "".join(
        character if character.isprintable() and character != "\\" else ascii(character)[1:-1]
        for character in text
    )
