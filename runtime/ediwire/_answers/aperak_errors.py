"""One finding as APERAK's SG4: its error code, and the details which that code needs.

The needs are those of the list of error codes (APERAK AHB 1.1, 4.3; CONTRL/APERAK AHB 2.3k, 5.2).
Times are written as in the MIG's examples for FTX+ABO.
"""

import re
from collections.abc import Iterable, Iterator
from dataclasses import fields, replace
from datetime import UTC, date, datetime

from ediwire._answers.finding_codes import APERAK_CODES, CONTRL_CODES, EXACT_CODES
from ediwire._codec.message_text import Segment
from ediwire._codec.node import value_at
from ediwire.ahb.finding import AhbFinding
from ediwire.findings import Finding, SerializeError
from ediwire.syntax import DEFAULT_SYNTAX, Syntax, first_bad_character

_NOT_FOR_APERAK = frozenset(
    (
        *CONTRL_CODES,
        *EXACT_CODES,
        *"ahb-not-allowed outer-space too-many-findings not-edifact unexpected-message".split(),
        *"wrong-type invalid-value unknown-field unknown-use-case duplicate-number".split(),
    )
)
"""The errors of reading and checking that no APERAK reports. Any other such code is refused."""
_FOR_THE_SENDER = ("obis-format", "series-step")
"""No APERAK reports these either, if they come from `check_ahb`."""
_ERROR_CODE = re.compile("Z[0-9A-Z]{2}")
_PLACED = frozenset(("Z21", "Z29", "Z35", "Z38", "Z39", "Z40", "Z41"))
"""The codes that must name the faulty segment."""
_TIMED = frozenset(("Z16", "Z17", "Z18", "Z25", "Z26"))
"""The codes that must name an object and a time."""
_PERIOD_FORMATS = ("104", "501", "503", "719")
_TEXT_LENGTH = 512
_SIGNS = str.maketrans({"∧": "U", "∨": "O", "⊻": "X", "≤": "<=", "≥": ">=", "≠": "!=", "…": "..."})


def rejections(findings: Iterable[Finding]) -> list[AhbFinding]:
    """The errors that an APERAK reports. Raises `SerializeError` for one with an unknown code."""
    errors = []
    for finding in findings:
        if not isinstance(finding, Finding):
            raise TypeError(f"expected an AhbFinding, found {type(finding).__name__}")
        if finding.severity in ("warning", "undecided"):
            continue
        if finding.severity != "error":
            text = f"expected the severity error, warning or undecided, found {finding.severity!r}"
            raise refusal(finding, "invalid-value", text)
        if _ERROR_CODE.fullmatch(str(code_of(finding))):
            errors.append(with_details(finding))
        elif not _is_not_for_aperak(finding):
            text = f"expected an APERAK error code such as 'Z10', found {finding.code!r}"
            raise refusal(finding, "invalid-code", text)
    return errors


def code_of(error: Finding) -> str:
    """Return APERAK's error code (DE9321). An application's own findings state it directly."""
    return APERAK_CODES.get(error.code, error.code)


def refusal(error: Finding, code: str, text: str) -> SerializeError:
    """Says why a finding cannot be written, and which one it is."""
    transaction = error.transaction if isinstance(error, AhbFinding) else None
    which = f" of transaction {transaction}" if transaction else ""
    text = f"the rejection {error.text!r}{which}: {text}"
    return SerializeError([Finding(code=code, text=text, reference=error.reference)])


def error_group(error: AhbFinding, cited: list[Segment], syntax: Syntax) -> Iterator[Segment]:
    """Yield the segments of the group SG4 that reports one error.

    `cited` are the segments that name the faulty message, and `syntax` has that message's
    separators.
    """
    code = code_of(error)
    _require_texts(error)
    # A finding about a missing segment holds the text of its predecessor.
    raw = "" if error.code == "ahb-missing" and error.element is None else error.raw or ""
    name = _fitted(error.name or error.tag or "")
    if code in _PLACED and not name:
        raise _lacks(error, "`name`, the MIG's name of the faulty or missing segment")
    if code == "Z16" and not (error.grid_operator or "").strip():
        raise _lacks(error, "`grid_operator`, the MP-ID of the new grid operator (RFF+Z08)")
    if code != "Z16" and error.grid_operator:
        raise refusal(error, "unused-element", "only Z16 can carry `grid_operator`")

    yield [["ERC"], [code]]
    yield from _text("ABO", *_content(error, raw, syntax))
    yield from cited
    if error.transaction:
        yield [["RFF"], ["TN", error.transaction.strip()]]
    if code == "Z21" and not error.transaction:
        # The handbook has FTX+Z02 for this code only in a transaction.
        yield from _text("AAO", f"{name}: {error.text}", raw)
        return
    yield from _text("AAO", error.text)
    if code in _PLACED:
        yield from _text("Z02", name, raw)
    if error.grid_operator:
        yield [["RFF"], ["Z08", error.grid_operator.strip()]]


