"""A bound rule as Python source, for a module with `from ediwire.ahb import predicates as p`."""

from dataclasses import MISSING, fields, is_dataclass

from ediwire.ahb import predicates as p
from miggen.render.escaping import literal


def source(rule: p.Predicate | p.Repeat | p.InRequest) -> str:
    """Returns the calls that build the rule.

    They follow from its fields, so a new predicate needs no code here.
    """
    return _source(rule)


def _source(item: object) -> str:
    if isinstance(item, tuple):
        return f"({', '.join(map(_source, item))}{',' if len(item) == 1 else ''})"
    if not is_dataclass(item):
        return literal(item)
    arguments = []
    for field in fields(item):
        text = _source(getattr(item, field.name))
        if field.default is MISSING:
            arguments.append(text)
        elif text != _source(field.default):
            arguments.append(f"{field.name}={text}")
    return f"p.{type(item).__name__}({', '.join(arguments)})"
