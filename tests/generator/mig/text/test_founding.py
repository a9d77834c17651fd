"""Bindings built from each founding text read a message made of that guide's own examples."""

import importlib
import sys
from datetime import UTC, date, datetime, timedelta, timezone
from decimal import Decimal

import pytest

from ediwire._codec.tree_of import tree_of
from miggen.mig.check_examples import example_faults
from miggen.mig.extract import extract
from miggen.mig.model import segments_in
from support.command import Project
from support.corpus import CORPUS, ROOT, needs_corpus

pytestmark = needs_corpus

WRONG_EXAMPLES = {"DTM+9:200803051000???+02:102'"}
"""It fits its table, but its value is not of the format that it names."""


@pytest.fixture
def read_examples(tmp_path, monkeypatch):
    def read(name, module, segment_count):
        path = CORPUS / "guides" / "mig" / name
        project = Project(tmp_path)
        project.succeed("build", path, "--package", "founding")
        monkeypatch.syspath_prepend(project.root / "generated")
        guide = extract(path, [ROOT / "extracted"]).guide
        root = getattr(importlib.import_module(f"founding.{module}"), guide.message_type.title())

        segments = list(segments_in(guide.children))
        assert len(segments) == segment_count
        examples = [
            next(e for e in s.examples if e not in WRONG_EXAMPLES and not example_faults(s, e))
            for s in segments[:-1]
        ]
        text = "".join(examples) + f"UNT+{segment_count}+1'"
        message = root.from_edifact(text)
        # Each example went to its own segment, and none of its values was lost.
        assert [node.layout.nr for node in tree_of(message).segments()] == [s.nr for s in segments]
        assert message.to_edifact() == text
        return message

    yield read
    for name in [name for name in sys.modules if name.partition(".")[0] == "founding"]:
        del sys.modules[name]


def test_remadv(read_examples):
    avis = read_examples("REMADV_2.9.txt", "remadv.v2_9", 25)
    assert (avis.dokumentenart, avis.pruefidentifikator) == ("481", "33001")
    assert avis.pruefidentifikator.label == "Bestätigung"
    assert avis.dokumentendatum == datetime(2021, 2, 7, 22, tzinfo=UTC)
    assert avis.mp_id_absender.kontaktdaten.kommunikationsverbindung[0].kanal == "TE"
    (invoice,) = avis.rueckmeldung
    assert (invoice.dokumentenart, invoice.dokumentennummer) == ("380", "458011")
    assert invoice.geforderter_rechnungsbetrag == invoice.ueberweisungsbetrag == Decimal("10000")
    assert invoice.referenz_auf_comdis == "COMDIS-123"
    reason = invoice.abweichungsgrund[0]
    assert (reason.code_des_pruefschritts, reason.codeliste) == ("5", "G_0079")
    position = invoice.rueckmeldungen_auf_positionsebene[0]
    assert position.positionsnummer == "13"
    assert position.abweichungsgrund_auf_positionsebene[0].codeliste == "E_0406"
    assert avis.summenbetrag == Decimal("50000")


def test_tsimsg(read_examples):
    message = read_examples("TSIMSG_5.2b.txt", "tsimsg.v5_2b", 20)
    assert (message.dokumentenart, message.document_number) == ("Z01", "MKIDI5422")
    assert message.abweichung_zur_utc == timezone(timedelta(hours=1))
    assert message.sender_id == message.recipient_id == "9900259000002"
    (case,) = message.vorgangs_identifikation
    assert case.datum_vertragsbeginn == date(2007, 10, 1)
    assert case.datum_vertragsende == date(2007, 9, 30)
    assert (case.transaktionsgrund, case.status_der_antwort) == ("E01", ["E09"])
    assert case.zaehlpunkt == ["DE0001454576850000000000000003054"]
    assert case.referenz_vorgangsnummer == "NNV1234"
    assert case.gruppenzuordnung.codeliste == "GABi-RLMNEV"
    assert case.netzbetreiber.mp_id == "1234567890128"


def test_mscons(read_examples):
    message = read_examples("MSCONS_2.2b.txt", "mscons.v2_2b", 31)
    assert (message.dokumentenart, message.created) == ("7", datetime(1999, 4, 8, 13, 15))
    assert message.referenz.referenznummer == "AFN9523"
    assert message.liefer_bzw_bezugsort.bilanzkreis.bilanzkreis_an == "11XUENBSOLS----X"
    place = message.liefer_bzw_bezugsort.wert_und_erfassungsangaben_zum_objekt
    assert (place.qualifier, place.id, place.codevergabestelle) == (
        "107",
        "11YR000000011247",
        "305",
    )
    assert (place.bilanzierungsmonat.year, place.bilanzierungsmonat.month) == (2010, 4)
    assert (place.ablesegrund, place.erfassungshinweis) == (["COS"], ["SMV"])
    (position,) = place.positionsdaten
    assert position.produktidentifikation.medium_obis_kennzahl == "1-1:1.8.1"
    (value,) = position.mengen_und_statusangaben
    assert (value.qualifier, value.menge) == ("220", Decimal("4250.465"))
    assert value.beginn_messperiode == [datetime(1998, 12, 31, 23, tzinfo=UTC)]
    assert value.statuszusatzinformation_tarif[0].status.label == "Tarif 2"


def test_utilmd(read_examples):
    message = read_examples("UTILMD_5.0.txt", "utilmd.v5_0", 134)
    assert (message.dokumentenart, message.uebermittlungsfolgenummer) == ("E01", 1)
    (case,) = message.vorgangs_identifikation
    assert (case.leistung_msb_mdl.art, case.leistung_msb_mdl.beschreibung) == ("Z04", "Z01")
    assert case.datum_und_uhrzeit_der_uebergabe == datetime(2007, 10, 1, 13, 30)
    assert case.lieferbeginndatum_in_bearbeitung == date(2012, 4, 1)
    assert case.status_der_antwort[0].label == "Ablehnung (Messproblem)"
    assert case.konzessionsabgabe[0].steuerkategorie == "KAS"
    assert case.zaehlverfahren.label == "Registrierende Leistungsmessung (RLM)"
    assert case.gruppenzuordnung_nach_gabi == "GABi-RLMNEV"
    point = case.zaehlpunktdaten[0]
    assert point.tatsaechlich_bilanzierte_energiemenge.menge == Decimal("6517")
    assert point.bisher_gemessene_maximalleistung.einheit == "KWT"
    obis = case.obis_daten[0]
    assert (obis.obis_kennzahl.obis_kennzahl, obis.obis_kennzahl.codeliste) == ("1-1:1.8.1", "ZNS")
    assert obis.betrag_konzessionsabgabe.betrag_der_konzessionsabgabe == Decimal("0.0011")
    meter = case.zaehleinrichtungsdaten[0].zaehleinrichtung
    assert (meter.zaehlertyp.code, meter.zaehlertyp.wert, meter.tarifanzahl) == (
        "EHZ",
        "Z01",
        "ETZ",
    )
    assert (case.endverbraucher_kunde.name.name, case.endverbraucher_kunde.ort) == (
        "Kurth",
        "Musterstadt",
    )
    assert case.abweichende_messstellenadresse[0].strasse.hausnummer == "27"
