"""Messages written from the handbooks' tables: each good one, and what one change does to it."""

import pytest

from edi_energy import Facts
from support.ahb_messages import MALO, MELO, PARTIES, RECIPIENT, SENDER, changed, parsed

CREATED = "DTM+137:202402050830?+00:303'"
START, END = "202312312300?+00:303'", "202401312300?+00:303'"
ADDRESS = "Stadtwerke:::::Z02+Hauptstr.::1+Berlin++10115+DE'"

INVOICE = (
    "INVOIC:D:06A:UN:2.8",
    f"BGM+380+R1+9'{CREATED}DTM+9:202402050830?+00:303'DTM+155:{START}DTM+156:{END}IMD++MVR'"
    f"RFF+Z13:31002'RFF+ACE:LS1'NAD+MS+{SENDER}::293++{ADDRESS}RFF+VA:DE123456789'"
    f"NAD+MR+{RECIPIENT}::293++{ADDRESS}NAD+DP++++Weg::2+Berlin++10115+DE'LOC+172+{MALO}'"
    "CUX+2:EUR:4'PYT+3'DTM+265:202402192300?+00:303'"
    f"LIN+1++1-01-1-002:Z09'QTY+47:100:KWH'DTM+155:{START}DTM+156:{END}"
    "MOA+203:10'PRI+CAL:0.1'TAX+7+VAT+++:::19+S'"
    "UNS+S'MOA+77:11.9'MOA+9:11.9'TAX+7+VAT+++:::19+S'MOA+125:10'MOA+161:1.9'",
    {"INVOIC": {40: True, 4: False, 7: True, 8: False, 11: False, 13: False, 22: True, 28: False}},
)
PAYMENT = (
    "REMADV:D:05A:UN:2.9",
    f"BGM+481+A1'{CREATED}RFF+Z13:33001'{PARTIES}CUX+2:EUR:11'"
    f"DOC+380+R1'MOA+9:10.50'MOA+12:10.5'{CREATED}DOC+389+R2'MOA+9:3'MOA+12:-3'{CREATED}"
    "UNS+S'MOA+12:7.5'",
    {},
)
MONTHS = ["202310312300?+00:303'", "202311302300?+00:303'", START, END]
ENERGY = (
    "MSCONS:D:04B:UN:2.4c",
    f"BGM+7+M1+9'{CREATED}RFF+Z13:13019'{PARTIES}UNS+D'NAD+DP'LOC+172+{MALO}'"
    "LIN+1'PIA+5+1-1?:1.9.0:SRW'"
    f"QTY+220:1'DTM+163:{MONTHS[0]}DTM+164:{MONTHS[1]}STS+10+Z36'"
    f"QTY+220:2'DTM+163:{MONTHS[1]}DTM+164:{MONTHS[2]}"
    f"QTY+220:3'DTM+163:{MONTHS[2]}DTM+164:{MONTHS[3]}STS+10+Z37'",
    {"MSCONS": {1: False, 126: False, 127: False}},
)
PRICES = (
    "PRICAT:D:20B:UN:2.0a",
    f"BGM+Z70+P1'{CREATED}DTM+157:{START}RFF+Z13:27003'"
    f"NAD+MR+{RECIPIENT}::293'NAD+MS+{SENDER}::293'CUX+2:EUR:8'PGI+Z01'"
    "LIN+1++1-08-2-09274126-01-1:Z09'PRI+CAL:0.0011'RNG+10+KWH:0:1000'"
    "LIN+2++1-08-2-09274126-01-2:Z09'PRI+CAL:0.0022'RNG+10+KWH:1000'",
    {"PRICAT": {1: False, 8: False}},
)
REQUEST = (
    "ORDERS:D:09B:UN:1.2a",
    f"BGM+Z28+O1'{CREATED}RFF+Z13:17102'{PARTIES}NAD+DP'LOC+172+{MALO}'"
    f"LIN+1'DTM+163:{START}DTM+164:{END}UNS+S'",
    {},
)
REFUSAL = (
    "ORDRSP:D:10A:UN:1.2a",
    f"BGM+Z51+A1'{CREATED}RFF+ON:O1'RFF+Z13:19117'AJT+A05+E_0470'FTX+AAP+++Kein Zutritt'"
    f"{PARTIES}UNS+S'",
    {"ORDRSP": {18: True}},
)
FORMULA = (
    "UTILTS:D:18A:UN:1.1c",
    f"BGM+Z36+F1'{CREATED}{PARTIES}IDE+24+T1'LOC+172+{MALO}'DTM+157:{END}STS+Z23+Z33'"
    "RFF+Z13:25001'CCI+Z30++Z07'SEQ+Z36'RFF+Z23:1'CCI+Z27'CAV+Z84'"
    f"SEQ+Z37+1'RFF+Z19:{MELO}'CCI+++Z86'CAV+Z69'CCI+++Z87'CAV+Z71'"
    f"SEQ+Z37+1'RFF+Z19:{MELO[:-1]}3'CCI+++Z86'CAV+Z70'CCI+++Z87'CAV+Z71'",
    {"UTILTS": {10: False}},
)
ROLES = {"MSCONS": ("MSB", "LF"), "ORDERS": ("LF", "MSB")}


