"""Compiles the wordings that speak of the message which the checked one answers.

Such a wording has a frame, such as "Wenn ... in der Anfrage vorhanden war". The part that names a
segment is compiled by the grammar. A wording with any other word is left to the caller.
"""

import re

from msgspec.structs import replace

from ediwire.ahb.predicates import RequestTest
from miggen.ahb.conditions import model as m
from miggen.ahb.conditions.code_lists import Case

_TYPE = r"(?P<type>[A-Z]{6})"
_REQUEST = (
    r"(?:der )?(?:Anfrage|A[nb]meldung|Änderungsmeldung|Ursprungsrechnung"
    rf"|zu stornierende[nr] Rechnung|ursprüngliche[nr] Nachricht)(?: \({_TYPE}\))?"
)
_THERE = r"(?:vorhanden|gefüllt)(?: ist| war)?"
_IF = r"(?:[Nn]ur, )?(?:[Ww]enn|[Ss]ofern)"
_CITED = r"aus der Anfragen?nachricht aus SG\d+ RFF\+TN DE1154(?: \(+[^+]*\))?"
_PERIODS = (
    r"Zeitraum-ID (?:vom|aus dem) DE(?P<element>\d{4}) (?:aus einem passenden|der) (?P<at>.*?)"
)
_ASKED = r"(?:angefordert|angefragt|reklamiert)(?: wurde)?"
_LIST = r"(?:in )?der Codeliste der Konfigurationen (?:aus dem|im) Kapitel (?P<chapter>[\d.]*\d)"
_ROW = rf'{_LIST}(?: "[^"]*"| mit dem (?P<column>\w+) "(?P<cell>[^"]*)")?'
_ORDERED = (
    r"Wenn (?:bei der Bestellung|es sich um die Antwort auf eine Bestellung handelt,? in der)"
    rf" (?:das \w+produkte?n? (?P<code>\d{{13}})|ein \w+produkt {_ROW}) bestellt wurde"
)
_ASKED_FOR = (
    rf"Wenn in der Anfrage(?: nach Werten)? ein \w+produkt enthalten war, das {_ROW} enthalten ist"
)
_NUMBERS = (
    rf"Vorgangsnummer aus (?P<at>IDE) DE(?P<element>\d{{4}}) der {_TYPE} mit BGM\+(?P<bgm>\w+)",
    rf"Dokumentennummer aus (?P<at>BGM)\+(?P<bgm>\w+) DE(?P<element>\d{{4}}) der {_TYPE}",
)
_FRAMES: dict[str, RequestTest] = {
    rf"{_IF} (?:das Angebot )?per {_TYPE} {_ASKED}": "exists",
    rf"{_IF} in {_REQUEST} {_THERE}": "has-row",
    rf"{_IF} in {_REQUEST} eine? (?P<name>[A-ZÄÖÜ]\w+) {_THERE}": "has",
    rf"{_IF} in {_REQUEST} (?P<at>.*) {_THERE}": "has",
    rf"{_IF} (?P<at>.*) in {_REQUEST} {_THERE}": "has",
    rf"Es ist die {_PERIODS} {_CITED} einzutragen": "has-value",
    rf"Segmentgruppe ist genau einmal für jede {_PERIODS} {_CITED} anzugeben": "once-each",
    rf"Segmentgruppe ist mind(?:\.|estens) einmal für jede {_PERIODS} {_CITED} anzugeben": "each",
    **dict.fromkeys(_NUMBERS, "has-value"),
}


def of_the_request(wording: str, case: Case) -> m.InRequest | None:
    """Returns what the wording asks of the request, or `None` if it says anything else."""
    text = " ".join(re.sub(r"[„“”]", '"', wording).split()).rstrip(". ")
    if found := re.fullmatch(_ORDERED, text):
        return replace(_product(found.groupdict()), message_type="ORDERS")
    if found := re.fullmatch(_ASKED_FOR, text):
        return _product(found.groupdict())
    for frame, op in _FRAMES.items():
        if found := re.fullmatch(frame, text):
            parts = found.groupdict("")
            rule = m.InRequest(
                op=op,
                message_type=parts.get("type", ""),
                document=parts.get("bgm", ""),
                name=parts.get("name", ""),
                element=parts.get("element", ""),
            )
            return _at(rule, parts["at"], case) if "at" in parts else rule
    return None


def _product(parts: dict[str, str]) -> m.InRequest:
    rule = m.InRequest(op="has-product", tag="PIA", element="7140")
    if code := parts.get("code"):
        return replace(rule, codes=(code,))
    listed = m.Listed(list="Konfigurationen", chapter=parts["chapter"])
    if parts["column"]:
        listed = replace(listed, op="is", column=parts["column"], values=(parts["cell"],))
    return replace(rule, listed=listed)


def _at(rule: m.InRequest, words: str, case: Case) -> m.InRequest | None:
    """Adds the one segment that the words name, by tag and codes, to the rule."""
    if re.fullmatch(r"[A-Z]{3}", words):
        return replace(rule, tag=words)
    found = case(f"Wenn {words} vorhanden")
    if not isinstance(found, m.Present) or len(found.path.steps) != 1:
        return None
    (step,) = found.path.steps
    plain = m.Step(group=step.group, tag=step.tag, values=step.values)
    if not step.tag or found != m.Present(path=m.Path(steps=(plain,))):
        return None
    if not all(test.field.position and test.op == "in" for test in step.values):
        return None
    return replace(rule, tag=step.tag, where=step.values)
