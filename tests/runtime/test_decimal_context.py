"""No result depends on the caller's decimal context, and no call leaves a trace in it."""

from datetime import UTC, datetime, timedelta
from decimal import ROUND_FLOOR, Context, Decimal, localcontext

import pytest

import edi_energy
from edi_energy import fv2610
from ediwire.ahb._plain.conditions.compare import join_key
from ediwire.ahb.predicates import Field, Link, Read
from support.vorgaenge import PARTIES

NOW = datetime(2026, 12, 1, 11, tzinfo=UTC)
EVERY_SIGNAL = list(Context().traps)
CONTEXTS = {
    "six digits": Context(prec=6),
    "all traps": Context(traps=EVERY_SIGNAL),
    "one digit": Context(prec=1, rounding=ROUND_FLOOR, Emin=0, Emax=0, capitals=0, traps=[]),
    "one digit and all traps": Context(prec=1, Emin=0, Emax=0, traps=EVERY_SIGNAL),
}


def credit_note(paid="-12345.67"):
    """A REMADV whose handbook wants the amount paid to be the amount due, times -1."""
    file = edi_energy.Interchange(messages=[fv2610.p33001.example()], reference="1", created=NOW)
    head, rest = file.to_bytes().decode("latin-1").split("DOC+")
    amounts = f"DOC+389+R1'MOA+9:12345.67'MOA+12:{paid}'"
    return (head + amounts + rest[rest.index("DTM+137") :]).encode("latin-1")


def verdicts():
    responses = [edi_energy.respond(credit_note(p), now=NOW) for p in ("-12345.67", "-12345.7")]
    assert [len(each.accepted) for each in responses] == [1, 0]
    return [list(verdict.findings) for r in responses for verdict in r.accepted + r.rejected]


def numbered_positions():
    message = fv2610.p31002.example()
    text = message.to_edifact()
    position = text[text.index("LIN+1") : text.index("UNS+S")]
    several = "".join(position.replace("LIN+1", f"LIN+{n}") for n in (*range(1, 13), 14, 15))
    longer = type(message).from_edifact(text.replace(position, several), strict=False)
    errors = [each.raw for each in longer.check_ahb() if each.severity == "error"]
    assert [raw[:6] for raw in errors] == ["LIN+14"]
    return errors


def joined_values():
    link = Link(Read(Field()), Read(Field()), plus=1)
    return [join_key(value, link, 1) for value in ("1234567.80", "99")]


def text_and_data():
    (message,) = edi_energy.parse(credit_note()).messages
    again = type(message).from_dict(message.to_dict())
    return message.to_dict(), again.to_edifact(), again.validate()


def meter_table():
    values = [Decimal("1234567.891"), Decimal("-0.000"), Decimal("1.5E+3"), "2.500000", 7]
    quarter = timedelta(minutes=15)
    start = NOW - timedelta(days=1)
    rows = [
        {"location": "51234567895", "obis": "1-1:1.29.0", "value": value}
        | {"start": start + n * quarter, "end": start + (n + 1) * quarter}
        for n, value in enumerate(values)
    ]
    options = {"use_case": "13025", "created": NOW, "document_number": "1", **PARTIES}
    return edi_energy.meter_table(edi_energy.load_profile(rows, **options))


def meter_values():
    return [str(value) for value in meter_table().columns["value"]]


def frame():
    pytest.importorskip("pyarrow")
    return meter_table().to_arrow()


@pytest.mark.parametrize("context", CONTEXTS)
@pytest.mark.parametrize(
    "work", [verdicts, numbered_positions, joined_values, text_and_data, meter_values, frame]
)
def test_the_result_is_that_of_the_default_context(work, context):
    with localcontext(CONTEXTS[context]) as callers:
        result = work()
    assert [signal for signal, raised in callers.flags.items() if raised] == []
    assert result == work()
