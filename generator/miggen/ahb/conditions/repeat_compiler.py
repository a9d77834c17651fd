"""Compiles a repeatability: its sentences one by one, and their "Wenn ..." as a requirement."""

import re
from collections.abc import Callable, Mapping

from msgspec.structs import replace

from miggen.ahb.conditions import model as m
from miggen.ahb.conditions.classify_uncompiled import needs_of_rule, uncompiled

Parse = Callable[[m.Kind, str], m.Meaning | None]

_SPELLINGS = [
    (re.compile(pattern), replacement)
    for pattern, replacement in (
        (r"\b([Mm])ind(?:esten\b|\.)", r"\1indestens"),
        (r"(^|\. )Diese[rs]? ", r"\1Die "),  # The subject, and no scope.
        (r"\b(und|oft)(de[mnr]|anzugeben)\b", r"\1 \2"),
        (r"\bnachfolgenden (?=SEQ\b)", ""),  # The one that opens the row's group.
        (r"\b([A-Z]{3})-Position\b", r"\1"),
        (r"\bPreis- und Mengenangabe", "Preisangabe und Mengenangabe"),
        (r"\b(PIA\+5) die OBIS-Kennzahl (?=\d)", r"\1+"),
        (r'\b\w+code ["„](\d+)["“”](?: \([\w ]+\))?', r"Code \1"),
    )
]
# A bracket only labels a segment whose qualifier, or whose one place in a MIG, has named it.
_LABEL = re.compile(
    r"((?:[A-Z]{3} ?\+[\w+:/ ]*?[A-Z\d]|\b(?:IDE|LIN|PRI|DE ?\d{4})|\bCode \w+)) ?"
    r"\((?!wenn|sofern|falls|außer|ausgenommen|nicht|nur|ohne)[^()]*\)"
)
_SENTENCE_END = re.compile(r"(?<!\bmax)(?<!\bmin)(?<!\bbzw)\. (?=[A-ZÄÖÜ])")
_CASE_FIRST = re.compile(r"(Wenn .*?)(?:, (?:dann )?| (?=ist d\w+ Segment))((?:ist|sind) .*)")
_CASE_LAST = re.compile(r"(.*), (wenn .*)")
_CITING = re.compile(
    r"(.*), (?:bei|für) (?:de[mr]|die|das) die Bedingung(?:en)? (\[\d+\](?: ∧ \[\d+\])*)"
    r"(?: an der Segmentgruppe)? erfüllt (?:wird|werden|ist|sind)\.?"
)
_EXPLANATION = re.compile(r"Die Angabe (?:(?!mal\b|\bmuss|\bdarf).)* bezieht sich auf [^.]*\.?")
_SO_OFTEN = re.compile(r"^(?!Wenn|Falls|Sofern)[^.]*\bso oft (?:zu wiederholen|anzugeben)\b")
_AS_MANY_AS_EXIST = re.compile(r"\bso oft zu wiederholen,? wie [^.,]* vorhanden sind\b")
_PER_REQUEST = re.compile(
    r"^[^.,]* ist (?:genau|mindestens) einmal für jede [^.,]* aus der Anfrage"
)
_ONCE_EACH = re.compile(r"^Einmal (?:für jede|je) .*, (?:\w+ )?(?:die|der|das)\b|Tranche für die")
_AROUND = frozenset({"CCI", "IDE", "LIN", "LOC", "NAD", "SEQ"})


def compile_repeat(wording: str, parse: Parse, others: Mapping[int, str]) -> m.Meaning:
    text = " ".join(wording.split())
    for pattern, replacement in _SPELLINGS:
        text = pattern.sub(replacement, text)
    first, *rest = _SENTENCE_END.split(text)
    sentences = [first, *(each for each in rest if not _EXPLANATION.fullmatch(each))]
    rules = [rule for sentence in sentences if (rule := _sentence(sentence, parse, others))]
    if len(rules) < len(sentences):
        return _certain_part(text)
    if len(rules) > 1 and _only_key(rules[1]) and _has_room_for(rules[0], rules[1]):
        rules[:2] = [replace(rules[0], each=rules[1].each, key=rules[1].key)]
    if any(map(_only_key, rules)):
        return uncompiled("repeatability", text)
    later = (part for rule in rules[1:] for part in (replace(rule, also=()), *rule.also))
    rule = replace(rules[0], also=(*rules[0].also, *later))
    if rule.also and rule.when:  # Does the case govern the later sentences too?
        return uncompiled("repeatability", text)
    needs = needs_of_rule(rule)
    return m.Meaning(state="outside" if needs else "compiled", needs=needs, rule=rule)


