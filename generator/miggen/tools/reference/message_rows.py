"""A MIG as a tree of rows, each with its place in Python."""

from collections.abc import Iterator
from typing import NamedTuple

from miggen.mig.matching import name_of
from miggen.mig.model import Element
from miggen.plan import Module
from miggen.plan.annotations import item_type
from miggen.plan.places import Attribute
from miggen.plan.structure import Node, Slot
from miggen.plan.values import format_of
from miggen.tools.diff.compare import signature
from miggen.tools.reference.anchors import code_anchor, element_anchor, entry_anchor
from miggen.tools.reference.snippets import segment_snippet

STATUSES = {
    "M": "Mandatory: EDIFACT itself requires it",
    "R": "Required: the guide requires it",
    "D": "Dependent: the use case or another value says whether it is sent",
    "O": "Optional: the sender may leave it out",
    "C": "Conditional: EDIFACT's word for all that is not mandatory",
    "A": "Advised: optional, but recommended",
    "N": "Not used",
}


class Place(NamedTuple):
    """Where a program finds a row's value."""

    path: str = ""
    """As findings spell it: `rueckmeldung[0].rechnungsdatum`."""
    type: str = ""
    note: str = ""
    """Why there is no attribute, or what else has to be said."""


class CodeRow(NamedTuple):
    """One code of an element, with its enum member."""

    anchor: str
    value: str
    label: str
    member: str
    remark: str


class ElementRow(NamedTuple):
    """A data element that the guide uses."""

    anchor: str
    position: tuple[int, int]
    source: Element
    name: str
    format: str
    closed: bool
    """The element takes no other value than one of its codes."""
    place: Place
    codes: list[CodeRow]


class Row(NamedTuple):
    """A segment with its elements, or a group with its rows."""

    anchor: str
    node: Node
    tag: str
    name: str
    place: Place
    children: "list[Row]"
    elements: list[ElementRow]
    snippet: str


def rows_of(module: Module, package: str) -> list[Row]:
    return [_row(node, module, package, Place("", module.root)) for node in module.tree.children]


def walk(rows: list[Row]) -> Iterator[Row]:
    """In the guide's order."""
    for row in rows:
        yield row
        yield from walk(row.children)


def element_name(element: Element) -> str:
    return element.label or element.name


def _row(node: Node, module: Module, package: str, around: Place) -> Row:
    """`around` is the object that the enclosing group stands for."""
    nr, places = node.segment.nr, module.places
    if node.holder:
        place = _place(places.group(nr) if node.is_group else places.segment(nr))
    elif node.fields:
        place = around if around.path else around._replace(note="the message's own arguments")
    else:
        place = Place(note="written for you")
    anchor, name = entry_anchor(nr, group=node.is_group), name_of(node.source)
    if node.is_group:
        item = Place(place.path + "[0]" * node.listed, item_type(node)) if node.holder else around
        children = [_row(child, module, package, item) for child in node.children]
        return Row(anchor, node, node.source.tag, name, place, children, [], "")
    elements = [_element(slot, nr, module) for slot in node.slots]
    snippet = segment_snippet(node, module, package)
    tag = signature(node.segment)
    return Row(anchor, node, tag if "+" in tag else node.label, name, place, [], elements, snippet)


def _element(slot: Slot, nr: int, module: Module) -> ElementRow:
    anchor, source = element_anchor(nr, *slot.place), slot.source
    attribute = module.places.element(nr, *slot.place)
    members = attribute.members if attribute else {}
    codes = [
        CodeRow(code_anchor(anchor, value), value, code.label, members.get(value, ""), code.remark)
        for value, code in {code.value: code for code in source.codes}.items()
    ]
    note = "follows from the date's type" if slot.kind == "format" else "written for you"
    place = _place(attribute) if attribute else Place(note=note)
    name, format = element_name(source), format_of(source)
    return ElementRow(anchor, slot.place, source, name, format, bool(slot.codes), place, codes)


def _place(attribute: Attribute | None) -> Place:
    return Place(attribute.path.replace("[]", "[0]"), attribute.type) if attribute else Place()
