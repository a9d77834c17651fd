"""`answer` and `reply_to`, as an application calls them."""

import decimal
import inspect
import subprocess
import sys
from dataclasses import replace
from decimal import Decimal

import pytest

import edi_energy
from edi_energy import fv2604
from edi_energy.fv2610 import ebd
from support.answering import received, use_case
from support.type_checkers import assert_errors_as_marked, each_checker

p55010, p55011, p55012 = map(use_case, (55010, 55011, 55012))
p31002, p33001, p33003, p33004 = map(use_case, (31002, 33001, 33003, 33004))


def request(key, **changes):
    module = use_case(key)
    return replace(module.read(module.example())[0], **changes)


def test_a_rejection_takes_three_statements_from_the_verdict():
    file = edi_energy.Interchange(messages=[p55010.example()]).to_bytes()
    (verdict,) = edi_energy.respond(file).accepted

    (anfrage,) = p55010.read(verdict.message, verdict.transaction)
    vorgang = p55012.answer(anfrage, code=ebd.E_0624.A35)
    reply = p55012.message(vorgang, reply_to=verdict.message)

    assert "STS+E01++A35:E_0624'RFF+Z13:55012'RFF+TN:VORGANG0001'" in reply.to_edifact()
    assert reply.sender_id == verdict.message.recipient_id != reply.recipient_id
    assert reply.recipient_id == verdict.message.sender_id


def test_each_answer_has_a_number_of_its_own_unless_one_is_given():
    anfrage = request(55010)
    first, second = (p55012.answer(anfrage, code=ebd.E_0624.A35) for _ in range(2))
    assert len({anfrage.vorgangsnummer, first.vorgangsnummer, second.vorgangsnummer}) == 3
    assert p55012.answer(anfrage, code=ebd.E_0624.A35, vorgangsnummer="N").vorgangsnummer == "N"


def test_a_required_value_is_copied_unless_it_is_given():
    anfrage = request(55010)
    copied = p55011.answer(anfrage, code=ebd.E_0624.A31)
    assert copied.ende_zum == anfrage.ende_zum
    assert copied.transaktionsgrund is p55011.Transaktionsgrund.WECHSEL
    given = p55011.answer(anfrage, code=ebd.E_0624.A31, transaktionsgrund="E01")
    assert given.transaktionsgrund == "E01"


def test_an_optional_value_and_the_senders_contact_are_not_copied():
    anmeldung = request(55001)
    anmeldung.ende_zum = anmeldung.beginn_zum
    left = {
        "transaktionsgrundergaenzung": "ZW6",
        "informativ_zur_umsetzung_geplantes_produktpaket": "1",
    }
    assert use_case(55002).answer(anmeldung, code=ebd.E_0623.A51, **left).ende_zum is None
    assert request(17001).mp_id_absender
    contact = inspect.signature(use_case(19001).answer).parameters["mp_id_absender"]
    assert contact.default is contact.empty


def test_a_value_that_the_request_lacks_or_whose_code_the_answer_lacks_is_asked_for():
    left = {
        "transaktionsgrundergaenzung": "ZW6",
        "informativ_zur_umsetzung_geplantes_produktpaket": "1",
    }
    with pytest.raises(TypeError, match="55002 needs `marktlokation`"):
        use_case(55002).answer(request(55001, marktlokation=None), code=ebd.E_0623.A51, **left)
    anfrage = request(55010)
    anfrage.transaktionsgrund = replace(anfrage.transaktionsgrund, transaktionsgrund="ZZZ")
    with pytest.raises(TypeError, match="55012 needs `transaktionsgrund`"):
        p55012.answer(anfrage, code=ebd.E_0624.A35)


@pytest.mark.parametrize(
    ("code", "error", "text"),
    [
        (ebd.E_0406.A35, ValueError, "expected a code of E_0624, found A35 of E_0406"),
        (ebd.E_0624.A31, ValueError, "in the cluster Zustimmung"),
        ([ebd.E_0624.A35, ebd.E_0624.A30], ValueError, "carries one code, found 2"),
        ([], ValueError, "found none"),
        ({"1": ebd.E_0624.A35}, TypeError, "no codes for positions or periods"),
        (None, TypeError, "found NoneType"),
    ],
)
def test_a_wrong_code_is_refused(code, error, text):
    with pytest.raises(error, match=text):
        p55012.answer(request(55010), code=code)


