"""One column of a handbook as a table, each row with its place in Python, and its example."""

import re
from collections.abc import Iterator, Sequence
from textwrap import dedent
from typing import NamedTuple

from miggen.ahb.binding.model import BoundElement, BoundGroup, BoundSegment
from miggen.mig.matching import name_of
from miggen.plan.places import leaves
from miggen.plan.structure import part_of
from miggen.render.example_source import example_source
from miggen.tools.diff.compare import signature
from miggen.tools.reference.anchors import code_anchor, element_anchor, entry_anchor
from miggen.tools.reference.cell_words import CellWords, Worded
from miggen.tools.reference.contents import UseCasePage
from miggen.tools.reference.message_rows import Place, Row, element_name, walk
from miggen.tools.reference.snippets import import_line, imports_for, names_in
from miggen.use_cases.model import Entry, UseCaseModule

_FILLED = {
    "sender": Place("message(sender=…)"),
    "recipient": Place("message(recipient=…)"),
    "number": Place("message(document_number=…)"),
    "created": Place("message(created=…)"),
    "agency": Place(note="follows from the ID"),
}
_WRITTEN = Place(note="written for you")


class TableRow(NamedTuple):
    """A line of the table: a `group`, `segment`, `element` or `code`."""

    kind: str
    anchor: str
    depth: int
    tag: str
    name: str
    cell: tuple[Worded, ...]
    place: Place
    only: "TableRow | None" = None
    """An element's only code, which shares its line."""


class Table:
    """Lays out the use cases of one handbook."""

    def __init__(self, words: CellWords, message: list[Row]) -> None:
        self._words = words
        self._in_message: dict[str, Place] = {}
        for row in walk(message):
            self._in_message[row.anchor] = row.place
            self._in_message.update((each.anchor, each.place) for each in row.elements)

    def rows(self, page: UseCasePage) -> list[TableRow]:
        """The paths are those of the use case's module, or else those of the message's."""
        places = dict(_places(page.plan.root, "", page.plan)) if page.plan else self._in_message
        envelope = page.bound.envelope
        before = [each for each in envelope if each.segment.tag != "UNZ"]
        after = [each for each in envelope if each.segment.tag == "UNZ"]
        return list(self._entries([*before, *page.bound.children, *after], 0, places))

    def _entries(
        self, entries: Sequence[BoundSegment | BoundGroup], depth: int, places: dict[str, Place]
    ) -> Iterator[TableRow]:
        for each in entries:
            cell = self._words.of(each.expression)
            if isinstance(each, BoundGroup):
                anchor, group = entry_anchor(each.group.opening.nr, group=True), each.group
                place = places.get(anchor, Place())
                yield TableRow("group", anchor, depth, group.tag, name_of(group), cell, place)
                yield from self._entries(each.children, depth + 1, places)
                continue
            anchor, segment = entry_anchor(each.segment.nr, group=False), each.segment
            place = places.get(anchor, Place())
            yield TableRow("segment", anchor, depth, _tag(each), segment.name, cell, place)
            for element in each.elements:
                yield from self._element(element, segment.nr, depth + 1, places)

    def _element(
        self, bound: BoundElement, nr: int, depth: int, places: dict[str, Place]
    ) -> Iterator[TableRow]:
        anchor, element = element_anchor(nr, *bound.places[0]), bound.element
        cell, place = self._words.of(bound.expression), places.get(anchor, Place())
        row = TableRow("element", anchor, depth, element.id, element_name(element), cell, place)
        labels = {code.value: code.label for code in element.codes}
        cells: dict[str, tuple[Worded, ...]] = {}
        for code in bound.codes:  # A handbook may list a code twice; it gets one row.
            both = (*cells.get(code.value, ()), *self._words.of(code.expression, code=True))
            cells[code.value] = tuple(dict.fromkeys(both))
        codes = [
            TableRow("code", code_anchor(anchor, v), depth + 1, v, labels.get(v, ""), own, Place())
            for v, own in cells.items()
        ]
        if len(codes) == 1 and not row.cell:
            yield row._replace(cell=codes[0].cell, only=codes[0])
        else:
            yield from (row, *codes)


def _tag(bound: BoundSegment) -> str:
    """With the qualifier that the column picks among the MIG's: `NAD+Z09`."""
    tag = signature(bound.segment)
    first = next((each for each in bound.elements if each.codes), None)
    if "+" in tag or tag.startswith("UN") or first is None or len(first.codes) > 1:
        return tag
    element, component = first.places[0]
    return f"{tag}{'+' * element}{':' * (component - 1)}{first.codes[0].value}"


def _places(entry: Entry, item: str, plan: UseCaseModule) -> Iterator[tuple[str, Place]]:
    """By anchor. `item` is the path of one occurrence of the entry; empty for the header."""
    item = "vorgang" if entry is plan.vorgang else item
    yield from _members(entry, item, entry.how == "value", plan)


def _members(
    entry: Entry, item: str, bare: bool, plan: UseCaseModule
) -> Iterator[tuple[str, Place]]:
    """With `bare`, the entry has one attribute and no class, so the path gets no further name."""

    def path_of(name: str) -> str:
        return item if bare else f"{item}.{name}".lstrip(".")

    for value in entry.values:
        for slot, rest, _ in leaves(part_of(value.source), "", ""):
            place = _WRITTEN if value.fixed else Place(path_of(value.name) + rest)
            if value.role and not any(value is each for each in plan.vorgang.attributes):
                place = (
                    place if bare and value.role in ("number", "created") else _FILLED[value.role]
                )
            yield element_anchor(entry.node.segment.nr, *slot.place), place
    for child in entry.children:
        if child.how == "inline" and child is not plan.vorgang:
            yield from _members(child, item, bare, plan)
            continue
        path = "vorgang" if child is plan.vorgang else path_of(child.name)
        kind = child.cls.name if child.cls else "bool" * (child.how == "flag")
        listed = child.listed and child is not plan.vorgang
        place = Place(path, f"list[{kind}]" if kind and listed else kind)
        yield entry_anchor(child.node.segment.nr, group=child.node.is_group), place
        yield from _places(child, path + "[0]" * listed, plan)


def module_of(page: UseCasePage, package: str) -> str:
    """Its module in the latest format version that has a package, or else in its handbook's."""
    if page.plan is None:
        return ""
    releases = (each.name.lower() for each in page.handbook.releases if each.has_package)
    return f"{package}.{next(releases, page.plan.folder)}.{page.name}"


def example_program(page: UseCasePage, package: str) -> str:
    """The body of the module's `example()`, as a program that prints the message."""
    if page.plan is None or page.example is None or page.example.outline is None:
        return ""
    body = dedent(example_source(page.plan, page.example))
    body = re.sub(r'\A""".*?"""\n', "", body, flags=re.DOTALL)
    body = re.sub(r"^return ", "example = ", body, flags=re.MULTILINE)
    own = names_in(body) & {"message", *(each.name for each in page.plan.types)}
    imports = [*imports_for(body), import_line(module_of(page, package), own)]
    return "\n".join([*imports, "", f"{body}print(example.to_edifact())"])


def example_segments(page: UseCasePage) -> str:
    """The example as EDIFACT, a segment to a line."""
    if page.example is None or page.example.errors:
        return ""
    segments = re.findall(r"(?:\?.|[^?'])*'", page.example.text, flags=re.DOTALL)
    return "\n".join(segment.strip() for segment in segments)
