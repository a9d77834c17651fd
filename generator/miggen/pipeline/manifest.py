"""The list of the files that we wrote into a folder. No others are overwritten or removed."""

import json
from collections.abc import Iterable, Mapping
from pathlib import Path, PureWindowsPath

from miggen.errors import MiggenError
from miggen.pipeline.cache import files_in
from miggen.pipeline.output import differing, read

NAME = "miggen.json"
FORMAT = 1


def changes_to(folder: Path, files: Mapping[str, bytes]) -> dict[Path, bytes | None]:
    """What has to change so that our part of the folder is exactly these files."""
    ours = _owned(folder)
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
    listing = json.dumps({"format": FORMAT, "files": sorted(files)}, indent=1) + "\n"
    return changes | differing({folder / NAME: listing.encode()})


def foreign_files(folder: Path, files: Iterable[str]) -> list[Path]:
    ours = {NAME, *files, *_owned(folder)}
    return [path for path in files_in(folder) if path.relative_to(folder).as_posix() not in ours]


def _owned(folder: Path) -> set[str]:
    path = folder / NAME
    if (content := read(path)) is None:
        return set()
    try:
        listing = json.loads(content)
    except ValueError:
        listing = None
    match listing:
        case {"format": int(number)} if number != FORMAT:
            raise MiggenError(f"{path} has format {number}; this miggen knows format {FORMAT}")
        case {"format": int(), "files": list(names)} if all(map(_stays_inside, names)):
            return set(names)
    raise MiggenError(f"{path} is not miggen's list of generated files; restore it or move it away")


def _stays_inside(name: object) -> bool:
    if not isinstance(name, str):
        return False
    path = PureWindowsPath(name)  # knows both separators, and drives
    return bool(path.parts) and not path.anchor and ".." not in path.parts
