"""An open condition gives a finding where it could change the verdict, and nowhere else."""

from itertools import product

import pytest

from edi_energy import Facts, read
from ediwire.ahb._plain.cell import Ruling
from ediwire.ahb.logic import Clause, atoms
from miggen.ahb.cell_expression import parse_cell, without_hints
from support.ahb_messages import (
    MELO,
    PARTIES,
    RECIPIENT,
    SENDER,
    errors,
    formula_answers,
    load_profile,
    parsed,
)
from support.corpus import message_files, needs_corpus

SUBSTITUTE = "QTY+67:1'DTM+163:202312312300?+00:303'DTM+164:202312312315?+00:303'"
EXPLAINED = f"{SUBSTITUTE}STS+Z32++Z92'STS+Z40++Z74'"


@pytest.mark.parametrize(
    "text",
    [
        "Muss [1] ⊻ ([1] ∧ [2])",
        "Muss ([1] ∧ [2]) ⊻ ([1] ∧ [3])",
        "Muss [1] ⊻ [2] Soll [1] ∧ [2] Kann [3]",
        "X ([950] [1]) ∨ ([951] [1])",
        "X ([950] ([1] ∧ [2])) ⊻ ([951] ([1] ∧ [3]))",
    ],
)
def test_a_cell_is_unknown_only_if_the_open_conditions_could_change_it(text):
    ruling = Ruling(tuple(Clause(c.status, without_hints(c.term)) for c in parse_cell(text)))
    cited = sorted({atom for clause in ruling.cell for atom in atoms(clause.term)})

    def answers(truths):
        judge = dict(zip(cited, truths, strict=True)).get
        dues = [ruling.due(judge, incoming=side) for side in (True, False)]
        return *dues, ruling.allowed(judge), ruling.allowed(judge) and ruling.met(judge)

    for known in product([True, False, None], repeat=len(cited)):
        worlds = product(*([True, False] if truth is None else [truth] for truth in known))
        outcomes = map(set, zip(*map(answers, worlds), strict=True))
        *exact, met = (o.pop() if len(o) == 1 else None for o in outcomes)
        assert list(answers(known)[:3]) == exact, known
        assert not exact[2] or answers(known)[3] is met, known


def test_the_finding_names_the_partners_whose_role_is_missing():
    message = load_profile(groups=[EXPLAINED])
    (finding,) = message.check_ahb()
    assert f"to settle it, give the role of {SENDER} in Facts.roles" in finding.text


def test_the_finding_names_the_gln_whose_sector_is_missing():
    message = load_profile((f"{RECIPIENT}::293", "4012345678901::9"))
    (finding,) = message.check_ahb()
    assert "to settle it, give the sector of 4012345678901 in Facts.sectors (" in finding.text


def test_the_finding_names_the_list_and_how_to_answer():
    first, second = formula_answers().check_ahb()
    (number,) = first.conditions
    how = "through Facts.ask or Facts.conditions['UTILTS 1.1c']"
    assert f"answer [{number}] from the list E_0218 {how}" in first.text
    assert formula_answers().check_ahb(facts=Facts(conditions={"UTILTS 1.1c": {number: True}})) == [
        second
    ]


@pytest.mark.parametrize("incoming", [True, False])
@pytest.mark.parametrize(
    ("reason", "wrong"),
    [("Z74", False), ("A99:E_0286", False), ("A99", True)],
)
def test_an_elements_own_cell_stands_for_the_codes_that_it_does_not_list(reason, wrong, incoming):
    """IFTSTA 21025 takes Z74, Z75, or any code of the decision tree E_0286."""
    body = (
        f"BGM+Z09+1'DTM+137:202510041200?+00:303'{PARTIES}CNI+1'LOC+172+{MELO}'"
        f"STS+Z15+Z13+{reason}'RFF+Z13:21025'"
    )
    message = parsed("IFTSTA:D:18A:UN:2.0g", body, strict=False)
    findings = message.check_ahb(incoming=incoming, facts={103: True})
    assert [e for e in errors(findings) if e[1] == "STS"] == [("ahb-code", "STS", 8)] * wrong


@needs_corpus
def test_a_row_that_only_a_count_excuses_names_its_open_condition():
    (path,) = message_files("UTILMD_G1.1/case-44002-61b0759.edi")
    findings = read(path).messages[0].check_ahb(incoming=False)
    (finding,) = [each for each in findings if "Muss [2119] Soll [130]" in each.text]
    assert (finding.severity, finding.conditions) == ("undecided", (130,))
