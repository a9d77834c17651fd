"""`edi-energy mscons` on what portals and spreadsheets export."""

import io
import shlex
import sys
from datetime import UTC, datetime, time, timedelta
from decimal import Decimal
from zoneinfo import ZoneInfo

import openpyxl
import pytest

import edi_energy
from ediwire.command import run

BERLIN, QUARTER = ZoneInfo("Europe/Berlin"), timedelta(minutes=15)
CALL = "mscons in --use-case 13025 --sender 9900123456787 --recipient 4012345678901 --out out.edi"
CALL += " --created 2026-11-24T07:00+01:00"
SERIES = "--location 51234567895 --obis 1-1:1.29.0"
BY_END = f"{SERIES} --column end=Zeit --column value=kW --interval 15 --unit kW"
BY_START = BY_END.replace("end=", "start=")
APART = f"{SERIES} --column date=Tag --column end=Uhrzeit --column 'value=Bezug (kW)' --interval 15"
ONE_ROW = "Tag;Uhrzeit;Bezug (kW)\n02.11.2026;08:15;6,0\n"
AUTUMN, SPRING = datetime(2026, 10, 24, 22, tzinfo=UTC), datetime(2026, 3, 28, 23, tzinfo=UTC)
NOVEMBER = datetime(2026, 11, 1, 23, tzinfo=UTC)
REASON = "--substitute-reason 'Z32:Z92 Z40:Z74'"


@pytest.fixture
def convert(tmp_path, monkeypatch, capsys):
    """Gives the rows of the file written, or else the error text."""
    monkeypatch.chdir(tmp_path)

    def convert(content, options="", call=CALL):
        (tmp_path / "in").write_bytes(content.encode() if isinstance(content, str) else content)
        (tmp_path / "out.edi").unlink(missing_ok=True)
        if run(edi_energy._catalog, shlex.split(f"{call} {options}")) == 0:
            return list(edi_energy.meter_table("out.edi"))
        assert not (tmp_path / "out.edi").exists()
        return capsys.readouterr().err

    return convert


def workbook(**sheets):
    book = openpyxl.Workbook(write_only=True)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(file := io.BytesIO())
    return file.getvalue()


def clock(moment):
    return moment.astimezone(BERLIN).replace(tzinfo=None)


def as_it_ends(moment):
    """The clock just before it changes: 03:00 for the end of summer time."""
    return clock(moment - QUARTER) + QUARTER


def essence(rows):
    assert not isinstance(rows, str), rows
    return [(row.start, row.end, row.value) for row in rows]


def numbered(first, count):
    return [(first + i * QUARTER, first + (i + 1) * QUARTER, i) for i in range(count)]


def test_power_with_day_and_end_apart(convert):
    start = datetime(2026, 11, 2, 7, tzinfo=UTC)
    assert essence(convert(ONE_ROW, f"{APART} --unit kW")) == [(start, start + QUARTER, 1.5)]


@pytest.mark.parametrize(
    ("content", "hour"),
    [
        (ONE_ROW, 7),
        (f"Lastgang\nZeitraum;02.11.2026;03.11.2026\n\n{ONE_ROW}", 7),
        ("Zeit von,Zeit bis,Bezug kWh\n2026-11-02T08:00+01:00,2026-11-02T08:15+01:00,1.5\n", 7),
        ("Datum\tZähler\tLeistung [W]\n02.11.2026 00:00\t1\t6000\n02.11.2026 00:15\t1\t0\n", 23),
        ("Zeitraum;kWh\n02.11.2026 08:00 - 08:15;1,5\n", 7),
        ("Anlage;Zeit;Verbrauch;Einheit\n4711;02.11.2026 08:15;1,5;KWH\n", 7),
        ("Datum;kWh;kWh\n02.11.2026 08:15;1,5;7\n", 7),
        (workbook(A=[["Tag", "Uhrzeit", "kW"], [datetime(2026, 11, 2), time(8, 15), 6]]), 7),
    ],
    ids=range(8),
)
def test_without_options_the_error_has_a_command_that_works(content, hour, convert):
    said = convert(content)
    assert "its columns are '" in said
    program, _, call = said.splitlines()[-1].strip().partition(" ")
    call = call.replace(" ID", " 51234567895").replace(" CODE", " 1-1:1.29.0")
    start, _, value = essence(convert(content, call=call))[0]
    assert (program, start.hour, start.minute, value) == ("edi-energy", hour, 0, 1.5)


