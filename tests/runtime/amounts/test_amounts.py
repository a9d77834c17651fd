"""`check_amounts` finds each wrong amount once, and leaves open what the guide leaves open."""

import decimal
import re
from dataclasses import replace
from decimal import Decimal
from importlib import import_module

import pytest

from edi_energy import check_amounts, message_class, parse, read
from edi_energy.fv2610 import p31002, p33001, p55001
from support.corpus import message_files, needs_corpus

DAY = "202607312200?+00:303"
PERIOD = f"DTM+155:{DAY}'DTM+156:{DAY}"
S19, S7 = "TAX+7+VAT+++:::19+S", "TAX+7+VAT+++:::7+S"


def position(quantities, amounts, price, tax=S19):
    return f"LIN+1++9990001000376:Z01'{quantities}'{PERIOD}'{amounts}'PRI+CAL:{price}'{tax}'"


def sums(net):
    tax = (Decimal(net) * Decimal("0.19")).quantize(Decimal("0.01"), decimal.ROUND_HALF_UP)
    gross = Decimal(net) + tax
    return f"UNS+S'MOA+77:{gross}'MOA+9:{gross}'{S19}'MOA+125:{net}'MOA+161:{tax}'"


def paid(amount):
    return f"MOA+113:{amount}'RFF+AFL:1'DTM+3:{DAY}'"


SUMS = (
    f"UNS+S'MOA+77:1292.07'{paid('119')}{paid('226')}MOA+Z01:100'MOA+9:847.07'"
    f"{S19}'MOA+113:238'MOA+115:38'MOA+125:1036.16'MOA+161:196.87'"
    f"{S7}'MOA+113:107'MOA+115:7'MOA+125:55.18'MOA+161:3.86'"
)
SOUND = (
    position("QTY+47:31:KWH", "MOA+203:5.58", "0.18")
    + position("QTY+47:1:H87'QTY+136:31:DAY", "MOA+203:30.58", "360::::ANN")
    + position("QTY+47:2000:KWH", "MOA+203:1000", "0.5")
    + "ALC+A+:Z01'PCD+3:10'MOA+25:1000'MOA+Z01:100'"
    + position("QTY+47:100:KWH'QTY+Z17:-1", "MOA+203:-34.82", "0.34815", S7)
    + position("QTY+47:100:KWH", "MOA+203:90'MOA+131:-10", "1", S7)
    + "ALC+A+:Z04'PCD+3:10'"
    + SUMS
)
CANCELLATION = re.sub(r"(MOA\+\w+:)", r"\1-", SUMS)
PAYMENT = (
    f"DOC+380+1'MOA+9:119'MOA+12:119'DTM+137:{DAY}'DOC+389+2'MOA+9:19'MOA+12:-19'DTM+137:{DAY}'"
    f"DOC+457+3'MOA+9:-0.5'MOA+12:-0.5'DTM+137:{DAY}'UNS+S'MOA+12:99.50'"
)
VERSIONS = [("2.8", "2.9"), ("2.8e", "2.9e")]


def message(body, versions=VERSIONS[-1]):
    """The header of an example, in the given version, with this body."""
    pays = body.startswith("DOC")
    example = (p33001 if pays else p31002).example()
    head = example.to_edifact().partition("DOC+" if pays else "LIN+")[0]
    text = head.replace(example.version, versions[pays], 1).replace("RFF+Z56:9900000000227'", "")
    count = (text + body).count("'") + 1
    cls = message_class(example.message_type, versions[pays])
    return cls.from_edifact(f"{text}{body}UNT+{count}+1'", strict=False)


def found(body):
    return [(each.code, str(each.expected)) for each in check_amounts(message(body))]


@pytest.mark.parametrize("versions", VERSIONS)
@pytest.mark.parametrize("body", [SOUND, CANCELLATION, PAYMENT], ids=["invoice", "storno", "paid"])
@pytest.mark.parametrize("change", ["7777", "-1", "0.10"])
def test_changing_any_one_amount_gives_one_finding(versions, body, change):
    sound = message(body, versions)
    assert (sound.findings, check_amounts(sound)) == ([], [])
    for moa in re.finditer(r"MOA\+(\w+):([-\d.]+)", body):
        wrong = Decimal(moa[2]) + Decimal(change)
        changed = f"{body[: moa.start(2)]}{wrong}{body[moa.end(2) :]}"
        findings = check_amounts(message(changed, versions))
        assert len(findings) == 1, (moa, findings)
        if findings[0].raw == f"MOA+{moa[1]}:{wrong}" and moa[1] != "113":
            assert findings[0].expected == Decimal(moa[2])
        else:
            # Which of two figures is wrong cannot always be told.
            assert moa[1] in ("131", "25", "113", "9", "Z01") or change == "0.10"


def test_a_cent_is_found_wherever_the_amount_is_exact():
    for moa in re.finditer(r"MOA\+(?!115|25:)\w+:([-\d.]+)", SOUND):
        wrong = Decimal(moa[1]) + Decimal("0.01")
        assert len(found(f"{SOUND[: moa.start(1)]}{wrong}{SOUND[moa.end(1) :]}")) == 1, moa


@pytest.mark.parametrize("net", ["7777.00", "5.58"])
def test_a_wrong_position_counts_once_whether_or_not_the_sums_carry_it(net):
    body = position("QTY+47:31:KWH", "MOA+203:7777.00", "0.18") + sums(net)
    (finding,) = check_amounts(message(body))
    assert finding.text == "expected 5.58 (31 × 0.18), found 7777.00"
    assert finding.path == "rechnungspositionen[0].positionsnettobetrag"
    assert (finding.severity, finding.raw) == ("error", "MOA+203:7777.00")


