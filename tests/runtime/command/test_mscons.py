"""`edi-energy mscons`, and the CSV that it takes."""

from decimal import Decimal

import pytest

import edi_energy
from edi_energy.fv2610 import p13006
from ediwire.command import run
from support.corpus import ROOT

PROFILE = ROOT / "examples" / "lastgang.edi"
CALL = "--use-case 13025 --sender 9900123456787".split()
HEADER = "Marktlokation;OBIS;Von;Bis;Wert\r\n"


def sheet(*rows):
    return HEADER + "".join(f"51234567895;1-1:1.29.0;{row}\r\n" for row in rows)


def valued(*values):
    times = (f"01.07.2025 0:{minute:02};01.07.2025 0:{minute + 15}" for minute in (0, 15, 30))
    return sheet(*map(";".join, zip(times, values, strict=False)))


@pytest.fixture
def convert(tmp_path, monkeypatch, capsysbinary):
    """Gives the rows of the file written, or else the error text."""
    monkeypatch.chdir(tmp_path)

    def convert(content, *options):
        (tmp_path / "in.csv").write_bytes(content.encode() if isinstance(content, str) else content)
        fixed = "mscons in.csv --recipient 4012345678901 --out out.edi".split()
        created = ["--created", "2026-11-02T07:00+01:00"]
        if run(edi_energy._catalog, [*fixed, *created, *options]) == 0:
            return list(edi_energy.meter_table("out.edi"))
        assert [path.name for path in tmp_path.iterdir()] == ["in.csv"]
        return capsysbinary.readouterr().err.decode()

    return convert


@pytest.mark.parametrize("flavour", ["", "--excel", "--all-columns", "--excel --all-columns"])
def test_it_takes_what_csv_writes(flavour, convert, capsysbinary):
    assert run(edi_energy._catalog, ["csv", str(PROFILE), *flavour.split()]) == 0
    rows = convert(capsysbinary.readouterr().out, *([] if "all" in flavour else CALL))
    assert [row[:11] for row in rows] == [row[:11] for row in edi_energy.meter_table(PROFILE)]


@pytest.mark.parametrize("encoding", ["cp1252", "utf-8-sig", "utf-16"])
def test_a_german_sheet(encoding, convert):
    text = "Lastgang März;;;;\r\n;;;;\r\n" + sheet(
        "30.03.2025 01:45;30.03.2025 02:00;1.234,5", "30.03.25 03:00;30.03.2025 03:15;2.000"
    )
    rows = convert(f"{text};;;;\r\n".encode(encoding), *CALL)
    assert [(f"{r.start:%H:%M}", f"{r.end:%H:%M}", r.value) for r in rows] == [
        ("00:45", "01:00", Decimal("1234.5")),
        ("01:00", "01:15", 2000),
    ]


@pytest.mark.parametrize(
    ("values", "options", "expected"),
    [
        (["1,250"], [], ["1.25"]),
        (["1.250", "0.5"], [], ["1.25", "0.5"]),
        (["1.250"], ["--decimal", "comma"], ["1250"]),
        (["1.250"], ["--decimal", "point"], ["1.25"]),
    ],
)
def test_the_decimal_mark(values, options, expected, convert):
    rows = convert(valued(*values), *CALL, *options)
    assert [row.value for row in rows] == list(map(Decimal, expected))


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (sheet("26.10.2025 02:15;26.10.2025 03:00;1"), "in.csv:2, start: expected one moment"),
        (sheet("30.03.2025 02:15;30.03.2025 03:15;1"), "in.csv:2, start: expected a German time"),
        (sheet("01/02/2025 00:00;01.02.2025 01:00;1"), "in.csv:2, start: expected a time like"),
        (valued("1", "1.250"), "in.csv:3, value: expected one reading"),
        (valued("0,5", "1.250"), "in.csv:3, value: expected one reading"),
        (valued("1", "0,1234"), "in.csv:3, value: "),
        (valued("1.000", "n/a", "0.5"), "in.csv:3, value: expected a number with a decimal point"),
        (valued("1", ""), "in.csv:3, value: expected a value"),
        (valued("1;5"), "in.csv:2: expected 5 cells"),
        (valued("1").replace("51234567895", "5,12346E+10"), "format the column as text"),
        (valued("1") + valued("1"), "in.csv:4: 51234567895 1-1:1.29.0 has two values"),
        (HEADER, "expected rows below the header"),
        ("location,obis,start,value\n", "found one without end"),
        ("MaLo;OBIS;Von;Bis;Wert (MWh)\n", "without value; its columns are 'MaLo', 'OBIS'"),
    ],
)
def test_a_fault_is_named_with_its_line_and_nothing_is_written(content, said, convert):
    assert said in convert(content, *CALL)


@pytest.mark.parametrize("cell", ["51234567895.0", "51.234.567.895", "5,1234567895E+10"])
def test_an_id_that_was_taken_for_a_number(cell, convert):
    (row,) = convert(valued("1").replace("51234567895", cell), *CALL)
    assert row.location == "51234567895"


def test_the_doubled_hour_is_taken_with_its_zone(convert):
    (row,) = convert(sheet("26.10.2025 02:45 MESZ;26.10.2025 02:00+01:00;1"), *CALL)
    assert (row.start.hour, row.end.hour) == (0, 1)


def test_a_day_may_end_at_24(convert):
    (row,) = convert(sheet("30.03.2025 23:45;30.03.2025 24:00;1"), *CALL)
    assert f"{row.end:%d %R}" == "30 22:00"


def test_lenient_csv_counts_the_values_that_it_leaves_out(tmp_path, capsys):
    faulty = (
        PROFILE.read_bytes().replace(b"RFF+Z13:13025'", b"", 1).replace(b"UNT+28", b"UNT+27", 1)
    )
    (tmp_path / "in.edi").write_bytes(faulty)
    assert run(edi_energy._catalog, ["csv", "--lenient", str(tmp_path / "in.edi")]) == 1
    out, err = capsys.readouterr()
    assert "RFF+Z13" in err and "left out 4 values of message 1" in err
    assert out.count("41373559241") == 4


@pytest.mark.parametrize("flavour", [[], ["--excel"]])
@pytest.mark.parametrize("text", ["x;=1+1;", "x,=1+1,", 'x"y'])
def test_csv_quotes_text_with_either_delimiter(text, flavour, tmp_path, capsys):
    data = PROFILE.read_bytes().replace(b"51234567895", text.replace("+", "?+").encode())
    (tmp_path / "in.edi").write_bytes(data)
    assert run(edi_energy._catalog, ["csv", *flavour, str(tmp_path / "in.edi")]) == 0
    assert capsys.readouterr().out.splitlines()[1].startswith('"' + text.replace('"', '""') + '"')


def test_wrong_calls_name_the_option(convert):
    assert "--use-case is required" in convert(valued("1"))
    assert "--use-case: 13017" in convert(valued("1"), *CALL, "--use-case", "13017")


def test_csv_reports_a_storno(tmp_path, capsys):
    path = edi_energy.Interchange(messages=[p13006.example()], application="TL").write(tmp_path)
    assert run(edi_energy._catalog, ["csv", str(path)]) == 0
    assert "cancels DOK0000" in capsys.readouterr().err
