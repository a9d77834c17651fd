"""Cells that no message could obey are found when the rules are built."""

from dataclasses import replace

import pytest

from ediwire.ahb import rules
from ediwire.ahb.logic import Clause
from miggen.ahb.binding.impossible import without_impossible
from miggen.ahb.cell_expression import parse_cell
from support.condition_cases import guide
from support.counted_rows import STROM, codes, handbook

ONCE = "SEQ+ZH0+1 CCI+Z65+++Z01 CAV+Z75"


def searched(book):
    return without_impossible(book, guide(STROM))


@pytest.mark.parametrize(
    ("cell", "wordings", "cause"),
    [
        ("Muss [2001]", {2001: "Mindestens 6 Mal anzugeben"}, "MIG"),
        ("Muss [2001] ∧ [2002]", {2001: "Genau einmal", 2002: "Genau zweimal"}, "contradict"),
        ("Muss [1]", {1: "Wenn SG8 SEQ+ZH0 nicht vorhanden"}, "as long as it is absent"),
    ],
)
def test_a_row_that_cannot_be_obeyed_is_undecided(cell, wordings, cause):
    book = handbook("SEQ+ZH0+1", cell, wordings)
    assert codes(book, "") == ["missing"]
    mended, (warning,) = searched(book)
    assert cause in warning and "use case 55001" in warning
    assert codes(mended, "") == ["undecided"]


@pytest.mark.parametrize(
    ("cell", "wordings"),
    [
        ("Muss [2001]", {2001: "Mindestens fünfmal anzugeben"}),
        ("Muss [2001] ⊻ [2002]", {2001: "Genau einmal", 2002: "Genau zweimal"}),
        ("Muss [1]", {1: "Wenn SG8 SEQ+Z79 nicht vorhanden"}),
    ],
)
def test_its_neighbour_stays(cell, wordings):
    assert searched(handbook("SEQ+ZH0+1", cell, wordings))[1] == []


@pytest.mark.parametrize(("each", "faults"), [(2, 0), (3, 1)])
def test_a_package_must_fit_into_the_transaction(each, faults):
    cells = {(1, 1): dict.fromkeys(("Z75", "Z76"), f"X [1P{each}..{each}]")}
    assert len(searched(handbook(ONCE, "Muss", codes=cells))[1]) == faults


@pytest.mark.parametrize(("needed", "faults"), [("SEQ+ZH0", 0), ("SEQ+Z79", 1)])
def test_a_required_element_needs_a_code_that_can_be_allowed(needed, faults):
    cells = {(1, 1): {"Z75": "X [1]"}}
    book = handbook(ONCE, "Muss", {1: f"Wenn SG8 {needed} vorhanden"}, cells)
    row = book.use_cases[0].children[0]
    opening = rules.Segment(row.children[0].nr, (Clause("Muss"),))
    row = replace(
        row, children=(replace(row.children[0], children=(opening, *row.children[0].children)),)
    )
    book = replace(book, use_cases=(rules.UseCase("55001", "", (row,)),))
    assert len(searched(book)[1]) == faults


@pytest.mark.parametrize(("sign", "faults"), [("∨", 0), ("∧", 1)])
def test_demands_that_exclude_each_other(sign, faults):
    formats = {901: "Format: Möglicher Wert: > 0", 902: "Format: Möglicher Wert: <= 0"}
    book = handbook("SEQ+ZH0+1", "Muss", formats)
    element = rules.Element("1050", ((2, 1),), parse_cell(f"X [901] {sign} [902]"))
    nr = book.use_cases[0].children[0].children[0].nr
    use_case = rules.UseCase("55001", "", (rules.Segment(nr, (Clause("Muss"),), (element,)),))
    assert len(searched(replace(book, use_cases=(use_case,)))[1]) == faults
