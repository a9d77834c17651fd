"""`transaction.references` and `transaction.answer_codes`."""

import pickle
import re
from dataclasses import asdict, replace

import pytest

import edi_energy
from edi_energy.fv2610 import ebd
from ediwire._codec.tree_of import tree_of
from ediwire.code_lists.places import TREE_NAME
from support.corpus import message_files, needs_corpus
from support.examples_changed import changed, repeated

INVOICE = "DOC+380+RECHNUNG0001'MOA+9:119.00'MOA+12:0'DTM+137:202603312200?+00:303'"


def only(message):
    (transaction,) = message.transactions
    return transaction


def codes(transaction):
    return [(code.tree, code.value, code.known) for code in transaction.answer_codes]


def test_a_code_is_the_member_of_its_tree():
    transaction = only(changed("55622"))
    assert transaction.references == ("VORGANG0001",)
    (code,) = transaction.answer_codes
    assert code is ebd.E_0408.A01


def test_each_transaction_has_its_own():
    second = ("0002", "0004", "0001", "0003", "A01", "A02")
    found = [(t.references, codes(t)) for t in repeated(changed("55622"), (), second).transactions]
    assert found == [
        (("VORGANG0001",), [("E_0408", "A01", True)]),
        (("VORGANG0003",), [("E_0408", "A02", True)]),
    ]


@pytest.mark.parametrize(
    "use_case", ["55012", "44008", "19117", "21033", "21004", "33004", "29001"]
)
def test_each_shape_of_the_status(use_case):
    message = changed(use_case)
    (code,) = only(message).answer_codes
    assert code.known and re.search(f"[+]{code}[+:]{code.tree}", message.to_edifact())


@pytest.mark.parametrize("use_case", ["55616", "44001", "35003", "17130", "37000"])
def test_a_reference_to_a_thing_is_none_to_a_request(use_case):
    transaction = only(changed(use_case))
    assert (transaction.references, transaction.answer_codes) == ((), ())


def test_a_cancellation_refers_to_what_it_cancels():
    assert only(changed("31004")).references == ("RECHNUNG0000",)


def test_a_flat_list_may_give_several_codes():
    message = changed("44008", "STS+E01++E15:G_0067'", "STS+E01++Z01:G_0067'STS+E01++Z44:G_0067'")
    assert [code.value for code in only(message).answer_codes] == ["Z01", "Z44"]


def test_a_remadv_refers_to_each_invoice_and_to_nothing_else():
    second = f"{INVOICE.replace('0001', '0002')}RFF+ACW:COMDIS1'AJT+A01+E_0406'UNS"
    transaction = only(changed("33004", "UNS", second))
    assert transaction.references == ("RECHNUNG0001", "RECHNUNG0002")
    assert [code.value for code in transaction.answer_codes] == ["A20", "A01"]


def test_a_code_that_the_tree_lacks_is_not_known():
    assert codes(only(changed("55622", "A01:", "A77:"))) == [("E_0408", "A77", False)]


def test_the_date_of_the_message_picks_the_edition():
    def code_on(moment):
        return only(changed("55622", "202609302200", moment)).answer_codes[0]

    assert type(code_on("202609302200")).__module__.endswith("ebd_4_3")
    assert type(code_on("202609302159")).__module__.endswith("ebd_4_2")
    assert not code_on("202501010000").known


def test_the_header_goes_with_a_pickle_and_is_no_field():
    transaction = only(changed("55622", "202609302200", "202501010000"))
    opened = pickle.loads(pickle.dumps(transaction))
    assert codes(opened) == [("E_0408", "A01", False)]
    assert list(asdict(transaction)) == ["number", "use_case", "path", "data"]


def test_a_transaction_without_its_header_still_answers():
    transaction = only(changed("55622"))
    earlier = object.__new__(edi_energy.Transaction)
    earlier.__setstate__(transaction.__getstate__()[:4])
    for each in (earlier, replace(transaction, number="other")):
        assert each.references == ("VORGANG0001",)
        assert [(code.tree, code) for code in each.answer_codes] == [("E_0408", "A01")]


def test_an_aperak_refers_to_document_and_transaction_and_a_contrl_to_nothing():
    faulty = changed("55622", "STS+7++ZX6+ZW4'", "")
    data = edi_energy.Interchange(messages=[faulty]).to_bytes()
    (received,) = edi_energy.parse(data).messages
    (aperak,) = edi_energy.aperak_for(received, received.check_ahb()).messages
    assert (only(aperak).references, only(aperak).answer_codes) == (("DOK0001", "VORGANG0002"), ())
    (contrl,) = edi_energy.contrl_for(data).messages
    assert (only(contrl).references, only(contrl).answer_codes) == ((), ())


@needs_corpus
def test_real_answers_give_what_their_segments_say():
    answers = 0
    for path in message_files("[IOR][FRE][TDM][SRA]*/*") + message_files("UTILMD*/*"):
        for message in edi_energy.read(path, strict=False).messages:
            if not isinstance(message, edi_energy.Message):
                continue
            segments = list(tree_of(message, as_received=False).segments())
            values = (value for each in segments for part in each.elements for value in part)
            trees = list(filter(TREE_NAME.fullmatch, values))
            found = [code.tree for t in message.transactions for code in t.answer_codes]
            assert list(filter(None, found)) == trees, path
            cited = {s.value(1, 2) for s in segments if s.layout.label in ("RFF+TN", "RFF+ON")}
            assert cited <= {each for t in message.transactions for each in t.references}, path
            answers += bool(trees)
    assert answers > 100
