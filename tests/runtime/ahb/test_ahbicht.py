"""Our logic against ahbicht's, on every distinct expression of the extracted handbooks."""

import asyncio
import random
import re
from collections import Counter
from functools import cache

import pytest
from ahbicht.content_evaluation.ahb_context import AhbContext
from ahbicht.expressions import InvalidExpressionError
from ahbicht.expressions.ahb_expression_evaluation import evaluate_ahb_expression_tree
from ahbicht.expressions.expression_resolver import (
    parse_expression_including_unresolved_subexpressions,
)
from ahbicht.models.condition_nodes import ConditionFulfilledValue, EvaluatedFormatConstraint
from ahbicht.models.content_evaluation_result import ContentEvaluationResult
from efoli import EdifactFormat, EdifactFormatVersion
from lark.exceptions import VisitError

from ediwire.ahb._plain.cell import Ruling
from ediwire.ahb.logic import (
    FORMATS,
    HINTS,
    REPEATS,
    Clause,
    One,
    Operation,
    Or,
    applies,
    atoms,
    is_demand,
    requirement_of,
)
from miggen.ahb.cell_expression import parse_cell, without_hints
from miggen.ahb.store import load_all
from support.corpus import ROOT

THEIRS = {
    True: ConditionFulfilledValue.FULFILLED,
    False: ConditionFulfilledValue.UNFULFILLED,
    None: ConditionFulfilledValue.UNKNOWN,
}
STATUSES = {"MUSS": "Muss", "SOLL": "Soll", "KANN": "Kann"}


@cache
def expressions():
    parts = [part for handbook in load_all(ROOT / "extracted") for part in handbook.parts]
    cells = {cell for part in parts for t in part.tables for row in t.rows for cell in row.cells}
    for part in parts:
        cells |= {f"X {d.expression}" for d in part.packages + part.time_conditions if d.expression}
    return sorted(cells - {""})


def shape(text):
    """The expression with its conditions renumbered in order, each within its range."""
    numbers = {}

    def renumbered(match):
        number = int(match[1])
        start = next((r.start for r in (HINTS, FORMATS, REPEATS) if number in r), 1)
        return f"[{numbers.setdefault(number, start + len(numbers))}]"

    return re.sub(r"\[(\d+)\]", renumbered, text)


def numbered(text):
    """Stands a format in for each time condition and a requirement for each package."""
    text = re.sub(r"\[UB(\d)\]", r"[99\1]", text)
    return re.sub(r"\[(\d+)P[^]]*\]", lambda match: f"[{400 + int(match[1])}]", text)


def context(values):
    result = ContentEvaluationResult(
        hints={str(n): "hint" for n in values if n in HINTS},
        format_constraints={
            str(n): EvaluatedFormatConstraint(
                format_constraint_fulfilled=value, error_message=None if value else "broken"
            )
            for n, value in values.items()
            if n in FORMATS
        },
        requirement_constraints={
            str(n): THEIRS[value] for n, value in values.items() if n < 500 or n in REPEATS
        },
    )
    return AhbContext.from_content_evaluation_result(
        result, EdifactFormat.UTILMD, EdifactFormatVersion.FV2210
    )


def draw(generator, number):
    if number in REPEATS:
        return True  # ahbicht takes it for a requirement; here it never decides on the status.
    return generator.choice([True, True, False] + [None] * (number not in FORMATS))


def ours(cell, values):
    """As ahbicht reports it: the first status in force or else the last, and the format verdict."""
    for clause in cell:
        truth = applies(requirement_of(clause.term), values.get)
        if truth:
            return clause.status, True, Ruling((clause,)).met(values.get)
    return clause.status, truth, None


def theirs(result):
    status = result.requirement_indicator.value
    truth = result.requirement_constraint_evaluation_result.requirement_constraints_fulfilled
    formats = result.format_constraint_evaluation_result.format_constraints_fulfilled
    return STATUSES.get(status, status), truth, formats if truth else None


def operations(term):
    if isinstance(term, Operation):
        yield term
        for part in term.terms:
            yield from operations(part)


def excuse(cell, values, same_status):
    """The documented difference that these truth values run into, if any."""
    for operation in (each for clause in cell for each in operations(clause.term)):
        if not isinstance(operation, Or | One):
            continue
        in_force = [applies(requirement_of(part), values.get) for part in operation.terms]
        demanding = [any(map(is_demand, atoms(part))) for part in operation.terms]
        if isinstance(operation, One):
            several = True in in_force and in_force.count(False) < len(in_force) - 1
            if several and sum(demanding) > 1:
                return "⊻ between formats"
            if several and any(atom in REPEATS for atom in atoms(operation)):
                return "⊻ beside a repeatability"
            if in_force.count(True) > 1 and len(in_force) > 2:
                return "⊻ chain"
        if same_status and any(demanding) and not (all(in_force) and all(demanding)):
            return "formats of another alternative"
    return None


async def compare(texts, draws):
    generator = random.Random(5)
    tally, unexplained = Counter(), []
    for text in texts:
        plain = numbered(text)
        clauses = parse_cell(plain)
        cell = tuple(Clause(clause.status, without_hints(clause.term)) for clause in clauses)
        numbers = sorted({atom for clause in clauses for atom in atoms(clause.term)})
        try:
            tree = await parse_expression_including_unresolved_subexpressions(plain)
            for _ in range(min(draws, 3 ** len(numbers))):
                values = {number: draw(generator, number) for number in numbers}
                result = theirs(await evaluate_ahb_expression_tree(tree, context(values)))
                own = ours(cell, values)
                if result == own:
                    tally["same"] += 1
                elif reason := excuse(cell, values, result[:2] == own[:2]):
                    tally[reason] += 1
                else:
                    unexplained.append((text, values, own, result))
                    break
        except (InvalidExpressionError, NotImplementedError, VisitError):
            tally["expressions that ahbicht refuses"] += 1
    return tally, unexplained


def test_every_expression_parses():
    assert len(expressions()) > 1000
    for text in expressions():
        assert parse_cell(text), text


def test_agreement_on_every_shape_of_expression():
    shapes = sorted({shape(numbered(text)) for text in expressions()})
    tally, unexplained = asyncio.run(compare(shapes, draws=12))
    assert unexplained == []
    assert tally["same"] > 0.85 * tally.total()
    assert tally["expressions that ahbicht refuses"] < 0.1 * len(shapes)


@pytest.mark.slow
def test_agreement_on_every_expression():
    tally, unexplained = asyncio.run(compare(expressions(), draws=40))
    print(len(expressions()), "expressions:", dict(tally))
    assert unexplained == []
    assert tally["same"] > 0.9 * tally.total()
