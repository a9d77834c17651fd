"""Finds the file of corrections that belongs to a guide, however the guide's file was saved.

The corrections certainly belong to it if their SHA-256 is that of the file, or that of the same
text saved in another way. Failing that, corrections for the same edition in the same form are taken
as far as they fit.
"""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

import msgspec

from miggen.base.kinds import KINDS
from miggen.base.source import Source, edition_label
from miggen.base.versions import VERSION
from miggen.documents.corrections import (
    Correction,
    CorrectionsFile,
    correct_cover,
    files_of_corrections,
    line_of,
    refusal,
)
from miggen.documents.cover import Cover
from miggen.documents.moved_lines import counted_line, locate
from miggen.documents.resaved_text import as_saved_before, with_form_feeds
from miggen.errors import GuideError


@dataclass(frozen=True, slots=True)
class Match:
    """The corrections for one guide, with the numbers that its lines have in the file at hand."""

    sha256: str
    """The hash of the file, or of the same text as it was saved when it was corrected."""
    corrections: tuple[Correction, ...] = ()
    warnings: tuple[str, ...] = ()
    made_for_another: Path | None = None
    """The corrections' file, if it is known to share only the edition with the guide."""
    corrected_as: str = ""


@dataclass(frozen=True, slots=True)
class _Candidate:
    path: Path
    file: CorrectionsFile
    folder: int
    edition: str
    """Empty if neither the file nor a model in its folder says."""


class _Model(msgspec.Struct):
    source: Source


def match(sha256: str, cover: Cover, form: str, text: str | None, folders: Sequence[Path]) -> Match:
    """Finds the corrections for a guide. `text` is its content, if it is a text file."""
    candidates = [
        each
        for each in _candidates(folders)
        if each.file.sha256 == sha256 or not each.edition or _is_for(each, cover, form)
    ]
    chosen, lines = _proven(candidates, sha256, text)
    if chosen:
        moved = (_moved(one, lines) or one for one in chosen.file.corrections)
        return Match(chosen.file.sha256, tuple(moved), _passed_over(candidates, chosen, cover))
    chosen = next((each for each in candidates if each.edition), None)
    warnings = _passed_over(candidates, chosen, cover)
    if chosen is None:
        return Match(sha256, warnings=warnings)
    lines = present_lines(text or "", chosen.file.corrections)
    placed = [(one, _moved(one, lines)) for one in chosen.file.corrections]
    lost = (refusal(one, "no line is certain to be that one") for one, now in placed if not now)
    return Match(
        sha256,
        tuple(now for _, now in placed if now),
        (*warnings, *(misfit_warning(chosen.path, problem) for problem in lost)),
        chosen.path,
        "" if chosen.file.guide else chosen.file.sha256,
    )


def misfit_warning(path: Path, problem: str) -> str:
    return f"{problem} ({path} was made for another file of this edition)"


def editions(folders: Sequence[Path]) -> list[str]:
    """Returns the edition that each file of corrections is for, as `match` sees it.

    A damaged file gives nothing here, and is reported when a guide is extracted.
    """
    with suppress(GuideError):
        return [each.edition for each in _candidates(folders)]
    return []


def _candidates(folders: Sequence[Path]) -> Iterator[_Candidate]:
    for index, folder in enumerate(folders):
        for path, file in files_of_corrections(folder).items():
            yield _Candidate(
                path, file, index, file.guide or _edition_by_model(folder, file.sha256)
            )


def _edition_by_model(folder: Path, sha256: str) -> str:
    for path in sorted(folder.glob("*/*.json")):
        if (source := source_in(path)) and sha256 in (source.sha256, source.corrected_as):
            return edition_label(source, source.form)
    return ""


def source_in(model: Path) -> Source | None:
    """Returns what a stored model was read from, or `None` if the file is not a model."""
    try:
        status = model.stat()
        return _source(model.absolute(), status.st_mtime_ns, status.st_size)
    except OSError:
        return None


@lru_cache(maxsize=1024)
def _source(path: Path, _changed: int, _size: int) -> Source | None:
    try:
        return msgspec.json.decode(path.read_bytes(), type=_Model).source
    except (msgspec.DecodeError, UnicodeDecodeError):  # A ledger, or reported where it is needed.
        return None


def _is_for(candidate: _Candidate, cover: Cover, form: str) -> bool:
    for one in candidate.file.corrections:
        with suppress(GuideError):
            cover = correct_cover(cover, [one])
    return candidate.edition == edition_label(cover.dated(), form)


def _proven(
    candidates: list[_Candidate], sha256: str, text: str | None
) -> tuple[_Candidate | None, Mapping[int, int] | None]:
    """Finds the corrections whose SHA-256 fits, in the first folder that has any.

    If the text was saved in another way, it also returns the present number of each line.
    """
    for folder in sorted({each.folder for each in candidates}):
        here = [each for each in candidates if each.folder == folder]
        hashes = {each.file.sha256 for each in here}
        known, lines = sha256, None
        if sha256 not in hashes and text and (found := as_saved_before(text, hashes)):
            known, lines = found
        same = [each for each in here if each.file.sha256 == known]
        if len(same) > 1:
            raise GuideError(f"{same[0].path} and {same[1].path} correct the same file; merge them")
        if same:
            return same[0], lines
    return None, None


def present_lines(text: str, corrections: Sequence[Correction]) -> dict[int, int]:
    """Maps the number of each corrected line to its number in this text, as far as it is found."""
    wanted: dict[int, list[str]] = {}
    counted = {}
    marked = with_form_feeds(text)
    for one in corrections:
        if (number := line_of(one)) is not None:
            wanted.setdefault(number, []).append(one.old)
            if one.occurrence and (line := counted_line(marked, one.old, one.occurrence)):
                counted[number] = line
    return counted if len(counted) == len(wanted) else locate(text, wanted) | counted


def _moved(correction: Correction, lines: Mapping[int, int] | None) -> Correction | None:
    if lines is None or (number := line_of(correction)) is None:
        return correction
    if number not in lines:
        return None
    return msgspec.structs.replace(correction, place=f"line {lines[number]}")


def _passed_over(
    candidates: list[_Candidate], chosen: _Candidate | None, cover: Cover
) -> tuple[str, ...]:
    """Warns of unused files that may be for this guide, unless the user's own replace them."""
    warnings = []
    for each in candidates:
        if each is chosen or (chosen and each.folder > chosen.folder):
            continue
        if each.edition and chosen:
            warnings.append(f"{each.path} is for this edition too, and yields to {chosen.path}")
        elif _may_be_for(each, cover) and not (chosen and chosen.folder == each.folder):
            warnings.append(
                f"{each.path} is not applied: it names another SHA-256, and no edition. "
                "If it is meant for this guide, give it this file's"
            )
    return tuple(warnings)


def _may_be_for(candidate: _Candidate, cover: Cover) -> bool:
    """Guesses from its folder, its name and its `source` whether a file is meant for this guide."""
    folder = candidate.path.parent.parent.name
    versions = VERSION.findall(f"{candidate.path.stem} {candidate.file.source}")
    is_near = folder.lower() == (KINDS[cover.kind].folder or cover.message_type.lower())
    is_near |= bool(cover.message_type) and cover.message_type in candidate.file.source
    return is_near and (not versions or cover.version in versions)
