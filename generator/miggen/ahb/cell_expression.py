"""Parse the cells of a handbook, such as `Muss [1] ∧ ([2] ∨ [3]) Soll [4]`."""

import re
from functools import cache, lru_cache

from lark import Lark, Token, Tree, UnexpectedInput

from ediwire.ahb.logic import (
    HINTS,
    And,
    Clause,
    One,
    Operation,
    Or,
    Package,
    Status,
    Term,
    Then,
)

# The Allgemeine Festlegungen define no precedence and ask for brackets. Where a handbook leaves
# them out, adjacency binds tightest, then ∧, ⊻ and ∨. Until October 2022 the operators were the
# letters U, X and O, which are statuses too: a letter between two terms is the operator.
_GRAMMAR = r"""
cell: clause+
clause: STATUS or?

?or: one (_OR one)*
?one: and (_ONE and)*
?and: then (_AND then)*
?then: atom+
?atom: "[" NUMBER "]"                         -> condition
     | "[" TIME "]"                           -> time
     | "[" NUMBER "P" (NUMBER _TO MOST)? "]"  -> package
     | "(" or ")"

STATUS: /(Muss|Soll|Kann|[MSKXOU])(?![a-zäöü])/
_OR.2: /∨|[OVv](?=\s*[\[(])/
_ONE.2: /⊻|X(?=\s*[\[(])/
_AND.2: /[∧^]|U(?=\s*[\[(])/
_TO: /\.{2,3}|…/
NUMBER: /[0-9]{1,6}/
MOST: /[0-9]{1,6}|n/
TIME: /UB[0-9]{1,2}/
%ignore /\s+/
"""

_OPERATIONS: dict[str, type[Operation]] = {"or": Or, "one": One, "and": And, "then": Then}
_STATUSES: dict[str, Status] = {
    "Muss": "Muss",
    "M": "Muss",
    "Soll": "Soll",
    "S": "Soll",
    "Kann": "Kann",
    "K": "Kann",
    "X": "X",
    "O": "O",
    "U": "U",
}
_MISCASED = re.compile(r"(?<![^\s\])])(?:(?i:muss|muß|soll|kann)|x)(?![^\s\[(])")


class ExpressionError(ValueError):
    """The text is no expression."""


@lru_cache(maxsize=4096)
def with_usual_case(text: str) -> str:
    """Rewrites statuses such as `x`, `muss` and `MUSS` as `X` and `Muss`."""
    return _MISCASED.sub(lambda status: status[0].casefold().capitalize(), text)


@lru_cache(maxsize=4096)
def parse_cell(text: str) -> tuple[Clause, ...]:
    """Parses a cell into its statuses, each with its conditions and hints."""
    clauses = []
    for clause in _parse(with_usual_case(text), "cell").children:
        assert isinstance(clause, Tree)
        status, *terms = clause.children
        clauses.append(Clause(_STATUSES[str(status)], *(_term(term, text) for term in terms)))
    return tuple(clauses)


def parse_expression(text: str) -> Term:
    """Parses conditions without a status, such as the precondition of a package."""
    return _term(_parse(text, "or"), text)


def without_hints(term: Term | None) -> Term | None:
    """Removes the hints from a term. A hint is neither true nor false, however it is worded."""
    if not isinstance(term, Operation):
        return None if isinstance(term, int) and term in HINTS else term
    kept = [part for part in map(without_hints, term.terms) if part is not None]
    if len(kept) > 1:
        return type(term)(*kept)
    return kept[0] if kept else None


@cache
def _parser() -> Lark:
    return Lark(_GRAMMAR, start=["cell", "or"], parser="lalr")


def _parse(text: str, start: str) -> Tree[Token]:
    try:
        return _parser().parse(text, start=start)
    except UnexpectedInput as error:
        ended = getattr(getattr(error, "token", None), "type", "") == "$END"
        rest = text[error.pos_in_stream or 0 :]
        cause = "ends too early" if ended else f"cannot be read from {rest!r} on"
        raise ExpressionError(f"the expression {text!r} {cause}") from None


def _term(tree: Tree[Token] | Token, text: str) -> Term:
    assert isinstance(tree, Tree)
    if tree.data in _OPERATIONS:
        return _OPERATIONS[tree.data](*(_term(child, text) for child in tree.children))
    first, *counts = map(str, tree.children)
    if tree.data == "time":
        return first
    if tree.data == "condition":
        return int(first)
    if not counts:
        return Package(int(first))
    least, most = int(counts[0]), None if counts[1] == "n" else int(counts[1])
    if most is not None and most < least:
        raise ExpressionError(f"the expression {text!r} has a package from {least} down to {most}")
    return Package(int(first), least, most)
