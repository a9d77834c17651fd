"""MSCONS values as flat rows."""

import io
import pickle
import re
from datetime import UTC, datetime, timedelta
from decimal import Decimal

import pytest

import edi_energy
from edi_energy import MeterValue
from support.corpus import message_files, needs_corpus
from support.message_files import (
    PARTIES,
    QUARTER_HOURS,
    file_of,
    interchange,
    message,
    mscons,
    remadv,
)

MIDNIGHT = datetime(2024, 1, 1, tzinfo=UTC)
QUARTER = timedelta(minutes=15)


def utc(*parts):
    return datetime(*parts, tzinfo=UTC)


def rows(*messages):
    return list(edi_energy.meter_values(edi_energy.parse(interchange(*messages))))


def older(version, values, place=""):
    use_case = "" if version == "2.2b" else "RFF+Z13:13008'"
    body = (
        f"BGM+7+M1+9'DTM+137:201501021250:203'{use_case}{PARTIES}UNS+D'NAD+DP'"
        f"LOC+172+DE1::89'{place}LIN+1'PIA+5+1-1?:1.29.0:SRW'{values}"
    )
    body = body if version == "2.2b" else body.replace("::89", "")
    return message(body, f"MSCONS:D:04B:UN:{version}")


def test_rows():
    common = ("51234567895", "1-1:1.29.0")
    assert rows(mscons()) == [
        (*common, MIDNIGHT, MIDNIGHT + QUARTER, Decimal("1.50"), None, "220", ()),
        (
            *common,
            MIDNIGHT + QUARTER,
            MIDNIGHT + 2 * QUARTER,
            Decimal("2.125"),
            None,
            "67",
            ("Z32:Z92",),
        ),
    ]
    row = rows(mscons(values="QTY+79:-3:KWH'"))[0]
    assert (type(row), row.value, row.unit, type(row.unit)) == (MeterValue, -3, "KWH", str)
    assert (row.start, row.end) == (None, None)
    assert pickle.loads(pickle.dumps(row)) == row


def test_a_message_an_interchange_and_a_stream_give_the_same():
    data = file_of(mscons())
    result = edi_energy.parse(data)
    for source in (result.messages[0], result.messages, edi_energy.iter_messages(io.BytesIO(data))):
        assert list(edi_energy.meter_values(source)) == rows(mscons())


def test_each_location_and_position_keeps_its_own_values():
    more = "QTY+220:2'LIN+2'PIA+5+1-1?:2.29.0:SRW'QTY+220:3'NAD+DP'LOC+172+C'"
    more += "LIN+1'PIA+5+AUA:Z08'QTY+220:4'"
    found = rows(mscons("1", "A", "QTY+220:1'"), mscons("2", "B", more))
    assert [(row.location, row.obis, row.value) for row in found] == [
        ("A", "1-1:1.29.0", 1),
        ("B", "1-1:1.29.0", 2),
        ("B", "1-1:2.29.0", 3),
        ("C", "AUA", 4),
    ]


def test_a_date_belongs_to_the_quantity_before_it():
    found = rows(mscons(values="QTY+220:1'DTM+7:202401010000?+00:303'QTY+220:2'"))
    assert [(row.start, row.end) for row in found] == [(MIDNIGHT, MIDNIGHT), (None, None)]


@pytest.mark.parametrize(
    ("dates", "expected"),
    [
        ("DTM+9:20240102:102'DTM+7:202401010000?+00:303'", (MIDNIGHT, MIDNIGHT)),
        ("DTM+9:20240102:102'", (utc(2024, 1, 1, 23), utc(2024, 1, 2, 23))),
        ("DTM+306:202312:610'", (utc(2023, 11, 30, 23), utc(2023, 12, 31, 23))),
        ("DTM+9:20240331:102'", (utc(2024, 3, 30, 23), utc(2024, 3, 31, 22))),
        ("DTM+306:999912:610'", (utc(9999, 11, 30, 23), datetime.max.replace(tzinfo=UTC))),
        ("DTM+163:202401010000?+00:303'DTM+9:20240102:102'", (MIDNIGHT, None)),
    ],
)
def test_values_without_a_period(dates, expected):
    (row,) = rows(mscons(values=f"QTY+220:1'{dates}"))
    assert (row.start, row.end) == expected


def test_the_locations_date_serves_where_a_value_has_none():
    (row,) = rows(older("2.2g", "QTY+220:1'", place="DTM+9:20150101:102'"))
    assert (row.start, row.end) == (utc(2014, 12, 31, 23), utc(2015, 1, 1, 23))