def _certain_part(text: str) -> m.Meaning:
    """Compiles what is certain in "so oft zu wiederholen, wie <outside facts>": at least once."""
    meaning = uncompiled("repeatability", text)
    outside = replace(meaning, state="outside", needs=meaning.needs or "business")
    if _AS_MANY_AS_EXIST.search(text):  # There may be none.
        return outside
    if _SO_OFTEN.match(text) or _PER_REQUEST.match(text):
        return replace(outside, rule=m.Repeat(least=1, needs=outside.needs))
    return outside if _ONCE_EACH.search(text) else meaning


def _only_key(rule: m.Repeat) -> bool:
    return rule.each is not None and rule.per is None


def _has_room_for(rule: m.Repeat, keyed: m.Repeat) -> bool:
    """Whether the segments that the rule counts by have the key where the row has it."""
    if rule.each or not (rule.per and keyed.key and keyed.key.path):
        return False
    return rule.per.steps[-1].tag == keyed.key.path.steps[-1].tag


def _meeting(
    rule: m.Repeat | None, cited: str, parse: Parse, others: Mapping[int, str]
) -> m.Repeat | None:
    """Limits a count to the groups that meet the cited conditions, as in "für jede SG8 SEQ+Z01, bei
    der die Bedingung [199] erfüllt ist".
    """
    numbers = tuple(map(int, re.findall(r"\d{1,4}", cited)))
    tests = tuple(filter(None, (case_of(others.get(number, ""), parse) for number in numbers)))
    if rule is None or rule.per is None or len(rule.per.steps) > 1 or len(tests) < len(numbers):
        return None
    (step,) = rule.per.steps
    per = replace(rule.per, steps=(replace(step, having=(*step.having, *tests)),))
    return replace(rule, per=per, meets=numbers)


def case_of(wording: str, parse: Parse) -> m.Test | None:
    """Returns the test of a wording that says when something applies, and demands nothing."""
    meaning = parse("requirement", wording)
    if meaning is None or meaning.demand or isinstance(meaning.rule, m.Repeat):
        return None
    return meaning.rule


def _sentence(text: str, parse: Parse, others: Mapping[int, str]) -> m.Repeat | None:
    if parts := _CITING.fullmatch(text):
        return _meeting(_sentence(parts[1], parse, {}), parts[2], parse, others)
    case = ""
    if parts := _CASE_FIRST.fullmatch(text):
        case, text = parts.groups()
    elif parts := _CASE_LAST.fullmatch(text):
        text, case = parts.groups()
    text = _LABEL.sub(r"\1 ", text)
    meaning = None if "(" in text else parse("repeatability", text)
    if meaning is None or not isinstance(meaning.rule, m.Repeat):
        return None
    if not case:
        return meaning.rule
    when = case_of(case, parse) or case_of(f"{case} vorhanden", parse)
    return _conditional(meaning.rule, when) if when else None


def _conditional(rule: m.Repeat, case: m.Test) -> m.Repeat | None:
    if rule.per and isinstance(case, m.Present) and case.path.within:
        # "für jede ID aus STS+E01, wenn im selben STS+E01 ...": only those count.
        each, narrowed = rule.per.steps[0], case.path.steps[0]
        if narrowed.tag == each.tag:
            same = len(case.path.steps) == 1 and narrowed.values[:-1] == each.values
            return replace(rule, per=m.Path(steps=(narrowed,))) if same else None
    return replace(rule, when=_in_group(case))


def _in_group(case: m.Test) -> m.Test:
    """Widens a test from the segment to its group.

    A row is judged at its group, so "dasselbe RFF" is an RFF of that group.
    """
    match case:
        case m.Not(of=inner):
            return m.Not(of=_in_group(inner))
        case m.Present(path=m.Path(within="segment") as path) if path.steps[0].tag not in _AROUND:
            return replace(case, path=replace(path, within="group"))
    return case
