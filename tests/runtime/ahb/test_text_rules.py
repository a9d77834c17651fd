"""Time series (Z30), intervals (Z34), the default of three decimals, and the Prüfidentifikator."""

import random
import re
from datetime import datetime, timedelta
from itertools import pairwise

import pytest

import edi_energy
from support.ahb_messages import (
    MALO,
    MELO,
    PARTIES,
    RECIPIENT,
    SENDER,
    changed,
    errors,
    load_profile,
    parsed,
    quarter_hours,
)
from support.shortcuts import trees_checked

CODES = ("ahb-series", "ahb-interval", "missing-use-case", "unknown-use-case")
EIGHT = quarter_hours(8)
NEW_YEAR = datetime(2023, 12, 31, 23)


def period(start, end):
    return f"DTM+163:{start:%Y%m%d%H%M}?+00:303'DTM+164:{end:%Y%m%d%H%M}?+00:303'"


def value(start, end):
    """From and to so many minutes after New Year."""
    return "QTY+220:1'" + period(*(NEW_YEAR + timedelta(minutes=n) for n in (start, end)))


def filled(start, count, minutes=15):
    times = [start + timedelta(minutes=minutes * n) for n in range(count + 1)]
    return "".join(f"QTY+220:1'{period(*span)}" for span in pairwise(times))


TWO_HOURS = period(NEW_YEAR, NEW_YEAR + timedelta(hours=2))


def mscons(*positions, key="13025", dates=TWO_HOURS, bgm="Z48", version="2.4c"):
    """A position is its values, or its OBIS code and its values."""
    body = f"BGM+{bgm}+D+9'DTM+137:202412050830?+00:303'RFF+Z13:{key}'{PARTIES}UNS+D'NAD+DP'"
    body += f"LOC+172+{MALO if key == '13025' else MELO}'{dates}"
    for number, position in enumerate(positions, 1):
        obis, values = position if isinstance(position, tuple) else ("1-1?:1.29.0", position)
        body += f"LIN+{number}'PIA+5+{obis}:SRW'{''.join(values)}"
    return parsed(f"MSCONS:D:04B:UN:{version}", body, application="TL")


def ours(message, **options):
    return [finding for finding in message.check_ahb(**options) if finding.code in CODES]


@pytest.mark.parametrize(
    ("values", "index", "text"),
    [
        (EIGHT[:2] + EIGHT[3:], 2, "no value from 2023-12-31 23:30 to 2023-12-31 23:45 UTC"),
        (EIGHT[1:], 0, "no value from 2023-12-31 23:00 to 2023-12-31 23:15 UTC"),
        (EIGHT[:5], 4, "no value from 2024-01-01 00:15 to 2024-01-01 01:00 UTC"),
        (EIGHT[:3] + EIGHT[2:], 3, "more than one value from 2023-12-31 23:30 to 2023-12-31 23:45"),
        ([value(0, 20), *EIGHT[1:]], 1, "more than one value from 2023-12-31 23:15 to"),
        ([EIGHT[0], value(10, 25), *EIGHT[2:]], 1, "2 gaps and overlaps in all"),
        ([EIGHT[0], EIGHT[0], *EIGHT[2:]], 1, "2 gaps and overlaps in all"),
        ([value(0, 60), *EIGHT[1:]], 1, "3 gaps and overlaps in all"),
    ],
)
@pytest.mark.parametrize("incoming", [True, False])
def test_one_mistake_in_a_series_gives_one_error(values, index, text, incoming):
    findings = mscons(values).check_ahb(incoming=incoming)
    (error,) = (finding for finding in findings if finding.severity == "error")
    assert (error.code, error.tag, error.segment) == ("ahb-series", "QTY", 14 + 3 * index)
    assert error.path.endswith(f"[{index}]") and error.use_case == "13025" and text in error.text


