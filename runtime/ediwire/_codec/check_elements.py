"""Checks the elements of one segment against its layout, and words what is wrong."""

import re
from collections.abc import Iterable, Iterator
from decimal import Decimal
from typing import NamedTuple

from ediwire._codec.node import value_at
from ediwire.dates import FORMATS
from ediwire.findings import Severity
from ediwire.layout import Moment, SegmentLayout, Slot
from ediwire.syntax import Syntax, first_bad_character

_NUMBER = re.compile(r"-?([0-9]+)(?:([.,])([0-9]+))?")
_BARE_FRACTION = re.compile(r"-?[.,][0-9]+")
_QUOTED = 80
_MOST_REJOINED = 40
_ON_UNOC = "; `edi_energy.to_unoc` gives the usual stand-ins"
_SPLIT = {"3036": "Name", "3042": "Strasse"}

VALUE_KEPT = frozenset(
    ("too-long", "too-short", "invalid-code", "invalid-character", "invalid-character-type")
)
"""The faults after which a field holds the value as it arrived, unless they are `fatal`."""


class Fault(NamedTuple):
    """What is wrong with one element, before the segment's place makes it a `Finding`."""

    code: str
    text: str
    element: int
    component: int | None
    fatal: bool = False
    """Whether what was found cannot be stored in a field of the declared type at all."""
    severity: Severity = "error"


def quote(value: str) -> str:
    return repr(value if len(value) <= _QUOTED else value[:_QUOTED] + "…")


def describe(slot: Slot) -> str:
    return f"DE{slot.id} ({slot.name})"


def wrong_code(slot: Slot, allowed: Iterable[str], value: str) -> str:
    codes = list(dict.fromkeys(allowed))
    expected = codes[0] if len(codes) == 1 else "one of " + ", ".join(codes)
    return f"{describe(slot)}: expected {expected}, found {quote(value)}"


def check_elements(
    layout: SegmentLayout, elements: list[list[str]], syntax: Syntax
) -> tuple[Fault, ...]:
    """Return a fault for each wrong value, and a single one if the segment ends early."""
    faults = list(_surplus(layout, elements))
    missing: list[Slot] = []
    for slot in layout.slots:
        value = value_at(elements, slot.element, slot.component)
        if value:
            if fault := _check_value(layout, slot, value, elements, syntax):
                faults.append(fault)
        elif slot.need == "always" or (slot.need != "optional" and _has(elements, slot.element)):
            missing.append(slot)
    if missing:
        _add_missing(faults, missing, elements)
    for element in layout.filled:
        if not _has(elements, element):
            ids = dict.fromkeys(f"DE{slot.id}" for slot in layout.slots if slot.element == element)
            text = f"expected a value in {' or '.join(ids)}, found none"
            faults.append(Fault("missing-element", text, element, None))
    return tuple(sorted(faults, key=_place)) if faults else ()


def unreleased_separator(
    layout: SegmentLayout, elements: list[list[str]], syntax: Syntax
) -> Fault | None:
    """The one mistake of a segment that is valid once a separator counts as part of a value.

    Senders forget the release in `202401010000?+00` and `1-1?:1.8.0`, which shifts what follows.
    """
    if sum(map(len, elements)) > _MOST_REJOINED or not any(_surplus(layout, elements)):
        return None
    for slot in layout.slots:
        element, at = slot.element, (slot.component or 1) - 1
        if not value_at(elements, element, slot.component):
            continue
        own, later = elements[element], elements[element + 1 :]
        separator, rest = syntax.component, own[at + 1 :]
        if not rest and later:
            separator, rest, later = syntax.element, later[0], later[1:]
        if not (rest and rest[0]):
            continue
        value = own[at] + separator + rest[0]
        rejoined = [*elements[:element], [*own[:at], value, *rest[1:]], *later]
        if not check_elements(layout, rejoined, syntax):
            text = (
                f"{describe(slot)}: expected {syntax.release + separator!r} within a value, "
                f"found a bare {separator!r} in {quote(value)}"
            )
            return Fault("unreleased-separator", text, element, slot.component, fatal=True)
    return None


def _has(elements: list[list[str]], element: int) -> bool:
    return element < len(elements) and any(elements[element])


def _surplus(layout: SegmentLayout, elements: list[list[str]]) -> Iterator[Fault]:
    if len(elements[0]) > 1 and any(elements[0][1:]):
        text = f"expected the tag alone, found {quote(':'.join(elements[0]))}"
        yield Fault("too-many-elements", text, 0, 2)
    for element, width in enumerate(layout.widths[: len(elements) - 1], 1):
        for component, value in enumerate(elements[element], 1):
            if not value or (element, component) in layout.slot_at:
                continue
            if component > width:
                text = f"expected no component after number {width}, found {quote(value)}"
                yield Fault("too-many-elements", text, element, component)
                break
            text = f"the guide does not use this place, found {quote(value)}"
            yield Fault("unused-element", text, element, component if width > 1 else None)
    for element in range(len(layout.widths) + 1, len(elements)):
        if any(elements[element]):
            found = quote(":".join(elements[element]))
            text = f"expected no element after number {len(layout.widths)}, found {found}"
            yield Fault("too-many-elements", text, element, None)
            break


