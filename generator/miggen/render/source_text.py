"""The two libraries that make source text: Jinja fills the templates, and black formats."""

import re
from functools import cache, lru_cache

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from miggen.base.resources import data_folder
from miggen.render.escaping import docstring, literal

LINE_LENGTH = 100

_PIECE = re.compile(
    r"""^(?P<margin>[ ]*)(?:
        (?P<docstring>"{3}(?:[^"\\]|\\.)*"{3})
        | \#[ ]fmt:[ ]off$.*?(?:^[ ]*\#[ ]fmt:[ ]on$|\Z)
        | (?P<line>[^\n]+)
    )""",
    re.MULTILINE | re.DOTALL | re.VERBOSE,
)
_UNTIDY = re.compile(r'\\"|, (?:=|in) |= \(.* else None\)$')
"""What black changes in a short line: quotation marks, and brackets that lack or are needless."""


def render_template(name: str, /, **variables: object) -> str:
    return _environment().get_template(name).render(variables)


def format_source(source: str, line_length: int = LINE_LENGTH) -> str:
    from black import format_str
    from black.mode import Mode, TargetVersion

    return format_str(source, mode=Mode({TargetVersion.PY311}, line_length=line_length))


def format_lines(source: str) -> str:
    """Formats plainly laid out source like `format_source`, in an eighth of the time.

    Its template must set the blank lines as black would, and put each statement on one line or
    give each of its items a line that ends in a comma. Black then sees only the few statements
    that it would change.
    """
    return _PIECE.sub(_formatted_piece, source)


def _formatted_piece(piece: re.Match[str]) -> str:
    line = piece["line"]
    if piece["docstring"]:
        return re.sub(r'"{4}$', '" """', piece[0])
    if not line or line.startswith("#") or line.endswith((",", "(", "[", "{")):
        return piece[0]
    if len(piece[0]) > LINE_LENGTH or _UNTIDY.search(line):
        return _formatted_statement(piece["margin"], line)
    return piece[0]


@lru_cache(maxsize=10_000)
def _formatted_statement(margin: str, line: str) -> str:
    """Formats one statement.

    The head of a block gets some lines around it, so that black can parse it.
    """
    before = ["if _:", "    pass"] if line.startswith("elif ") else []
    after = ["    pass"] if line.endswith(":") else []
    text = format_source("\n".join([*before, line, *after]), LINE_LENGTH - len(margin))
    lines = text.removesuffix("\n").split("\n")
    return "\n".join(margin + each for each in lines[len(before) : len(lines) - len(after)])


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=FileSystemLoader(data_folder("templates")),
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters |= {"literal": literal, "docstring": docstring}
    return environment
