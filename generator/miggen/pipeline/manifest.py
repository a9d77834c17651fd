"""A package's `miggen.json`: the files that we wrote, and what each message type was made from.

No other files are overwritten or removed.
"""

import json
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path, PureWindowsPath
from typing import NamedTuple

from msgspec import to_builtins

from miggen.errors import MiggenError
from miggen.pipeline.cache import files_in
from miggen.pipeline.output import Changes, differing, read
from miggen.pipeline.request import MANIFEST

FORMAT = 1


class Manifest(NamedTuple):
    """The content of a package's `miggen.json`."""

    files: set[str]
    types: Mapping[str, object]
    """The record of each message type, as plain data. Releases up to 0.2.0 wrote none."""
    only: tuple[str, ...] = ()
    """The message types that `--only` last named. It is empty for a package with all types."""


def changes_to(
    folder: Path,
    files: Mapping[str, bytes],
    types: Mapping[str, object] | None = None,
    only: Sequence[str] = (),
) -> dict[Path, bytes | None]:
    """Returns the changes after which our files in the folder are exactly the given ones."""
    ours = load(folder).files
    wanted: dict[Path, bytes | None] = {folder / name: None for name in sorted(ours)}
    wanted.update({folder / name: content for name, content in sorted(files.items())})
    changes = differing(wanted)
    foreign = [
        str(path)
        for path in changes
        if path.exists() and path.relative_to(folder).as_posix() not in ours
    ]
    if foreign:
        raise MiggenError(
            f"miggen did not write {', '.join(foreign)} and will not overwrite such a file;"
            " move it away or choose another --out"
        )
    listing: dict[str, object] = {"format": FORMAT, **({"only": only} if only else {})}
    listing |= {"files": sorted(files), "types": to_builtins(types or {})}
    return changes | differing({folder / MANIFEST: json.dumps(listing, indent=1).encode() + b"\n"})


def only_records_differ(folder: Path, changes: Changes) -> bool:
    """Tells whether the manifest has to change although its list of files is right."""
    due = changes.get(folder / MANIFEST)
    return due is not None and set(json.loads(due)["files"]) == load(folder).files


def foreign_files(folder: Path, files: Iterable[str]) -> list[Path]:
    ours = {MANIFEST, *files, *load(folder).files}
    return [path for path in files_in(folder) if path.relative_to(folder).as_posix() not in ours]


def load(folder: Path) -> Manifest:
    """Reads the folder's manifest. A folder without one gives an empty manifest."""
    path = folder / MANIFEST
    if (content := read(path)) is None:
        return Manifest(set(), {})
    try:
        listing = json.loads(content)
    except ValueError:
        listing = None
    match listing:
        case {"format": int(number)} if number != FORMAT:
            raise MiggenError(f"{path} has format {number}; this miggen knows format {FORMAT}")
        case {"format": int(), "files": list(names)} if all(map(_stays_inside, names)):
            types, only = listing.get("types"), listing.get("only", [])
            if isinstance(only, list):
                records = types if isinstance(types, dict) else {}
                return Manifest(set(names), records, tuple(map(str, only)))
    raise MiggenError(f"{path} is not miggen's list of generated files; restore it or move it away")


def _stays_inside(name: object) -> bool:
    if not isinstance(name, str):
        return False
    path = PureWindowsPath(name)  # knows both separators, and drives
    return bool(path.parts) and not path.anchor and ".." not in path.parts