def _add_missing(faults: list[Fault], slots: list[Slot], elements: list[list[str]]) -> None:
    end = max(
        ((e, c) for e, values in enumerate(elements) for c, v in enumerate(values, 1) if v),
        default=(0, 0),
    )
    together: dict[object, list[Slot]] = {}
    for slot in slots:
        if (slot.element, slot.component or 1) > end:
            together.setdefault("the end", []).append(slot)
        else:
            key = slot if _has(elements, slot.element) else slot.element
            together.setdefault(key, []).append(slot)
    for where, lacking in together.items():
        first = lacking[0]
        text = f"expected {', '.join(map(describe, lacking))}, found nothing"
        component = first.component if _has(elements, first.element) else None
        last = faults[-1] if faults else None
        if where == "the end" and last and last.severity == "error" and _place(last) == end:
            # A segment that is cut off in the middle of a value has one mistake.
            text = f"{last.text}; there the segment ends, without {describe(first)}"
            faults[-1] = last._replace(text=text, fatal=True)
        else:
            faults.insert(0, Fault("missing-element", text, first.element, component, fatal=True))


def _place(fault: Fault) -> tuple[int, int]:
    return fault.element, fault.component or 1


def _has_next(layout: SegmentLayout, slot: Slot) -> bool:
    return (slot.element, 2) in layout.slot_at


def _check_value(
    layout: SegmentLayout, slot: Slot, value: str, elements: list[list[str]], syntax: Syntax
) -> Fault | None:
    if slot.codes:
        if value in slot.codes:
            return None
        text = wrong_code(slot, slot.codes, value)
        return Fault("invalid-code", text, slot.element, slot.component, slot.id == "2379")
    if moment := layout.moments.get(slot):
        return _check_date(slot, moment, value, elements)
    if slot.type is Decimal:
        return _check_decimal(layout, slot, value, syntax)
    if slot.type is int or slot.characters == "n":
        if not (value.isascii() and value.isdigit()):
            text = f"expected digits ({slot.format}), found {quote(value)}"
            return _fault_at(slot, "invalid-character-type", text, fatal=slot.type is int)
    elif bad := first_bad_character(value):
        text = f"expected ISO 8859-1 without control characters, found {bad!r} in {quote(value)}"
        return _fault_at(slot, "invalid-character", text + _ON_UNOC * (bad > "\xff"))
    elif slot.characters == "a" and re.search("[0-9]", value):
        text = f"expected no digits ({slot.format}), found {quote(value)}"
        return _fault_at(slot, "invalid-character-type", text)
    if slot.shortest <= len(value) <= slot.longest:
        return None
    return _wrong_length(layout, slot, value, len(value))


def _check_date(slot: Slot, moment: Moment, value: str, elements: list[list[str]]) -> Fault | None:
    code = value_at(elements, moment.format.element, moment.format.component)
    if code in moment.format.codes:
        try:
            FORMATS[code].read(value)
        except ValueError as error:
            expected = f"format {code} ({FORMATS[code].picture})"
            # Newer Pythons add ", not 13", which the quoted value already shows.
            cause = str(error).partition(", not ")[0]
            text = f"expected {expected}, found {quote(value)}: {cause}"
            return _fault_at(slot, "invalid-date", text, fatal=True)
    elif not code and moment.format.need == "optional":
        text = f"expected {describe(moment.format)} with the date, found nothing"
        return Fault("missing-element", text, slot.element, moment.format.component, True)
    return None


def _check_decimal(layout: SegmentLayout, slot: Slot, value: str, syntax: Syntax) -> Fault | None:
    warning = None
    number = _NUMBER.fullmatch(value)
    if number is None:
        code = "missing-leading-digit" if _BARE_FRACTION.fullmatch(value) else "invalid-number"
        text = f"expected a number like -12{syntax.decimal}5, found {quote(value)}"
        return _fault_at(slot, code, text, fatal=True)
    length = len(number[1]) + len(number[3] or "")
    if number[2] and number[2] != syntax.decimal:
        text = f"expected the decimal mark {syntax.decimal!r}, found {quote(value)}"
        if syntax.declared or syntax.decimal != ".":
            return _fault_at(slot, "invalid-decimal-mark", text, fatal=True)
        text += "; without UNA, a comma is read as the decimal mark throughout"
        warning = _fault_at(slot, "undeclared-decimal-mark", text, severity="warning")
    if slot.shortest <= length <= slot.longest:
        return warning
    return _wrong_length(layout, slot, value, length)


def _wrong_length(layout: SegmentLayout, slot: Slot, value: str, length: int) -> Fault:
    bound = "exactly" if slot.shortest == slot.longest else "at most"
    unit = "characters" if issubclass(slot.type, str) else "digits"
    text = f"expected {bound} {slot.longest} {unit}, found {length} in {quote(value)}"
    if length < slot.shortest:
        return _fault_at(slot, "too-short", text)
    if slot.component == 1 and slot.id in _SPLIT and _has_next(layout, slot):
        text += f"; `{_SPLIT[slot.id]}.split` spreads a long text over two components"
    # Python refuses to convert very long digit strings to int.
    return _fault_at(slot, "too-long", text, fatal=slot.type is int and length > 100)


def _fault_at(
    slot: Slot, code: str, text: str, fatal: bool = False, severity: Severity = "error"
) -> Fault:
    return Fault(code, f"{describe(slot)}: {text}", slot.element, slot.component, fatal, severity)
