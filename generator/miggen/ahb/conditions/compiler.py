"""Compiles the wording of one condition. The number says only which kind of sentence to expect."""

import re
from collections.abc import Iterator, Mapping
from functools import cache
from itertools import islice, product
from pathlib import Path

from lark import Lark, Token, Tree
from lark.exceptions import UnexpectedInput, VisitError
from lark.lexer import PatternStr
from msgspec.structs import replace

from ediwire.ahb.logic import FORMATS, HINTS, REPEATS
from miggen.ahb.conditions import model as m
from miggen.ahb.conditions.classify_uncompiled import needs_of_rule, uncompiled
from miggen.ahb.conditions.code_lists import on_a_list
from miggen.ahb.conditions.format_sentences import Formats
from miggen.ahb.conditions.outside_sources import THE_REQUEST
from miggen.ahb.conditions.partial_rules import with_partial_rule
from miggen.ahb.conditions.references import NotUnderstood
from miggen.ahb.conditions.repeat_compiler import case_of, compile_repeat
from miggen.ahb.conditions.repeat_sentences import Repeats
from miggen.ahb.conditions.request_sentences import of_the_request
from miggen.ahb.conditions.tokens import tokens
from miggen.ahb.conditions.wenn_sentences import Cases

_LONGEST = 2000
"""Characters. The longest real wording has a third of that, and parsing is more than linear."""
_MOST_READINGS = 200
_FOR_AN_ID = re.compile(r"Für die ID (i[mn] [^,]*), (wenn .*)")
_NO_NOUNS = frozenset({"anzugeben", "bzw", "darf", "für", "kann", "muss", "wiederholt"})
"""Words that must not pass for a label, even where the grammar has no place for them."""


def kind_of(number: int) -> m.Kind:
    """Returns a condition's kind, by the ranges in Allgemeine Festlegungen 6.0a, chapter 6.4."""
    if number in HINTS:
        return "hint"
    if number in FORMATS:
        return "format"
    return "repeatability" if number in REPEATS else "requirement"


def compile_condition(
    number: int, wording: str, others: Mapping[int, str] | None = None
) -> m.Meaning:
    """Compiles one wording.

    `others` has all wordings by number, as a repeatability may cite them.
    """
    kind = kind_of(number)
    if kind == "hint":
        return m.Meaning(state="hint")
    meaning = _in_this_message(kind, wording, others)
    if meaning.state == "compiled" or len(wording) > _LONGEST:
        return meaning
    if (request := of_the_request(wording, _case)) is None:
        return meaning
    source = meaning.source or THE_REQUEST
    needs = meaning.needs or "business"
    return replace(meaning, state="outside", needs=needs, source=source, request=request)


def _in_this_message(kind: m.Kind, wording: str, others: Mapping[int, str] | None) -> m.Meaning:
    if kind == "repeatability" and len(wording) <= _LONGEST:
        return compile_repeat(wording, _compiled, others or {})
    meaning = _compiled(kind, wording)
    if meaning is None and kind == "requirement" and len(wording) <= _LONGEST:
        meaning = on_a_list(wording, _case) or _for_an_id(wording) or _as_repeatability(wording)
    if meaning is None or meaning.rule is None:
        text = " ".join(wording[:_LONGEST].split())
        meaning = uncompiled(kind, text)
        return with_partial_rule(meaning, text, _compiled) if kind == "requirement" else meaning
    needs = needs_of_rule(meaning.rule)
    return replace(meaning, state="outside", needs=needs) if needs else meaning


def _for_an_id(wording: str) -> m.Meaning | None:
    """Compiles "Für die ID im LOC+Z15, wenn A". The wording does not say whether A is enough
    without that ID, so that case stays undecided.
    """
    if not (parts := _FOR_AN_ID.fullmatch(" ".join(wording.split()))):
        return None
    named, case = _case(f"Wenn {parts[1]} vorhanden"), _case(parts[2])
    if not (named and case):
        return None
    either = m.Any(of=(named, m.Unknown(needs="wording")))
    return m.Meaning(state="compiled", rule=m.All(of=(case, either)))


def _as_repeatability(wording: str) -> m.Meaning | None:
    """Compiles a plain limit on a row's repetitions, even if it is numbered as a requirement."""
    if not re.search(r"\b(?:darf|kann)\b", wording):
        return None
    meaning = compile_repeat(wording, _compiled, {})
    rule = meaning.rule
    plain = isinstance(rule, m.Repeat) and not (rule.least or rule.when or rule.of_code)
    return replace(meaning, demand=True) if plain and meaning.state == "compiled" else None


def _case(wording: str) -> m.Test | None:
    return case_of(wording, _compiled)


@cache
def _parser(repeats: bool) -> Lark:
    """Builds a parser.

    Repeatabilities have their own, so that their keywords stay nouns elsewhere.
    """
    names = ["wording.lark", "repeats.lark"] if repeats else ["wording.lark"]
    grammar = "\n".join(Path(__file__).with_name(name).read_text("utf-8") for name in names)
    starts = ["repeatability"] if repeats else ["requirement", "format"]
    return Lark(grammar, start=starts, lexer="basic", ambiguity="explicit")


@cache
def _keywords(repeats: bool) -> frozenset[str]:
    patterns = (terminal.pattern for terminal in _parser(repeats).terminals)
    return _NO_NOUNS | {pattern.value for pattern in patterns if isinstance(pattern, PatternStr)}


def _compiled(kind: m.Kind, wording: str) -> m.Meaning | None:
    """Returns the one meaning of a wording, or `None` if it has none or several."""
    if len(wording) > _LONGEST:
        return None
    repeats = kind == "repeatability"
    try:
        forest = _parser(repeats).parse(tokens(wording, _keywords(repeats)), start=kind)
    except UnexpectedInput:
        return None
    trees = list(islice(_readings(forest), _MOST_READINGS + 1))
    meanings = {_meaning(tree, Repeats() if repeats else Formats()) for tree in trees} - {None}
    return meanings.pop() if len(meanings) == 1 and len(trees) <= _MOST_READINGS else None


def _readings(node: Tree[Token] | Token) -> Iterator[Tree[Token] | Token]:
    if not isinstance(node, Tree):
        yield node
    elif node.data == "_ambig":
        for child in node.children:
            yield from _readings(child)
    else:
        choices = [islice(_readings(child), _MOST_READINGS + 1) for child in node.children]
        for children in product(*choices):
            yield Tree(node.data, list(children))


def _meaning(tree: Tree[Token] | Token, sentences: Cases) -> m.Meaning | None:
    try:
        result = sentences.transform(tree) if isinstance(tree, Tree) else None
    except VisitError as error:
        if isinstance(error.orig_exc, NotUnderstood):
            return None
        raise
    return result if isinstance(result, m.Meaning) else m.Meaning(state="compiled", rule=result)
