"""A condition's wording, reduced to the tokens that the grammar knows.

This undoes the damage of narrow table cells, drops asides and articles, and levels synonyms and
inflection. What comes out has keywords in lower case, other words as `_Word`, segments as
`<SG4 STS+7++E02>`, data elements as `DE2380` and codes and numbers as `"Z01/Z02"`.
"""

import re
from collections.abc import Collection, Iterator

_TAGS = (
    "AGR AJT ALC BGM CAV CCI CNI COM CTA CUX DLI DOC DTM EFI EQD ERC FII FTX GEI GID GIN IDE IMD "
    "LIN LOC MOA NAD PCD PGI PIA PRI PYT QTY RFF RNG SEQ STS TAX UCD UCI UCM UCS UNB UNH UNS UNT"
).replace(" ", "|")

_SYNONYMS = {
    "": "der die das dem den des ein eine einer einem einen eines ist sind sein welche noch "
    "hier es immer jedoch somit sich insgesamt dann",
    "wenn": "sofern falls",
    "in": "im innerhalb aus von vom",
    "dies": "dieser diesem diese dieses diesen",
    "selb": "derselben demselben desselben denselben derselbe dieselbe dasselbe selben selbe "
    "gleiche gleichen gleicher gleichem identisch identischem identischen identischer",
    "vorhanden": "gefüllt befüllt angegeben enthalten enthält genannt angegebene genannte "
    "genannten angegebenen",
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

_GROUP = r"(?:SG[ ]?|DG|S)(\d{1,2})"
_SEGMENT = rf"(?:{_TAGS})(?:\+[\w+:/?.-]*\w)?"
_TOKEN = re.compile(
    rf"""(?P<reference>\b{_GROUP}\b(?:[ ,+]+{_SEGMENT}(?![\w+]))?|\b{_SEGMENT}(?![\w+]))
    |(?P<element>\bDE\ ?\d{{4}}\b)
    |(?P<date>\b\d{{1,2}}\.\d{{1,2}}\.\d{{4}}(?:\ \d{{1,2}}:\d\d)?|\b\d{{12}}\??\+\d\d)
    |(?P<shape>\bn\d\d?(?:-n\d\d?)+\b)
    |(?P<relation><=|>=|!=|[<>=])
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
        (rf"\b((?:{_TAGS})) ?\+ ?", r"\1+"),
        (r"(?<=[\w+])([+]|\??:) (?=[+:\d]|[A-Z][A-Z\d_]+\b)(?<!Wert: )(?<!Werte: )", r"\1"),
        (r"(?<=\w) (?=\?[:+]|\+[+A-Z])", ""),
        (r"\? (?=[:+])", "?"),
        (r"(?<=\d)([.-]) (?=\d|[be]\b|[A-Z]{2,3}\b(?!\+))", r"\1"),
        (r"\bn(\d+)- (?=n\d)", r"n\1-"),
        (r"\b([A-Z])_ (?=\d)", r"\1_"),
        (r"(\d-\d+(?:[-/]\d+)*), (?=\d-\d)", r"\1/"),
        (r"\b(999\d) (\d{5}) (\d{3}) (\d)\b", r"\1\2\3\4"),
        (r"\b([A-Z]\w*)- (?=[A-Z])", r"\1-"),
        (r"\b(Steuerbare|Technische)n? Ressource\b", r"\1-Ressource"),
        # Lists of segments. Their commas must not be lost, or the list would read as a path.
        (rf"/(?=(?:SG\d+ )?(?:{_TAGS})\+)", " oder "),
        (rf"(\+[\w/]+) ?, (?=(?:SG\d+ )?(?:{_TAGS})\+.*\b(?:oder|und)\b)", r"\1 & "),
    )
]

_SEASON_TABLE = re.compile(r"(Tabelle Kapitel [\d.]+) .*?\b(MES?Z)\b.*")
_ASIDE = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_BARE_REFERENCE = re.compile(rf" ?(?:{_GROUP} ?)?(?:{_TAGS}) ?\+[\w+:/ ]{{1,12}}")
_RESTRICTION = re.compile(r" ?(?:wenn|sofern|falls|außer|ausgenommen|nicht bei|nur (?:bei|wenn))\b")
_NAMES = re.compile(r"MP-ID|ID|DE|SG|ZZZ|CCYY(?:MMDD(?:HHMM)?)?|(?:MMDD)?HHMM")


def tokens(wording: str, keywords: Collection[str]) -> str:
    text = _without_asides(_SEASON_TABLE.sub(r"\1 \2", " ".join(wording.split())).lstrip("["))
    for pattern, replacement in _REWRITES:
        text = pattern.sub(replacement, text)
    text = _rejoined(text, keywords)
    return " ".join(token for token in _tokens(text, keywords) if token)


def _without_asides(text: str) -> str:
    """Drops the labels in brackets. Brackets around a segment, a number or an exception stay."""

    def kept(aside: re.Match[str]) -> str:
        inside = aside[1]
        matters = _BARE_REFERENCE.fullmatch(inside) or _RESTRICTION.match(inside)
        return f" {inside} " if matters or re.fullmatch(r"-\d+", inside) else " "

    while (shorter := _ASIDE.sub(kept, text)) != text:
        text = shorter
    return " ".join(text.split())


def _rejoined(text: str, keywords: Collection[str]) -> str:
    """Joins the halves of a known word that a line break has torn, with or without a hyphen."""

    def known(word: str) -> bool:
        word = word.lower().strip(".,:")
        return word in keywords or word in _LEVELLED

    words: list[str] = []
    for word in text.split():
        if words and not (known(words[-1]) and known(word)) and known(words[-1].rstrip("-") + word):
            word = words.pop().rstrip("-") + word
        words.append(word.replace("-", "") if known(word.replace("-", "")) else word)
    return " ".join(words)


def _tokens(text: str, keywords: Collection[str]) -> Iterator[str]:
    labelled = False
    for match in _TOKEN.finditer(text):
        token = match[0]
        if match["reference"]:
            yield "<" + re.sub(rf"^{_GROUP}[ ,+]*", r"SG\1 ", token).strip() + ">"
        elif match["element"]:
            yield token.replace(" ", "")
        elif match["date"]:
            yield "{" + token.replace("?", "") + "}"
        elif match["quoted"]:
            # Quotes hold a code or, after a segment or a code, its label.
            yield token if re.fullmatch(r'"[A-Z\d_/-]+"', token) else "" if labelled else "_Quote"
        elif match["code"] and not _NAMES.fullmatch(token) and token.lower() not in keywords:
            yield f'"{token}"'
        elif match["code"] or match["word"]:
            word = token.lower()
            yield _LEVELLED.get(word, word if word in keywords else f"_{token}")
        else:
            yield token
        labelled = bool(match["reference"] or match["code"])