def test_a_text_is_a_code_only_where_there_is_one_tree():
    assert p55012.answer(request(55010), code="A35").status_der_antwort == "A35"
    with pytest.raises(TypeError, match="does not tell its tree"):
        use_case(55003).answer(request(55001), code="A02")


def test_a_wrong_request_is_refused():
    with pytest.raises(TypeError, match=r"p55010\.Vorgang, found ahb_s2_2\.p55001\.Vorgang"):
        p55012.answer(request(55001), code=ebd.E_0624.A35)
    with pytest.raises(TypeError, match="`read` gives it"):
        p55012.answer(p55010.example(), code=ebd.E_0624.A35)


def test_gas_takes_several_codes():
    codes = [ebd.G_0011.E13, ebd.G_0011.E14]
    assert use_case(44003).answer(request(44001), code=codes).status_der_antwort == ["E13", "E14"]


def test_a_code_holds_for_each_period_unless_they_are_told_apart():
    change, tree = request(55616), ebd.E_0408
    periods = change.verwendungszeitraum_der_daten
    periods.append(replace(periods[0], zeitraum_id="2"))

    def statuses(code):
        found = use_case(55622).answer(change, code=code).status_der_antwort
        return [(each.zeitraum_id, each.code_des_pruefschritts) for each in found]

    assert statuses(tree.A01) == [("1", "A01"), ("2", "A01")]
    assert statuses({"1": tree.A01, "2": tree.A02}) == [("1", "A01"), ("2", "A02")]
    with pytest.raises(ValueError, match="no `zeitraum_id` '3', only '1', '2'"):
        statuses({"3": tree.A01})


def test_an_order_gives_its_number_and_its_kind_to_another_message_type():
    order = request(17115)
    vorgang = use_case(19116).answer(order, code=ebd.E_0470.A08)
    assert vorgang.referenz_der_anfrage_bestellung_stornierung == order.dokumentennummer
    assert vorgang.dokumentennummer != order.dokumentennummer
    assert (vorgang.dokumentenart, vorgang.antwortkategorie.codeliste) == ("Z51", "E_0470")


def test_the_codes_tree_or_cluster_chooses_between_statuses():
    p21037, series = use_case(21037), request(13022)
    own = p21037.answer(series, code=ebd.E_0902.A01, status="Z30")
    assert own.status_der_ausfallarbeit.referenzangaben == series.dokumentennummer
    assert own.status_des_gegenvorschlags_der_ausfallarbeit is None

    left = {
        "versionsangabe_der_betrachteten_summenzeitreihe": "1",
        "meldepunkt": request(21000).meldepunkt,
    }
    refused = use_case(21000).answer(request(13003), code=ebd.E_0007.A01, **left)
    assert refused.abweisung_der_summenzeitreihe.code_des_pruefschritts == "A01"
    assert refused.pruefstatus_antwort_auf_summenzeitreihen is None
    with pytest.raises(TypeError, match="needs `status`"):
        use_case(21000).answer(request(13003), code=ebd.E_0007.A06, **left)


def test_a_reply_takes_the_kind_of_document_from_its_request():
    message, p55622 = use_case(55616).example(), use_case(55622)
    reply = p55622.message(p55622.answer(request(55616), code=ebd.E_0408.A01), reply_to=message)
    assert reply.dokumentenart == "E03"


def test_a_payment_adds_up_whatever_the_applications_decimal_context():
    amounts = [Decimal("1234567.89"), Decimal("0.02")]
    invoices = [request(31002, faelliger_betrag=a, dokumentennummer=str(a)) for a in amounts]
    with decimal.localcontext(prec=3):
        avis = p33001.answer(iter(invoices))
    assert avis.summenbetrag == Decimal("1234567.91")
    assert [each.dokumentennummer for each in avis.rueckmeldung] == ["1234567.89", "0.02"]
    assert p33001.answer(invoices[1]).summenbetrag == amounts[1]
    with pytest.raises(ValueError, match="at least one"):
        p33001.answer([])


def test_a_self_billed_invoice_is_paid_with_the_opposite_sign():
    storno = request(31004, dokumentenart="Z25", faelliger_betrag=Decimal("19.00"))
    avis = p33001.answer([request(31002), storno])
    assert [str(each.ueberweisungsbetrag) for each in avis.rueckmeldung] == ["119.00", "-19.00"]
    assert p33001.message(avis, reply_to=p31002.example()).summenbetrag == 100


