"""The English sentences for conditions: all in force have one, and the docstrings use them."""

import re

import pytest

from edi_energy.fv2610 import p55017
from miggen.ahb import store
from miggen.ahb.sentences import lacks_sentence, sentences_in, with_sentences, wording_hash
from miggen.base.calendar import calendar_for
from support.corpus import ROOT

EXTRACTED = ROOT / "extracted"
SENTENCES = sentences_in([EXTRACTED])
BARE = re.compile(r"See the AHB's \[|\[\d+\] holds|facts of the business case|says so")


@pytest.fixture(scope="module")
def handbooks():
    return [with_sentences(book, SENTENCES) for book in store.load_all(EXTRACTED)]


def text_of(path):
    return " ".join(path.read_text(encoding="utf-8").split())


def test_each_hint_and_condition_in_force_has_a_rule_or_a_sentence(handbooks):
    versions = [fv for fv in calendar_for(EXTRACTED).format_versions if fv.name >= "FV2604"]
    listed = {(g.type, g.version) for fv in versions for g in fv.guides if g.kind == "AHB"}
    conditions = [
        (part.message_type, book.source.version, condition)
        for book in handbooks
        for part in book.parts
        if (part.message_type, book.source.version) in listed and book.source.edition >= "2024"
        for condition in part.conditions
    ]
    assert sum(bool(condition.english) for *_, condition in conditions) > 1500
    assert [each for each in conditions if lacks_sentence(each[2])] == []


def test_each_sentence_is_for_a_wording_of_a_handbook(handbooks):
    used = {c.text_hash for book in handbooks for part in book.parts for c in part.conditions}
    assert SENTENCES.keys() <= used


def test_no_docstring_in_force_explains_a_condition_by_its_number_alone():
    paths = list((ROOT / "generated/edi_energy").glob("*/ahb_*/[!_]*.py"))
    bare = {path.parent.parts[-2:] for path in paths if BARE.search(text_of(path))}
    assert len(paths) > 400
    assert bare == {("utilmd", "ahb_1_0")}  # This handbook of 2013 is in no format version.


def test_the_docstring_of_a_group_with_one_value_begins_with_that_value():
    field = 'daten_der_marktlokation: Decimal | None = None """Vorjahresverbrauch'
    assert field in text_of(ROOT / p55017.__file__)


def test_a_wordings_hash_ignores_layout_but_not_a_sign_of_comparison():
    assert wording_hash("Wenn der Zähler- stand > 0 ist.") == wording_hash(
        "wenn der Zählerstand >0 ist"
    )
    assert len({wording_hash(f"Wert {sign} 0") for sign in ("<", ">", "≥", "=", "≠")}) == 5
