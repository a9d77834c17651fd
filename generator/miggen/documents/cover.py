"""What a guide's first page says about it: kind, message type, version and edition."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from itertools import islice

from miggen.base.kinds import KINDS, CoverText
from miggen.base.source import Transcription
from miggen.base.versions import VERSION
from miggen.errors import NoGuideError

_COVER_LINES = 40
_LONGEST_TITLE = 100
_MARKUP = re.compile(r"<[^<>]*>|!\[[^\]]*\]\([^)]*\)|[*#|]")
_TYPE = re.compile(r"(?<![A-Z])[A-Z]{6}(?=Nachricht|Anwendung|\b)")
_CAPTION = re.compile(r"(?:Version|Autor|Stand(?: MIG)?|[\w ]*datum) ?:")
_MONTHS = ("jan", "feb", "mär", "apr", "mai", "jun", "jul", "aug", "sep", "okt", "nov", "dez")
_DATE = re.compile(r"(\d{1,2})\. ?(?:(\d{1,2})\.|([A-Za-zä]{3})[a-z]*\.?) ?(\d{4})")
_ISO_DATE = re.compile(r"(?:^|(?<=: ))(\d{4})-?(\d\d)-?(\d\d)(?!\d)")


@dataclass(frozen=True, slots=True)
class Cover:
    """What the first page says. A field that it does not give is empty."""

    kind: str
    """A key of `KINDS`."""
    message_type: str
    version: str
    edition: str
    title: str
    assembled: bool = False
    transcribed: Transcription | None = None
    odd_date: str = ""
    """The line with the cover's only date, where no label says that it is the edition's."""

    def dated(self) -> "Cover":
        """Returns the cover with `odd_date` as its edition, unless it has an edition already."""
        return replace(self, edition=self.edition or parse_date(self.odd_date))


def read_cover(lines: Iterable[str]) -> Cover:
    cover = _cover_lines(lines)
    text = "\n".join(cover)
    titles = [line for line in cover if len(line) <= _LONGEST_TITLE]
    version = re.search(rf"^Version ?:?\s*({VERSION.pattern})", text, re.MULTILINE)
    kind, heading = _kind_and_title(CoverText(text, titles, version is not None))
    found = _TYPE.search(heading) or _TYPE.search(text)
    message_type = found[0] if found and KINDS[kind].per_type else ""
    # A first edition may still carry the Stand of the file that it was made from.
    edition = max(_date_after("Stand", text), _date_after("datum", text))
    return Cover(
        kind=kind,
        message_type=message_type,
        version=version[1] if version else "",
        edition=edition,
        title=mig_title(message_type, text) if kind == "mig" else heading,
        assembled="assembled" in text.lower(),
        odd_date="" if edition else _only_date(titles),
    )


def _kind_and_title(cover: CoverText) -> tuple[str, str]:
    for key, kind in KINDS.items():
        if (title := kind.title_on(cover)) is not None:
            return key, title
    raise NoGuideError(
        "not a guide: its cover names no Nachrichtenbeschreibung (MIG) "
        "or Anwendungshandbuch (AHB) with a version"
    )


def complete_from_footers(cover: Cover, text: str) -> Cover:
    """Fills in a missing version and Stand from the page footers of a text."""
    footers = "\n".join(line for line in text.splitlines() if re.search(r"Stand ?:|Seite ?:", line))
    pattern = rf"(?:{cover.message_type}\W{{1,3}}|Version: ?)({VERSION.pattern})"
    dates = [parse_date(found[0]) for found in _DATE.finditer(footers)]
    return replace(
        cover,
        version=cover.version or _most_common(re.findall(pattern, footers)),
        edition=cover.edition or _most_common(dates),
    )


def mig_title(message_type: str, cover: str = "") -> str:
    sector = re.search(r"Nachrichtenbeschreibung\W{1,4}(Strom|Gas)\b", cover)
    return f"{message_type} Nachrichtenbeschreibung" + (f" {sector[1]}" if sector else "")


def parse_date(text: str) -> str:
    """Returns the first date, such as `23.05.2013` or `23. Mai 2013`, as YYYY-MM-DD, or else ""."""
    match = _DATE.search(_ISO_DATE.sub(r"\3.\2.\1", text))
    if match is None:
        return ""
    day, month, month_name, year = match.groups()
    try:
        number = int(month) if month else _MONTHS.index(month_name.lower()) + 1
        return date(int(year), number, int(day)).isoformat()
    except ValueError:
        return ""


def _cover_lines(lines: Iterable[str]) -> list[str]:
    plain = (" ".join(_MARKUP.sub(" ", line).split()) for line in lines)
    cover = []
    for line in islice(_with_values(filter(None, plain)), _COVER_LINES):
        cover.append(line)
        if line.startswith("Autor") and any(above.startswith("Version") for above in cover):
            break
    return cover


def _with_values(lines: Iterator[str]) -> Iterator[str]:
    """Joins each caption with its value. Some converters list all captions before all values."""
    captions: list[str] = []
    for line in lines:
        if _CAPTION.fullmatch(line):
            captions.append(line)
        else:
            yield f"{captions.pop(0)} {line}" if captions else line


def _date_after(word: str, text: str) -> str:
    match = re.search(rf"{word} ?:?\s*({_DATE.pattern})", text)
    return parse_date(match[1]) if match else ""


def _only_date(cover: Sequence[str]) -> str:
    lines = [line for line in cover if parse_date(line) and "Seite" not in line]
    dates = {parse_date(found[0]) for line in lines for found in _DATE.finditer(line)}
    return lines[0] if lines and len(dates) <= 1 else ""


def _most_common(values: Sequence[str]) -> str:
    return next((value for value, _ in Counter(filter(None, values)).most_common(1)), "")
