"""Takes apart what BDEW writes beside a code: cluster, designation, hints and the end of use."""

import re
from datetime import datetime, timedelta
from typing import NamedTuple

from miggen.ebd.draft import one_line

CLUSTERS = (
    "Ablehnung auf Kopfebene",
    "Ablehnung auf Positionsebene",
    "Ablehnung auf Summenebene",
    "Ablehnung der gesamten Liste",
    "Ablehnung",
    "Abweisung",
    "Änderung der Daten",
    "erfolgreich",
    "gescheitert",
    "keine Änderung der Daten",
    "Korrekturliste wegen Ablehnung",
    "Zustimmung",
)
"""The spelling that a model has. Each stands before any other that it starts with."""

_CLUSTER = re.compile(r"Cluster\b ?:?\s*(.*)")
_END_OF_USE = re.compile(r"Nutzungsmöglichkeit\s+Ende\s*:?\s*(.*)")
_MOMENT = re.compile(r"(\d\d?\.\d\d?\.\d{4})(?:,? (\d\d?:\d\d))?")
_HINT = re.compile(r"\b(?:Hinweise?|\w+hinweis)(?: A\*\*)? ?:|^Hinweise?\b", re.MULTILINE)
_POSSIBLE_CODE = re.compile(r"^([A-Z][A-Z\d]\d) (.+)", re.MULTILINE)
_FINITE_VERB = re.compile(
    r"\b(?:ist|sind|war|waren|wird|werden|wurden?|hat|haben|kann|können|konnten?|muss|müssen|darf"
    r"|dürfen|soll|sollen|liegt|liegen|lag|besteht|entspricht|entsprechen|passt|passen|fehlt|fehlen"
    r"|stimmt|stimmen|gibt|enthält|existiert|lehnt|teilt|übernimmt|handelt|befindet|erfolgt|nimmt"
    r"|weicht|gehört|bleibt|beginnt|endet|gilt|widerspricht|verfügt|bietet|beinhaltet)\b"
)
_MOST_WORDS_IN_A_NAME = 8


class Note(NamedTuple):
    """The parts of a tree's column Hinweis."""

    cluster: str
    designation: str
    """What the code means, without the hints that follow. It may have several lines."""
    until: str


def lines_of(text: str) -> list[str]:
    return [line for line in map(one_line, text.splitlines()) if line]


def parse(text: str) -> Note:
    """Takes a note apart. It raises `ValueError` if the end of use is neither a day nor open."""
    text = "\n".join(lines_of(text))
    end = _END_OF_USE.search(text)
    text = _END_OF_USE.sub("", text)
    cluster = ""
    if marked := _CLUSTER.match(text):
        cluster, rest = _split_cluster(marked[1])
        text = rest + text[marked.end() :]
    return Note(cluster, _HINT.split(text)[0].strip(), _last_day(end[1]) if end else "")


def _split_cluster(line: str) -> tuple[str, str]:
    """Splits the cluster from a designation that follows in the same line with a capital letter."""
    for cluster in CLUSTERS:
        if line.lower().startswith(cluster.lower()):
            rest = line[len(cluster) :].lstrip(" :.")
            if not rest or rest[0].isupper():
                return cluster, rest
    return line.rstrip(" :."), ""


def _last_day(text: str) -> str:
    """Returns the last day of use.

    BDEW gives the moment at which the use ends, so midnight belongs to the day before.
    """
    if text.startswith("offen"):
        return ""
    moment = _MOMENT.match(text)
    if moment is None:
        raise ValueError(f"expected a day or 'offen', found {text!r}")
    day = datetime.strptime(moment[1], "%d.%m.%Y").date()
    return (day - timedelta(days=moment[2] in ("00:00", "0:00"))).isoformat()


def name_in(designation: str) -> str:
    """Returns the code's name, if the designation starts with one and not with a sentence."""
    first, *others = designation.split("\n")
    is_incomplete = first.rsplit(" ", 1)[-1].islower() or _split_cluster(first)[0] in CLUSTERS
    goes_on = others and (is_incomplete or not others[0][0].isupper())
    name = as_name(designation if goes_on else first)
    is_sentence = _FINITE_VERB.search(name) or re.match("(?:Der|Die|Das|Es) ", name)
    return "" if is_sentence or len(name.split()) > _MOST_WORDS_IN_A_NAME else name


def as_name(text: str) -> str:
    """Removes a name's full stop, and the hyphens that are left from typeset line ends."""
    return re.sub(r"(?<=[a-zäöüß])-(?=[a-zäöüß]{2})", "", one_line(text)).rstrip(". ")


def possible_codes(text: str) -> list[tuple[str, str]]:
    """Returns each code that a placeholder's note lists in a line of its own, with its name."""
    return _POSSIBLE_CODE.findall("\n".join(lines_of(text)))
