"""Checks a UTILMD transaction against one row of a made-up use case, from wording to findings."""

import sys

from edi_energy.utilmd import vs2_1
from ediwire._codec.text_to_tree import Explanation
from ediwire.ahb import rules
from ediwire.ahb._plain.condition_truth import Caller, Case
from ediwire.ahb._plain.conditions.evaluate import Evaluator
from ediwire.ahb._plain.rows import PreparedHandbook
from ediwire.ahb._plain.walk import TableWalk
from ediwire.ahb._plain.word_findings import Report
from ediwire.ahb.facts import Facts
from ediwire.syntax import DEFAULT_SYNTAX
from miggen.ahb.binding.condition_sites import sites_of
from miggen.ahb.binding.repeats import PERIOD, carriers_of
from miggen.ahb.cell_expression import parse_cell
from miggen.ahb.conditions.compiler import compile_condition
from support.ahb_messages import PARTIES, parsed
from support.condition_cases import guide, rule

STROM = "UTILMD S2.1"
_HEAD = f"BGM+E01+1'DTM+137:202507011200?+00:303'{PARTIES}"


def tree(body):
    text = f"UNH+1+UTILMD:D:11A:UN:S2.1'{_HEAD}" + "".join(f"{s}'" for s in body.split())
    text += f"UNT+{text.count(chr(39)) + 1}+1'"
    root = Explanation(vs2_1.Utilmd.layout(), text, DEFAULT_SYNTAX, sys.maxsize).root
    assert len(list(root.segments())) == text.count("'"), "a segment has no place in the guide"
    return root


def handbook(example, cell, wordings=(), codes=()):
    """Rules with this cell for the last segment of `example`, or for the group that it opens.

    `codes` maps a position to the cells of its codes.
    """
    *_, node, _ = tree(f"IDE+24+1 RFF+Z13:55001 {example}").segments()
    elements = tuple(
        rules.Element(node.layout.slot_at[at].id, (at,), (), {c: parse_cell(x) for c, x in each})
        for at, each in ((at, cells.items()) for at, cells in dict(codes).items())
    )
    cell, optional = parse_cell(cell), parse_cell("Kann")
    opens = node.parent.children[0] is node
    row = rules.Segment(node.layout.nr, optional if opens else cell, elements)
    while (node := node.parent).parent:
        row, opens = rules.Group(node.layout.opening.nr, cell if opens else optional, (row,)), False
    conditions = {number: _condition(number, wordings) for number in wordings}
    periods = carriers_of(PERIOD, sites_of(guide(STROM)))
    use_case = rules.UseCase("55001", "", (row,), outline=True)
    return rules.Handbook("made up", conditions, {1: None, 2: None}, (use_case,), periods)


def _condition(number, wordings):
    meaning = compile_condition(number, wordings[number], wordings)
    bound = meaning.rule and rule(STROM, wordings[number], number, wordings)
    return rules.Condition(bound, meaning.needs or "")


def findings(book, body, transactions=1):
    root = tree(f"IDE+24+1 RFF+Z13:55001 {body} " * transactions)
    message = parsed("UTILMD:D:11A:UN:S2.1", f"{_HEAD}IDE+24+1'RFF+Z13:55001'")
    caller, evaluator = Caller(Facts(), message), Evaluator(root, Facts())
    case = Case(
        PreparedHandbook(book, root.layout), book.use_cases[0], "1", caller, evaluator, None
    )
    report = Report("1")
    for node in root.children:
        if node.layout.tag == "SG4":
            TableWalk(case, report, incoming=True).transaction(node)
    return report.findings


def codes(book, body):
    return [finding.code.removeprefix("ahb-") for finding in findings(book, body)]
