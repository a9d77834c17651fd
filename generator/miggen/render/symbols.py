"""The private names that a module's readers, writers and tables share."""

from miggen.plan.identifiers import snake
from miggen.plan.structure import Enum, Moment, Node


def function_name(verb: str, group: Node) -> str:
    if group.parent is None:
        return f"_{verb}_message"
    return f"_{verb}_{snake(group.source.tag)}_{group.segment.nr}"


def dates_name(moment: Moment) -> str:
    return "_DATES_" + "_".join(sorted(moment.format.values))


def codes_name(enum: Enum) -> str:
    return f"_{enum.name}"


def plain_date(node: Node) -> tuple[str, Moment] | None:
    """Returns the prefix and the date of a segment that has nothing else, or `None`.

    Such a segment is read without a pattern.
    """
    if node.inline or len(node.slots) != 3 or len(node.fields) != 1 or node.has_class:
        return None
    qualifier, moment = node.slots[0], node.fields[0].content
    if not isinstance(moment, Moment) or moment.format.kind != "format":
        return None
    if [slot.place for slot in node.slots] != [(1, 1), (1, 2), (1, 3)] or qualifier.kind != "fixed":
        return None
    code = qualifier.values[0]
    return (f"{node.segment.tag}+{code}:", moment) if code.isalnum() else None