def test_a_rejected_invoice_has_codes_for_head_and_sums_or_for_positions():
    message, invoice, tree = p31002.example(), request(31002), ebd.E_0406
    head = p33003.message(p33003.answer(invoice, code=[tree.A01, tree.A70]), reply_to=message)
    assert "MOA+9:119.00'MOA+12:0'" in head.to_edifact()
    assert "AJT+A01+E_0406'AJT+A70+E_0406'" in head.to_edifact()
    positions = p33004.answer(invoice, code={"1": [tree.A20, tree.A22], "2": tree.A22})
    text = p33004.message(positions, reply_to=message).to_edifact()
    assert "DLI+1+1'AJT+A20+E_0406'AJT+A22+E_0406'DLI+1+2'AJT+A22+E_0406'" in text
    with pytest.raises(TypeError, match="for each `positionsnummer`"):
        p33004.answer(invoice, code=tree.A20)
    with pytest.raises(ValueError, match="Ablehnung auf Positionsebene"):
        p33003.answer(invoice, code=tree.A20)
    assert p33003.answer(invoice, code=fv2604.ebd.E_0406.A01).summenbetrag == 0


@pytest.mark.parametrize("test", [True, False])
def test_a_reply_keeps_the_test_flag(test):
    message = received(p55010.example(), test=test)
    reply = p55012.message(p55012.answer(request(55010), code=ebd.E_0624.A35), reply_to=message)
    assert received(reply).envelope.test is test


def test_a_reply_is_checked_with_its_request_beside_the_callers_facts(monkeypatch):
    message, seen = p55010.example(), []
    monkeypatch.setattr(type(message), "check_ahb", lambda _, **given: seen.append(given) or [])
    vorgang = p55012.answer(request(55010), code=ebd.E_0624.A35)
    p55012.message(vorgang, reply_to=message, facts={8: True})
    facts = seen[-1]["facts"]
    assert facts.request is message and facts.conditions == {"UTILMD": {8: True}}


def test_a_reply_needs_a_message_or_its_parties():
    vorgang = p55012.answer(request(55010), code=ebd.E_0624.A35)
    with pytest.raises(TypeError, match="needs `reply_to`"):
        p55012.message(vorgang)
    with pytest.raises(TypeError, match="reply_to: expected a Message, found Vorgang"):
        p55012.message(vorgang, reply_to=request(55010))


def test_importing_an_answer_loads_no_tree_and_no_request():
    program = "import sys, edi_energy.fv2610.p33003; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", program], text=True).split()
    assert [name for name in loaded if ".ebd" in name or "invoic" in name] == []
    assert "ediwire._use_cases.answering" not in loaded


PROGRAM = """\
from edi_energy import Message, fv2604
from edi_energy.fv2610 import ebd, p31002, p33001, p33004, p55001, p55002, p55010, p55012


def run(m: Message, anfrage: p55010.Vorgang, other: p55001.Vorgang, bill: p31002.Vorgang) -> None:
    vorgang = p55012.answer(anfrage, code=ebd.E_0624.A35)
    p55012.message(vorgang, reply_to=m)
    p55012.message(vorgang, sender="1", recipient="2")
    p33001.answer([bill, bill])
    p33004.answer(bill, code={"1": [ebd.E_0406.A20], "2": fv2604.ebd.E_0406.A20})
    p55012.answer(other, code=ebd.E_0624.A35)  # arg-type
    p55012.answer(anfrage, code=ebd.E_0406.A35)  # arg-type
    p55012.answer(anfrage, code="A35")  # arg-type
    p55012.answer(anfrage)  # call-arg
    p55002.answer(other, code=ebd.E_0623.A51, transaktionsgrundergaenzung="ZW6")  # call-arg
    p33001.answer(anfrage)  # arg-type
    p33004.answer(bill, code=ebd.E_0406.A20)  # arg-type
    p55012.message(vorgang, sender="1")  # call-overload
"""


@pytest.mark.slow
@each_checker
def test_type_checkers_refuse_a_wrong_answer(checker, tmp_path):
    assert_errors_as_marked(checker, PROGRAM, tmp_path)
