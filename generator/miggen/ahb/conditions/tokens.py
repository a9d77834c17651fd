"""A condition's wording, reduced to the tokens that the grammar knows.

This undoes the damage of narrow table cells, drops labels and articles, and levels synonyms and
inflection. What comes out has keywords in lower case, other words as `_Word`, segments as
`<SG4 STS+7++E02>`, data elements as `DE2380` and codes and numbers as `"Z01/Z02"`.
"""

import re
from collections.abc import Collection, Iterator

from miggen.ahb.conditions.brackets import GROUP, TAGS, without_labels
from miggen.ahb.conditions.joins import with_keys

_SYNONYMS = {
    "": "der die das dem den des ein eine einer einem einen eines ist sind sein welche noch "
    "dessen hier es immer jedoch somit sich insgesamt dann",
    "wenn": "sofern falls",
    "in": "im innerhalb aus von vom",
    "dies": "dieser diesem diese dieses diesen",
    "selb": "derselben demselben desselben denselben derselbe dieselbe dasselbe selben selbe "
    "gleiche gleichen gleicher gleichem identisch identischem identischen identischer "
    "übereinstimmt",
    "vorhanden": "gefüllt befüllt angegeben enthalten enthält genannt angegebene genannte "
    "genannten angegebenen vorliegt vorliegen existiert existieren aufgeführt worhanden",
    "nicht vorhanden": "fehlt fehlen",
    "und": "sowie",
    "letzten": "letzte letzter",
    "fortlaufende": "fortlaufenden fortlaufender",
    "gruppen-/artikel-id": "gruppen/artikel-id",
    "kein": "keine keiner keinem",
    "ander": "andere anderen anderes anderer anderem weitere weiteren weiteres weiterer zweite",
    "jede": "jeder jedem jeden jedes alle allen",
    "je": "pro",
    "muss": "müssen",
    "darf": "dürfen",
    "maximal": "max höchstens",
    "mindestens": "min",
    "referenziert": "verweist referenzieren",
    "segment": "segments segmentes sgement",
    "sg": "segmentgruppe",
    "de": "datenelement datenlement",
    "vorgang": "vorgangs vorganges",
    "wert": "werte wer",
    "code": "codes qualifier",
    "möglich": "möglicher mögliche",
    "nachkommastellen": "nachkommastelle",
    "vorkommastellen": "vorkommastelle",
    "stunden": "stunde",
    "monat": "monate monaten",
    "tag": "tage",
    "mp-id": "mp-ids",
    "anzugeben": "einzutragen",
    "marktlokation": "marktlokations-id malo-id",
    "netzlokation": "netzlokations-id nelo-id",
    "messlokation": "messlokations-id melo-id",
    '"1" mal': "einmal",
    '"2" mal': "zweimal",
    '"3" mal': "dreimal",
    '"4" mal': "viermal",
    '"5" mal': "fünfmal",
    '"2"': "zwei",
    '"3"': "drei",
    '"4"': "vier",
    '"5"': "fünf",
}
_LEVELLED = {word: level for level, words in _SYNONYMS.items() for word in words.split()}

_SEGMENT = rf"(?:{TAGS})(?:\+[\w+:/?.|-]*\w)?"
_TOKEN = re.compile(
    rf"""(?P<reference>\b{GROUP}\b(?:[ ,+]+{_SEGMENT}(?![\w+]))?|\b{_SEGMENT}(?![\w+]))
    |(?P<element>\bDE\ ?\d{{4}}\b)
    |(?P<date>\b\d{{1,2}}\.\d{{1,2}}\.\d{{4}}(?:,?\ \d{{1,2}}:\d\d)?|\b\d{{12}}\??\+\d\d)
    |(?P<shape>\bn\d\d?(?:-n\d\d?)*\b)
    |(?P<relation><=|>=|!=|[<>=])
    |⟦(?P<name>\d+)⟧
    |(?P<quoted>"[^"]*")
    |(?P<code>[+-]?\b[A-ZÄÖÜ\d][A-ZÄÖÜ\d_]*(?:[-/.,][A-ZÄÖÜ\d_]+)*\b(?![-/]\w))
    |(?P<word>\w+(?:[-/]+\w+)*)
    |(?P<sign>[^\s,.:;])""",
    re.VERBOSE,
)

