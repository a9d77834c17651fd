"""The shipped pairs against other readings, and what the generator takes from the model."""

import csv
import re

import pytest
from msgspec.structs import replace

from ediwire._codec.references import REFERENCE_QUALIFIERS
from miggen.ahb.model import Handbook
from miggen.overview.directions import is_incomplete, with_directions
from miggen.overview.pairs import Pairs, overviews_in
from miggen.pipeline.review import review_handbook
from miggen.pipeline.selection import chosen_types
from miggen.pipeline.stored import stored_models
from support.corpus import CORPUS, ROOT, needs_corpus


@pytest.fixture(scope="module")
def models():
    return stored_models(ROOT / "extracted")


@pytest.fixture(scope="module")
def pairs(models):
    return {(pair.request, pair.answer) for pair in Pairs(models.values()).all}


def latest_with(use_case, models):
    books = (model for model in models.values() if isinstance(model, Handbook))
    having = (book for book in books if use_case in directions(book))
    return max(having, key=lambda book: book.source.edition)


def directions(book):
    return {case.id: case.direction for part in book.parts for case in part.use_cases()}


@needs_corpus
def test_all_pairs_of_a_second_reading_are_there(pairs):
    with (CORPUS / "oracles/answer-pairs.tsv").open(encoding="utf-8") as file:
        theirs = {(row["request"], row["answer"]) for row in csv.DictReader(file, delimiter="\t")}
    assert len(theirs) > 150
    assert theirs - pairs == set()


def test_all_pairs_of_makotest_are_there_but_two_wrong_ones(pairs):
    makotest = pytest.importorskip("makotest")
    known = [(n, answers) for n in range(10000, 60000) if (answers := makotest.answer_pids(n))]
    for each in makotest.antwort_obligations():
        known.append((each.trigger_pid, (each.bestaetigung_pid, each.ablehnung_pid)))
    theirs = {(str(request), str(answer)) for request, answers in known for answer in answers}
    # 17132 asks for Stammdaten. 17133 is an order itself, and 19132 is stated to answer 17130.
    assert theirs - pairs == {("17132", "17133"), ("17132", "19132")}


@pytest.mark.parametrize(
    ("request_", "answers"),
    [
        ("55001", "55002 55003"),
        ("55010", "55011 55012"),
        ("55616", "55622"),
        ("55622", "21047"),
        ("44001", "44002 44003"),
        ("17115", "19116 19117"),
        ("31002", "33001 33002 33003 33004"),
        ("55002", ""),
        ("33002", ""),
    ],
)
def test_a_request_has_just_its_answers(pairs, request_, answers):
    assert sorted(answer for request, answer in pairs if request == request_) == answers.split()


def test_each_pair_says_where_the_answer_names_its_request(models):
    found = Pairs(models.values())
    assert [pair for pair in found.all if not found.places_of(pair)] == []
    assert found.places_of(found.requests_of("33001")[0]) == ("SG5 DOC DE1004",)


@pytest.mark.parametrize(
    ("use_case", "due"),
    [
        ("55685", "ÜNB an MSB"),
        ("44111", "NB an LF, MSB an NB"),
        ("21010", "MSBN an NB, MSB an NB/MSB; the AHB begins with gMSB"),
    ],
)
def test_only_incomplete_directions_are_completed(models, use_case, due):
    book = latest_with(use_case, models)
    before, after = directions(book), directions(with_directions(book, models.values()))
    assert after[use_case] == due
    assert all(is_incomplete(before[each]) for each in before if before[each] != after[each])
    earlier = replace(book, source=replace(book.source, edition="2020-04-01"))
    assert with_directions(earlier, models.values()) == earlier


def test_a_new_answer_without_a_request_needs_a_person(models):
    old = latest_with("19116", models)
    (part,) = old.parts
    table = next(t for t in part.tables if any(case.id == "19116" for case in t.use_cases))
    cases = tuple(replace(c, id="19999") if c.id == "19116" else c for c in table.use_cases)
    parts = (replace(part, tables=(*part.tables, replace(table, use_cases=cases))),)
    new = replace(old, parts=parts, source=replace(old.source, sha256="0", edition="2027-01-01"))
    (line,) = review_handbook(new, [old, *overviews_in(models.values())])
    assert "no request is known for 19999, in" in line


@pytest.mark.parametrize(
    ("only", "added"), [("INVOIC", {"REMADV"}), ("ORDERS", {"ORDRSP"}), ("MSCONS", set())]
)
def test_only_brings_the_type_that_answers_most_use_cases(models, only, added):
    assert chosen_types([only], models, []) == {only, "APERAK", "CONTRL", *added}


def test_each_number_by_which_an_answer_finds_its_request_is_among_its_references(models):
    found = Pairs(models.values())
    # Three places name a time series by its version, its period and its Zählpunkt.
    places = [each for each in map(found.places_of, found.all) if len(each) < 3]
    qualifiers = {q for some in places for each in some for q in re.findall(r"RFF\+(\w+)", each)}
    assert {"TN", "ON", "AAV"} <= qualifiers <= REFERENCE_QUALIFIERS
