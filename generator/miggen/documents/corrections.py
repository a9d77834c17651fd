"""Corrections: data beside the model that mends one edition of a guide.

See docs/internals/guides.md.

This module loads them, and applies those to the cover and to the lines of a text.
`find_corrections` tells which are for a file, and `carrying` takes them along to its successor.
`miggen.mig.correct` applies those to the tables of a MIG, and `miggen.ahb.correct` those
to the tables and conditions of a handbook.
"""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from miggen.base import jsonfile
from miggen.base.jsonfile import Record
from miggen.documents.cover import Cover
from miggen.errors import GuideError, MiggenError

FORMAT = 1

_COVER = re.compile(r"cover (message_type|version|edition|title)")
_LINE = re.compile(r"line (\d+)")


class Correction(Record, frozen=True, kw_only=True):
    """One replacement in a guide. It is refused unless `old` is what stands at `place`."""

    place: str
    old: str
    new: str
    reason: str
    page: int | None = None
    occurrence: tuple[int, int] | None = None
    """Finds a line that has moved: `(2, 5)` is the second of the five lines that hold `old`."""


class CorrectionsFile(Record, frozen=True, kw_only=True):
    """All corrections for one edition in one form, as made on the file with this SHA-256."""

    format: int
    source: str = ""
    """Says to people which file the hash stands for."""
    sha256: str
    guide: str = ""
    """The `edition_label`. Without it, the model that was read from the file tells it."""
    model_labelled: bool = False
    """A language model made them, which the header of a MIG's module then says."""
    inherits: bool = True
    """The first build of the edition adds the corrections of its predecessor, and ends this."""
    corrections: tuple[Correction, ...]


class MisfitError(GuideError):
    """Corrections that do not apply, each with the reason."""

    def __init__(self, misfits: Sequence[tuple[Correction, str]]) -> None:
        super().__init__(*(refusal(correction, why) for correction, why in misfits))
        self.misfits = misfits

    def __reduce__(self) -> tuple[type["MisfitError"], tuple[object]]:
        return MisfitError, (self.misfits,)


def files_of_corrections(folder: Path) -> dict[Path, CorrectionsFile]:
    """Loads all files of corrections in a folder like `extracted/`."""
    return {path: _load(path) for path in sorted(folder.glob("*/corrections/*.json"))}


def model_labelled(
    folders: Sequence[Path], unwritten: Sequence[CorrectionsFile] = ()
) -> dict[str, int]:
    """Returns how many model-labelled corrections a source file has, by its SHA-256 and its
    edition.

    The first folder with corrections for it counts, and before that a file which this run is
    about to write. Extraction reports a file that is damaged.
    """
    files = []
    for folder in reversed(folders):
        for path in sorted(folder.glob("*/corrections/*.json")):
            with suppress(GuideError):
                files.append(_load(path))
    return {
        key: len(file.corrections) if file.model_labelled else 0
        for file in (*files, *unwritten)
        for key in filter(None, (file.sha256, file.guide))
    }


def _load(path: Path) -> CorrectionsFile:
    try:
        return jsonfile.load(path, CorrectionsFile, FORMAT, "a file of corrections")
    except MiggenError as error:
        raise GuideError(str(error)) from error


def correct_cover(cover: Cover, corrections: Sequence[Correction]) -> Cover:
    for correction in corrections:
        if field := cover_field(correction):
            found = getattr(cover, field)
            if found != correction.old:
                raise MisfitError([(correction, f"the guide has {found!r}")])
            cover = replace(cover, **{field: correction.new})  # type: ignore[arg-type]
    return cover


def correct_text(text: str, corrections: Sequence[Correction]) -> str:
    """Mends the lines of a text guide before it is read."""
    lines = text.split("\n")
    problems = []
    for correction in corrections:
        if (number := line_of(correction)) is not None:
            index = number - 1
            line = lines[index] if 0 <= index < len(lines) else None
            if line is None or line.count(correction.old) != 1:
                problems.append((correction, f"it must occur once in the line {line!r}"))
            elif "\n" in correction.new:
                problems.append((correction, "the new text holds a line break"))
            else:
                lines[index] = line.replace(correction.old, correction.new)
    if problems:
        raise MisfitError(problems)
    return "\n".join(lines)


def cover_field(correction: Correction) -> str | None:
    match = _COVER.fullmatch(correction.place)
    return match[1] if match else None


def line_of(correction: Correction) -> int | None:
    match = _LINE.fullmatch(correction.place)
    return int(match[1]) if match else None


def corrected_lines(corrections: Sequence[Correction]) -> set[int]:
    return {number for number in map(line_of, corrections) if number is not None}


def is_applied_before_reading(correction: Correction, *, has_lines: bool) -> bool:
    """Tells whether `correct_cover` or `correct_text` applies it, and not a reader of tables."""
    place = correction.place
    return bool(_COVER.fullmatch(place) or (has_lines and _LINE.fullmatch(place)))


def refusal(correction: Correction, why: str) -> str:
    """Returns the error text for a correction that does not apply."""
    return f"the correction of {correction.old!r} at {correction.place!r} does not apply: {why}"
