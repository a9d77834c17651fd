"""Reads the trees of an EBD from JSON files, one for each, as the tool ebdamame writes them."""

import hashlib
from datetime import date
from pathlib import Path

import msgspec
from msgspec import Struct

from miggen.base.source import Source, Transcription
from miggen.base.versions import VERSION
from miggen.ebd.draft import NAME, Draft, DraftRow, Section, one_line, process_of, titles_in
from miggen.errors import GuideError

_TITLE = "Entscheidungsbaum-Diagramme und Codelisten für die Antwortnachrichten"


class _Release(Struct, frozen=True):
    version: str
    release_date: date


class _Metadata(Struct):
    ebd_code: str
    ebd_name: str
    chapter: str
    section: str
    role: str
    remark: str | None = None
    release_information: _Release | None = None


class _Check(Struct):
    result: bool | None
    subsequent_step_number: str | None


class _Result(Struct):
    check_result: _Check
    result_code: str | None
    note: str | None


class _Step(Struct):
    step_number: str
    description: str
    sub_rows: list[_Result]


class _File(Struct):
    metadata: _Metadata
    rows: list[_Step] | None = None


def read(folder: Path, by: str) -> tuple[Draft, Source]:
    """Reads the folder into a draft.

    The source is marked as `assembled`, so that any published file of its version replaces the
    model.
    """
    draft, digest = Draft(), hashlib.sha256()
    releases = set()
    for path in sorted(folder.glob("*.json")):
        try:
            file = msgspec.json.decode(path.read_bytes(), type=_File)
        except (OSError, msgspec.DecodeError, UnicodeDecodeError) as error:
            raise GuideError(f"{path}: not the transcription of a tree: {error}") from error
        if not NAME.fullmatch(file.metadata.ebd_code):
            raise GuideError(f"{path}: {file.metadata.ebd_code!r} is not the name of a tree")
        digest.update(msgspec.json.encode(file))
        releases.add(file.metadata.release_information)
        draft.sections += _sections(file, path.name)
    found = [release for release in releases if release and VERSION.fullmatch(release.version)]
    if len(found) != 1:
        raise GuideError(
            f"{folder}: expected the trees of one edition, found {len(found)} editions"
        )
    version, edition = found[0].version, found[0].release_date.isoformat()
    return draft, Source(
        title=_TITLE,
        version=version,
        edition=edition,
        form="docx",
        sha256=digest.hexdigest(),
        assembled=True,
        transcribed=Transcription(by=by, original=f"EBD {version}, Stand {edition}"),
    )


def _sections(file: _File, place: str) -> list[Section]:
    """Returns the sections of one file.

    For a tree without a table, the file's remark holds the headings and paragraphs that follow the
    tree.
    """
    about = file.metadata
    remarks = [line for line in map(one_line, (about.remark or "").splitlines()) if line]
    lists = [name for line in remarks for name, _ in titles_in(line) if not name.startswith("E_")]
    rows = [_row(step, result, place) for step in file.rows or () for result in step.sub_rows]
    role = "" if about.role == "N/A" else about.role
    process = process_of(about.chapter, about.section)
    titles = titles_in(about.ebd_name) or titles_in(f"{about.ebd_code}_{about.ebd_name}")
    return [Section(name, title, process, role, remarks, lists, rows) for name, title in titles]


def _row(step: _Step, result: _Result, place: str) -> DraftRow:
    check = result.check_result
    following = check.subsequent_step_number or ""
    return DraftRow(
        place,
        code=result.result_code or "",
        note=result.note or "",
        step=step.step_number.rstrip("*"),
        result={True: "ja", False: "nein", None: ""}[check.result],
        next_step=following if following.isdigit() else "",
        question=step.description if result is step.sub_rows[0] else "",
    )