@pytest.mark.parametrize(
    ("content", "options", "said"),
    [
        (ONE_ROW, "", "its columns are 'Tag', 'Uhrzeit', 'Bezug (kW)'"),
        (ONE_ROW, APART, "suggests kW; if that is right, give --unit kW"),
        (ONE_ROW, f"{APART} --unit kWh", "expected kW, as the heading 'Bezug (kW)' says"),
        (ONE_ROW, f"{APART} --column value=Menge", "without value ('Menge')"),
        (ONE_ROW, f"{APART} --column wert=Menge", "--column: expected ROLE=HEADING"),
        (ONE_ROW, f"{APART} --unit kW --column date=", "--column date=HEADING"),
        (ONE_ROW, f"{APART} --unit kW --obis 1-1:5.29.0", "converted to kvarh"),
        (ONE_ROW, f"{APART} --unit kW --interval 60", "a value for every 15 minutes"),
        ("Einheit: kW\nBis;Wert\n2.11.26 8:15;6\n", f"{SERIES} --interval 15", "names kW"),
        ("Bis;Wert\n;kW\n2.11.26 8:15;6\n", f"{SERIES} --interval 15", "names kW"),
        ("Bis;Wert;in\n2.11.26 8:15;6;kW\n", f"{SERIES} --interval 15", "names kW"),
        ("Zeit;kW;Einheit\n2.11.26 8:15;6;kWh\n", BY_END, "as --unit kW says, found 'kWh'"),
        ("Zeit;kW;MaLo\n2.11.26 8:15;6;41373559241\n", BY_END, "as --location 51234567895 says"),
        ("Zeit;kW;kW\n2.11.26 8:15;6;7\n", BY_END, "found 'kW#2' and 'kW#3'"),
        ("Zeit;kW\n2.11.26 8:15;0,001\n", BY_END, "--round 3 rounds it"),
        ("Zeit UTC;kW\n2.11.26 8:15;6\n", f"{BY_END} --column 'end=Zeit UTC'", "--zone UTC"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(99), "", "save it as CSV or xlsx"),
        (workbook(A=[["Zeit"]])[:-99], "", "cannot be read"),
        (workbook(A=[["Zeit"]]), "--limit unpacked_size=99", "unpacks to more than"),
        (workbook(A=[["Zeit"]]), "--sheet B", "expected the sheet 'B', found 'A'"),
    ],
    ids=lambda value: value if isinstance(value, str) and "\n" not in value else "",
)
def test_nothing_is_guessed(content, options, said, convert):
    assert said in convert(content, options)


@pytest.mark.parametrize(
    ("unit", "value"), [("kWh", 6), ("KWH", 6), ("Wh", "0.006"), ("kW", "1.5"), ("MW", 1500)]
)
def test_a_column_of_units_is_converted_and_not_sent(unit, value, convert):
    (row,) = convert(f"Bis;Wert;Einheit\n2.11.26 8:15;6;{unit}\n", f"{SERIES} --interval 15")
    assert (row.value, row.unit) == (Decimal(value), None)


def test_values_without_any_unit_are_reported(convert, capsys):
    options = f"{SERIES} --interval 15 --column value=Bezug"
    assert convert("Bis;Bezug\n2.11.26 8:15;6\n", options)[0].value == 6
    assert "no unit is named" in capsys.readouterr().err


def test_last_seconds_and_the_noise_of_floats(convert):
    content = "Von;Bis;Wert\n02.11.2026 08:00:00;02.11.2026 08:14:59;0,342999999999712\n"
    assert "in:2, value" in (said := convert(content, SERIES)) and "--round 3" in said
    (row,) = convert(content, f"{SERIES} --round 3")
    assert (f"{row.end:%X}", row.value) == ("07:15:00", Decimal("0.343"))


