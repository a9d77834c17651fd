"""`message` and `read` in the module of a use case."""

import pickle
from dataclasses import asdict, replace
from datetime import UTC, date, datetime
from decimal import Decimal

import pytest

import edi_energy
from edi_energy import Facts, ParseError, SerializeError, fv2610
from edi_energy.fv2610 import p33001, p55001, p55002, p55003, p55065
from edi_energy.utilmd.ahb_1_0 import anmeldung as anmeldung_2013
from edi_energy.utilmd.ahb_1_0 import bestaetigung_anmeldung
from support.message_files import remadv
from support.vorgaenge import PARTIES, anmeldung

WHEN = datetime(2026, 10, 5, 8, 30, tzinfo=UTC)


def avis(**changes):
    paid = p33001.Rueckmeldung(
        dokumentenart="380",
        dokumentennummer="RE-1",
        geforderter_rechnungsbetrag=Decimal("1.50"),
        ueberweisungsbetrag=Decimal("1.50"),
        rechnungsdatum=WHEN,
    )
    return p33001.Vorgang(rueckmeldung=[replace(paid, **changes)], summenbetrag=Decimal("1.50"))


def mistakes(call, *arguments, error=SerializeError, **keywords):
    with pytest.raises(error) as caught:
        call(*arguments, **keywords)
    return [(finding.code, finding.path) for finding in caught.value.findings]


def received(old, new):
    """Two Anmeldungen, with something replaced in the second."""
    text = p55001.message(anmeldung(), anmeldung(vorgangsnummer="V2"), **PARTIES).to_edifact()
    head, found, tail = text.rpartition(old)
    assert found
    body = (head + new + tail).rpartition("UNT+")[0]
    return fv2610.utilmd_strom.Utilmd.from_edifact(f"{body}UNT+{body.count(chr(39)) + 1}+1'")


def test_what_the_use_case_fixes_is_filled_in():
    message = p55001.message(
        anmeldung(),
        sender="9900123456787",
        recipient="4012345678901",
        document_number="D1",
        created=WHEN.replace(second=59, microsecond=7),
    )
    assert message.to_edifact().startswith(
        "UNH+1+UTILMD:D:11A:UN:S2.2'BGM+E01+D1'DTM+137:202610050830?+00:303'"
        "NAD+MS+9900123456787::293'NAD+MR+4012345678901::9'IDE+24+V1'DTM+92:202612312300?+00:303'"
        "STS+7++E03+ZW4'LOC+Z16+51234567895'RFF+Z13:55001'"
    )
    assert fv2610.utilmd_strom.Utilmd.from_edifact(message.to_edifact()) == replace(
        message, reference="1"
    )


def test_each_message_gets_its_own_number():
    assert len({p55001.message(anmeldung(), **PARTIES).document_number for _ in range(3)}) == 3


def test_a_whole_message_keeps_its_number_unless_an_argument_overrides_it():
    vorgang = avis()
    assert p33001.read(p33001.message(vorgang, **PARTIES)) == [vorgang]
    assert p33001.message(vorgang, **PARTIES, document_number="X").document_number == "X"


def test_the_facts_can_move_the_clock():
    later = datetime(2090, 1, 1, tzinfo=UTC)
    options = PARTIES | {"created": later}
    assert mistakes(p55001.message, anmeldung(), **options) == [("ahb-time", "created")]
    assert p55001.message(anmeldung(), **options, facts=Facts(now=later)).created == later


def test_a_vorgang_compares_pickles_and_prints():
    vorgang = anmeldung(kunde_des_lieferanten=tuple(anmeldung().kunde_des_lieferanten))
    assert vorgang == anmeldung() != anmeldung(vorgangsnummer="V2")
    assert pickle.loads(pickle.dumps(vorgang)) == vorgang
    assert repr(vorgang).startswith("Vorgang(vorgangsnummer='V1', beginn_zum=")
    assert "ende_zum" not in repr(vorgang)
    assert vorgang.transaktionsgrund.transaktionsgrund is p55001.Transaktionsgrund.WECHSEL


