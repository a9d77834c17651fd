"""`message.transactions` and `message.use_cases`."""

import pickle
from dataclasses import dataclass

import pytest

import edi_energy
from ediwire._codec.find_transactions import transaction_groups
from ediwire._codec.tree_of import tree_of
from ediwire.ahb._plain.transactions import identifier_in, number_of
from support.ahb_messages import PARTIES, formula_answers, load_profile, parsed
from support.corpus import message_files, needs_corpus

CREATED = "DTM+137:202611240830?+00:303'"


def listed(message):
    return [(t.number, t.use_case, t.path) for t in message.transactions]


def test_each_group_is_a_transaction():
    message = formula_answers()
    assert listed(message) == [("T1", "25003", "vorgang[0]"), ("T2", "25002", "vorgang[1]")]
    assert message.use_cases == ["25003", "25002"]
    second = message.transactions[1]
    assert isinstance(second, edi_energy.Transaction) and second.data is message.vorgang[1]
    assert type(second.use_case) is str
    assert pickle.loads(pickle.dumps(second)) == second


def test_they_follow_a_change():
    message = formula_answers()
    message.vorgang.reverse()
    message.vorgang.append(message.vorgang[0])
    assert message.use_cases == ["25002", "25003"] and len(message.transactions) == 3


def test_other_types_are_one_transaction_under_their_document_number():
    message = load_profile()
    assert listed(message) == [("DOC1", "13025", "")]
    assert message.transactions[0].data is message


def test_an_answer_has_no_use_case():
    body = "UCI+FILE0+9900987654329:500+9900123456787:500+7'"
    message = parsed("CONTRL:D:3:UN:2.0b", body)
    assert listed(message) == [(None, None, "")] and message.use_cases == []


def test_a_list_is_one_transaction_under_its_number():
    body = f"BGM+Z18+D1'{CREATED}{PARTIES}IDE+Z01+L1'RFF+Z13:55073'IDE+24+V1'IDE+24+V2'"
    message = parsed("UTILMD:D:11A:UN:S2.2", body)
    assert listed(message) == [("L1", "55073", "")] and message.transactions[0].data is message


def test_a_generated_field_of_the_same_name_stays_a_required_field():
    @dataclass(slots=True, kw_only=True, repr=False, eq=False)
    class Own(edi_energy.Message):
        transactions: int
        use_cases: str | None = None

        @classmethod
        def layout(cls):
            raise NotImplementedError

    own = Own(transactions=3)
    assert (own.transactions, own.use_cases) == (3, None)
    with pytest.raises(TypeError, match="transactions"):
        Own()


@needs_corpus
def test_the_objects_say_what_the_segments_say():
    types = set()
    for path in message_files():
        if path.stat().st_size > 20_000:
            continue
        for message in edi_energy.iter_messages(path, strict=False):
            if not isinstance(message, edi_energy.Message):
                continue
            root = tree_of(message, as_received=False)
            groups = [n for n in root.children if n.layout in transaction_groups(root.layout)]
            general = identifier_in(root)
            expected = [(number_of(n), identifier_in(n) or general, n.path) for n in groups]
            if groups and groups[0].layout.opening.label == "IDE+Z01":
                expected = [(*expected[0][:2], "")]
            assert listed(message) == (expected or [(message.document_number, general, "")]), path
            assert all(f"RFF+Z13:{key}" in message._received[0] for key in message.use_cases)
            types |= {message.message_type} if message.use_cases else set()
    assert {"IFTSTA", "INVOIC", "MSCONS", "ORDERS", "UTILMD"} <= types
