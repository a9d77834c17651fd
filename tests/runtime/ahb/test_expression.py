from itertools import product

import pytest

from ediwire.ahb._plain.cell import Ruling
from ediwire.ahb.logic import And, Clause, One, Or, Package, Then, applies, requirement_of
from miggen.ahb.cell_expression import ExpressionError, parse_cell, parse_expression, without_hints
from miggen.ahb.read.split_conditions import cited


def ruling(text):
    return Ruling(tuple(Clause(c.status, without_hints(c.term)) for c in parse_cell(text)))


@pytest.mark.parametrize(
    ("text", "clauses"),
    [
        ("Muss", [("Muss", None)]),
        ("S [6] M [7]", [("Soll", 6), ("Muss", 7)]),
        ("Muss [2] Kann", [("Muss", 2), ("Kann", None)]),
        ("O", [("O", None)]),
        ("U [3]", [("U", 3)]),
        ("X [1] X [2]", [("X", One(1, 2))]),
        ("X [931] [17] X", [("X", Then(931, 17)), ("X", None)]),
        ("Muss[1]U([2]O[3])", [("Muss", And(1, Or(2, 3)))]),
        ("Muss\u00a0[1] V [2]", [("Muss", Or(1, 2))]),
        ("X [1] ∨ [2] ⊻ [3] ∧ [901] [4]", [("X", Or(1, One(2, And(3, Then(901, 4)))))]),
        ("X [2P1..3] ⊻ [3P0..n]", [("X", One(Package(2, 1, 3), Package(3, 0, None)))]),
        ("X [UB1] ∧ [495]", [("X", And("UB1", 495))]),
    ],
)
def test_cells(text, clauses):
    assert parse_cell(text) == tuple(Clause(*clause) for clause in clauses)


@pytest.mark.parametrize(
    "text", ["", "[1]", "Mus [1]", "Muss [1", "Muss ([1] ∧ [2]", "Muss [1] ∧", "X [1P3..1]", "X []"]
)
def test_what_is_no_expression_is_named(text):
    with pytest.raises(ExpressionError) as caught:
        parse_cell(text)
    assert repr(text) in str(caught.value)


def test_cited_numbers_and_bare_expressions():
    assert cited("Muss [1] ∧ [502] Soll [UB1] [2P0..1] [3]") == {1, 502, 3}
    assert parse_expression("[59] ∧ [321]") == And(59, 321)


@pytest.mark.parametrize("operation", [And, Or, One])
def test_unknown_only_where_the_missing_answers_matter(operation):
    classical = {And: all, Or: any, One: lambda values: sum(values) == 1}[operation]
    for values in product([True, False, None], repeat=3):
        worlds = product(*([True, False] if value is None else [value] for value in values))
        outcomes = set(map(classical, worlds))
        expected = outcomes.pop() if len(outcomes) == 1 else None
        assert applies(operation(1, 2, 3), dict(enumerate(values, 1)).get) is expected


def test_a_hint_is_neither_true_nor_false():
    assert ruling("Muss [1] ∨ [501]").due({1: False}.get, incoming=True) is False
    assert ruling("Muss [1] ∧ [501]").due({1: True}.get, incoming=True) is True
    assert ruling("Muss [501] ⊻ [502]").due({}.get, incoming=True) is True


def test_formats_that_only_hints_tell_apart_are_alternatives():
    cell = ruling("X ([951] [503]) ⊻ ([950] [504]) ⊻ ([950] [505])")
    assert cell.met({950: True, 951: False}.get) is True
    assert cell.met({950: False, 951: False}.get) is False


def test_a_format_counts_only_under_its_requirement():
    cell = ruling("X ([939] [6]) ∨ ([940] [7])")
    assert requirement_of(cell.cell[0].term) == Or(6, 7)
    assert cell.met({6: True, 7: False, 939: False, 940: True}.get) is False
    assert cell.met({6: False, 7: True, 939: False, 940: True}.get) is True
    assert cell.met({6: None, 7: None, 939: False, 940: True}.get) is None


def test_the_first_status_in_force_sets_the_format():
    cell = ruling("X [931] [17] X")
    assert cell.met({17: True, 931: False}.get) is False
    assert cell.met({17: False, 931: False}.get) is True
    assert cell.met({17: None, 931: False}.get) is None


def test_only_the_sender_is_held_to_a_soll():
    cell = ruling("Muss [2] Soll [3]")
    values = {2: False, 3: True}.get
    assert (cell.due(values, incoming=True), cell.due(values, incoming=False)) == (False, True)
    assert cell.allowed({2: False, 3: False}.get) is False


def test_a_demand_for_another_case_excuses_nothing():
    cell = ruling("X [931] ∧ ([901] ∨ [902])")
    values = {931: True, 901: True, 902: False}.get
    assert cell.met(values) is True
    assert cell.without_alternatives({901}.__contains__).met(values) is False
    assert cell.without_alternatives({901, 902}.__contains__).met(values) is True