_REWRITES = [
    (re.compile(pattern), replacement)
    for pattern, replacement in (
        (r"[„“”‚‘’]", '"'),
        ("[‐‑–−]", "-"),
        ("\u00ad ?", ""),
        ("≤", "<="),
        ("≥", ">="),
        ("≠|<>", "!="),
        (r"nicht größer(?: als)?(?= \d)|kleiner (?:oder )?gleich", "<="),
        (r"nicht kleiner(?: als)?(?= \d)|größer (?:oder )?gleich", ">="),
        (r"größer(?: als)?(?= \d)", ">"),
        (r"kleiner(?: als)?(?= \d)", "<"),
        (r"\bungleich\b", "!="),
        (r"\bzu nennen\b", "anzugeben"),
        (r"\bhöchste 1/4 Stunde im Monat\b", "Monatsmaximum"),
        (r"\b1/4 Stunde\b", "Viertelstunde"),
        (r'\bWerteart "(\w+)"', r"Werteart \1"),
        (r'\b(vor|nach) dem (letzten )?"?-"?(?= )', r"\1 \2Bindestrich"),
        (r"(Teil des Codes) (i[mn] \w+ DE\d{4}) (\w+ Bindestrich)", r"\2 \1 \3"),
        (r"\bzugehörige Artikel-ID\b", "in diesem LIN DE7140"),
        (r"\bCode der Produkteigenschaft (?=\d)", "Code "),
        (r"(?<=\b[A-Z]), (?=[A-Z](?:,| oder) )", "/"),
        (r"\b(CCI|CAV)[ =](?=[A-Z][A-Z\d]\d\b)(?!SG)", r"\1+"),
        (r"\bSG8\+(?=Z\w\w\b)", "SG8 SEQ+"),
        (r"\bein [Mm]al\b", "einmal"),
        (r"\bnur (?=eine?[mnrs]? (?!Nachricht))", "genau "),
        (r"\ban\.\.(\d+)", r"maximal \1 Stellen"),
        (r"\. Bedeutet:.*", ""),
        (r"\bbis zu\b", "maximal"),
        (r"(\d)-stellig\w*", r"\1 Stellen"),
        (r"\([A-ZÄÖÜ]\w+ (?=[<>=])", ""),
        (r"\bZeitraum ID\b", "Zeitraum-ID"),
        (r"(\+[A-Z\d]+)(?=(?:im|in|nicht|vorhanden)\b)", r"\1 "),
        (r"\bneben diesem Segment\b", "neben"),
        (r"\b([A-Z]{3})-? ?Segment\w*", r"\1"),
        # Line breaks inside segments, codes, dates and OBIS codes.
        (r" ?/ ?", "/"),
        (rf"\b((?:{TAGS})) ?\+ ?", r"\1+"),
        (r"(?<=[\w+])([+]|\??:) (?=[+:\d]|[A-Z][A-Z\d_]+\b)(?<!Wert: )(?<!Werte: )", r"\1"),
        (r"(?<=\w) (?=\?[:+]|\+[+A-Z])", ""),
        (r"\? (?=[:+])", "?"),
        (r"(?<=\d)([.-]) (?=\d|[be]\b|[A-Z]{2,3}\b(?!\+))", r"\1"),
        (r"\bn(\d+)- (?=n\d)", r"n\1-"),
        (r"\b([A-Z])_ (?=\d)", r"\1_"),
        (r"\b([A-Z]_\d{3}) (?=\d\b)", r"\1"),
        (r"(?<=\w[+/:])([A-Z]) (?=\d\d\b)|(?<=\w/)([A-Z]{2}) (?=[A-Z\d]/)", r"\1\2"),
        (r"([:/][A-Z]_\d{4}) bzw\. ([A-Z]\w\w): ?", r"\1|\2:"),
        (r"(\d-\d+(?:[-/]\d+)*), (?=\d-\d)", r"\1/"),
        (r"\b(999\d) (\d{5}) (\d{3}) (\d)\b", r"\1\2\3\4"),
        (r"\b(999\d{9}) (\d)\b", r"\1\2"),
        (r"\b(DE\d{4}) des 4\. C\d{3}\b", r"viertes \1"),
        (
            r"(?:vorhanden,? und )?(im DE\d{4}) ein Code vorhanden ist,? (?:welcher|der) nicht "
            r"der Code (\w+) ist",
            r"\1 != \2 vorhanden",
        ),
        (r"\b([A-Z]\w*)- (?=[A-Z])", r"\1-"),
        (r"\b(Steuerbare|Technische)n? Ressource\b", r"\1-Ressource"),
        # Between a segment and one inside its group, a slash is a path.
        (r"(SEQ\+\w+)/(?=(?:SG\d+ )?CCI\+)|(CCI\+[\w+]+)/(?=CAV\+)", r"\1\2 "),
        # Lists of segments. Their commas must not be lost, or the list would read as a path.
        (rf"/(?=(?:SG\d+ )?(?:{TAGS})\+)", " oder "),
        (rf"(\+[\w/]+) ?, (?=(?:SG\d+ )?(?:{TAGS})\+.*\b(?:oder|und)\b)", r"\1 & "),
    )
]

