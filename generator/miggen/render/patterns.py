"""One regular expression per segment variant. It checks all that the guide says of its elements.

It matches masked text without needless separators (see `ediwire.fast`), and captures each value
that has a field.
"""

import re

from ediwire.fast import put_text
from ediwire.layout import split_format
from miggen.plan.shapes import Moment, Node, Slot
from miggen.plan.values import format_of

_CHARACTERS = {"n": "[0-9]", "a": "[^:+0-9]"}


def pattern_name(node: Node) -> str:
    return f"_{node.segment.tag}_{node.segment.nr}"


def captured(node: Node) -> list[Slot]:
    return [slot for slot in node.slots if not is_constant(slot)]


def is_constant(slot: Slot) -> bool:
    return slot.kind == "fixed" or (slot.kind == "format" and len(slot.codes) == 1)


def pattern(node: Node) -> str:
    dates = {value.content.value for value in node.fields if isinstance(value.content, Moment)}
    elements = []
    for position in range(1, max((slot.element for slot in node.slots), default=0) + 1):
        slots = {slot.place[1]: slot for slot in node.slots if slot.element == position}
        components = [
            (_value(slot, slot in dates), slot.need != "optional") if slot else ("", False)
            for slot in map(slots.get, range(1, max(slots, default=0) + 1))
        ]
        text = components[0][0] + _chain(components[1:], ":") if components else ""
        needs = {slot.need for slot in slots.values()}
        if position in node.filled:
            text = f"(?=[^+]){text}"
        elif "with composite" in needs:
            text = f"(?:{text})?"
        elements.append((text, "always" in needs or position in node.filled))
    return re.escape(node.segment.tag) + _chain(elements, r"\+")


def _chain(parts: list[tuple[str, bool]], separator: str) -> str:
    """The parts, each after a separator. The text may end after the last required one."""
    text, needed = "", False
    for part, required in reversed(parts):
        needed |= required
        text = separator + part + text
        if not needed:
            text = f"(?:{text})?"
    return text


def _value(slot: Slot, is_date: bool) -> str:
    characters, shortest, longest = split_format(format_of(slot.source))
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
        text = _CHARACTERS.get(characters, "[^:+]") + _times(shortest, longest)
    if is_constant(slot):
        return text
    return f"({text})" + "?" * (slot.need == "optional")


def _times(fewest: int, most: int) -> str:
    return f"{{{fewest},{most}}}" if fewest < most else f"{{{most}}}"
