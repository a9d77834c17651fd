"""The module `_deadlines`, which tells the runtime the market's holidays and deadlines."""

from collections.abc import Iterator
from datetime import date
from functools import partial

from msgspec import to_builtins

from miggen.base.deadlines import Deadline, Holiday
from miggen.render.escaping import literal
from miggen.render.package import File, Package
from miggen.render.source_text import render_template

_FOR_READERS = ("source", "second_hand")


def deadline_files(package: Package) -> Iterator[File]:
    render = partial(
        render_template,
        "deadlines.py.jinja",
        holidays=[_fields(each) for each in package.deadlines.holidays],
        deadlines=[_fields(each) for each in package.deadlines.deadlines],
    )
    yield File("_deadlines.py", render, formatted=True)


def _fields(entry: Holiday | Deadline) -> str:
    """Returns the source of a `dict` with what the entry states."""
    stated = to_builtins(entry, builtin_types=(date,)).items()
    items = (f"{literal(name)}: {_value(v)}" for name, v in stated if name not in _FOR_READERS)
    return "{" + ", ".join(items) + "}"


def _value(value: object) -> str:
    if isinstance(value, date):
        return f"datetime.date({value.year}, {value.month}, {value.day})"
    return literal(value)