@pytest.mark.parametrize(
    ("day", "hour"), [(date(2027, 3, 28), 23), (date(2027, 3, 29), 22), (date(2027, 10, 31), 22)]
)
def test_a_day_stands_for_its_german_midnight_also_when_assigned(day, hour):
    assigned = anmeldung()
    assigned.beginn_zum = day
    (read,) = p55001.read(p55001.message(assigned, **PARTIES))
    assert read == anmeldung(beginn_zum=day)
    assert (read.beginn_zum.day, read.beginn_zum.hour) == (day.day - 1, hour)


@pytest.mark.parametrize(
    ("changes", "code", "below"),
    [
        ({"marktlokation": "51234567890"}, "ahb-format", ""),
        ({"marktlokation": 5}, "wrong-type", ""),
        ({"marktlokation": None}, "ahb-missing", ""),
        ({"beginn_zum": "2027-01-01"}, "wrong-type", ""),
        ({"ende_zum": date(2028, 1, 1)}, "ahb-not-allowed", ""),
        ({"daten_der_marktlokation": "X"}, "invalid-code", ""),
        ({"transaktionsgrund": "E03"}, "wrong-type", ""),
        ({"kunde_des_lieferanten": []}, "ahb-missing", ""),
        ({"kunde_des_lieferanten": "Muster"}, "wrong-type", ""),
        ({"kunde_des_lieferanten": [p55001.Name(name="M")]}, "wrong-type", "[0]"),
        (
            {"kunde_des_lieferanten": [p55001.Kunde(name="M", namensformat="Z01")]},
            "wrong-type",
            "[0].name",
        ),
        (
            {"daten_des_kunden_des_lieferanten": [p55001.EnfgGrundlage(merkmal="ZF9")]},
            "ahb-missing",
            "[0].grund_der_privilegierung_nach_enfg",
        ),
    ],
)
def test_one_mistake_is_one_finding_at_its_attribute(changes, code, below):
    found = mistakes(
        p55001.message, anmeldung(vorgangsnummer="V0"), anmeldung(**changes), **PARTIES
    )
    assert found == [(code, f"vorgaenge[1].{next(iter(changes))}{below}")]


@pytest.mark.parametrize(
    ("name", "value", "code"),
    [
        ("sender", "9800123456789", "invalid-code"),
        ("sender", 9900123456787, "wrong-type"),
        ("recipient", "99", "invalid-value"),
        ("created", "today", "wrong-type"),
        ("document_number", "x" * 36, "too-long"),
    ],
)
def test_a_wrong_argument_is_named(name, value, code):
    assert mistakes(p55001.message, anmeldung(), **PARTIES | {name: value}) == [(code, name)]


def test_a_float_in_a_whole_message():
    found = mistakes(p33001.message, avis(ueberweisungsbetrag=1.5), **PARTIES)
    assert found == [("wrong-type", "vorgang.rueckmeldung[0].ueberweisungsbetrag")]


def test_no_vorgang_a_list_and_another_use_cases():
    assert mistakes(p55001.message, **PARTIES) == [("missing-segment", "vorgaenge")]
    with pytest.raises(SerializeError, match=r"pass several as \*vorgaenge"):
        p55001.message([anmeldung()], **PARTIES)
    with pytest.raises(SerializeError, match=r"p55002.Vorgang, found \S+p55001.Vorgang"):
        p55002.message(anmeldung(), **PARTIES)


def test_read_takes_its_own_transactions():
    message = received("RFF+Z13:55001", "RFF+Z13:55004")
    assert p55001.read(message) == [anmeldung()]
    assert p55003.read(message) == []


def test_surplus_data_stays_in_the_message():
    message = received("LOC+Z16", "FTX+ACB+++Hallo'LOC+Z16")
    assert p55001.read(message) == [anmeldung(), anmeldung(vorgangsnummer="V2")]
    assert "Hallo" in message.to_edifact()


