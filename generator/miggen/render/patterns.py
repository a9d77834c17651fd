"""One pattern per segment variant. With its enums, it checks what the guide says of its elements.

It matches masked text without needless separators (see `ediwire.fast`), and captures each value
that has a field. Which codes exist is left to the enum that the reader or writer asks anyway, so
that variants with the same elements share their regular expression.
"""

import re
from typing import NamedTuple

from ediwire.fast import put_text
from ediwire.layout import split_format
from miggen.plan.structure import Moment, Node, Slot
from miggen.plan.values import format_of
from miggen.plan.variants import recognize
from miggen.render.escaping import literal, pattern_literal

_CHARACTERS = {"n": "[0-9]", "a": "[^:+0-9]"}
_LONGEST_CODE = 35
_SMALL_NUMBER = 6
"""Digits of a Zeitraum-ID and its like."""


class Pattern(NamedTuple):
    """The text with which every segment of a variant begins, and an expression for the rest."""

    head: str
    rest: str

    @property
    def arguments(self) -> str:
        """The source of the arguments for `ediwire.fast.Pattern`."""
        return f"head={literal(self.head)}, source={pattern_literal(self.rest)}"


def pattern_name(node: Node) -> str:
    return f"_{node.segment.tag}_{node.segment.nr}"


def captured(node: Node) -> list[Slot]:
    return [slot for slot in node.slots if not is_constant(slot)]


def is_constant(slot: Slot) -> bool:
    return slot.kind == "fixed" or (slot.kind == "format" and len(slot.codes) == 1)


def has_few_values(node: Node) -> bool:
    """Tells whether the segment holds nothing but codes and small optional numbers."""

    def is_small(slot: Slot) -> bool:
        characters, _, longest = split_format(format_of(slot.source))
        return characters == "n" and longest <= _SMALL_NUMBER and slot.need == "optional"

    return all(slot.codes or is_small(slot) for slot in captured(node))


def is_told_by_pattern(node: Node) -> bool:
    """Tells whether a reader matches the segment to learn which variant it is."""
    entry = node
    while entry.parent is not None and entry is entry.parent.children[0]:
        entry = entry.parent
    return entry.parent is not None and recognize(entry).by_pattern


def pattern(node: Node) -> Pattern:
    # All that is not literal stands in brackets.
    _, head, rest = re.split(r"(?s)^((?:\\.|[^(])*)", _expression(node))
    return Pattern(re.sub(r"(?s)\\(.)", r"\1", head), rest)


def _expression(node: Node) -> str:
    exact = is_told_by_pattern(node)
    dates = {value.content.value for value in node.fields if isinstance(value.content, Moment)}
    elements = []
    for position in range(1, max((slot.element for slot in node.slots), default=0) + 1):
        slots = {slot.place[1]: slot for slot in node.slots if slot.element == position}
        components = [
            (_value(slot, slot in dates, exact), slot.need != "optional") if slot else ("", False)
            for slot in map(slots.get, range(1, max(slots, default=0) + 1))
        ]
        text = components[0][0] + _chain(components[1:], ":") if components else ""
        needs = {slot.need for slot in slots.values()}
        if position in node.filled:
            text = f"(?=[^+]){text}"
        elif "with composite" in needs:
            text = _or_nothing(text)
        elements.append((text, "always" in needs or position in node.filled))
    return re.escape(node.segment.tag) + _chain(elements, r"\+")


def _chain(parts: list[tuple[str, bool]], separator: str) -> str:
    """Joins the parts with a separator before each.

    The text may end after the last required part.
    """
    text, needed = "", False
    for part, required in reversed(parts):
        needed |= required
        text = separator + part + text
        if not needed:
            text = _or_nothing(text)
    return text


def _or_nothing(text: str) -> str:
    """Makes an expression optional. An empty alternative is much faster in `re` than a `?`."""
    return f"(?:{text}|)"


def _value(slot: Slot, is_date: bool, exact: bool) -> str:
    characters, shortest, longest = split_format(format_of(slot.source))
    optional = slot.need == "optional"
    if not exact and _is_checked_by_enum(slot):
        return f"([^:+]{_times(int(not optional), _LONGEST_CODE)})"
    if slot.codes:
        text = "|".join(re.escape(put_text(code)) for code in slot.values)
    elif is_date:
        text = "[^:+]+"
    elif slot.kind == "decimal":
        whole = f"[0-9]{_times(shortest, longest)}"
        # With its mark, a fraction is one character longer than its digits.
        span = _times(max(shortest, 2) + 1, longest + 1)
        fraction = f"(?=[0-9.,]{span}(?![^:+]))[0-9]+[.,][0-9]+"
        text = f"-?(?:{fraction}|{whole})" if longest > 1 else f"-?{whole}"
    else:
        if optional and shortest == 1:
            shortest, optional = 0, False
        text = _CHARACTERS.get(characters, "[^:+]") + _times(shortest, longest)
    return text if is_constant(slot) else f"({text}{'|' * optional})"


def _is_checked_by_enum(slot: Slot) -> bool:
    return (
        slot.enum is not None
        and not is_constant(slot)
        and {code.value for code in slot.enum.codes} == set(slot.values)
        and all(len(code) <= _LONGEST_CODE for code in slot.values)
    )


def _times(fewest: int, most: int) -> str:
    return f"{{{fewest},{most}}}" if fewest < most else f"{{{most}}}"
