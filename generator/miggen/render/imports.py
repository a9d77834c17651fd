"""The import lines of generated modules. What a message module needs follows from its plan."""

from collections.abc import Iterator, Set

from miggen.plan import Module
from miggen.plan.annotations import EMPTY_LIST, declaration, part_type
from miggen.plan.runtime_names import Homes
from miggen.plan.structure import Bundle, Moment, Node, Part, Slot, part_of
from miggen.plan.variants import recognize
from miggen.render.declarations import properties
from miggen.render.readers import is_certain, is_series

_ALWAYS = (
    "GroupLayout Message Mismatch Number Pattern SegmentLayout Slot TYPE_CHECKING "
    "dataclass new once"
).split()
_BY_KIND = {"decimal": ("Decimal", "put_number"), "int": ("put_count",)}


def import_lines(homes: Homes, needed: Set[str]) -> list[str]:
    chosen = {module: [n for n in names if n in needed] for module, names in homes.items()}
    return [f"from {module} import {', '.join(names)}" for module, names in chosen.items() if names]


def names_needed(module: Module) -> set[str]:
    """Returns the names of `plan.runtime_names` that the module's code uses."""
    names = set(_ALWAYS)
    if module.enums:
        names |= {"by_code", *("OpenCode" if enum.is_open else "Code" for enum in module.enums)}
    if module.classes:
        names.add("Record")
    for each in properties(module.tree):
        names.update(each.imports)
    for node in module.tree.walk():
        if node.source.tag != "UNT":
            names.update(_of_entry(node))
            names.update(_of_group(node) if node.is_group else _of_segment(node))
    return names


def _of_entry(node: Node) -> Iterator[str]:
    """Yields the names that are needed to hold a group or segment in its parent."""
    if node.listed:
        yield "each"
    elif node.is_flag and not node.required:
        yield "is_set"
    if node.cls and any(declaration(value).endswith(EMPTY_LIST) for value in node.fields):
        yield "field"


def _of_group(group: Node) -> Iterator[str]:
    variants = (node for run in group.runs() if not is_certain(run) for node in run)
    if any(recognize(node).lookalikes for node in variants if node.is_group):
        yield "reads_furthest"
    if is_series(group):
        yield "Series"


def _of_segment(node: Node) -> Iterator[str]:
    if node.cls and not node.inline:
        yield "expect"
    if node.fields and any(slot.kind == "fixed" and slot.need != "always" for slot in node.slots):
        yield "unless"
    for value in node.fields:
        yield from _of_part(part_of(value))


def _of_part(part: Part) -> Iterator[str]:
    if isinstance(part, Slot):
        closed = part.enum and part.codes
        yield from ("put_code",) if closed else _BY_KIND.get(part.kind, ("get_text", "put_text"))
    elif isinstance(part, Moment):
        yield from ("Dates", "Moment", *part_type(part).split(" | "))
    elif isinstance(part, Bundle):
        yield from ("Bundle", "optional")
        if part.shared:
            yield part.shared
        if part.unused:
            yield "unused"
        for inner in part.fields:
            yield from _of_part(part_of(inner))
    elif part_type(part.items[0]) == "str":
        yield from ("Repeat", "padded", "get_texts", "put_text")
    else:
        yield from ("Repeat", "padded", "trimmed")
        for item in part.items:
            yield from _of_part(item)