def test_what_the_conditions_rule_out_need_not_fit_its_type():
    resting = "LOC+Z22+41373559241'"
    once, twice = (received("RFF+Z13", resting * times + "RFF+Z13") for times in (1, 2))
    assert not [finding for finding in twice.check_ahb() if finding.severity == "error"]
    assert p55001.read(once)[1].ruhende_marktlokation == "41373559241"
    assert p55001.read(twice)[1] == anmeldung(vorgangsnummer="V2")


@pytest.mark.parametrize(
    ("old", "new", "code", "path"),
    [
        ("DTM+92:202612312300?+00:303'", "", "missing-segment", "beginn_zum"),
        ("++E03", "++E02", "invalid-code", "transaktionsgrund.transaktionsgrund"),
        ("RFF+Z13", "LOC+Z16+41373559241'RFF+Z13", "too-many-groups", "marktlokation"),
        ("SEQ+Z75", "SEQ+Z92", "invalid-code", "daten_des_kunden_des_lieferanten[0]"),
    ],
)
def test_read_refuses_what_would_make_a_type_untrue(old, new, code, path):
    found = mistakes(p55001.read, received(old, new), error=ParseError)
    assert found == [(code, f"vorgaenge[1].{path}")]


def test_read_says_which_type_and_version_it_takes():
    with pytest.raises(ParseError, match=r"expected UTILMD S2.2 for use case 55001, found REMADV"):
        p55001.read(p33001.message(avis(), **PARTIES))
    older = edi_energy.message_class("REMADV", "2.9").from_edifact(remadv())
    with pytest.raises(ParseError, match=r"upgrade\(message, '2.9e'\)"):
        p33001.read(older)
    with pytest.raises(TypeError, match=r"read each of its .messages"):
        p33001.read(edi_energy.Interchange(messages=[older]))


@pytest.mark.parametrize(
    "names",
    [
        ("anerkennungsmeldung", "fehlermeldung"),
        (
            "empfangsbestaetigung",
            "syntaxfehlermeldung_in_der_nachricht",
            "syntaxfehlermeldung_in_der_uebertragungsdatei",
        ),
    ],
)
def test_use_cases_without_a_number_are_told_apart(names):
    modules = [getattr(fv2610, name) for name in names]
    for writer in modules:
        assert [module for module in modules if module.read(writer.example())] == [writer]


def test_a_vorgangsnummer_stands_once_in_a_message():
    vorgaenge = [anmeldung(vorgangsnummer=number) for number in ("V1", "V2", "V1")]
    assert mistakes(p55001.message, *vorgaenge, **PARTIES) == [
        ("duplicate-number", "vorgaenge[2].vorgangsnummer")
    ]


def test_one_transaction_is_read_alone():
    message = received("DTM+92:202612312300?+00:303'", "")
    good, bad = message.transactions
    assert p55001.read(message, good) == [anmeldung()]
    assert p55002.read(message, good) == []
    assert mistakes(p55001.read, message, bad, error=ParseError) == [
        ("missing-segment", "vorgaenge[0].beginn_zum")
    ]


@pytest.mark.parametrize("module", [p33001, p55065])
def test_a_whole_message_or_a_list_is_one_transaction(module):
    message = module.example()
    (transaction,) = message.transactions
    assert module.read(message, transaction) == module.read(message) != []


def test_a_transaction_of_another_message_is_refused():
    other = p55001.message(anmeldung(vorgangsnummer="A"), anmeldung(), **PARTIES)
    for transaction in (*other.transactions, *p33001.example().transactions):
        with pytest.raises(ValueError, match="not one of this message"):
            p55001.read(p55001.example(), transaction)


def error_text(*vorgaenge, **parties):
    with pytest.raises(SerializeError) as caught:
        p55001.message(*vorgaenge, **PARTIES | parties)
    return str(caught.value)


