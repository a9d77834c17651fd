"""Valid messages of FV2610 that are larger than the examples, written from the tables."""

import re
from datetime import UTC, datetime

import pytest

from edi_energy import Facts
from edi_energy.fv2610 import p27003
from support.ahb_messages import MALO, MELO, PARTIES, RECIPIENT, SENDER, errors, parsed

FACTS = Facts(now=datetime(2027, 12, 1, tzinfo=UTC))
GATEWAY = "1ABC0012345678"
ADDRESS = "Weg::1+Stadt++12345+DE"
GRANULARITY, DIGITS, REGISTER = (
    "CCI+++ZE4 CAV+ZD9",
    "CCI+11++Z33 CAV+:::6:3",
    "CCI+Z39++ABC CCI+Z38++HT",
)
SLP = "CCI+15++Z21 CAV+SLS CCI+6++ZA8 CCI+++ZA6 CAV+E02"
RLM = "CCI+15++Z21 CAV+LGS CCI+6++ZA9 CCI+++ZC0"
MIXED = "CCI+15++Z21 CAV+SLS CCI+15++Z21 CAV+TLS CCI+6++ZA8 CCI+++ZA6 CAV+E02 CAV+E14"


def message(identifier, segments):
    """Spaces divide the segments, and `@` marks a time in UTC."""
    segments = re.sub(r"@(\d{12})", r"\1?+00:303", segments.replace("'", " "))
    return parsed(identifier, "'".join(segments.split()) + "'")


def utilmd(transaction):
    head = f"BGM+E03+D1 DTM+137:@202611101012 {PARTIES} IDE+24+T1"
    return message("UTILMD:D:11A:UN:S2.2", f"{head} {transaction}")


def periods(*qualities):
    starts = ["202611102300", "202612312300", "202703312200", "202706302200"][: len(qualities)]
    ends = [*(f"DTM+Z26:@{start}" for start in starts[1:]), ""]
    rows = enumerate(zip(qualities, starts, ends, strict=True), 1)
    return " ".join(f"RFF+{q}::{n} DTM+Z25:@{start} {end}" for n, (q, start, end) in rows)


def balancing_data():
    def location(period, amounts, forecast):
        return (
            f"SEQ+Z01+{period} {amounts} CCI+++ZB3 CAV+Z90:{SENDER} CCI+Z18++10YDE-EON------1"
            f" CCI+Z19++11XMUSTER-BK---1 CCI+Z20++11YMUSTER-BG---1 {forecast}"
        )

    return utilmd(
        f"STS+7++ZX3 LOC+Z16+{MALO} RFF+Z13:55126 {periods('Z49', 'Z49', 'Z53', 'Z49')}"
        f" {location(1, 'QTY+31:3000:KWH', SLP)} {location(2, '', RLM)}"
        f" {location(4, 'QTY+265:300:Z16 QTY+31:3000:KWH', MIXED)}"
        " SEQ+Z21+1 CCI+Z02++Z10 CAV+H0 SEQ+Z21+4 CCI+Z02++E01 CAV+H0"
        " SEQ+Z08+4 CCI+++Z12 CAV+ABC CCI+Z03++E01 CAV+W1 CCI+Z99++123::89"
    )


def bundle_that_stops_being_standard():
    return utilmd(
        f"STS+7++ZY2 LOC+Z16+{MALO}:::1 LOC+Z16+{MALO}:::2 LOC+Z17+{MELO}:::1 LOC+Z17+{MELO}:::2"
        f" RFF+Z13:55175 {periods('Z49', 'Z49')} SEQ+Z78+1 RFF+Z31:9992000000026 SEQ+Z78+2 RFF+Z39"
        f" SEQ+Z58+1 RFF+Z18:{MALO} RFF+Z33:9992000001016"
        f" SEQ+Z58+1 RFF+Z19:{MELO} RFF+Z33:9992000001032"
    )


