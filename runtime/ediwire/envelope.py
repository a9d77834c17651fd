"""The service segments around the messages: UNA, UNB and UNZ (Allgemeine Festlegungen, 5)."""

import os
import time
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import NamedTuple

from ediwire.findings import Finding
from ediwire.syntax import DEFAULT_SYNTAX, Syntax, first_bad_character

MAX_MESSAGES = 999_999


@dataclass(frozen=True, slots=True, kw_only=True)
class Envelope:
    """The values of a file's UNA and UNB segments, which say who sent it to whom and when.

    If a received UNB is faulty, the missing values are empty or `None`.
    """

    sender: str
    """The sender's market partner ID (MP-ID), from data element 0004."""
    sender_qualifier: str
    """The body that issued the sender's MP-ID: `14` for GS1, `500` for BDEW, `502` for DVGW."""
    recipient: str
    """The recipient's MP-ID, from data element 0010."""
    recipient_qualifier: str
    """The body that issued the recipient's MP-ID, as in `sender_qualifier`."""
    created: datetime | None
    """When the file was made, in UTC and to the minute."""
    reference: str
    """The number by which answers refer to the file (Datenaustauschreferenz)."""
    application: str | None = None
    """The Anwendungsreferenz: `EM` for quantities, `TL` for load profiles, `VL` for readings."""
    test: bool = False
    """Whether the file is marked as a test (Test-Kennzeichen)."""
    syntax: Syntax = DEFAULT_SYNTAX
    """The service characters, and whether a UNA declared them."""


class _Rule(NamedTuple):
    name: str
    required: bool = True
    length: int = 35
    codes: tuple[str, ...] = ()


AGENCIES = {"14": "9", "500": "293", "502": "332"}
"""For each of UNB's qualifiers, the code by which NAD names the same issuer."""
QUALIFIERS = tuple(AGENCIES)
_BY_AGENCY = {agency: qualifier for qualifier, agency in AGENCIES.items()}
_QUALIFIER = _Rule("0007 Teilnehmerbezeichnung, Qualifier", False, codes=QUALIFIERS)
_REFERENCE = _Rule("0020 Datenaustauschreferenz", length=14)
_APPLICATION = _Rule("0026 Anwendungsreferenz", False, codes=("EM", "TL", "VL"))

# One tuple per element; None stands for what the market does not use.
_Rules = tuple[tuple[_Rule | None, ...], ...]
_UNB: _Rules = (
    (_Rule("0001 Syntax-Kennung", codes=("UNOC",)), _Rule("0002 Syntax-Version", codes=("3",))),
    (_Rule("0004 Absenderbezeichnung"), _QUALIFIER, None),
    (_Rule("0010 Empfängerbezeichnung"), _QUALIFIER, None),
    (_Rule("0017 Datum der Erstellung"), _Rule("0019 Uhrzeit der Erstellung")),
    (_REFERENCE,),
    (None, None),
    (_APPLICATION,),
    (None,),
    (None,),
    (None,),
    (_Rule("0035 Test-Kennzeichen", False, codes=("1",)),),
)
_UNZ: _Rules = ((_Rule("0036 Datenaustauschzähler", length=6),), (_REFERENCE,))
_MP_ID = 13
_APPLICATIONS = [[[""], [code]] for code in _APPLICATION.codes]
"""The ends of a UNB that names an application."""


def issuing_sector(mp_id: str) -> str:
    """`Strom` for an MP-ID of BDEW's, `Gas` for one of the DVGW's; empty for a GLN."""
    return {"99": "Strom", "98": "Gas"}.get(mp_id[:2], "")


def qualifier_for(mp_id: str, agency: str | None = None) -> str:
    """UNB's qualifier for a party, from NAD's agency code or else from the ID's prefix."""
    by_agency = _BY_AGENCY.get(agency or "")
    return by_agency or {"Strom": "500", "Gas": "502"}.get(issuing_sector(str(mp_id)), "14")


