"""Stores handbooks as JSON in `extracted/ahb/`, with a line for each row of their tables."""

import re
from pathlib import Path, PurePosixPath

from miggen.ahb.model import FORMAT, Handbook
from miggen.base import jsonfile
from miggen.errors import MiggenError

_FOLDER = "ahb"


def path_of(handbook: Handbook) -> PurePosixPath:
    """Returns a handbook's path, which is the same for all its editions and forms.

    Handbooks for one message type can share a version number, so the name also has the lowest
    Prüfidentifikator or, where there is none, the first use case.
    """
    types = sorted({part.message_type for part in handbook.parts})
    use_cases = [use_case for part in handbook.parts for use_case in part.use_cases()]
    first = min((use_case.id for use_case in use_cases if use_case.id), default=use_cases[0].name)
    name = "_".join([*types, handbook.source.version, first[:24]]).lower()
    name = name.translate(str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue", "ß": "ss"}))
    return PurePosixPath(_FOLDER, re.sub(r"[^a-z0-9.]+", "_", name).strip("_") + ".json")


def dump(handbook: Handbook) -> bytes:
    return jsonfile.compact_json(handbook).encode()


def load(path: Path) -> Handbook:
    handbook = jsonfile.load(path, Handbook, FORMAT, "a model of a handbook")
    for part in handbook.parts:
        for table in part.tables:
            if any(len(row.cells) != len(table.use_cases) for row in table.rows):
                raise MiggenError(f"{path}: a row does not have one cell for each use case")
    return handbook


def load_all(extracted: Path) -> list[Handbook]:
    return [load(path) for path in sorted((extracted / _FOLDER).glob("*.json"))]
