"""Compiles the wordings that speak of BDEW's code lists and of the clusters of a decision tree.

Such a wording has a frame, such as "Es sind nur ... erlaubt, die ...", around a description of a
row: its list, its chapter, and what one column holds. Every word must be accounted for, or the
wording is left to the caller. The part that names a segment is compiled by the grammar.
"""

import re
from collections.abc import Callable
from typing import Any

from msgspec.structs import replace

from miggen.ahb.conditions import model as m
from miggen.ahb.conditions.outside_sources import source_of

Case = Callable[[str], m.Test | None]
"""Compiles a wording that begins with "Wenn"."""

_NUMBER = r"Kap(?:itel|\.) ?(\d+(?:\.\d+)*)\.?"
_CONFIGURATIONS = r'"?(?:EDI@Energy )?Codeliste der Konfigurationen"?'
_ALL_OBIS_CODES = re.compile(
    rf"Es sind alle OBIS-? ?Kennzahlen gem\. (?:EDI@Energy )?Codeliste der OBIS[\w -]*? {_NUMBER}"
    r" anzugeben,? welche an der (\w+) (?:erforderlich sind|genutzt werden)"
    r"(?:, dabei muss der Mindestumfang aus Kap\. [\d.]+ eingehalten werden)?"
    rf"(?:\. Der Mindestumfang der OBIS-Kennzahlen ergibt sich [\w .-]+ {_CONFIGURATIONS})?"
)

_LISTS = {
    "Konfigurationen": r"Konfigurationen",
    "Artikel": r"(?:Artikelnummern|Gruppenartikel-) (?:und Artikel-ID|des BDEW)",
}
_FROM = r"(?:(?:in|aus) )?(?:de[mnr] ?|im )?"
_LIST = rf'{_FROM}"?(?:EDI@Energy )?Codeliste der ?(%s)"?,?'
_TITLE = r' ?"[^"]*"| (?:Standard-Mess|Konfigurations)produkte?\b.*?(?= vorhanden| erlaubt|$)'
_CHAPTER = re.compile(rf"{_FROM}{_NUMBER}(?:{_TITLE})?")
_COLUMN = r'in der (?:Spalte "([^"]+)"|"Spalte ([^"]+)"|Spalte ([\w/]+))'
_MARK = r'(?:ein(?:em)? )?"?(X|SOR)"?'
_ROW_TESTS: dict[str, str] = {
    rf"(?:{_COLUMN} )?(?:mit dem|ein \"X\" für den) entsprechenden Prüfidentifikator"
    r"(?: des Anwendungsfalls)?": "use-case",
    rf'{_COLUMN} mit {_MARK} in der Spalte "(\w+)"': "below",
    rf"{_COLUMN} (?:mit )?{_MARK}": "is",
    rf"{_MARK} {_COLUMN}": "mark first",
    rf'{_COLUMN} mit dem Wert "([^"]+)"': "is",
    rf"{_COLUMN} mit einem Code befüllt": "filled",
    rf"{_COLUMN} die ggf\. enthaltene Bedingung erfüllt": "asks-value",
    rf"in derselben Zeile wie der Produkt-Code stehen und {_COLUMN}": "has-value",
    rf"in derselben Zeile wie der Produkt-Code {_COLUMN}": "admits-value",
}
_FILLERS = re.compile(
    r"(?:[ ,]|\b(?:der|die|und|enthalten|enthält|genannt|vorhanden|aufgeführt|gekennzeichnet"
    r"|versehen|sind|ist|hat|haben|erlaubt|Bildungsvorschrift|erfüllen)\b)*"
)
_CODES = r"(?:Werte|Artikelnummern|Artikel-ID|[\w -]*?(?:[Pp]rodukte|Codes?))"
_PRODUCT = r"(?:Messprodukt|Produkt-Code|Produkt|Code)"
_DEMANDS = (
    rf"Es sind (?:weiterhin )?nur (?:die ?)?{_CODES} erlaubt, (.*)",
    r"Es sind (?:nur Werte|ausschließlich [\w -]+Codes) ((?:aus|der) .*)",
    r"Erlaubte Codes (aus .*)",
    r"Messprodukt-Code (aus .*)",
)
_OF_A_PRODUCT = (
    r"Es sind nur die Codes? der Produkteigenschaft zu dem (?P<at>.*?) erlaubt, (?P<row>.*)",
    r"Es ist nur der Wertebereich erlaubt, der zu dem (?P<at>.*?) genannten Produkt,"
    r" das (?P<row>.*)",
)
_CASES = (
    rf"Wenn (?P<at>.*?DE ?\d{{4}}(?: \([^()]*\))?) (?:mit )?ein(?:em)? {_PRODUCT}"
    r"(?: (?:genannt|angegeben|vorhanden) ist,? (?:der|das))? (?P<row>.*)",
    r"Wenn die Artikel-ID aus (?P<at>dieser .*?DE ?\d{4}) (?P<row>.*)",
)
_OR_ANY_ID = re.compile(r"(.*) oder Artikel-ID aus der Codeliste der Artikelnummern und Artikel-ID")
_POSTCODES = re.compile(r'Wenn .*DE ?3207 .*Ländercodes.*PLZ vorhanden.* ein "?X.*', re.I)