_SEASON_TABLE = re.compile(r"(Tabelle Kapitel [\d.]+) .*?\b(MES?Z)\b.*")
_TARIFFS = re.compile(
    r"(vorhanden) und es sich (?:lt\. Codeliste OBIS )?um eine OBIS mit zugeordneter Zählzeit "
    r"handelt \(Tarif: e ?= ?(\d+) ?\.\. ?(\d+)\)"
)
_CUT_OFF = re.compile(
    r"(?:\b(?:d(?:er|ie|as|e[mns])|eine?[mnrs]?|mit|i[mn]|aus|vo[mn]|welche)|[/+,:-])$"
)
# A label without its brackets, after a code or a qualified segment.
_LOOSE_LABEL = re.compile(
    r"(?<=Code [A-Z]\d\d )[a-zäöü]{5,}e [A-ZÄÖÜ][a-zäöüß]+(?= vorhanden)"
    r"|(?<=SEQ\+\w\w\w )[A-ZÄÖÜ][a-zäöüß]+daten\b"
)
_NO_LABEL = re.compile(
    r"(?!fällige|ausgerollte)[a-zäöü\d]|Anfrage|Anmeldung|Antwort|Bestellung|Ursprung|Vor(?:g|j|m)"
    r"|Summe$|Anzahl|Differenz|Hälfte|Mittelwert|Maximum|Minimum|Teil$|Codeliste|Cluster"
    r"|[A-Z]{6}$"
)
"""Unknown words that change what is meant: adjectives, sums, other messages and lists."""
_NAMES = re.compile(r"MP-ID|ID|DE|SG|ZZZ|CCYY(?:MMDD(?:HHMM)?)?|(?:MMDD)?HHMM")


def tokens(wording: str, keywords: Collection[str]) -> str:
    text = _SEASON_TABLE.sub(r"\1 \2", " ".join(wording.split())).lstrip("[")
    text, names = without_labels(_TARIFFS.sub(r"mit Tarif \2 bis \3 \1", text))
    for pattern, replacement in _REWRITES:
        text = pattern.sub(replacement, text)

    def held(label: re.Match[str]) -> str:
        names.append(label[0])
        return f"⟦{len(names) - 1}⟧"

    text = _rejoined(_LOOSE_LABEL.sub(held, text), keywords)
    found = " ".join(token for token in _tokens(text, keywords, names) if token)
    # A name belongs to the segment before it. No sentence has a place for "…".
    found = re.sub(r"(?<=\w)> \[([^\]]*)\]", r"@\1>", found)
    return with_keys(found) + (" …" if _CUT_OFF.search(text) else "")


def _rejoined(text: str, keywords: Collection[str]) -> str:
    """Joins the halves of a known word that a line break has torn, with or without a hyphen."""

    def known(word: str) -> bool:
        word = word.lower().strip(".,:")
        return word in keywords or word in _LEVELLED

    words: list[str] = []
    for word in text.split():
        if words and not (known(words[-1]) and known(word)) and known(words[-1].rstrip("-") + word):
            word = words.pop().rstrip("-") + word
        elif word.startswith("in") and _LEVELLED.get(word[2:]) == "dies":
            word = f"in {word[2:]}"
        words.append(word.replace("-", "") if known(word.replace("-", "")) else word)
    return " ".join(words)


def _tokens(text: str, keywords: Collection[str], names: list[str]) -> Iterator[str]:
    labelled = False
    for match in _TOKEN.finditer(text):
        token = match[0]
        if match["reference"]:
            yield "<" + re.sub(rf"^{GROUP}[ ,+]*", r"SG\1 ", token).strip() + ">"
        elif match["name"] and int(match["name"]) < len(names):
            yield "[" + " ".join(re.findall(r"[\w/-]+", names[int(match["name"])])) + "]"
        elif match["element"]:
            yield token.replace(" ", "")
        elif match["date"]:
            yield "{" + re.sub("[?,]", "", token) + "}"
        elif match["quoted"]:
            # Quotes hold a code or, after a segment or a code, its label.
            yield token if re.fullmatch(r'"[A-Z\d_/-]+"', token) else "" if labelled else "_Quote"
        elif match["code"] and not _NAMES.fullmatch(token) and token.lower() not in keywords:
            yield f'"{token}"'
        elif match["code"] or match["word"]:
            word = token.lower()
            unknown = f"?{token}" if _NO_LABEL.match(token) else f"_{token}"
            yield _LEVELLED.get(word, word if word in keywords else unknown)
        else:
            yield token
        labelled = bool(match["reference"] or match["code"])
