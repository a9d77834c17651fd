"""`meter_table`, and its one schema in Arrow, pandas and Polars."""

import io
import sqlite3
import sys
from contextlib import closing
from decimal import Decimal

import pandas as pd
import polars as pl
import pyarrow.parquet as pq
import pytest

import edi_energy
from edi_energy.fv2610 import mscons, p13006, p13017
from support.corpus import ROOT

PROFILE = ROOT / "examples" / "lastgang.edi"
EXPORTS = ("to_arrow", "to_pandas", "to_polars")


def reading(value="100", reference="RFF+MG:1ABC0012345678"):
    text = p13017.example().to_edifact().replace("QTY+220:100", f"QTY+220:{value}")
    return mscons.Mscons.from_edifact(text.replace("RFF+MG:1ABC0012345678", reference))


def test_the_columns_are_those_of_meter_values_and_their_origin():
    table = edi_energy.meter_table(PROFILE)
    values = list(edi_energy.meter_values(edi_energy.read(PROFILE)))
    assert [row[:8] for row in table] == values and len(table) == 8
    assert list(table)[-1][8:] == (None, None, "9900123456787", "LG0815-2", "13025")
    assert list(table.columns)[8:] == "meter configuration sender document_number use_case".split()


def test_any_source_gives_the_same_table():
    data, read = PROFILE.read_bytes(), edi_energy.read(PROFILE)
    sources = (str(PROFILE), data, io.BytesIO(data), read, iter(read.messages))
    assert all(
        list(edi_energy.meter_table(s)) == list(edi_energy.meter_table(read)) for s in sources
    )


def test_several_sources_follow_each_other():
    data, read = PROFILE.read_bytes(), edi_energy.read(PROFILE)
    sources = [PROFILE, str(PROFILE), data, io.BytesIO(data), read, *read.messages]
    assert list(edi_energy.meter_table(iter(sources))) == list(edi_energy.meter_table(read)) * 6


def test_the_faulty_one_of_several_files_is_named():
    other = ROOT / "examples" / "avis.edi"
    for faulty, note in ((other, f"in {other}"), (b"UNB+", "in the file at index 1")):
        with pytest.raises(edi_energy.ParseError) as caught:
            edi_energy.meter_table([PROFILE, faulty])
        assert caught.value.__notes__ == [note]
    with pytest.raises(TypeError, match="found int"):
        edi_energy.meter_table([PROFILE, 1])


def test_a_status_that_was_added_after_reading_counts():
    message = edi_energy.read(PROFILE).messages[1]
    (position,) = message.liefer_bzw_bezugsort[
        0
    ].wert_und_erfassungsangaben_zum_objekt.positionsdaten
    position.mengen_und_statusangaben[0].korrekturgrund = mscons.Korrekturgrund("Z74")
    assert edi_energy.meter_table(message).columns["statuses"] == [("Z34:Z74",), (), (), ()]


def test_a_day_is_stored_as_its_german_midnight():
    text = reading().to_edifact().replace("DTM+7:202607312200?+00:303", "DTM+9:20260801:102")
    (row,) = edi_energy.meter_table(mscons.Mscons.from_edifact(text)).to_arrow().to_pylist()
    assert row["start"].isoformat() == "2026-07-31T22:00:00+00:00"


def test_a_file_of_another_type_is_refused():
    with pytest.raises(edi_energy.ParseError, match="only MSCONS has meter values, found REMADV"):
        edi_energy.meter_table(ROOT / "examples" / "avis.edi")


def test_a_reading_names_its_meter_or_configuration():
    rows = edi_energy.meter_table([reading(), reading(reference="RFF+AGK:K-7")])
    assert [row[8:10] for row in rows] == [("1ABC0012345678", None), (None, "K-7")]


def test_a_storno_is_listed_and_a_frame_warns_until_it_was_seen():
    text = p13006.example().to_edifact()
    table = edi_energy.meter_table(mscons.Mscons.from_edifact(text))
    with pytest.warns(UserWarning, match="cancels DOK0000"):
        table.to_polars()
    (storno,) = table.cancellations
    assert (storno.cancels, storno.document_number, len(table)) == ("DOK0000", "DOK0001", 0)
    assert table.to_polars().is_empty()


@pytest.mark.parametrize("export", EXPORTS)
def test_daily_files_open_as_one_data_set(export, tmp_path):
    for day, source in enumerate(([], reading("1.25"), reading("125.5"), PROFILE)):
        frame, path = getattr(edi_energy.meter_table(source), export)(), tmp_path / f"{day}.parquet"
        write = getattr(frame, "to_parquet", None) or getattr(frame, "write_parquet", None)
        write(path) if write else pq.write_table(frame, path)
    assert len({str(pq.read_schema(path).types) for path in tmp_path.iterdir()}) == 1
    for values in (
        pq.read_table(tmp_path)["value"].to_pylist(),
        pl.read_parquet(tmp_path / "*.parquet")["value"].to_list(),
        pd.read_parquet(tmp_path)["value"].to_list(),
    ):
        assert values[:3] == [Decimal("1.25"), Decimal("125.5"), Decimal("1.25")]
        assert len(values) == 10


@pytest.mark.parametrize("export", EXPORTS)
@pytest.mark.parametrize("value", ["0.1234567891", "1" * 30])
def test_no_value_is_rounded(export, value):
    table = edi_energy.meter_table([reading(), reading(value)])
    with pytest.raises(ValueError, match=f"row 1 .*found {value}"):
        getattr(table, export)()


@pytest.mark.parametrize(
    ("export", "library", "extra"),
    [
        ("to_arrow", "pyarrow", "arrow"),
        ("to_pandas", "pyarrow", "pandas"),
        ("to_polars", "polars", "polars"),
    ],
)
def test_a_missing_library_says_what_to_install(export, library, extra, monkeypatch):
    monkeypatch.setitem(sys.modules, library, None)
    with pytest.raises(ImportError, match=rf"pip install 'miggen\[{extra}\]'"):
        getattr(edi_energy.meter_table([]), export)()


@pytest.mark.parametrize("own", [None, float])
def test_to_sql_keeps_every_digit_unless_the_program_has_its_own_adapter(own, monkeypatch):
    key = (Decimal, sqlite3.PrepareProtocol)
    monkeypatch.setitem(sqlite3.adapters, key, own)
    if own is None:
        del sqlite3.adapters[key]
    table = edi_energy.meter_table(PROFILE)
    values = ["1234567890123456789.123456789", "0.000000000"]
    table.columns["value"][:2] = map(Decimal, values)
    with closing(sqlite3.connect(":memory:")) as db:
        table.to_pandas().to_sql("v", db)
        stored = [value for (value,) in db.execute("select value from v limit 2")]
    assert (stored == values) is (own is None)


def test_pandas_can_calculate_with_the_values():
    values = edi_energy.meter_table(PROFILE).to_pandas()["value"]
    assert (values * Decimal(4))[0] == 5
    assert (values / Decimal(1000))[0] == Decimal("0.00125")
    assert (values + values)[0] == Decimal("2.5") and values.diff()[1] == Decimal("-0.125")