def _require_texts(error: AhbFinding) -> None:
    """Refuse an application's finding that has something else where a `str` belongs."""
    for name in ("text", "raw", "transaction", "name", "value", "grid_operator"):
        given = getattr(error, name)
        if not isinstance(given, str) and (given is not None or name == "text"):
            raise refusal(error, "wrong-type", f"expected a str as `{name}`, found {given!r}")


def stamp(moment: datetime) -> str:
    """Write a time in date format 303."""
    return f"{moment.astimezone(UTC):%Y%m%d%H%M}+00"


def _is_not_for_aperak(error: Finding) -> bool:
    """Whether an error without an APERAK code is the package's own, and not a caller's slip."""
    if error.code in _NOT_FOR_APERAK:
        return True
    if not isinstance(error, AhbFinding):
        return False
    return error.code in _FOR_THE_SENDER or bool(error.use_case and error.code[:4] == "ahb-")


def with_details(finding: Finding) -> AhbFinding:
    if isinstance(finding, AhbFinding):
        return finding
    values = {field.name: getattr(finding, field.name) for field in fields(Finding)}
    return replace(AhbFinding(code="", text=""), **values)


def _content(error: AhbFinding, raw: str, syntax: Syntax) -> list[str]:
    """Return the two texts for FTX+ABO, which says what content is objected to."""
    code = code_of(error)
    start, end = _time(error, error.start, syntax), _time(error, error.end, syntax)
    if end and not start:
        raise _lacks(error, "`start` as well as `end`")
    if code == "Z34":
        start = start or _in_dtm(raw, syntax)
        if not (start and end) and start.rpartition(":")[2] not in _PERIOD_FORMATS:
            raise _lacks(error, "`start` and `end`, both ends of the interval")
        return [start, end]
    if error.value is not None:
        value = error.value
    elif error.element:
        place = error.element, error.component
        value = "" if error.code == "ahb-missing" else value_at(syntax.elements(raw), *place)
    else:
        value = "" if code in _PLACED else raw
    if code in _TIMED and not value.strip():
        raise _lacks(error, "`value`, the ID or tuple that identifies the object")
    if code in _TIMED and not start:
        raise _lacks(error, "`start`, the time in question, and for an interval `end`")
    return [value, f"{start} {end}" if end else start]


def _time(error: AhbFinding, moment: object, syntax: Syntax) -> str:
    """DE2380 and its format code, such as `202401010000+00:303`."""
    if moment is None:
        return ""
    if isinstance(moment, str):
        if stated := _in_dtm(moment, syntax):
            return stated
    elif isinstance(moment, datetime):
        if moment.utcoffset() is not None:
            return f"{stamp(moment)}:303"
    elif isinstance(moment, date):
        return f"{moment:%Y%m%d}:102"
    text = f"expected a datetime with a time zone, a date or a DTM segment, found {moment!r}"
    raise refusal(error, "wrong-type", text)


def _in_dtm(raw: str, syntax: Syntax) -> str:
    """Value and format code of a DTM, as received or in the default separators; else empty."""
    for each in (syntax, DEFAULT_SYNTAX):
        tag, *elements = each.elements(raw.strip().removesuffix(each.terminator))
        if tag == ["DTM"] and elements:
            return ":".join(elements[0][1:])
    return ""


def _lacks(error: AhbFinding, what: str) -> SerializeError:
    return refusal(error, "missing-element", f"{code_of(error)} needs {what}")


def _text(qualifier: str, *texts: str) -> Iterator[Segment]:
    if parts := [part for text in texts if text and (part := _fitted(text))]:
        yield [["FTX"], [qualifier], [], [], parts]


def _fitted(text: str) -> str:
    """Cut a text to the length of DE4440, and write characters outside UNOC as escapes."""
    if first_bad_character(text):
        text = text.translate(_SIGNS)
        text = "".join(ascii(c)[1:-1] if first_bad_character(c) else c for c in text)
    text = text.strip()
    return text if len(text) <= _TEXT_LENGTH else text[: _TEXT_LENGTH - 3] + "..."