def change_to_a_smart_meter(code="1.8.63", details=DIGITS):
    old, new = "SEQ+Z20+1 RFF+MG:1 PIA+5+1-1?:", f"SEQ+Z20+2 RFF+Z14:{GATEWAY}"
    reading = f"{new} RFF+AGK:K1 PIA+5+1-65?:"
    return utilmd(
        f"STS+7++ZX7 LOC+Z17+{MELO} RFF+Z13:55653 {periods('Z49', 'Z49')}"
        " SEQ+Z18+1 CCI+++E04 CAV+E06 SEQ+Z18+2 CCI+++E04 CAV+E06"
        " SEQ+Z03+1 CCI+++E13 CAV+AHZ CAV+Z30:::1 CAV+ZTZ CAV+ERZ"
        f" SEQ+Z03+2 RFF+Z14:{GATEWAY} CCI+++E13 CAV+MME:::Z04 CAV+Z30:::2 CAV+ETZ CAV+ERZ"
        f" {old}1.8.1:SRW {GRANULARITY} {REGISTER} {DIGITS} CCI+++Z63:::HT"
        f" {old}1.8.2:SRW {GRANULARITY} {REGISTER} {DIGITS} CCI+++Z63:::NT"
        f" {reading}1.8.1:SRW {GRANULARITY} {REGISTER} {DIGITS} {reading}{code}:SRW {details}"
        f" {new} PIA+5+1-65?:1.29.0:SRW SEQ+Z13+2 CCI+++Z75 CAV+Z30:::{GATEWAY}"
        f" NAD+Z05+++A:B::::Z01+{ADDRESS} RFF+Z46:1 NAD+Z05+++A:B::::Z01+{ADDRESS} RFF+Z46:2"
    )


def price_sheet(kind, positions):
    operator = f"RFF+Z56:{SENDER}" if kind == "Z70" else ""
    return message(
        "PRICAT:D:20B:UN:2.1",
        f"BGM+{kind}+D1 DTM+137:@202610101000 DTM+157:@202612312300 {operator} RFF+Z13:27003"
        f" NAD+MR+{RECIPIENT}::293 NAD+MS+{SENDER}::293 CUX+2:EUR:8 {positions}",
    )


def zoned_prices():
    zones = {"01-1": "0:5000", "01-2": "5000.0:9000", "01-3": "9000", "02-2": "7", "02-1": "0:7"}
    positions = (
        f"LIN+{n}++1-08-2-09274126-{zone}:Z09 PRI+CAL:0.0{n} RNG+10+KWH:{bounds}"
        for n, (zone, bounds) in enumerate(zones.items(), 1)
    )
    return price_sheet("Z70", f"PGI+Z01 {' '.join(positions)}")


@pytest.mark.parametrize("incoming", [True, False])
@pytest.mark.parametrize(
    "valid",
    [balancing_data, bundle_that_stops_being_standard, change_to_a_smart_meter, zoned_prices],
)
def test_a_valid_message_has_no_error(valid, incoming):
    assert errors(valid().check_ahb(incoming=incoming, facts=FACTS)) == []


@pytest.mark.parametrize(
    ("code", "details", "expected"),
    [
        ("1.8.0", DIGITS, {("error", (256,))}),
        ("1.8.63", DIGITS, {("undecided", (256,))}),
        ("1.8.63", GRANULARITY, {("error", (273,))}),
        ("2.8.63", GRANULARITY, {("undecided", (273,))}),
        ("1.8.63", f"{GRANULARITY} {DIGITS}", set()),
    ],
)
def test_the_error_register_is_surely_meant_only_where_it_is_named(code, details, expected):
    findings = change_to_a_smart_meter(code, details).check_ahb(facts=FACTS)
    found = {(f.severity, f.conditions) for f in findings if f.conditions in {(256,), (273,)}}
    assert found == expected


def test_each_zone_is_a_position_with_one_price():
    (sheet,) = p27003.read(zoned_prices())
    positions = sheet.netzbetreiberindividuelle_artikel_id.positionsdaten
    assert [str(each.preis) for each in positions] == ["0.01", "0.02", "0.03", "0.04", "0.05"]


def test_two_prices_that_cannot_be_rejected_are_left_out_with_a_warning(caplog):
    twice = price_sheet("Z54", "PGI+9 LIN+1++1-01-1-001:Z09 PRI+CAL:0.1 PRI+CAL:0.2")
    assert errors(twice.check_ahb(facts=FACTS)) == []
    (sheet,) = p27003.read(twice)
    assert "Decimal" not in repr(sheet)
    assert "once, found it 2 times" in caplog.text and "`read` leaves it out" in caplog.text