def new_reference() -> str:
    """A fresh reference of 14 characters: the second, then 41 random bits."""
    number = int(time.time()) << 41 | int.from_bytes(os.urandom(6)) >> 7
    digits = []
    for _ in range(14):
        number, digit = divmod(number, 36)
        digits.append("0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ"[digit])
    return "".join(reversed(digits))


def read_unb(raw: str, syntax: Syntax) -> tuple[Envelope, list[Finding]]:
    values, findings = _usual_unb(raw, syntax) or _check("UNB", _UNB, raw, syntax)
    day, minute = values[3]
    created = None
    if day and minute:
        created = _timestamp(day, minute)
        if created is None:
            component = 2 if _timestamp(day, "0000") else 1
            text = f"expected {('a date YYMMDD', 'a time HHMM')[component - 1]}"
            text += f", found {values[3][component - 1]!r}"
            findings.append(_finding("invalid-date", text, "UNB", raw, 4, component))
    reference = values[4][0]
    if any(map(str.islower, reference)):
        text = f"expected a reference without lower case, found {reference!r}"
        findings.append(
            Finding(
                severity="warning",
                code="lower-case-reference",
                text=text,
                tag="UNB",
                element=5,
                raw=raw,
            )
        )
    envelope = Envelope(
        sender=values[1][0],
        sender_qualifier=values[1][1],
        recipient=values[2][0],
        recipient_qualifier=values[2][1],
        created=created,
        reference=reference,
        application=values[6][0] or None,
        test=values[10][0] == "1",
        syntax=syntax,
    )
    return envelope, findings


def check_unz(raw: str, envelope: Envelope, count: int | None) -> list[Finding]:
    """Check UNZ against its UNB, and against the number of messages if that is known."""
    usual = ["UNZ", str(count), envelope.reference]
    plain = count and count <= MAX_MESSAGES and envelope.reference.isalnum()
    if plain and raw.split(envelope.syntax.element) == usual:
        return []
    ((stated,), (reference,)), findings = _check("UNZ", _UNZ, raw, envelope.syntax)
    faulty = {finding.element for finding in findings}
    if 1 not in faulty:
        if not (stated.isascii() and stated.isdigit()):
            text = f"expected the number of messages, found {stated!r}"
            findings.append(_finding("invalid-number", text, "UNZ", raw, 1))
        elif count is not None and int(stated) != count:
            text = f"UNZ says {stated} messages, counted {count}"
            findings.append(_finding("count-mismatch", text, "UNZ", raw, 1))
        elif count == 0:
            text = "expected at least one message between UNB and UNZ, found none"
            findings.append(_finding("empty-interchange", text, "UNZ", raw))
    if reference == envelope.reference:
        # What is wrong with it has been reported for UNB.
        return [f for f in findings if f.element != 2 or f.code == "too-many-elements"]
    if 2 not in faulty and envelope.reference:
        text = f"UNZ has the reference {reference!r}, UNB has {envelope.reference!r}"
        findings.append(_finding("reference-mismatch", text, "UNZ", raw, 2))
    return findings


def unb_of(envelope: Envelope) -> str:
    """The UNB segment, without its terminator."""
    created = envelope.created
    return envelope.syntax.join(
        [
            ["UNB"],
            ["UNOC", "3"],
            [envelope.sender, envelope.sender_qualifier],
            [envelope.recipient, envelope.recipient_qualifier],
            [f"{created:%y%m%d}", f"{created:%H%M}"] if created else [""],
            [envelope.reference],
            [""],
            [envelope.application or ""],
            [""],
            [""],
            [""],
            ["1" if envelope.test else ""],
        ]
    )


