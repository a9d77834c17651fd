"""`load_profile`: from rows to messages that pass the sender's check."""

import sqlite3
from contextlib import closing
from datetime import UTC, date, datetime, timedelta
from decimal import ROUND_DOWN, Decimal, localcontext
from types import SimpleNamespace

import pandas as pd
import polars as pl
import pytest

import edi_energy

MALO, MELO, TR = "51234567895", "DE0001231011500000000000000000042", "D1234567892"
AREA = "11YR000000000001"
POWER = "1-1:1.29.0"
PARTIES = {"sender": "9900123456787", "recipient": "4012345678901"}
START = datetime(2024, 12, 31, 23, tzinfo=UTC)
ON = date(2026, 10, 1)
JANUARY = 31 * 96
GAS = {"sender": "9800123456789"}
EEG = {"series_type": "BI1", "balancing_groups": (AREA, AREA)}


def rows(count=4, location=MALO, obis=POWER, start=START, minutes=15, **more):
    step = timedelta(minutes=minutes)
    return [
        {"location": location, "obis": obis, "start": start + i * step}
        | {"end": start + (i + 1) * step, "value": Decimal(i % 5000) / 8, **more}
        for i in range(count)
    ]


def write(given, use_case="13025", on=ON, **options):
    return edi_energy.load_profile(given, use_case=use_case, on=on, **PARTIES | options)


def essence(source):
    return [row[:5] for row in edi_energy.meter_table(source)]


def errors(given, **options):
    with pytest.raises(edi_energy.SerializeError) as caught:
        write(given, **options)
    return caught.value.findings


@pytest.mark.parametrize("on", [date(2023, 1, 1), date(2025, 7, 1), date(2026, 5, 1), ON])
@pytest.mark.parametrize(
    ("use_case", "given", "options"),
    [
        ("13003", rows(JANUARY, MELO, quality="79"), {"document_type": "BK"}),
        ("13003", rows(96, MELO), {"document_type": "Z39"}),
        ("13005", rows(location=AREA), EEG),
        ("13007", rows(location=MELO, obis="7-0:54.0.22", minutes=60), GAS),
        ("13008", rows(location=MELO, obis="7-1:99.21.15", minutes=60), GAS),
        ("13010", rows(location="H0"), {}),
        ("13012", rows(location="H0"), {}),
        ("13018", rows(location=MELO), {}),
        ("13020", rows(JANUARY, MELO, "AUA"), {"document_type": "Z43"}),
        ("13021", rows(location=TR, obis="SOL", unit="D54"), {}),
        ("13022", rows(location=TR, obis="AUA", unit="KWH"), {}),
        ("13023", rows(JANUARY, MELO, "AUA"), {}),
        ("13025", rows(), {"order": "B1"}),
        ("13026", rows(location=AREA, obis="AUA"), EEG),
        ("13027", rows(), {"order": "B1"}),
    ],
)
def test_every_load_profile_passes_the_senders_check(use_case, given, options, on):
    if (use_case, on.year) == ("13027", 2023):
        with pytest.raises(ValueError, match="has no use case '13027'"):
            write(given, use_case, on, **options)
        return
    sent = edi_energy.Interchange(messages=write(given, use_case, on, **options)).to_bytes()
    (message,) = edi_energy.parse(sent).messages
    assert type(message) is edi_energy.message_class("MSCONS", on=on)
    assert [f for f in message.check_ahb(incoming=False, on=on) if f.severity == "error"] == []
    assert message.use_cases == [use_case]
    assert essence(message) == [tuple(row.values())[:5] for row in given]


def test_the_text_of_a_message():
    given = rows(1, quality="67", statuses="Z32:Z92 Z40:Z74", value="1.250000")
    created = datetime(2025, 1, 2, 6, 7, 8, 9, tzinfo=UTC)
    (message,) = write(given, created=created, document_number="A+1")
    assert message.to_edifact() == (
        "UNH+1+MSCONS:D:04B:UN:2.5'BGM+Z48+A?+1+9'DTM+137:202501020607?+00:303'RFF+Z13:13025'"
        "NAD+MS+9900123456787::293'NAD+MR+4012345678901::9'UNS+D'NAD+DP'LOC+172+51234567895'"
        "DTM+163:202412312300?+00:303'DTM+164:202412312315?+00:303'LIN+1'PIA+5+1-1?:1.29.0:SRW'"
        "QTY+67:1.250'DTM+163:202412312300?+00:303'DTM+164:202412312315?+00:303'"
        "STS+Z32++Z92'STS+Z40++Z74'UNT+19+1'"
    )