def test_a_gas_month_begins_at_six():
    (row,) = rows(mscons(values="QTY+220:1'DTM+306:202410:610'").replace("1-1?:", "7-1?:"))
    assert (row.start, row.end) == (utc(2024, 10, 1, 4), utc(2024, 11, 1, 5))


def test_all_statuses_keep_their_category():
    statuses = "STS+Z33++Z83'STS+Z33++Z84'STS+Z34++Z74'STS+Z40++Z74'STS+Z31++ZG3'STS+10+Z36'"
    (row,) = rows(mscons(values=f"QTY+220:1'{statuses}"))
    assert row.statuses == ("Z33:Z83", "Z33:Z84", "Z34:Z74", "Z40:Z74", "Z31:ZG3", "10:Z36")


@pytest.mark.parametrize("version", ["2.2b", "2.2g"])
def test_older_versions_come_in_utc(version):
    values = "QTY+220:1'DTM+163:202401010100?+01:303'DTM+164:202401010215?+02:303'"
    (row,) = rows(older(version, values + "STS+6+T2:108'STS+8++ZA4'"))
    assert row == (
        "DE1",
        "1-1:1.29.0",
        MIDNIGHT,
        MIDNIGHT + QUARTER,
        1,
        None,
        "220",
        ("6:T2", "8:ZA4"),
    )
    assert row.start.tzinfo is row.end.tzinfo is UTC


@pytest.mark.parametrize("version", ["2.4a", "2.4b", "2.4c"])
def test_newer_versions_agree(version):
    text = mscons(use_case="13008").replace("2.4c", version).replace("Z48", "7")
    assert rows(text) == rows(mscons())


def test_other_things_are_refused():
    broken = edi_energy.parse(interchange(mscons(values="QTY+220:x'")), strict=False)
    with pytest.raises(edi_energy.ParseError) as refusal:
        list(edi_energy.meter_values(broken))
    assert refusal.value.findings == broken.findings
    with pytest.raises(TypeError, match="found REMADV"):
        list(edi_energy.meter_values(edi_energy.parse(interchange(remadv()))))
    with pytest.raises(TypeError, match="iter_messages"):
        edi_energy.meter_values("lastgang.edi")


def night_then_day():
    """More rows without time, decimals, unit and status than a library looks at to guess types."""
    values = "QTY+220:0'" * 1100 + QUARTER_HOURS.replace("2.125", "2.125:KWH")
    return edi_energy.meter_values(edi_energy.parse(interchange(mscons(values=values))))


def test_pandas_takes_the_rows():
    frame = pytest.importorskip("pandas").DataFrame(night_then_day())
    assert list(frame.columns) == list(MeterValue._fields)
    assert str(frame["start"].dt.tz) == "UTC"
    assert frame["value"].sum() == Decimal("3.625")


def test_polars_takes_the_rows_without_rounding():
    frame = pytest.importorskip("polars").DataFrame(night_then_day())
    assert frame["value"].sum() == Decimal("3.625")
    assert frame.row(-1)[2:] == (
        *(MIDNIGHT + QUARTER, MIDNIGHT + 2 * QUARTER),
        *(Decimal("2.125"), "KWH", "67", ["Z32:Z92"]),
    )


def test_polars_takes_days_beside_moments():
    values = QUARTER_HOURS + "QTY+220:1'DTM+9:20240102:102'"
    frame = pytest.importorskip("polars").DataFrame(rows(mscons(values=values)))
    assert frame["start"][-1] == utc(2024, 1, 1, 23)


@needs_corpus
def test_every_real_quantity_becomes_a_row():
    total = 0
    for path in message_files("MSCONS*/*.edi"):
        result = edi_energy.read(path, strict=False)
        if any(isinstance(item, edi_energy.Unparsed) for item in result.messages):
            continue
        written = re.findall(r"QTY\+(\w+):([-\d.,]+)", path.read_text("latin-1"))
        found = list(edi_energy.meter_values(result))
        assert [(row.quality, row.value) for row in found] == [
            (quality, Decimal(value.replace(",", "."))) for quality, value in written
        ], path
        assert all(row.obis for row in found), path
        total += len(found)
    assert total > 9000


@needs_corpus
def test_a_real_year_has_no_gap():
    (path,) = message_files("MSCONS_2.2b/*")
    found = list(edi_energy.meter_values(edi_energy.iter_messages(path)))
    assert found[0].start == datetime(2014, 12, 31, 23, tzinfo=UTC)
    assert [row.end for row in found[:-1]] == [row.start for row in found[1:]]
    assert len(found) == 365 * 96
