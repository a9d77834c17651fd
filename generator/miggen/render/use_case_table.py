"""A use case as the table that `ediwire.ahb.rules` describes and reads."""

from collections.abc import Iterator
from itertools import groupby
from urllib.parse import quote

from ediwire.ahb.rules import Cell, Element, Group, Segment, UseCase
from miggen.plan.structure import Node

_KEPT_IN_CODES = "!#$&'()*+,/:;<=>?@[]^"


class TableWriter:
    """Writes the tables of one MIG's use cases, with the MIG's tags and names."""

    def __init__(self, tree: Node) -> None:
        self._headings = {
            (node.segment.nr, node.is_group): _heading(node) for node in tree.walk() if node.parent
        }

    def lines(self, use_case: UseCase) -> Iterator[str]:
        if use_case.unb:
            yield "UNB envelope"
            for element in use_case.unb:
                yield from _element(element, " ")
        for child in use_case.children:
            yield from self._entry(child, "")

    def _entry(self, entry: Group | Segment, margin: str) -> Iterator[str]:
        yield _row(margin + self._headings[entry.nr, isinstance(entry, Group)], entry.cell)
        if isinstance(entry, Group):
            for child in entry.children:
                yield from self._entry(child, f"{margin} ")
        else:
            for element in entry.elements:
                yield from _element(element, f"{margin} ")


def _heading(node: Node) -> str:
    """Returns a row's heading, such as `SG2 8 NAD+MS MP-ID Absender`.

    An opening segment does not repeat its group's name.
    """
    source, parent = node.source, node.parent
    words = [source.tag, str(node.segment.nr)]
    if not (parent and parent.parent and parent.children[0] is node):
        label = "" if node.label == source.tag else node.label
        words += f"{label} {source.name}".replace("|", "/").split()
    return " ".join(words)


def _element(element: Element, margin: str) -> Iterator[str]:
    places = " ".join(f"{position}:{component}" for position, component in element.places)
    yield _row(f"{margin}DE{element.id} {places}", element.cell)
    for cell, codes in groupby(element.codes, element.codes.__getitem__):
        yield _row(f"{margin} {' '.join(quote(code, _KEPT_IN_CODES) for code in codes)}", cell)


def _row(words: str, cell: Cell) -> str:
    return f"{words} | {' '.join(map(str, cell))}" if cell else words