def test_a_message_holds_the_series_of_one_location_and_period():
    given = rows() + rows(obis="1-1:2.29.0") + rows(2, obis="1-1:5.29.0") + rows(3, "41373559241")
    messages = write((SimpleNamespace(**row) for row in given[::-1]), document_number="N")
    assert [m.document_number for m in messages] == ["N-1", "N-2", "N-3"]
    assert [len(essence(m)) for m in messages] == [3, 2, 8]


def test_a_monthly_series_is_cut_at_german_midnight():
    given = rows(2 * JANUARY, MELO, "AUA", START - timedelta(days=31))
    texts = [message.to_edifact() for message in write(given, "13023")]
    assert [text.partition("DTM+492:")[2][:6] for text in texts] == ["202412", "202501"]
    assert [text.count("QTY") for text in texts] == [JANUARY, JANUARY]


@pytest.mark.parametrize(
    ("change", "path", "text"),
    [
        ({"value": 1.5}, "rows[2].value", "found the float 1.5; say how to round"),
        ({"value": Decimal("1.2345")}, "rows[2].value", "3 decimals"),
        ({"value": Decimal("NaN")}, "rows[2].value", "found NaN"),
        ({"value": -1}, "rows[2].value", "at least 0"),
        ({"value": None}, "rows[2].value", "found none"),
        ({"start": datetime(2025, 1, 1)}, "rows[2].start", "naive"),
        ({"start": START + timedelta(seconds=1)}, "rows[2].start", "whole minute"),
        ({"end": START}, "rows[2].end", "expected a time after"),
        (
            {"start": START + timedelta(minutes=35)},
            "rows[2]",
            "gap: no value from 2024-12-31T23:30",
        ),
        ({"start": START + timedelta(minutes=20)}, "rows[2]", "the other is rows[1]"),
        ({"quality": "999"}, "rows[2].quality", "999"),
        ({"unit": "m³"}, "rows[2].unit", "converted to kWh"),
        ({"statuses": ["Z32:XXX"]}, "rows[2].statuses", "XXX"),
    ],
)
def test_an_error_names_its_row(change, path, text):
    given = rows()
    given[2] |= change
    (error,) = errors(given)
    assert error.path == path and text in error.text, error


def test_an_error_deep_in_a_long_series_names_its_row():
    given = rows(JANUARY)
    given[2345]["value"] = "0.0001"
    assert [error.path for error in errors(given)] == ["rows[2345].value"]


def test_a_gas_series_is_cut_at_the_start_of_a_gas_day():
    given = rows(10_000, MELO, "7-1:99.21.15", START + timedelta(hours=6), minutes=60)
    first, second = map(essence, write(given, "13008", **GAS))
    assert first[-1][3] == second[0][2] == datetime(2026, 2, 1, 5, tzinfo=UTC)


def test_faults_of_the_whole():
    assert {error.code for error in errors(rows() * 2)} == {"series-overlap"}
    assert errors([])[0].text == "expected rows, found none"
    assert errors(rows(location="51234567890"))[0].path == "rows[0].location"
    assert errors(rows(1, quality="67"))[0].path == "rows[0].statuses"


@pytest.mark.parametrize(
    ("options", "text"),
    [
        ({"use_case": 13017}, "13017 .* is no load profile"),
        ({"use_case": "13011"}, "is no load profile"),
        ({"use_case": "55001"}, "has no use case '55001'. Load profiles are 13003, "),
        ({"use_case": "13003"}, "document_type: 13003 needs BK or Z39"),
        ({"use_case": "13027"}, "order: 13027 requires it"),
        ({"series_type": "BI1"}, "series_type: 13025 has no place"),
        ({"interval": timedelta(seconds=90)}, "interval: expected whole minutes"),
        ({"round": -1}, "round: expected 0 to 9"),
        ({"columns": {"Wert": "value"}}, "columns: expected some of"),
        ({"sender": "99"}, "sender: expected an MP-ID"),
        ({"created": datetime(2026, 1, 1)}, "created: expected a datetime with a time zone"),
    ],
)
def test_wrong_arguments(options, text):
    with pytest.raises(ValueError, match=text):
        write(rows(), **options)


def through_pandas(table, folder):
    table.to_pandas().to_parquet(folder / "year.parquet")
    frame = pd.read_parquet(folder / "year.parquet")
    return frame.set_index("start").tz_convert("Europe/Berlin")


def through_polars(table, folder):
    table.to_polars().write_parquet(folder / "year.parquet")
    return pl.scan_parquet(folder / "year.parquet")


def through_sqlite(table, folder):
    db = sqlite3.connect(":memory:")
    db.row_factory = sqlite3.Row
    db.execute("create table v (location, obis, start, end, value text)")
    stored = ((*r[:2], r.start.isoformat(), r.end.isoformat(), str(r.value)) for r in table)
    db.executemany("insert into v values (?, ?, ?, ?, ?)", stored)
    found = db.execute("select * from v").fetchall()
    db.close()
    return found