def _timestamp(day: str, minute: str) -> datetime | None:
    digits = day + minute
    if len(day) != 6 or len(minute) != 4 or not (digits.isascii() and digits.isdigit()):
        return None
    number = int(digits)
    year, month = number // 10**8, number // 10**6 % 100
    year += 2000 if year < 80 else 1900
    try:
        return datetime(year, month, number // 10**4 % 100, *divmod(number % 10**4, 100), 0, 0, UTC)
    except ValueError:
        return None


def _usual_unb(raw: str, syntax: Syntax) -> tuple[list[list[str]], list[Finding]] | None:
    """Return quickly what `_check` would for a usual, faultless UNB; otherwise return `None`."""
    match syntax.elements(raw):
        case [["UNB"], ["UNOC", "3"], [_, _], [_, _], [_, _], [reference], *rest] as elements:
            _, character_set, sender, recipient, moment, *_ = elements
        case _:
            return None
    if (
        (not rest or rest in _APPLICATIONS)
        and 0 < len(reference) <= _REFERENCE.length
        and sender[1] in AGENCIES
        and recipient[1] in AGENCIES
        and len(sender[0]) == len(recipient[0]) == _MP_ID
        and (len(moment[0]), len(moment[1])) == (6, 4)
        and raw.isascii()
        and raw.isprintable()
    ):
        parties = [*sender, ""], [*recipient, ""]
        later = ["", ""], rest[1] if rest else [""], [""], [""], [""], [""]
        return [character_set, *parties, moment, [reference], *later], []
    return None


def _check(
    tag: str, rules: _Rules, raw: str, syntax: Syntax
) -> tuple[list[list[str]], list[Finding]]:
    """Return the segment's values, padded to one for each rule, and what is wrong with them."""
    head, *values = syntax.elements(raw)
    values += [[] for _ in range(len(rules) - len(values))]
    findings = []
    if "".join(head) != tag:
        text = f"expected the tag alone, found {syntax.component.join(head)[:35]!r}"
        findings.append(_finding("too-many-elements", text, tag, raw))
    plain = raw.isascii() and raw.isprintable()
    for element, (components, given) in enumerate(zip(rules, values, strict=False), 1):
        if not given and not (components[0] and components[0].required):
            given += [""] * len(components)
            continue
        size = len(components)
        if len(given) > size:
            if any(given[size:]):
                text = f"expected at most {size} components, found {len(given)}"
                findings.append(_finding("too-many-elements", text, tag, raw, element, size + 1))
            del given[size:]
        elif len(given) < size:
            given += [""] * (size - len(given))
        findings += _check_components(tag, raw, element, components, given, plain)
    if any(map(any, values[len(rules) :])):
        text = f"expected at most {len(rules)} elements, found {len(values)}"
        findings.append(_finding("too-many-elements", text, tag, raw, len(rules) + 1))
    return values[: len(rules)], findings


def _check_components(
    tag: str,
    raw: str,
    element: int,
    components: tuple[_Rule | None, ...],
    given: list[str],
    plain: bool,
) -> list[Finding]:
    """Check one element's components. `plain` says that the segment is printable ASCII."""
    findings = []
    for index, rule in enumerate(components):
        value = given[index]
        if not value and not (rule and rule.required):
            continue
        if problem := _problem(rule, value, plain):
            code, text = problem
            if code == "invalid-code" and (tag, element) == ("UNB", 1):
                code = "unsupported-syntax"
            whole = len(components) == 1 or not any(given)
            findings.append(_finding(code, text, tag, raw, element, None if whole else index + 1))
            if whole or code == "unsupported-syntax":
                break
    return findings


def _problem(rule: _Rule | None, value: str, plain: bool) -> tuple[str, str] | None:
    if rule is None:
        return "unused-element", f"expected nothing in this unused element, found {value!r}"
    if not value:
        return "missing-element", f"expected {rule.name}, found nothing"
    if rule.codes and value not in rule.codes:
        return "invalid-code", f"expected {' or '.join(rule.codes)} as {rule.name}, found {value!r}"
    if len(value) > rule.length:
        return "too-long", (
            f"expected at most {rule.length} characters as {rule.name}, found {len(value)}"
        )
    if not plain and (character := first_bad_character(value)):
        return "invalid-character", f"expected ISO 8859-1 text (UNOC), found {character!r}"
    return None


def _finding(
    code: str,
    text: str,
    tag: str,
    raw: str,
    element: int | None = None,
    component: int | None = None,
) -> Finding:
    return Finding(code=code, text=text, tag=tag, raw=raw, element=element, component=component)
