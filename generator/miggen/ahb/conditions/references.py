"""Segments and values as the handbooks write them: `SG4 STS+7++E02/E03`, `1-08-1/2`, `1.1.2023`."""

import re
from datetime import UTC, datetime, timedelta

from ediwire._german_time import german_offset
from miggen.ahb.conditions.model import All, Any, Field, Step, Test, Unknown, Value


class NotUnderstood(Exception):
    """The words parse, but do not add up to one meaning."""


MAIN_ELEMENT = {
    "DTM": "2380",
    "LIN": "7140",
    "LOC": "3225",
    "MOA": "5004",
    "NAD": "3039",
    "PIA": "7140",
    "PRI": "5118",
    "QTY": "6060",
    "RFF": "1154",
}
"""What "the value" of a segment is, where the handbook names no data element."""

_OBIS = re.compile(r"\d-(?:\d+|b):\d+\.\d+\.(?:\d+|e)")
_OBIS_COLON = re.compile(r"(\d-(?:\d+|b))\??:(?=\d+\.)")
_HELD = "\0"


def step_of(token: str) -> Step:
    """Returns the step for a token such as `<SG4 STS+7++E02>`."""
    match = re.fullmatch(r"<(SG\d+)? ?([A-Z]{3})?(?:\+([^@]*))?(?:@(.*))?>", token)
    if match is None:
        raise NotUnderstood(token)
    group, tag, body, name = match.groups("")
    if "|" not in body:
        values = _values(body)
        return Step(group=group, tag=tag, values=values, having=_error_register(values), name=name)
    # Alternatives for the last element: `STS+E01++A04:E_0017|A03:E_0052`.
    head, _, choices = body.rpartition("+")
    gap = "+" * (head.count("+") + 1)
    either = Any(of=tuple(All(of=_values(gap + choice)) for choice in choices.split("|")))
    return Step(group=group, tag=tag, values=_values(head), having=(either,), name=name)


def _values(body: str) -> tuple[Value, ...]:
    return tuple(
        test_for(component.replace(_HELD, ":"), Field(position=(e, c)))
        for e, element in enumerate(_OBIS_COLON.sub(rf"\1{_HELD}", body).split("+"), 1)
        for c, component in enumerate(element.split(":"), 1)
        if component.strip("x") and component != "XXX"  # which stand for any code
    )


def _error_register(values: tuple[Value, ...]) -> tuple[Test, ...]:
    """Leaves open whether the `e` of a meter reading stands for 63, the error register, too.

    It is no tariff, and a handbook that means it may name it besides: `1-b:1.8.e / 1-b:1.8.63`.
    """
    patterns = [pattern for value in values if value.op == "obis" for pattern in value.values]
    if not any(pattern.endswith(".8.e") for pattern in patterns):
        return ()
    code = MAIN_ELEMENT["PIA"]
    sure = [Value(field=Field(element=code, part="tariff"), op="not-in", values=("63",))]
    if named := tuple(pattern for pattern in patterns if pattern.endswith(".63")):
        sure.append(Value(field=Field(element=code), op="obis", values=named))
    return (Any(of=(*sure, Unknown(needs="wording"))),)


def test_for(codes: str, field: Field) -> Value:
    """Returns the test that a value is one of `codes`, which slashes divide."""
    choices = codes.split("/")
    if all(_OBIS.fullmatch(choice) for choice in choices):
        return Value(field=field, op="obis", values=tuple(choices))
    if re.match(r"\d-\d\d\b", codes):
        # Article IDs. Half of one, or one with placeholders (1-08-3-AGS), stands for a family.
        ids = article_ids(codes)
        partial = re.search("[A-Z]", codes) or any(found.count("-") < 2 for found in ids)
        return Value(field=field, op="starts" if partial else "in", values=ids)
    if not all(re.fullmatch(r"[A-Z\d][\w-]*", choice) for choice in choices):
        raise NotUnderstood(codes)
    return Value(field=field, op="in", values=tuple(choices))


def article_ids(codes: str) -> tuple[str, ...]:
    """Spells out `1-08-1/2`: a choice without a hyphen replaces the last part of the one before."""
    ids: list[str] = []
    for choice in re.sub(r"-[A-Z]+", "", codes).split("/"):
        if ids and "-" in ids[-1] and "-" not in choice:
            choice = f"{ids[-1].rpartition('-')[0]}-{choice}"
        ids.append(choice)
    return tuple(ids)


def number(token: str) -> str:
    text = token.strip('"').replace(",", ".")
    # 1.000 is a thousand to one writer and one to another.
    if not re.fullmatch(r"-?\d+(\.\d+)?", text) or re.fullmatch(r'"-?[1-9]\d*\.\d{3}"', token):
        raise NotUnderstood(token)
    return text


def count(token: str) -> int:
    text = token.strip('"')
    if not re.fullmatch("[0-9]{1,9}", text):
        raise NotUnderstood(token)
    return int(text)


def moment(token: str) -> str:
    """Converts a day or an instant to ISO notation. A time without a zone is German time."""
    text = token.strip("{}")
    try:
        if "." not in text:
            return datetime.strptime(f"{text}00", "%Y%m%d%H%M%z").isoformat(timespec="minutes")
        if " " not in text:
            return datetime.strptime(text, "%d.%m.%Y").date().isoformat()
        local = datetime.strptime(text, "%d.%m.%Y %H:%M").replace(tzinfo=UTC)
        instant = local - timedelta(hours=german_offset(local - timedelta(hours=1)))
    except (ValueError, OverflowError):
        raise NotUnderstood(token) from None
    return instant.isoformat(timespec="minutes")