@pytest.mark.parametrize(
    ("quantities", "price", "right", "wrong"),
    [
        ("QTY+47:1:KWH", "0.125", ["0.13"], ["0.12"]),
        ("QTY+47:-1:KWH", "0.125", ["-0.13"], ["-0.12"]),
        ("QTY+47:1:H87'QTY+136:31:DAY", "0.18::::DAY", ["5.58"], ["5.57", "0.18"]),
        ("QTY+47:1:H87'QTY+136:31:DAY", "360::::ANN", ["30.58", "30.49"], ["30.59", "31"]),
        ("QTY+47:1:H87'QTY+136:31:DAY", "10::::MON", ["10", "10.19"], ["9.99", "310"]),
        ("QTY+47:1:H87'QTY+136:2:MON", "500::::ANN", ["83.33", "83.34"], ["83.35", "1000"]),
        ("QTY+47:2:H87'QTY+136:1:ANN", "10::::MON", ["240"], ["240.01"]),
    ],
)
def test_what_a_position_may_amount_to(quantities, price, right, wrong):
    for net in right + wrong:
        codes = [
            code for code, _ in found(position(quantities, f"MOA+203:{net}", price) + sums(net))
        ]
        assert codes == ["amount-position"] * (net in wrong), net


def test_what_the_sums_leave_out_is_one_finding():
    assert found(SOUND.replace(S7, "TAX+7+VAT+++:::16+S", 1)) == [("amount-taxable", "-34.82")]
    assert found(SOUND.replace("MOA+Z01:100'MOA+9", "MOA+9")) == [("amount-discount", "100.00")]


def test_a_total_that_is_not_the_sum_of_the_payments():
    assert found(PAYMENT.replace("99.50", "137.50")) == [("amount-total", "99.50")]


@pytest.mark.parametrize("value", ["much", Decimal("NaN"), Decimal("1E+5000")])
def test_what_is_no_amount_is_left_to_validate(value):
    changes = [
        lambda m: setattr(m.rechnungspositionen[0], "positionsnettobetrag", value),
        lambda m: setattr(m.steuerangaben_und_mengen[0], "steuerbetrag", value),
        lambda m: setattr(m.steuerangaben_und_mengen[1], "vorausbezahlter_betrag", value),
        lambda m: setattr(m, "rechnungsbetrag", value),
    ]
    for change in changes:
        broken = message(SOUND)
        change(broken)
        assert broken.validate()
        assert check_amounts(broken) == []


def test_neither_the_callers_context_nor_the_decimal_mark_matters():
    text = message(SOUND.replace("847.07", "847.08")).to_edifact()
    text = re.sub(r"(\d)\.(\d+['+:])", r"\1,\2", text)
    unb = "UNA:+,? 'UNB+UNOC:3+9900000000201:500+9900000000219:500+261001:0000+1'"
    (received,) = parse(f"{unb}{text}UNZ+1+1'").messages
    with decimal.localcontext(prec=2, rounding=decimal.ROUND_DOWN, traps=[decimal.Inexact]):
        (finding,) = check_amounts(received)
    assert (finding.raw, finding.expected) == ("MOA+9:847,08", Decimal("847.07"))


def test_a_long_invoice_is_checked_to_its_last_position():
    right, wrong = (position("QTY+47:31:KWH", f"MOA+203:{net}", "0.18") for net in ("5.58", "5"))
    invoice = message(right * 299 + wrong + sums("1674"))
    for each in (invoice, replace(invoice)):
        assert [f.path for f in check_amounts(each)] == [
            "rechnungspositionen[299].positionsnettobetrag"
        ]


@pytest.mark.parametrize("use_case", [*range(31001, 31012), *range(33001, 33005)])
def test_the_examples_add_up(use_case):
    assert check_amounts(import_module(f"edi_energy.fv2610.p{use_case}").example()) == []


def test_other_messages_have_no_amounts():
    assert check_amounts(p55001.example()) == []
    with pytest.raises(TypeError, match="expected a Message, found list"):
        check_amounts([])


def test_writing_a_wrong_amount_is_logged(caplog):
    example = p33001.example()
    (vorgang,) = p33001.read(example)
    vorgang.summenbetrag = Decimal("191")
    p33001.message(vorgang, sender=example.sender_id, recipient=example.recipient_id)
    assert caplog.messages[-1].endswith("expected 119.00 (the sum of the amounts paid), found 191")
    assert caplog.records[-1].finding.severity == "warning"


@needs_corpus
def test_the_real_messages():
    """The vendor's testers made up their figures, and no invoice of theirs adds up."""
    codes = {
        path.stem[5:]: " ".join(f.code[7:] for f in check_amounts(m))
        for path in (*message_files("INVOIC*/*"), *message_files("REMADV*/*"))
        for m in read(path, strict=False).messages
    }
    assert codes == {
        "31001-27dfbb1": "total taxable",
        "31002-a9aba0c": "position total tax",
        "31002-c576283": "position position total discount due tax",
        "31004-119ff7a": "total tax",
        "31004-d5a8773": "prepaid tax",
        "31004-e380ce5": "prepaid tax",
        "31005-000b873": "position total tax",
        "31007-281dd6b": "position total tax",
        "31008-fb0b832": "position total tax",
        "31009-15d7c2d": "position position total taxable tax",
        "31009-5ec5e27": "position position",
        "31009-b979ee7": "position total tax",
        "33002-275b48a": "",
    }
