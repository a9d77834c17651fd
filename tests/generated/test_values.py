"""Actual values from messages that were typed out here, and the text of objects built here."""

import copy
import pickle
from datetime import UTC, date, datetime, timedelta, timezone
from decimal import Decimal
from zoneinfo import ZoneInfo

import pytest

import edi_energy
from edi_energy import Duration, MonthDay, Name, NoticePeriod, Strasse, WeekRange, YearMonth
from edi_energy.mscons import v2_4c
from edi_energy.remadv import v2_9
from edi_energy.utilmd import vg1_0a
from ediwire._codec import dispatch

PARTIES = "NAD+MS+9900123456787::293'NAD+MR+4012345678901::9'"


def framed(identifier, body):
    return f"UNH+7+{identifier}'{body}UNT+{body.count(chr(39)) - body.count('?' + chr(39)) + 2}+7'"


REMADV = framed(
    "REMADV:D:05A:UN:2.9",
    f"BGM+239+AV-1'DTM+137:202303281012?+00:303'RFF+Z13:33002'{PARTIES}CUX+2:EUR:11'"
    "DOC+380+RE?:1'MOA+9:1500.00'MOA+12:-0.5'DTM+137:202303012300?+00:303'"
    "AJT+A01+E_0406'FTX+ABO+++Wer?'s war??::3 ?+ 4'FTX+Z14+++A1:A2'UNS+S'MOA+12:0'",
)
MSCONS = framed(
    "MSCONS:D:04B:UN:2.4c",
    f"BGM+7+M1+9'DTM+137:202402021250?+00:303'RFF+Z13:13017'{PARTIES}UNS+D'NAD+DP'"
    "LOC+172+51234567895'DTM+492:202401:610'DTM+293:20161231235960?+00:304'RFF+MG:0815'"
    "LIN+1'PIA+5+1-1?:1.8.0:SRW'QTY+220:1'DTM+7:202401312300?+00:303'DTM+9:20240201:102'"
    "QTY+67:2.50:KWH'STS+Z32++Z88'",
)
UTILMD = framed(
    "UTILMD:D:11A:UN:G1.0a",
    f"BGM+E01+U1'DTM+137:202404111051?+00:303'{PARTIES.replace('::293', '::332')}"
    "IDE+24+V1'DTM+Z01:03MQ:Z01'DTM+Z10:1231:106'RFF+Z13:44001'RFF+Z18'DTM+Z20:12:802'"
    "DTM+Z21:05010504:104'DTM+Z09:2025:602'"
    "NAD+Z04+++Meier:Anna:::Dr.:Z01+Am Weg::3a:Nord+Köln++50667+DE'",
)


def test_remadv():
    avis = v2_9.Remadv.from_edifact(REMADV)
    (answer,) = avis.rueckmeldung
    (reason,) = answer.abweichungsgrund

    assert (avis.reference, avis.document_number) == ("7", "AV-1")
    assert (avis.sender_id, avis.recipient_id) == ("9900123456787", "4012345678901")
    assert avis.created == avis.dokumentendatum == datetime(2023, 3, 28, 10, 12, tzinfo=UTC)
    assert avis.pruefidentifikator is v2_9.Pruefidentifikator.ABWEISUNG
    assert (avis.pruefidentifikator, avis.pruefidentifikator.label) == ("33002", "Abweisung")
    assert answer.dokumentennummer == "RE:1"
    assert str(answer.geforderter_rechnungsbetrag) == "1500.00"
    assert answer.ueberweisungsbetrag == Decimal("-0.5")
    assert reason.naehere_erlaeuterung_des_abweichungsgrundes == ("Wer's war?", "", "3 + 4")
    assert reason.enthaltene_abschlagsrechnungen == [("A1", "A2")]
    assert avis.to_edifact() == REMADV


