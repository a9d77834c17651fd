"""Rules for the part that the message decides of a wording that does not compile as a whole.

Such a condition keeps its class, and is undecided wherever the rest matters.
"""

import re

from msgspec.structs import replace

from miggen.ahb.conditions import model as m
from miggen.ahb.conditions.repeat_compiler import Parse, case_of

_IF_THEN = re.compile(r"(Wenn .*?),? dann (?:ist|sind) nur .*")
_ALL_BUT = re.compile(r"(?:Bis auf|Außer) de[mn] Code (\w+) sind alle Codes aus [^,.]* erlaubt\.?")
_AND = re.compile(r"([Ww]enn .*? vorhanden(?: ist)?),? und ")
_LISTED = re.compile(
    r"([Ww]enn .*? DE ?\d{4}(?: \([^()]*\))?) (?:mit )?ein(?:em)? (?:Mess|Antwort)?"
    r"(?:[Pp]rodukt(?:-Code)?|[Cc]ode)\b.*\b(?:Codeliste|Cluster)"
)
"""A code from a list is present only if its data element is filled."""
_NOT_ONLY_AND = re.compile(r"\b(?:oder|bzw|nicht|kein\w*|muss|darf|dann|anzugeben)\b")
_WORKING_DAYS = re.compile(
    r"(?:Der )?Wert (muss mindestens|darf maximal) (\d{1,3}) (?:WT|Werktage) nach (.*) liegen\.?"
)
_COMPOSED_DATE = re.compile(
    r"Sich ergebendes Datum\b.* aus DTM.* und DTM.* muss (?:>=?|≥) (.*) sein\.?"
)


def with_partial_rule(meaning: m.Meaning, text: str, parse: Parse) -> m.Meaning:
    if meaning.rule is not None:
        return meaning
    if meaning.needs is None:
        return replace(meaning, rule=_in_a_later_year(text, parse))
    rest = m.Unknown(needs=meaning.needs, source=meaning.source)
    if (parts := _IF_THEN.fullmatch(text)) and (case := case_of(parts[1], parse)):
        return replace(meaning, demand=True, rule=m.If(case=case, then=rest))
    if parts := _ALL_BUT.fullmatch(text):
        return replace(meaning, rule=m.All(of=(m.Value(op="not-in", values=(parts[1],)), rest)))
    if (parts := _WORKING_DAYS.fullmatch(text)) and (start := _time(parts[3], parse)):
        # So many working days are at least so many days.
        bound = m.Compare(op=">=", right=start, plus=int(parts[2]))
        if parts[1] == "muss mindestens":
            return replace(meaning, rule=m.All(of=(bound, rest)))
        return replace(meaning, rule=m.Any(of=(replace(bound, op="<="), rest)))
    if not meaning.demand and not _NOT_ONLY_AND.search(text):
        if (parts := _AND.match(text)) and (case := case_of(parts[1], parse)):
            return replace(meaning, rule=m.All(of=(case, rest)))
        if (parts := _LISTED.match(text)) and (case := case_of(f"{parts[1]} vorhanden", parse)):
            return replace(meaning, rule=m.All(of=(case, rest)))
    return meaning


def _in_a_later_year(text: str, parse: Parse) -> m.Test | None:
    """A date whose day stands in one DTM and whose year in this one lies after any earlier year."""
    parts = _COMPOSED_DATE.fullmatch(text)
    if not (parts and (other := _time(parts[1], parse))):
        return None
    year = replace(other, field=replace(other.field, part="CCYY"))
    later = m.Compare(left=m.Read(field=m.Field(part="CCYY")), op=">", right=year)
    return m.Any(of=(later, m.Unknown(needs="wording", source="the day within its year")))


def _time(words: str, parse: Parse) -> m.Read | None:
    """Returns the time that some words name, as in "Wert aus DTM+137 DE2380"."""
    meaning = parse("requirement", f"Der Wert muss ≥ {words} sein")
    rule = meaning.rule if meaning else None
    if isinstance(rule, m.Compare) and rule.right.field == m.Field(element="2380"):
        return rule.right
    return None