def through_to_sql(table, folder):
    with closing(sqlite3.connect(":memory:")) as db:
        table.to_pandas().to_sql("v", db, index=False)
        return pd.read_sql("select * from v", db)


@pytest.fixture(scope="module")
def year():
    given = rows(365 * 96)
    messages = write(given)
    assert [len(essence(m)) for m in messages] == [90 * 96 - 4, 91 * 96, 92 * 96, 92 * 96 + 4]
    table = edi_energy.meter_table(edi_energy.Interchange(messages=messages).to_bytes())
    assert [row[:5] for row in table] == [tuple(row.values()) for row in given]
    return table


@pytest.mark.parametrize("way", [through_pandas, through_polars, through_sqlite, through_to_sql])
def test_a_year_with_both_clock_changes_comes_back(year, way, tmp_path):
    assert essence(write(way(year, tmp_path))) == [row[:5] for row in year]


def test_rows_without_names_have_the_order_of_meter_values():
    table = edi_energy.meter_table(write(rows(quality="67", statuses="Z32:Z92 Z40:Z74")))
    for given in (table.to_polars().rows(), [list(row[:8]) for row in table]):
        assert [row[:8] for row in edi_energy.meter_table(write(given))] == [r[:8] for r in table]
    short = [row[:5] for row in table]
    assert essence(write(short)) == short
    assert [finding.path for finding in errors([short[0][:4]])] == ["rows[0].value"]


@pytest.mark.parametrize(
    ("use_case", "given", "options", "text"),
    [
        ("13025", rows(minutes=60), {}, "every 15 minutes"),
        ("13025", rows(start=START + timedelta(minutes=7)), {}, "from 2024-12-31T23:07"),
        ("13008", rows(8, MELO, "7-10:99.33.17"), GAS, "every 60 minutes"),
        ("13003", rows(100, MELO), {"document_type": "Z39"}, "whole days"),
    ],
)
def test_periods_that_the_handbook_forbids(use_case, given, options, text):
    (error,) = errors(given, use_case=use_case, **options)
    assert error.code == "series-step" and text in error.text


@pytest.mark.parametrize(
    ("use_case", "obis", "document_type"), [("13003", POWER, "Z39"), ("13020", "AUA", "Z69")]
)
def test_a_daily_series_gets_a_message_for_each_day(use_case, obis, document_type):
    given = rows(3 * 96 + 4, MELO, obis, datetime(2025, 10, 24, 22, tzinfo=UTC))
    messages = write(given, use_case, document_type=document_type)
    assert [len(essence(message)) for message in messages] == [96, 100, 96]


def test_a_gas_quality_may_be_a_daily_mean():
    given = rows(2, MELO, "7-0:54.0.20", START + timedelta(hours=6), minutes=24 * 60)
    assert len(essence(write(given, "13007", **GAS))) == 2


@pytest.mark.parametrize("interval", [15, timedelta(minutes=15)])
def test_a_frame_of_an_export(interval):
    ends = pd.date_range("2025-10-26 00:15", periods=100, freq="15min", tz="Europe/Berlin")
    frame = pd.DataFrame({"Zeit bis": ends, "Bezug (kW)": 1.37, "Ersatzwert": ends == ends[9]})
    options = {"location": MALO, "obis": POWER, "interval": interval, "round": 3}
    options["columns"] = {"end": "Zeit bis", "value": "Bezug (kW)"}
    assert "give unit='kW'" in errors(frame, **options)[0].text
    assert {error.path for error in errors(frame, unit="kW", **options)} == {"rows[9].statuses"}
    with localcontext(prec=2, rounding=ROUND_DOWN):
        messages = write(frame, unit="kW", substitute_reason="Z32:Z92 Z40:Z74", **options)
    table = edi_energy.meter_table(messages).columns
    assert table["end"] == list(ends.tz_convert(UTC)) and set(table["value"]) == {Decimal("0.343")}
    assert [index for index, code in enumerate(table["quality"]) if code == "67"] == [9]


def test_other_columns_count_only_where_they_mark_a_substitute():
    assert len(write(rows(status="pending", note="E"))) == 1
    assert errors(rows(1, status="Ersatzwert"))[0].path == "rows[0].statuses"
    assert "220, but 67" in errors(rows(1, quality="220", Ersatzwert=True))[0].text


def test_a_unit_is_converted_to_the_one_that_the_use_case_states():
    (message,) = write(rows(1, TR, "AUA", value=2, unit="MWh"), "13022")
    assert "QTY+220:2000:KWH'" in message.to_edifact()