def check(case, *replacements, incoming):
    identifier, body, answers = case
    message = parsed(identifier, changed(body, *replacements), application="EM")
    roles = dict(zip((SENDER, RECIPIENT), ROLES.get(identifier[:6], ("NB", "LF")), strict=True))
    return message.check_ahb(incoming=incoming, facts=Facts(roles=roles, conditions=answers))


@pytest.mark.parametrize("incoming", [True, False])
@pytest.mark.parametrize("case", [INVOICE, PAYMENT, ENERGY, REQUEST, REFUSAL, FORMULA])
def test_a_good_message_has_no_finding(case, incoming):
    assert check(case, incoming=incoming) == []


def test_a_price_sheet_with_zones_is_good():
    assert check(PRICES, incoming=True) == []


@pytest.mark.parametrize(
    ("case", "old", "new", "expected"),
    [
        (INVOICE, "202402192300", "202402192200", ["format DTM"]),
        (INVOICE, "RFF+ACE:LS1'", "", ["missing RFF"]),
        (INVOICE, "IMD++MVR", "IMD++13R", ["code IMD"]),
        (INVOICE, "LIN+1++1-01-1-002:Z09", "LIN+1++9990001000053:Z01", ["code LIN"]),
        (INVOICE, "LIN+1", "LIN+2", ["format LIN"]),
        (INVOICE, "KWH'", "KWH'QTY+136:31:DAY'", ["missing PRI"]),
        (PAYMENT, "MOA+12:10.5", "MOA+12:-10.5", ["value MOA"]),
        (PAYMENT, "MOA+12:10.5", "MOA+12:10.05", ["value MOA"]),
        (PAYMENT, "MOA+12:-3", "MOA+12:3", ["value MOA"]),
        (ENERGY, "QTY+220:2", "QTY+220:-2", ["format QTY"]),
        (ENERGY, "QTY+220:2", "QTY+67:2", ["missing STS", "missing STS"]),
        (ENERGY, f"164:{END}", "164:202402292300?+00:303'", ["time DTM"]),
        (ENERGY, f"164:{START}", f"164:{START}STS+10+Z38'", ["repetition STS", "code STS"]),
        (ENERGY, "STS+10+Z37'", "", ["missing STS"]),
        (PRICES, "RNG+10+KWH:1000'", "", ["missing RNG"]),
        (PRICES, "KWH:0:", "KWH:1:", ["format RNG"]),
        (REQUEST, MALO, MELO, ["format LOC"]),
        (REQUEST, "UNS", f"LIN+1'DTM+163:{START}DTM+164:{END}UNS", ["repetition LIN"]),
        (REFUSAL, "FTX+AAP+++Kein Zutritt'", "", ["missing FTX"]),
        (FORMULA, "RFF+Z23:1", "RFF+Z23:2", ["value RFF"]),
        (FORMULA, "CAV+Z70", "CAV+Z82", ["value CAV", "value CAV"]),
        (FORMULA, "CAV+Z84'", "CAV+Z84'CAV+Z84'", ["package CAV"]),
    ],
)
def test_one_fault_gives_its_error(case, old, new, expected):
    findings = check(case, (old, new), incoming=True)
    assert [f"{f.code.removeprefix('ahb-')} {f.tag}" for f in findings] == expected


def test_the_due_date_of_a_gas_invoice_needs_the_calendar():
    identifier, body, _ = INVOICE
    gas = body.replace(f"{SENDER}::293", "9800123456789::332")
    gas = gas.replace(f"{RECIPIENT}::293", "9800987654321::332")
    (due,) = (f for f in parsed(identifier, gas).check_ahb() if f.raw.startswith("DTM+265"))
    assert (due.severity, due.conditions) == ("undecided", (24,))


def test_a_soll_that_only_a_hint_explains_is_not_demanded_of_the_sender():
    body = (
        f"BGM+239+A1'{CREATED}RFF+Z13:33002'{PARTIES}CUX+2:EUR:11'DOC+380+R1'MOA+9:10.50'"
        f"MOA+12:0.00'{CREATED}AJT+A99+E_0459'FTX+ABO+++Grund'UNS+S'MOA+12:0'"
    )
    for sent in (body, changed(body, ("AJT", "RFF+ACW:COMDIS1'AJT"))):
        assert parsed(PAYMENT[0], sent).check_ahb(incoming=False) == []


def test_only_the_format_of_the_alternative_in_force_is_blamed():
    (finding,) = check(ENERGY, ("NAD+MR", "CTA+IC+:Service'COM+edi:EM'NAD+MR"), incoming=True)
    assert (finding.code, finding.conditions) == ("ahb-format", (939,))


@pytest.mark.parametrize(("days", "count"), [("30", 0), ("30.123", 0), ("30.12345", 1)])
def test_three_decimals_where_no_format_sets_them(days, count):
    identifier, body, _ = INVOICE
    body = changed(body, ("KWH'", f"H87'QTY+136:{days}:DAY'"), ("CAL:0.1", "CAL:0.123456::::DAY"))
    errors = [f for f in parsed(identifier, body).check_ahb() if f.code == "ahb-format"]
    expected = ("ahb-format", f"QTY+136:{days}:DAY", 1, 2)
    assert [(f.code, f.raw, f.element, f.component) for f in errors] == [expected] * count