LAYOUTS = {
    "start": ("Zeit", lambda s, e: f"{clock(s)}", BY_START),
    "end": ("Zeit", lambda s, e: f"{clock(e)}", BY_END),
    "end by the old clock": ("Zeit", lambda s, e: f"{as_it_ends(e)}", BY_END),
    "last second": ("Zeit", lambda s, e: f"{clock(e - timedelta(seconds=1))}", BY_END),
    "UTC": ("Zeit", lambda s, e: f"{e:%F %R}", f"{BY_END} --zone UTC"),
    "both": ("Zeit;Bis", lambda s, e: f"{clock(s)};{clock(e)}", BY_START),
    "both by the old clock": ("Zeit;Bis", lambda s, e: f"{clock(s)};{as_it_ends(e)}", BY_START),
    "day and both": ("Tag;Zeit;Bis", lambda s, e: f"{clock(s):%F;%R};{clock(e):%R}", BY_START),
    "day and end": ("Tag;Zeit", lambda s, e: f"{clock(e):%F;%R}", BY_END),
    "00:00 on the old day": ("Tag;Zeit", lambda s, e: f"{clock(s):%F};{clock(e):%R}", BY_END),
    "range": (
        "Tag;Zeit",
        lambda s, e: f"{clock(s):%F;%R} - {clock(e):%R}",
        f"{BY_END} --column start=Zeit",
    ),
}


@pytest.mark.parametrize("order", [1, -1], ids=["rising", "falling"])
@pytest.mark.parametrize(("first", "count"), [(AUTUMN, 100), (SPRING, 92)], ids=["100", "92"])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_the_days_of_the_clock_changes(layout, first, count, order, convert):
    header, spell, options = LAYOUTS[layout]
    expected = numbered(first, count)
    lines = [f"{spell(start, end)};{4 * value}" for start, end, value in expected][::order]
    assert essence(convert("\n".join([f"{header};kW", *lines]), options)) == expected


@pytest.mark.parametrize(
    "change",
    [sorted, lambda lines: lines[:12] + lines[16:], lambda lines: lines[8:12]],
    ids=["sorted by the clock", "the hour only once", "nothing around it"],
)
def test_the_doubled_hour_is_refused_where_the_order_does_not_decide(change, convert):
    lines = change([f"{clock(start)};1" for start, _, _ in numbered(AUTUMN, 100)])
    assert "order does not decide" in convert("\n".join(["Zeit;kW", *lines]), BY_START)


def test_the_hours_after_midnight_are_not_put_before_their_gas_day(convert):
    hours = [f"02.11.2026;{hour % 24}:00;1" for hour in range(6, 30)]
    options = "--use-case 13008 --sender 9800123456789 --location 51234567895 --interval 60"
    said = convert("\n".join(["Tag;Von;Wert", *hours]), f"{options} --obis 7-10:99.33.17")
    assert "in:20, date: expected a new date after midnight" in said


@pytest.mark.parametrize(
    ("heading", "true", "substitute"),
    [
        ("Ersatzwert", "", "x"),
        ("Ersatzwert", "nein", "Ja"),
        ("Status", "Wahrer Wert", "Ersatzwert"),
        ("Status Bezug", "W", "E"),
        ("Qualität", "L1", "L2"),
        ("Messwert", "VAL", "EST"),
        ("Bemerkung", "kein Ersatzwert", "Wert geschätzt"),
    ],
)
def test_a_substitute_is_never_sent_as_a_true_value(heading, true, substitute, convert):
    content = f"Zeit;kW;{heading}\n2.11.26 8:15;6;{true}\n2.11.26 8:30;6;{substitute}\n"
    said = convert(content, BY_END)
    assert "in:3, statuses" in said and "--substitute-reason" in said and "in:2" not in said
    rows = convert(content, f"{BY_END} {REASON}")
    assert [row[6:8] for row in rows] == [("220", ()), ("67", ("Z32:Z92", "Z40:Z74"))]


def test_an_unknown_status_is_refused_until_the_user_waives_it(convert):
    content = "Zeit;kW;Status\n2.11.26 8:15;6;S\n"
    assert "in 'Status', found 'S'" in (said := convert(content, BY_END))
    assert "--column quality=" in said
    assert convert(content, f"{BY_END} --column quality=")[0].quality == "220"