def test_mscons():
    message = v2_4c.Mscons.from_edifact(MSCONS)
    location = message.liefer_bzw_bezugsort[0].wert_und_erfassungsangaben_zum_objekt
    first, second = location.positionsdaten[0].mengen_und_statusangaben

    assert (location.id, location.geraetenummer) == ("51234567895", "0815")
    assert location.bilanzierungsmonat == YearMonth(2024, 1)
    assert location.versionsangabe == datetime(2016, 12, 31, 23, 59, 59, tzinfo=UTC)
    assert first.nutzungszeitpunkt == datetime(2024, 1, 31, 23, tzinfo=UTC)
    assert first.ablesedatum == date(2024, 2, 1)
    assert (second.nutzungszeitpunkt, str(second.menge), second.einheit) == (None, "2.50", "KWH")
    assert second.ersatzwertbildungsverfahren == "Z88"
    # The leap second survives; the two variants of DTM come back in the guide's order.
    for again in (message, pickle.loads(pickle.dumps(message)), copy.deepcopy(message)):
        assert sorted(again.to_edifact().split("'")) == sorted(MSCONS.split("'"))


def test_utilmd():
    message = vg1_0a.Utilmd.from_edifact(UTILMD)
    (case,) = message.vorgangs_identifikation
    dates = case.termine_der_marktlokation
    (address,) = case.korrespondenzanschrift_des_kunden_des_lieferanten

    assert case.kuendigungsfrist_des_vertrags == NoticePeriod(3, "M", "Q")
    assert case.kuendigungstermin_des_vertrags == MonthDay(12, 31)
    assert dates.id_der_marktlokation is None
    assert dates.abrechnungsintervall_des_lf == Duration(12, "months")
    assert dates.termin_der_netznutzungsabrechnung == WeekRange(5, 1, 5, 4)
    assert dates.naechste_netznutzungsabrechnung == 2025
    assert address.name == Name(name="Meier", vorname_oder_fortsetzung="Anna", titel="Dr.")
    assert address.strasse == Strasse(name="Am Weg", hausnummer="3a", ortsteil="Nord")
    assert (address.ort, address.postleitzahl) == ("Köln", "50667")
    assert message.to_edifact() == UTILMD


@pytest.fixture
def avis():
    return v2_9.Remadv.from_edifact(REMADV)


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (datetime(2024, 7, 1, 0, 0, tzinfo=ZoneInfo("Europe/Berlin")), "202406302200?+00"),
        (datetime(2024, 7, 1, 0, 0, tzinfo=timezone(timedelta(hours=2))), "202406302200?+00"),
        (datetime(2024, 6, 30, 22, 0, tzinfo=UTC), "202406302200?+00"),
    ],
)
def test_a_time_set_in_code_is_written_as_utc(avis, value, text):
    avis.dokumentendatum = value
    assert f"AV-1'DTM+137:{text}:303'" in avis.to_edifact()
    assert v2_9.Remadv.from_dict(avis.to_dict()).to_edifact() == avis.to_edifact()


@pytest.mark.parametrize(("value", "text"), [("1E+3", "1000"), ("1E-7", "0.0000001"), ("-0", "-0")])
def test_numbers_have_no_exponent(avis, value, text):
    avis.summenbetrag = Decimal(value)
    assert f"UNS+S'MOA+12:{text}'" in avis.to_edifact()