@pytest.mark.parametrize(
    "positions",
    [
        [random.Random(1).sample(EIGHT, 8)],
        [EIGHT, ("1-1?:2.29.0", EIGHT)],
        [EIGHT, EIGHT],
        [EIGHT[4:], EIGHT[:4]],
        [[value(0, 60), *EIGHT[4:]]],
        [[value(-30, -15), *quarter_hours(10)]],
    ],
    ids=["shuffled", "two codes", "one code twice", "one code in parts", "mixed steps", "surplus"],
)
def test_a_period_that_is_filled_is_complete(positions):
    assert errors(mscons(*positions).check_ahb()) == []


def test_each_obis_code_must_fill_the_period():
    findings = ours(mscons(EIGHT[:4], ("1-1?:2.29.0", EIGHT[4:])))
    assert [finding.code for finding in findings] == ["ahb-series"] * 2


@pytest.mark.parametrize(
    ("key", "start", "end", "count", "minutes"),
    [
        ("13025", datetime(2024, 3, 30, 23), datetime(2024, 3, 31, 22), 92, 15),
        ("13025", datetime(2024, 10, 26, 22), datetime(2024, 10, 27, 23), 100, 15),
        ("13008", datetime(2024, 3, 30, 5), datetime(2024, 3, 31, 4), 23, 60),
        ("13008", datetime(2024, 10, 26, 4), datetime(2024, 10, 27, 5), 25, 60),
    ],
)
def test_the_days_of_a_clock_change(key, start, end, count, minutes):
    options = {"key": key, "dates": period(start, end)}
    assert ours(mscons(filled(start, count, minutes), **options)) == []
    assert len(ours(mscons(filled(start, count - 1, minutes), **options))) == 1


@pytest.mark.parametrize(
    ("month", "start", "hours"),
    [
        ("202403", datetime(2024, 2, 29, 23), 743),
        ("202410", datetime(2024, 9, 30, 22), 745),
        ("202312", datetime(2023, 11, 30, 23), 744),
    ],
)
def test_a_month_runs_from_german_midnight(month, start, hours):
    options = {"key": "13003", "bgm": "BK", "dates": f"DTM+492:{month}:610'"}
    assert ours(mscons(filled(start, hours, 60), **options)) == []
    assert len(ours(mscons(filled(start + timedelta(hours=1), hours, 60), **options))) == 1


def test_a_period_that_the_use_case_lacks_is_ignored():
    assert ours(mscons(EIGHT[:4], key="13010", bgm="Z06")) == []
    assert len(ours(mscons(EIGHT[:2] + EIGHT[3:], key="13010", bgm="Z06"))) == 1


def test_only_the_listed_use_cases_and_only_energy():
    assert ours(mscons(EIGHT[:2] + EIGHT[3:], key="13019", bgm="7")) == []
    assert ours(mscons(("7-1?:3.0.0", EIGHT), ("7-0?:54.0.22", EIGHT[:1]), key="13008")) == []
    assert [f.severity for f in ours(mscons(EIGHT[1:], version="2.4a"))] == ["warning"]


@pytest.mark.parametrize("at", [0, 3, 7])
@pytest.mark.parametrize("length", [-15, 0])
def test_an_empty_interval_in_a_series_gives_one_error_with_both_ends(at, length):
    wrong = value(15 * at + 15, 15 * at + 15 + length)
    message = mscons([*EIGHT[:at], wrong, *EIGHT[at + 1 :]])
    (finding,) = message.check_ahb()
    assert (finding.code, finding.segment, finding.element) == ("ahb-interval", 15 + 3 * at, 1)
    assert [finding.start, finding.end] == wrong.split("'")[1:3]


def test_an_empty_interval_hides_no_gap_elsewhere():
    findings = ours(mscons([value(15, 0), *EIGHT[1:5], *EIGHT[6:]]))
    assert [finding.code for finding in findings] == ["ahb-interval", "ahb-series"]


def test_a_reversed_period_gives_one_error():
    message = mscons(EIGHT, dates=period(NEW_YEAR + timedelta(hours=2), NEW_YEAR))
    assert errors(message.check_ahb()) == [("ahb-interval", "DTM", 10)]


def test_a_sound_profile_needs_no_whole_tree():
    with trees_checked() as sizes:
        assert load_profile(groups=quarter_hours(200)).check_ahb() == []
    assert max(sizes) < 50