def test_a_workbook_with_a_sheet_for_each_day(convert, capsys):
    days = [[["Tag", "Zeit", "kW"]], [["Lastgang"], [], ["Tag", "Zeit", "kW"]]]
    for index, (start, _, value) in enumerate(expected := numbered(NOVEMBER, 192)):
        since_midnight = (index % 96 + 1) * QUARTER - timedelta(milliseconds=3)
        days[index // 96].append([clock(start).date(), since_midnight, 4 * value + 1e-14 * value])
    days[1].append(["Summe", None, 1])
    content = workbook(Info=[["Kunde", "Muster"]], Mo=days[0], Di=days[1])
    assert essence(convert(content, f"{BY_END} --round 3")) == expected
    said = capsys.readouterr().err
    assert "in[Info]: not used" in said and "in[Di]:100: not used, as it is a total" in said
    assert essence(convert(content, f"{BY_END} --round 3 --sheet Di")) == expected[96:]


def test_a_workbook_names_the_extra(convert, monkeypatch):
    content = workbook(A=[["Zeit"]])
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    assert "pip install 'miggen[xlsx]'" in convert(content)


@pytest.mark.parametrize("form", ["csv", "xlsx"])
def test_a_year_of_power_by_local_end_times(form, convert):
    year = numbered(datetime(2024, 12, 31, 23, tzinfo=UTC), 365 * 96)
    rows = [(clock(end), index * 7919 % 5000 / 10) for _, end, index in year]
    if form == "csv":
        lines = (f"{end:%d.%m.%Y %H:%M};" + str(power).replace(".", ",") for end, power in rows)
        content = "\r\n".join(["Lastgang 2025", "Zeit;kW", *lines])
    else:
        content = workbook(Lastgang=[["Lastgang 2025"], ["Zeit", "kW"], *rows])
    found = essence(convert(content, BY_END))
    assert found == [(start, end, Decimal(i * 7919 % 5000) / 40) for start, end, i in year]
    assert sum(row[2] for row in found) == Decimal(sum(i * 7919 % 5000 for *_, i in year)) / 40


def qualities_of(rows):
    assert not isinstance(rows, str), rows
    return [row.quality for row in rows]


def two_rows(heading, first, second):
    return f"Zeit;kW;{heading}\n10.11.2026 00:15;1,0;{first}\n10.11.2026 00:30;2,0;{second}\n"


@pytest.mark.parametrize(
    "column",
    [
        ("Güte", "L1", "L2"),
        ("Typ", "Messwert", "Schätzwert"),
        ("Typ", "Ersatzversorgung", "geschaetzt"),
        ("Art", "nicht geschätzt", "rechnerisch ermittelt"),
        ("Ersatz", "nein", "ja"),
        ("Status", "gemessen", "berechnet"),
    ],
)
def test_other_ways_to_mark_a_substitute(convert, column):
    assert qualities_of(convert(two_rows(*column), f"{BY_END} {REASON}")) == ["220", "67"]


@pytest.mark.parametrize("heading, label", [("Kennzeichen", "Kennzeichen"), ("", "#3")])
def test_a_mark_under_any_heading_is_asked_about(convert, heading, label):
    text = two_rows(heading, "W", "E")
    assert f"in:3, quality: expected a status such as Wahrer Wert or Ersatzwert in {label!r}" in (
        convert(text, f"{BY_END} {REASON}")
    )
    chosen = f"{BY_END} {REASON} --column 'quality={label}'"
    assert qualities_of(convert(text, chosen)) == ["220", "67"]
    assert qualities_of(convert(text, f"{BY_END} --column quality=")) == ["220", "220"]


def test_a_value_that_was_not_measured_is_no_true_one(convert):
    assert "in:3, quality" in convert(two_rows("Gemessen", "ja", "nein"), BY_END)


def test_an_unknown_status_is_refused_without_any_option(convert):
    text = "Marktlokation;OBIS;Von;Bis;Wert;Status\n"
    text += "51234567895;1-1:1.29.0;10.11.2026 00:00;10.11.2026 00:15;1,0;S\n"
    assert "found 'S'; it may mark a substitute value" in convert(text)
    assert qualities_of(convert(text, "--column quality=")) == ["220"]


def test_an_unknown_status_in_an_applications_rows_is_logged(caplog):
    rows = [
        {"location": "51234567895", "obis": "1-1:1.29.0", "start": start, "end": end}
        | {"value": value, "status": "new"}
        for start, end, value in numbered(NOVEMBER, 2)
    ]
    call = {"use_case": "13025", "sender": "9900123456787", "recipient": "4012345678901"}
    assert (
        qualities_of(edi_energy.meter_table(edi_energy.load_profile(rows, **call))) == ["220"] * 2
    )
    (warning,) = caplog.messages
    assert "sent as a true value" in warning and "'new'" in warning
    with pytest.raises(edi_energy.SerializeError, match="may mark a substitute"):
        edi_energy.load_profile(rows, round=3, **call)


def test_a_substitute_beside_an_empty_value(convert):
    text = "Zeit;kW;Ersatzwert\n10.11.2026 00:15;1,0;\n10.11.2026 00:30;;6,0\n"
    rows = convert(text, f"{BY_END} {REASON}")
    assert [(row.value, row.quality) for row in rows] == [(0.25, "220"), (1.5, "67")]
    # A 1 is a yes, and no value.
    assert "in:3, value" in convert(text.replace("6,0", "1"), f"{BY_END} {REASON}")


def test_a_period_without_spaces_is_no_offset(convert):
    text = "Zeit;kW\n02.11.2026 00:00-00:15;0\n"
    assert "for a period, give its heading to both" in convert(text, BY_START)
    assert essence(convert(text, f"{BY_START} --column end=Zeit")) == numbered(NOVEMBER, 1)
    with_offset = "Zeit;kW\n2026-11-01 18:00-05:00;0\n"
    assert essence(convert(with_offset, BY_START)) == numbered(NOVEMBER, 1)


@pytest.mark.parametrize(
    "text, options, zone, hour",
    [
        ("Alle Zeiten in UTC\nZeit;kW\n10.07.2026 12:00;1\n", "", "UTC", 12),
        ("Zeit;Zeitzone;kW\n10.07.2026 12:00;UTC;1\n", "", "UTC", 12),
        ("Tag (UTC);Zeit;kW\n10.07.2026;12:00;1\n", "--column 'date=Tag (UTC)'", "UTC", 12),
        ("Zeitzone: MEZ\nZeit;kW\n10.07.2026 12:00;1\n", "", "MEZ", 11),
    ],
)
def test_a_zone_that_the_file_names_must_be_confirmed(convert, text, options, zone, hour):
    options = f"{BY_START} {options}"
    assert f"because the file names {zone}" in convert(text, options)
    assert convert(text, f"{options} --zone {zone}")[0].start.hour == hour
    assert convert(text, f"{options} --zone Europe/Berlin")[0].start.hour == 10


@pytest.mark.parametrize("title, day", [("MEZ/MESZ", "10.07.2026"), ("MEZ", "10.11.2026")])
def test_a_zone_that_is_the_german_clock_needs_no_option(convert, title, day):
    (row,) = convert(f"Zeitzone: {title}\nZeit;kW\n{day} 12:00;1\n", BY_START)
    assert clock(row.start).hour == 12


@pytest.mark.parametrize(
    "title, asks",
    [
        ("Einheit: KW", True),
        ("Lastgang kW 15min", True),
        ("Wirkleistung Bezug", True),
        ("Lastgang KW 46", False),
        ("Anschlussleistung 30 kW", False),
    ],
)
def test_a_title_that_speaks_of_power(convert, title, asks):
    result = convert(f"{title}\nVon;Wert\n10.11.2026 00:15;1,0\n", f"{SERIES} --interval 15")
    assert "expected --unit" in result if asks else result[0].value == 1


def test_a_title_against_the_unit_is_mentioned(convert, capsys):
    convert("Werte in kW\nVon;Wert\n10.11.2026 00:15;1,0\n", f"{SERIES} --interval 15 --unit kWh")
    assert "names kW, but the values are taken as kWh" in capsys.readouterr().err


def test_watts_in_a_column_of_units(convert):
    text = "Von;Wert;Maßeinheit\n10.11.2026 00:15;1000;W\n"
    assert convert(text, f"{SERIES} --interval 15")[0].value == 0.25


def test_a_unit_in_the_format_of_a_workbooks_cells(convert):
    book = openpyxl.Workbook()
    book.active.append(["Von", "Wert"])
    book.active.append([datetime(2026, 11, 10, 1, 15), 6])
    book.active["B2"].number_format = '0.00 "kW"'
    book.save(file := io.BytesIO())
    assert "because the file names kW" in convert(file.getvalue(), f"{SERIES} --interval 15")


@pytest.mark.parametrize("other", ["Zählerstand (kWh) - Verbrauch", "KW"])
def test_no_meter_reading_or_calendar_week_is_proposed_as_the_value(convert, other):
    text = f"Zeit;{other};Verbrauch\n10.11.2026 00:15;46;1,5\n10.11.2026 00:30;46;1,5\n"
    assert "--column value=Verbrauch " in convert(text)