_CLUSTER = r'(?:EBD-)?Cluster "?(?P<cluster>[A-Za-zÄ][\w ]*?)"?'
_ONLY_CLUSTER = rf"nur (?:Antwortc|C)odes aus dem {_CLUSTER} ?(?:erlaubt|möglich)"
_ANSWERS = (
    rf"Es sind {_ONLY_CLUSTER}",
    rf"(?P<case>Wenn .*?),? dann sind {_ONLY_CLUSTER}",
    rf"Der hier angegebene Code des Prüfschritts muss im EBD dem {_CLUSTER} zugeordnet sein",
    rf"A-Code aus {_CLUSTER}",
    r"Es sind alle Codes aus der Codeliste [A-Z]+_\d+ erlaubt",
    rf"(?:Bis auf|Außer) de[mn] Code (?P<but>\w+) sind alle Codes aus EBD E_\d+"
    rf" im {_CLUSTER} erlaubt",
    rf"Wenn (?P<at>.*?) ein Antwortcode aus dem {_CLUSTER} vorhanden ist",
)


def all_codes_in(wording: str) -> tuple[str, str]:
    """Returns the list and the object of a wording that asks for all OBIS codes.

    Other wordings give empty texts.
    """
    found = _ALL_OBIS_CODES.fullmatch(wording.rstrip(". "))
    return (f"OBIS {found[1]}", found[2]) if found else ("", "")


def on_a_list(wording: str, case: Case) -> m.Meaning | None:
    """Compiles a wording that the message and a code list decide together."""
    text = " ".join(re.sub(r"[„“”]", '"', wording).split()).rstrip(". ")
    if not re.search(r"Codeliste|Cluster|Ländercodes", text):
        return None
    rule = _answer(text, case) or _demand(text) or _of_another_code(text, case)
    if rule is None:
        return None
    return m.Meaning(
        state="outside",
        needs="code-list",
        demand=isinstance(rule, m.If) or not text.startswith("Wenn"),
        rule=rule,
        source=source_of("code-list", text),
    )


def _first(patterns: tuple[str, ...], text: str) -> re.Match[str] | None:
    return next(filter(None, (re.fullmatch(pattern, text) for pattern in patterns)), None)


def _answer(text: str, case: Case) -> m.Test | None:
    if not (found := _first(_ANSWERS, text)):
        return None
    parts = found.groupdict()
    rule = m.Listed(list="EBD")
    if cluster := parts.get("cluster"):
        rule = replace(rule, op="is", column="Cluster", values=(cluster,))
    if "at" in parts:
        return replace(rule, code=code) if (code := _code_at(parts["at"], case)) else None
    if "case" in parts:
        return (test := case(parts["case"])) and m.If(case=test, then=rule)
    if "but" in parts:
        return m.All(of=(m.Value(op="not-in", values=(parts["but"],)), rule))
    return rule


