"""Compiles the wording of one condition. The number says only which kind of sentence to expect."""

from functools import cache

from lark import Lark
from lark.exceptions import UnexpectedInput, VisitError
from lark.lexer import PatternStr
from msgspec.structs import replace

from miggen.ahb.conditions import model as m
from miggen.ahb.conditions.formats import Formats
from miggen.ahb.conditions.outside import needs_of_rule, uncompiled
from miggen.ahb.conditions.references import NotUnderstood
from miggen.ahb.conditions.words import tokens

_LONGEST = 2000
"""Characters. The longest real wording has a third of that, and parsing is more than linear."""


def kind_of(number: int) -> m.Kind:
    """By the ranges of the Allgemeine Festlegungen 6.0a, chapter 6.4."""
    if 500 <= number <= 900:
        return "hint"
    if 901 <= number <= 999:
        return "format"
    return "repeatability" if 2000 <= number <= 2499 else "requirement"


def compile_condition(number: int, wording: str) -> m.Meaning:
    kind = kind_of(number)
    if kind == "hint":
        return m.Meaning(state="hint")
    meaning = _compiled(kind, wording) if len(wording) <= _LONGEST else None
    if meaning is None or meaning.rule is None:
        return uncompiled(kind, wording[:_LONGEST])
    needs = needs_of_rule(meaning.rule)
    return replace(meaning, state="outside", needs=needs) if needs else meaning


@cache
def _parser() -> Lark:
    starts = ["requirement", "repeatability", "format"]
    return Lark.open("wording.lark", rel_to=__file__, start=starts, lexer="basic")


@cache
def _keywords() -> frozenset[str]:
    patterns = (terminal.pattern for terminal in _parser().terminals)
    return frozenset(pattern.value for pattern in patterns if isinstance(pattern, PatternStr))


def _compiled(kind: m.Kind, wording: str) -> m.Meaning | None:
    try:
        result = Formats().transform(_parser().parse(tokens(wording, _keywords()), start=kind))
    except UnexpectedInput:
        return None
    except VisitError as error:
        if isinstance(error.orig_exc, NotUnderstood):
            return None
        raise
    return result if isinstance(result, m.Meaning) else m.Meaning(state="compiled", rule=result)
