"""What a cell settles for every message: in doubt, a row is optional and may repeat."""

import pytest

from ediwire.ahb import predicates as p
from ediwire.ahb.rules import Condition, Handbook
from miggen.ahb.cell_expression import parse_cell
from miggen.mig import store
from miggen.plan import ledger, plan_module
from miggen.use_cases.cells import Cells
from support.corpus import ROOT

TREE = plan_module(store.load(ROOT / "extracted/remadv/2.9e.json"), ledger.EMPTY).tree
DOC, AJT = (next(n for n in TREE.walk() if n.is_group and n.segment.nr == nr) for nr in (12, 17))


def per(tag, nr, **bounds):
    return Condition(p.Repeat(per=p.Path((p.Step(tag, (nr,)),)), **bounds))


CELLS = Cells(
    Handbook(
        "made up",
        {
            2001: per("DOC", 12, least=1, most=1),
            2002: per("COM", 9, least=1, most=1),
            2003: Condition(needs="business"),
            2004: Condition(p.Repeat(least=1, most=1, within="message")),
            2005: Condition(p.Repeat(least=1, most=3)),
        },
        {},
        (),
    )
)


@pytest.mark.parametrize(
    ("cell", "due", "once"),
    [
        ("Muss", True, False),
        ("Soll", False, False),
        ("Muss [1]", False, False),
        ("Muss [2001]", True, True),
        ("Muss [2001] ∧ [1]", False, True),
        ("Muss [2001] ∨ [2005]", True, False),
        ("Muss [2001] ∧ [1] Kann", False, False),
        ("Muss [2002]", False, False),  # once for each of something else
        ("Muss [2003]", False, False),
        ("Muss [2004]", False, True),  # once in the message is not once in each SG5
    ],
)
def test_a_group_within_a_repeated_one(cell, due, once):
    clauses = tuple(parse_cell(cell))
    assert (CELLS.always_due(clauses, AJT), CELLS.at_most_once(clauses, AJT)) == (due, once)


def test_once_in_the_message_is_exact_at_the_top():
    cell = tuple(parse_cell("Muss [2004]"))
    assert CELLS.always_due(cell, DOC) and CELLS.at_most_once(cell, DOC)


@pytest.mark.parametrize(
    ("cell", "hour"), [("X [UB1]", 0), ("X [UB2]", 6), ("X [UB3]", "recipient")]
)
def test_a_date_stands_for_a_time_where_the_cell_demands_the_start_of_a_day(cell, hour):
    assert CELLS.day_starts(tuple(parse_cell(cell))) == hour