@pytest.mark.parametrize(
    ("name", "value", "code"),
    [
        ("geforderter_rechnungsbetrag", 1.5, "wrong-type"),
        ("geforderter_rechnungsbetrag", "1.5", "wrong-type"),
        ("geforderter_rechnungsbetrag", True, "wrong-type"),
        ("geforderter_rechnungsbetrag", Decimal("NaN"), "invalid-number"),
        ("geforderter_rechnungsbetrag", Decimal("1E+999999"), "invalid-number"),
        ("geforderter_rechnungsbetrag", Decimal("1E+35"), "too-long"),
        ("geforderter_rechnungsbetrag", None, "missing-segment"),
        ("rechnungsdatum", datetime(2024, 1, 1), "wrong-type"),
        ("rechnungsdatum", date(2024, 1, 1), "wrong-type"),
        ("rechnungsdatum", datetime(2024, 1, 1, 0, 0, 1, tzinfo=UTC), "invalid-value"),
        ("dokumentennummer", "Łódź", "invalid-character"),
        ("dokumentennummer", "5 €", "invalid-character"),
        ("dokumentennummer", "a\nb", "invalid-character"),
        ("dokumentennummer", "a\x01b", "invalid-character"),
        ("dokumentennummer", "x" * 36, "too-long"),
        ("dokumentennummer", "", "missing-element"),
        ("dokumentennummer", 4711, "wrong-type"),
        ("dokumentenart", "999", "invalid-code"),
        ("dokumentenart", v2_9.Waehrung.EURO, "wrong-type"),
        ("abweichungsgrund", None, "wrong-type"),
    ],
)
def test_what_cannot_be_written_is_refused_with_its_path(avis, name, value, code):
    setattr(avis.rueckmeldung[0], name, value)

    with pytest.raises(edi_energy.SerializeError) as refusal:
        avis.to_edifact()

    assert [(f.code, f.path) for f in refusal.value.findings] == [(code, f"rueckmeldung[0].{name}")]
    assert avis.validate() == refusal.value.findings


def test_all_mistakes_of_an_object_are_reported(avis):
    reason = avis.rueckmeldung[0].abweichungsgrund[0]
    reason.naehere_erlaeuterung_des_abweichungsgrundes = "a text, not a tuple"
    reason.enthaltene_abschlagsrechnungen = [("1",)] * 5
    avis.mp_id_absender = avis.mp_id_empfaenger

    assert [(f.code, f.path.rpartition(".")[2]) for f in avis.validate()] == [
        ("wrong-type", "mp_id_absender"),
        ("wrong-type", "naehere_erlaeuterung_des_abweichungsgrundes"),
        ("too-many-segments", "naehere_erlaeuterung_des_abweichungsgrundes"),
    ]
    avis.rueckmeldung = []
    assert ("missing-segment", "rueckmeldung") in [(f.code, f.path) for f in avis.validate()]


def test_an_unknown_code_is_kept_pickles_and_is_not_written():
    message = v2_9.Remadv.from_edifact(REMADV.replace("Z13:33002", "Z13:33999"), strict=False)
    code = pickle.loads(pickle.dumps(message)).pruefidentifikator

    assert isinstance(code, v2_9.Pruefidentifikator)
    assert (code, code.known, code.label) == ("33999", False, "")
    assert "33999" not in [member.value for member in v2_9.Pruefidentifikator]
    assert [(f.code, f.path) for f in message.validate()] == [
        ("invalid-code", "pruefidentifikator")
    ]


def test_what_has_no_field_is_kept_in_its_finding():
    twice = REMADV.replace("MOA+12:-0.5'", "MOA+12:-0.5'MOA+12:77'")
    message = v2_9.Remadv.from_edifact(twice, strict=False)

    assert message.rueckmeldung[0].ueberweisungsbetrag == Decimal("-0.5")
    assert [(f.code, f.segment, f.raw) for f in message.findings] == [
        ("too-many-segments", 11, "MOA+12:77")
    ]


def test_needless_separators_and_releases_are_no_mistake():
    sloppy = REMADV.replace("BGM+239+AV-1'", "BGM+239::+A?V-1:++'").replace("UNS+S'", "UNS+S+'")
    assert v2_9.Remadv.from_edifact(sloppy).to_edifact() == REMADV


def test_repr_shows_only_what_is_set(avis):
    assert repr(avis.mp_id_absender) == (
        "MpIdAbsender(mp_id='9900123456787', codevergabestelle=<Codevergabestelle.DE_BDEW: '293'>)"
    )


def test_commas_without_una_give_one_warning_on_either_path():
    text = REMADV.replace("1500.00", "1500,00").replace("-0.5", "-0,5")
    message, findings = dispatch.decode(v2_9.Remadv, text)

    assert message == v2_9.Remadv.from_edifact(REMADV)
    assert [(f.severity, f.raw) for f in findings] == [("warning", "MOA+9:1500,00")]
    assert dispatch.decode_explaining(v2_9.Remadv, text, edi_energy.Syntax()) == (message, findings)
