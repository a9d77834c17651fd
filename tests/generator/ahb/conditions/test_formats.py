"""Each format, from its wording to values that pass and fail."""

from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest

from ediwire._german_time import german_clock, moment_of
from ediwire.ahb._plain.conditions.evaluate import Evaluator
from ediwire.ahb._plain.conditions.in_english import describe
from ediwire.ahb._plain.conditions.value_tests import KINDS
from ediwire.ahb.facts import Facts
from support.condition_cases import MSCONS, rule, tree

MELO = "DE0001231011500000000000000000042"


@pytest.mark.parametrize(
    ("wording", "good", "bad"),
    [
        ("Möglicher Wert: ≥ 0", "0 0.0 12,5", "-0.1 abc"),
        ("Wert darf nur positiv oder 0 sein", "0 3", "-3"),
        ("Möglicher Wert: < 5 oder > 7", "4.9 8", "5 7.0"),
        ("Möglicher Wert: > 0 und ≤ 100", "0.1 100", "0 100.01"),
        ("Möglicher Wert: ≠ 1", "0.9 2", "1 1.00"),
        ("Möglicher Wert: -1", "-1 -1.0", "1"),
        ("Mögliche Werte: 1 bis n", "1 99999999", "0 -1"),
        ("Mögliche Werte: 2 bis 12", "2 12", "1 13"),
        ("max. 3 Nachkommastellen", "1 -1.123 1,5", "1.1234 1.0000 x"),
        ("keine Nachkommastelle", "10 -3", "10.0"),
        ("max. 4 Vorkommastellen", "9999.99999 -1234", "10000"),
        ("genau 4 Stellen", "ABCD -12.34", "ABC 12345"),
        ("an..3", "A 1.23", "ABCD"),
        ("ZZZ = +00", "202401010000+00 20240101000000+00", "202401010000+01 20240101"),
        ("HHMM = 0400", "202407010400+00", "202404000500+00"),
        ("HHMM ≤ 2359", "2359 0000", "2400"),
        ("MMDDHHMM = 12312300", "202412312300+00", "202412302300+00"),
        ("≥ 202212312300?+00", "202212312300+00 202301010000+01", "202212312259+00 x"),
        ("n1-n2-n1-n3", "1-01-6-005", "1-01-6-05 1-01-6-005-1 1-0A-6-005"),
        # The second fails by BDEW's sum and would pass by Luhn's.
        ("Marktlokations-ID", "51234567895", "51234567894 51234567892 01234567890 5123456789"),
        ("Zählpunktbezeichnung", MELO, f"{MELO}0 {MELO.lower()} 00{MELO[2:]}"),
        ("Marktlokations-ID oder Zählpunktbezeichnung", f"51234567895 {MELO}", "E1234567891"),
        ("Netzlokations-ID", "E1234567891", "E1234567892 C1234567893"),
        ("SR-ID", "C1234567893 CA000000003", "C1234567891"),
        ("TR-ID", "D1234567892", "D1234567891 d1234567892"),
        ("MP-ID", "9900123456787 9800123456789 4012345678901", "9900123456788 4012345678902"),
        ("Artikelnummer", "9990001000748", "9990001000745 1-01-6-005"),
        (
            "Gerätenummer nach DIN 43863-5",
            "1ABC0012345678 EXYZFF00000001",
            "1ABC001234567 12345678",
        ),
        ("Die Zeichenkette muss die Zeichen @ und . enthalten", "a@b.example", "a@b a.example"),
        (
            "Zeichenkette muss mit dem Zeichen + beginnen und danach dürfen nur Ziffern folgen",
            "+49301234",
            "0301234 +49-30 +",
        ),
        (
            "Zeichen aus dem über UNOC definierten Zeichensatz, wobei von den Buchstaben nur "
            "Großbuchstaben erlaubt sind",
            "AÄ1-",
            "Aa Aä",
        ),
    ],
)
def test_format(wording, good, bad):
    root, _ = tree(MSCONS, "LOC+172+51234567895")
    predicate = rule(MSCONS, f"Format: {wording}", 901)
    test = Evaluator(root, Facts()).test(predicate, root)
    assert [value for value in good.split() if test(value) is not True] == []
    assert [value for value in bad.split() if test(value) is not False] == []
    assert test("") is None
    assert "value" in describe(predicate)


def test_the_german_clock_agrees_with_the_zone_database():
    berlin = ZoneInfo("Europe/Berlin")
    for year in range(1996, 2038):
        for month in (3, 10):
            for hour in range(9 * 24):
                instant = datetime(year, month, 23, tzinfo=UTC) + timedelta(hours=hour)
                assert german_clock(instant) == instant.astimezone(berlin).replace(tzinfo=None)


def test_seasons():
    times = ("202403310059+00", "202403310100+00", "202403310300+02", "20240701")
    assert [KINDS["summer-time"](time) for time in times] == [False, True, True, False]
    assert [KINDS["winter-time"](time) for time in times] == [True, False, False, False]


@pytest.mark.parametrize(
    "value",
    ["", "20241301", "202402300000+00", "000101010000+01", "999912312359+00", "２０２４0101"],
)
def test_what_is_no_time(value):
    assert moment_of(value) is None
