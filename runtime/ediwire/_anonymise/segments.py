"""Cuts EDIFACT text into its values, each with its treatment, and puts it together again."""

import re
from collections.abc import Iterator
from typing import TypeAlias

from ediwire._anonymise.replacements import Replacements
from ediwire._anonymise.treatment import KEEP, SERVICE, TEXT, Treatment, treatment_of
from ediwire._codec.node import value_at
from ediwire._codec.place_segments import ReceivedSegment
from ediwire._codec.text_to_tree import Explanation
from ediwire.layout import GroupLayout, SegmentLayout
from ediwire.syntax import Syntax

Piece: TypeAlias = tuple[str, Treatment]
"""Text as it stands in the file. The pieces of a text, joined, are that text."""

_TAG = re.compile("[A-Z]{3}")


class ValueSplitter:
    """Cuts the texts of one file, and tells its `replacements` of each value."""

    def __init__(self, most_findings: int) -> None:
        self.replacements = Replacements()
        self.unplaced = 0
        """The number of segments of which only the tag stays."""
        self._most_findings = most_findings

    def plain(self, text: str) -> list[Piece]:
        """Split text that is not EDIFACT into pieces."""
        self.replacements.note(text, TEXT)
        return [(text, TEXT)]

    def segments(self, text: str, syntax: Syntax, layout: GroupLayout | None) -> list[Piece]:
        """Split a message into pieces or, without `layout`, any other run of segments."""
        placed: dict[int, list[tuple[str, SegmentLayout | None]]] = {}
        if layout is not None:
            for node in Explanation(layout, text, syntax, self._most_findings).root.segments():
                if node.raw:
                    placed.setdefault(node.position, []).append((node.raw, node.layout.opening))
        pieces: list[Piece] = []
        at = 0
        for position, raw in enumerate(syntax.segments(text), 1):
            # Two segments share a position if the terminator between them is lost.
            parts = placed.get(position, [])
            if "".join(part for part, _ in parts) != raw:
                parts = [(raw, None)]
            for part, place in parts:
                pieces += self._values(ReceivedSegment(part, position, syntax), syntax, place)
            at += len(raw) + 1
            pieces.append((text[at - 1 : at], KEEP))
        return pieces

    def joined(self, pieces: list[Piece]) -> str:
        """The anonymised text. Call it when all texts have been cut."""
        apply = self.replacements.apply
        return "".join(text if how is KEEP else apply(text, how) for text, how in pieces)

    def _values(
        self, segment: ReceivedSegment, syntax: Syntax, layout: SegmentLayout | None
    ) -> Iterator[Piece]:
        service = SERVICE.get(segment.tag)
        self.unplaced += layout is None and service is None
        qualifier = value_at(segment.elements, 1, 1)
        slip = _unreleased(segment, layout) if layout else None
        for element, component, raw, separator in _places(segment.raw, syntax):
            place = _meant(element, component, slip) if slip else (element, component)
            if place == (0, 1):
                treatment = KEEP if _TAG.fullmatch(raw) else TEXT
            elif service is not None:
                treatment = service.get(place, TEXT)
            elif layout is None:
                treatment = TEXT
            else:
                slot = layout.slot_at.get(place)
                value = value_at(segment.elements, element, component)
                treatment = treatment_of(layout, slot, qualifier, value) if value else KEEP
                if slot is not None and treatment is not KEEP:
                    self.replacements.avoid(slot.codes)
            if treatment is KEEP:
                yield raw + separator, KEEP
            else:
                self.replacements.note(raw, treatment)
                yield from ((raw, treatment), (separator, KEEP))


def _places(raw: str, syntax: Syntax) -> Iterator[tuple[int, int, str, str]]:
    """Element, component, text and following separator of each value; the tag is element 0."""
    separators = re.escape(syntax.element + syntax.component)
    element, component, start = 0, 1, 0
    for match in re.finditer(f"(?s){re.escape(syntax.release)}.|([{separators}])", raw):
        if separator := match[1]:
            yield element, component, raw[start : match.start()], separator
            start = match.end()
            within = separator == syntax.component
            element, component = (element, component + 1) if within else (element + 1, 1)
    yield element, component, raw[start:], ""


def _unreleased(segment: ReceivedSegment, layout: SegmentLayout) -> tuple[int, int, bool] | None:
    """The value that a bare separator has cut in two, and whether that separates components."""
    for fault in segment.faults(layout):
        if fault.code == "unreleased-separator":
            component = fault.component or 1
            return fault.element, component, len(segment.elements[fault.element]) > component
    return None


def _meant(element: int, component: int, slip: tuple[int, int, bool]) -> tuple[int, int]:
    """Where a value would stand if the separator had been released."""
    cut_element, cut_component, within = slip
    if within:
        return element, component - (element == cut_element and component > cut_component)
    if element == cut_element + 1:
        return cut_element, cut_component + component - 1
    return element - (element > cut_element), component