@pytest.mark.parametrize(
    "start", [datetime(2027, 1, 1), datetime(2027, 1, 1, tzinfo=UTC), "2027-01-01"]
)
def test_a_time_that_starts_no_day_gets_advice(start):
    assert error_text(anmeldung(beginn_zum=start)).endswith("give a date for the start of that day")


def test_a_day_that_is_not_allowed_gets_no_advice_on_its_time():
    assert "give a date" not in error_text(anmeldung(ende_zum=date(2027, 5, 1)))


def test_an_id_of_the_other_sector_is_explained():
    assert "98… DVGW's (Gas)" in error_text(anmeldung(), sender="9800000000013")


def test_a_generator_of_vorgaenge_gets_advice():
    assert error_text(iter([anmeldung()])).endswith("pass several as *vorgaenge")


@pytest.mark.parametrize(
    "start",
    ["2027-01-01", date(2027, 1, 1), "2027-01-01T00:00:00+01:00", "2026-12-31T23:00:00.000Z"],
)
def test_data_may_state_a_day_or_any_offset(start):
    vorgang = p55001.Vorgang.from_dict(anmeldung().to_dict() | {"beginn_zum": start})
    assert vorgang == anmeldung()
    assert "DTM+92:202612312300?+00:303" in p55001.message(vorgang, **PARTIES).to_edifact()


def test_a_day_that_does_not_exist_is_refused_with_a_sample():
    with pytest.raises(ParseError, match=r'beginn_zum: .* such as "2026-11-01T10:00:00Z"'):
        p55001.Vorgang.from_dict(anmeldung().to_dict() | {"beginn_zum": "2027-02-30"})


def test_from_dict_takes_what_asdict_gives():
    for vorgang in (anmeldung(), avis(), *fv2610.p44001.read(fv2610.p44001.example())):
        assert type(vorgang).from_dict(asdict(vorgang)) == vorgang
    assert mistakes(
        p33001.Vorgang.from_dict, asdict(avis(rechnungsdatum=date(2026, 1, 1))), error=ParseError
    ) == [("wrong-type", "rueckmeldung[0].rechnungsdatum")]


def test_a_message_of_the_other_sector_is_not_offered_a_move():
    with pytest.raises(ParseError, match=r"found UTILMD G1\.2$"):
        p55001.read(fv2610.p44001.example())


def rejection(text):
    (vorgang,) = fv2610.fehlermeldung.read(fv2610.fehlermeldung.example())
    fault = replace(vorgang.fehlerbeschreibung[0], freier_text=text)
    return replace(vorgang, fehlerbeschreibung=[fault])


def test_one_text_stands_for_a_tuple_of_one():
    assert rejection("Hallo").fehlerbeschreibung[0].freier_text == ("Hallo",)
    assigned = rejection(None)
    assigned.fehlerbeschreibung[0].freier_text = "Hallo"
    message = fv2610.fehlermeldung.message(assigned, **PARTIES)
    assert "FTX+ABO+++Hallo'" in message.to_edifact()


def test_too_many_texts_are_one_mistake():
    assert mistakes(fv2610.fehlermeldung.message, rejection(["a", "b", "c"]), **PARTIES) == [
        ("too-many-elements", "vorgang.fehlerbeschreibung[0].freier_text")
    ]


def test_without_an_identifier_an_answer_is_not_read_as_its_request():
    answer = bestaetigung_anmeldung.example()
    assert anmeldung_2013.read(answer) == []
    assert len(bestaetigung_anmeldung.read(answer)) == 1


def test_without_an_identifier_surplus_that_no_other_use_case_explains_is_ignored():
    message = anmeldung_2013.example()
    expected = anmeldung_2013.read(message)
    (answer,) = bestaetigung_anmeldung.example().vorgangs_identifikation
    message.vorgangs_identifikation[0].status_der_antwort = answer.status_der_antwort
    assert "ahb-not-allowed" in {
        each.code for each in message.check_ahb(incoming=False, use_case="Anmeldung")
    }
    assert anmeldung_2013.read(message) == expected
