"""Corrections: data beside the model that mends one source file. See docs/guides.md.

This module finds them, and applies those to the cover and to the lines of a text.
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


class CorrectionsFile(Record, frozen=True, kw_only=True):
    """All corrections for the source file with this SHA-256."""

    format: int
    source: str = ""
    """Says to people which file the hash stands for."""
    sha256: str
    model_labelled: bool = False
    """A language model made them, which the header of a MIG's module then says."""
    corrections: tuple[Correction, ...]


def find_corrections(sha256: str, folders: Sequence[Path]) -> tuple[Correction, ...]:
    """The corrections for a source file, from the first of the folders that has any."""
    for folder in folders:
        files = {path: _load(path) for path in sorted(folder.glob("*/corrections/*.json"))}
        paths = [path for path, file in files.items() if file.sha256 == sha256]
        if len(paths) > 1:
            raise GuideError(f"{paths[0]} and {paths[1]} correct the same file; merge them")
        if paths:
            return files[paths[0]].corrections
    return ()


def model_labelled(folders: Sequence[Path]) -> dict[str, int]:
    """How many model-labelled corrections a source file has, by its SHA-256.

    The first folder with corrections for it counts. Extraction reports a file that is damaged.
    """
    counts = {}
    for folder in reversed(folders):
        for path in sorted(folder.glob("*/corrections/*.json")):
            with suppress(GuideError):
                file = _load(path)
                counts[file.sha256] = len(file.corrections) if file.model_labelled else 0
    return counts


def _load(path: Path) -> CorrectionsFile:
    try:
        return jsonfile.load(path, CorrectionsFile, FORMAT, "a file of corrections")
    except MiggenError as error:
        raise GuideError(str(error)) from error


def correct_cover(cover: Cover, corrections: Sequence[Correction]) -> Cover:
    for correction in corrections:
        if match := _COVER.fullmatch(correction.place):
            found = getattr(cover, match[1])
            if found != correction.old:
                raise GuideError(refusal(correction, f"the guide has {found!r}"))
            cover = replace(cover, **{match[1]: correction.new})  # type: ignore[arg-type]
    return cover


def correct_text(text: str, corrections: Sequence[Correction]) -> str:
    """Mends the lines of a text guide before it is read."""
    lines = text.split("\n")
    problems = []
    for correction in corrections:
        if match := _LINE.fullmatch(correction.place):
            index = int(match[1]) - 1
            line = lines[index] if 0 <= index < len(lines) else None
            if line is None or line.count(correction.old) != 1:
                problems.append(refusal(correction, f"it must occur once in the line {line!r}"))
            elif "\n" in correction.new:
                problems.append(refusal(correction, "the new text holds a line break"))
            else:
                lines[index] = line.replace(correction.old, correction.new)
    if problems:
        raise GuideError(*problems)
    return "\n".join(lines)


def corrected_lines(corrections: Sequence[Correction]) -> set[int]:
    return {int(match[1]) for c in corrections if (match := _LINE.fullmatch(c.place))}


def is_applied_before_reading(correction: Correction, *, has_lines: bool) -> bool:
    """Whether it is one for `correct_cover` or, in a form that has lines, for `correct_text`."""
    place = correction.place
    return bool(_COVER.fullmatch(place) or (has_lines and _LINE.fullmatch(place)))


def refusal(correction: Correction, why: str) -> str:
    """The error text for a correction that does not apply."""
    return f"the correction of {correction.old!r} at {correction.place!r} does not apply: {why}"
