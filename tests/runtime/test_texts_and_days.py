"""Names, streets and days as an application has them."""

import unicodedata
from dataclasses import replace
from datetime import UTC, date, datetime
from zoneinfo import ZoneInfo

import jsonschema
import pytest

from edi_energy import Facts, Name, SerializeError, Strasse, gas_day, german_day, to_unoc
from edi_energy.fv2610 import p25005, p31002, p55001
from support.vorgaenge import anmeldung

STROM, GAS, GLN = "9900000000004", "9800000000005", "4012345678901"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Yıldız", "Yildiz"),
        ("İşçi Doğan", "Isçi Dogan"),
        ("Łukasz Dvořák, Nguyễn, Đorđe", "Lukasz Dvorák, Nguyen, Dorde"),
        ("5 € – „gut“ … O’Neil", '5 EUR - "gut" ... O\'Neil'),
        ("Größe ½ m² ÿ", "Größe ½ m² ÿ"),
        (unicodedata.normalize("NFD", "Müller"), "Müller"),
        ("\ufeffHaus\r\n7\u202fa Œuvre", "Haus 7 a OEuvre"),
    ],
)
def test_the_usual_stand_ins(text, expected):
    assert to_unoc(text) == expected


@pytest.mark.parametrize("character", "Й中😀\x00\x85≠ά")
def test_a_character_without_a_stand_in_is_named(character):
    with pytest.raises(ValueError) as caught:
        to_unoc(f"a{character}b")
    assert f"no stand-in for {character!r}" in str(caught.value)


def test_a_text_is_cut_inside_a_word():
    strasse = Strasse.split("Die Messeinrichtungen befinden sich im Keller", hausnummer="7a")
    assert strasse == Strasse(
        name="Die Messeinrichtungen befinden sic", fortsetzung="h im Keller", hausnummer="7a"
    )
    assert Strasse.split(" Lindenweg ") == Strasse(name="Lindenweg")
    assert Name.split("a" * 69 + " bc") == Name(name="a" * 68, vorname_oder_fortsetzung="a bc")
    assert Name.split("a" * 140) == Name(name="a" * 70, vorname_oder_fortsetzung="a" * 70)
    assert Name.split("a" * 36, length=35).vorname_oder_fortsetzung == "a"


@pytest.mark.parametrize("text", ["a" * 71, "a" * 35 + " " + "b" * 34])
def test_a_text_that_two_parts_cannot_hold_is_refused(text):
    with pytest.raises(ValueError, match="two parts of at most 35"):
        Strasse.split(text)


def sent(**changes):
    vorgang = anmeldung()
    addresses = vorgang.korrespondenzanschrift_des_kunden_des_lieferanten
    addresses[0] = replace(addresses[0], **changes)
    return p55001.message(vorgang, sender="9900123456787", recipient=STROM)


@pytest.mark.parametrize(
    ("field", "wrong", "advice", "right"),
    [
        ("name", Name(name="Yıldız"), "to_unoc", Name(name=to_unoc("Yıldız"))),
        ("name", Name(name="a" * 71), "Name.split", Name.split("a" * 71)),
        ("strasse", Strasse(name="a" * 36), "Strasse.split", p55001.Strasse.split("a" * 36)),
    ],
)
def test_the_error_names_the_remedy(field, wrong, advice, right):
    with pytest.raises(SerializeError, match=advice):
        sent(**{field: wrong})
    assert sent(**{field: right}).validate() == []


@pytest.mark.parametrize(
    ("moment", "german", "gas"),
    [
        (datetime(2026, 12, 31, 23, tzinfo=UTC), date(2027, 1, 1), date(2026, 12, 31)),
        (datetime(2026, 12, 31, 22, 59, tzinfo=UTC), date(2026, 12, 31), date(2026, 12, 31)),
        (datetime(2026, 3, 29, 4, tzinfo=UTC), date(2026, 3, 29), date(2026, 3, 29)),
        (datetime(2026, 10, 25, 4, 59, tzinfo=UTC), date(2026, 10, 25), date(2026, 10, 24)),
        (
            datetime(2026, 7, 1, 7, tzinfo=ZoneInfo("Asia/Tokyo")),
            date(2026, 7, 1),
            date(2026, 6, 30),
        ),
        (datetime(2016, 7, 1, 6), date(2016, 7, 1), date(2016, 7, 1)),
        (date(2026, 7, 1), date(2026, 7, 1), date(2026, 7, 1)),
    ],
)
def test_the_day_of_a_time(moment, german, gas):
    assert (german_day(moment), gas_day(moment)) == (german, gas)


@pytest.mark.parametrize("function", [german_day, gas_day])
def test_a_field_that_is_not_set_is_not_taken_for_today(function):
    with pytest.raises(TypeError, match="found NoneType"):
        function(None)


def test_the_start_of_a_year_takes_a_date():
    (vorgang,) = p25005.read(p25005.example())
    changed = replace(vorgang, gueltigkeitsbeginn_der_ausgerollten_definition=date(2028, 1, 1))
    start = changed.gueltigkeitsbeginn_der_ausgerollten_definition
    assert start == datetime(2027, 12, 31, 23, tzinfo=UTC)


def invoice():
    (vorgang,) = p31002.read(p31002.example())
    return replace(vorgang, abrechnungszeitraum_beginn=date(2026, 8, 1))


def written_start(recipient, facts=None):
    """Only this field is judged: the example's other values are those of electricity."""
    try:
        message = p31002.message(
            invoice(), sender="9900123456787", recipient=recipient, facts=facts
        )
    except SerializeError as error:
        return [f.text for f in error.findings if f.path == "vorgang.abrechnungszeitraum_beginn"]
    return message.abrechnungszeitraum_beginn


def test_a_billing_period_starts_with_the_day_of_the_recipient():
    midnight = datetime(2026, 7, 31, 22, tzinfo=UTC)
    assert written_start(STROM) == written_start(GLN, Facts(sectors={GLN: "Strom"})) == midnight
    assert written_start(GAS) == []
    (text,) = written_start(GLN)
    assert "facts=Facts(sectors=" in text


def test_a_day_that_waits_for_the_recipient_is_stored_as_a_day():
    vorgang = invoice()
    data = vorgang.to_dict()
    assert data["abrechnungszeitraum_beginn"] == "2026-08-01"
    assert p31002.Vorgang.from_dict(data) == vorgang
    jsonschema.validate(data, p31002.Vorgang.json_schema())
