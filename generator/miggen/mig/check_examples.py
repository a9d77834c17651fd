"""Checks a guide against itself: its examples against their layouts, values against formats.

A misfit is a mistake of the guide, or else of the extraction.
"""

import re
from collections.abc import Iterator
from decimal import Decimal
from functools import cache

from ediwire._codec.check_elements import check_elements
from ediwire.layout import SegmentLayout, Slot
from ediwire.syntax import Syntax
from miggen.mig.model import Composite, Element, Guide, Segment

NOTATION = re.compile(r"(an|a|n)(\.\.)?([1-9]\d{0,4})")
"""The format of a data element, such as `an..35` or `n5`."""

_SYNTAX = Syntax()
_TOKEN = re.compile(r"\?(.)|([+:])|(.)", re.DOTALL)
_REQUIRED = ("M", "R")


def fits(value: str, format: str) -> bool:
    """Tells whether the runtime would take the value for an element of this format."""
    if not NOTATION.fullmatch(format):
        return False
    faults = check_elements(_one_element(format), [["FTX"], [value]], _SYNTAX)
    return not any(fault.severity == "error" for fault in faults)


@cache
def _one_element(format: str) -> SegmentLayout:
    slot = Slot(1, None, "", "", format, "always", Decimal if format.startswith("n") else str)
    return SegmentLayout(tag="FTX", name="", nr=0, widths=(1,), fixed=(slot,))


def misfit_examples(guide: Guide) -> Iterator[tuple[Segment, str]]:
    """Yields each example that does not fit: its segment, and what to tell the user."""
    segments = list(guide.segments())
    for segment in segments:
        for example in segment.examples:
            if faults := example_faults(segment, example):
                text = f"Nr {segment.nr} {segment.tag}: the example {example} does not fit: "
                others = (s for s in segments if s.tag == segment.tag)
                other = next((s for s in others if not example_faults(s, example)), None)
                yield segment, text + "; ".join(faults) + (
                    f" (it fits Nr {other.nr})" if other else ""
                )


def example_faults(segment: Segment, example: str) -> list[str]:
    """Returns the reasons why an example does not fit the segment's layout, if there are any."""
    if segment.tag == "UNA":
        return []
    _, *elements = _split(example.removesuffix("'"))
    faults = [
        f"the layout has no element {position}"
        for position, values in enumerate(elements, 1)
        if position > len(segment.elements) and any(values)
    ]
    for index, item in enumerate(segment.elements):
        faults.extend(_item_faults(item, elements[index] if index < len(elements) else []))
    return faults


def _item_faults(item: Element | Composite, values: list[str]) -> Iterator[str]:
    if not any(values):
        if item.status in _REQUIRED:
            yield f"{item.id} is required"
        return
    components = item.components if isinstance(item, Composite) else (item,)
    for position, value in enumerate(values, 1):
        if value and position > len(components):
            yield f"{item.id} has no component {position}"
    for index, element in enumerate(components):
        if fault := _value_fault(element, values[index] if index < len(values) else ""):
            yield f"DE{element.id} {fault}"


def _value_fault(element: Element, value: str) -> str | None:
    if not value:
        return "is required" if element.status in _REQUIRED else None
    if element.status == "N":
        return f"is unused, but holds {value!r}"
    if element.codes and not element.open_codes:
        listed = any(code.value == value for code in element.codes)
        return None if listed else f"has no code {value!r}"
    return None if fits(value, element.format) else f"is {element.format}, but holds {value!r}"


def _split(segment: str) -> list[list[str]]:
    elements = [[""]]
    for released, separator, plain in _TOKEN.findall(segment):
        if separator == "+":
            elements.append([""])
        elif separator:
            elements[-1].append("")
        else:
            elements[-1][-1] += released or plain
    return elements