def test_a_value_taken_out_in_code_is_missed():
    message = load_profile(groups=quarter_hours(200))
    (finding,) = ours(mscons(EIGHT[1:]))
    values = message
    for step in re.findall(r"\w+", finding.path)[:-1]:
        values = values[int(step)] if step.isdigit() else getattr(values, step)
    del values[150]
    assert errors(message.check_ahb()) == [("ahb-series", "QTY", 14 + 3 * 150)]


def supply(*transactions, bgm="E01", version="S2.1"):
    body = f"BGM+{bgm}+DOC1'DTM+137:202602050830?+00:303'{PARTIES}{''.join(transactions)}"
    body = body.replace("::293", "::332") if version.startswith("G") else body
    count = body.count("'") + 2
    return (
        f"UNB+UNOC:3+{SENDER}:500+{RECIPIENT}:500+260205:0830+FILE1'"
        f"UNH+M1+UTILMD:D:11A:UN:{version}'{body}UNT+{count}+M1'UNZ+1+FILE1'"
    ).encode()


def read(data):
    return edi_energy.parse(data).messages[0]


LIMITED = (
    "IDE+24+T1'DTM+92:202603312200?+00:303'DTM+93:202604302200?+00:303'STS+7++E01+ZW4+E01'"
    "RFF+Z13:55001'"
)


def test_an_interval_in_a_transaction():
    second = changed(LIMITED, ("T1", "T2"), ("202604302200", "202602282300"))
    (finding,) = ours(read(supply(LIMITED, second)))
    assert (finding.code, finding.transaction, finding.segment) == ("ahb-interval", "T2", 12)
    assert ours(read(supply(changed(second, ("+ZW4+E01", "+ZW4"))))) == [], "no end is due"


def test_an_interval_that_may_be_surplus_is_undecided():
    body = (
        f"BGM+Z09+D1'DTM+137:202602050830?+00:303'{PARTIES}CNI+1'LOC+172+{MELO}'STS+Z24+Z17'"
        f"RFF+Z13:21029'RFF+AVE:{MALO}'DTM+469:202611012300?+00:303'DTM+472:202611012300?+00:303'"
    )
    message = parsed("IFTSTA:D:18A:UN:2.0g", body)
    (finding,) = (f for f in message.check_ahb() if f.end)
    assert (finding.severity, finding.conditions) == ("undecided", (20,))
    facts = edi_energy.Facts(roles={RECIPIENT: "LF"})
    assert [finding.code for finding in ours(message, facts=facts)] == ["ahb-interval"]


@pytest.mark.parametrize("version", ["S2.1", "G1.1"])
def test_a_transaction_without_pruefidentifikator_is_a_syntax_error(version):
    key = "55001" if version == "S2.1" else "44001"
    data = supply(f"IDE+24+T1'RFF+Z13:{key}'IDE+24+T2'STS+7++E01'", version=version)
    (finding,) = (f for f in read(data).check_ahb() if f.transaction == "T2")
    assert (finding.severity, finding.code, finding.segment) == ("error", "missing-use-case", 9)
    answer = edi_energy.contrl_for(data).messages[0].to_edifact()
    assert "500+4'" in answer and "UCS+9+13'" in answer


def test_an_unknown_pruefidentifikator_is_a_syntax_error():
    data = supply("IDE+24+T1'RFF+Z13:55999'")
    (message,) = edi_energy.parse(data, strict=False).messages
    assert errors(message.check_ahb()) == [("unknown-use-case", "RFF", 7)]
    assert "UCS+7'UCD+12+2:2'" in edi_energy.contrl_for(data).messages[0].to_edifact()


def test_the_head_of_a_list_has_the_pruefidentifikator_for_all():
    data = supply(f"IDE+Z01+L1'LOC+Z15+{MELO}'RFF+Z13:55065'IDE+24+T1'", bgm="Z05")
    assert ours(read(data)) == []
    answer = edi_energy.contrl_for(data)
    assert answer is None or "500+7'" in answer.messages[0].to_edifact()