def _demand(text: str) -> m.Test | None:
    """Compiles a wording that demands a listed code as the value being checked."""
    if either := _OR_ANY_ID.fullmatch(text):
        number = _demand(either[1])
        # Article numbers have 13 digits, and an Artikel-ID has hyphens.
        is_id = m.All(of=(m.Value(op="contains", values=("-",)), m.Listed(list="Artikel")))
        return number and m.Any(of=(is_id, m.All(of=(m.Not(of=is_id.of[0]), number))))
    found = _first(_DEMANDS, text)
    rule = _row(found[1]) if found else None
    return rule if rule and not rule.op.endswith("-value") else None


def _of_another_code(text: str, case: Case) -> m.Test | None:
    """Compiles a wording about a listed code that stands elsewhere in the message."""
    if _POSTCODES.fullmatch(text):
        return _has_postcodes()
    if not (found := _first(_OF_A_PRODUCT + _CASES, text)):
        return None
    rule, code = _row(found["row"]), _code_at(found["at"], case)
    if not (rule and code and code.path):
        return None
    if (rule.op in ("has-value", "admits-value")) == text.startswith("Wenn"):
        return None
    beside = _property_beside(code.path) if rule.op == "asks-value" else None
    return replace(rule, code=code, beside=beside)


def _property_beside(product: m.Path) -> m.Read:
    """Returns where a product's property stands. The list's heading gives CAV+ZH9, DE7110."""
    qualifier = m.Value(field=m.Field(position=(1, 1)), op="in", values=("ZH9",))
    path = m.Path(steps=(m.Step(tag="CAV", values=(qualifier,)),), within=product.within)
    return m.Read(path=path, field=m.Field(element="7110", occurrence=1))


def _has_postcodes() -> m.Test:
    """Returns the test that an address's country uses postcodes.

    For `DE` the answer is built in, so that most checks need not load the list of countries.
    """
    country = m.Field(element="3207")
    germany = m.Value(field=country, op="in", values=("DE",))
    here = m.Present(path=m.Path(steps=(m.Step(values=(germany,)),), within="segment"))
    address = m.Step(tag="NAD", values=(m.Value(field=country, op="filled"),))
    code = m.Read(path=m.Path(steps=(address,), within="segment"), field=country)
    listed = m.Listed(list="Ländercodes", op="is", code=code, column="PLZ vorhanden", values=("X",))
    return m.Any(of=(here, listed))


def _code_at(words: str, case: Case) -> m.Read | None:
    """Returns the code at a place such as "in derselben SG8 SEQ+Z79 im PIA+5 DE7140"."""
    words = re.sub(r"^dieser", "in dieser", words)
    found = case(f"Wenn {words} vorhanden")
    if not isinstance(found, m.Present) or found != m.Present(path=found.path):
        return None
    filled = [test.field for test in found.path.steps[-1].values if test.op == "filled"]
    return m.Read(path=found.path, field=filled[0]) if len(filled) == 1 else None


def _row(words: str) -> m.Listed | None:
    """Compiles words that name a list, a chapter and a column into a test on a code's row."""
    fields: dict[str, Any] = {}
    for pattern, kind in _ROW_TESTS.items():
        if found := re.search(pattern, words):
            fields, words = _row_test(kind, found), _without(found)
            break
    if found := _CHAPTER.search(words):
        fields["chapter"], words = found[1], _without(found)
    for name, title in _LISTS.items():
        if found := re.search(_LIST % title, words):
            return m.Listed(list=name, **fields) if _FILLERS.fullmatch(_without(found)) else None
    return None


def _row_test(kind: str, found: re.Match[str]) -> dict[str, Any]:
    parts = [part.strip() for part in found.groups() if part]
    match kind:
        case "use-case":
            return {"op": kind}
        case "below":
            return {"op": "is", "column": f"{parts[0]}/{parts[2]}", "values": (parts[1],)}
        case "mark first":
            return {"op": "is", "column": parts[1], "values": (parts[0],)}
    return {"op": kind, "column": parts[0], "values": tuple(parts[1:])}


def _without(found: re.Match[str]) -> str:
    return f"{found.string[: found.start()]} {found.string[found.end() :]}"
