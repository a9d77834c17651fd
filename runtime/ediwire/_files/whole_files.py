"""Writes files so that each appears complete or not at all.

Until it is complete, a file has a hidden name ending in `.tmp`, which pick-up jobs pass over.
"""

import errno
import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

_BLOCK = 1 << 20


@contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """A file that takes the place of `path` once it is complete and on disk."""
    if path.exists() and not (path.is_file() or path.is_dir()):
        # A pipe or device cannot be replaced.
        with path.open("wb") as file:
            yield file
        return
    target = path.resolve()
    scratch = _scratch_beside(target)
    try:
        with _creating(scratch, path) as file:
            with suppress(OSError):
                scratch.chmod(target.stat().st_mode & 0o777)
            yield file
        scratch.replace(target)
    finally:
        _remove(scratch)


def add_files(files: Iterable[tuple[Path, Iterable[bytes]]]) -> list[Path]:
    """Writes all of these files or none, and replaces nothing. Returns their paths.

    None gets its name before all are complete. A name that is taken raises `FileExistsError`,
    unless that file has the same content. The file system decides which names are the same.
    """
    staged: list[tuple[Path, Path]] = []
    added: list[Path] = []
    try:
        for path, blocks in files:
            scratch = _scratch_beside(path)
            staged.append((scratch, path))
            with _creating(scratch, path) as file:
                file.writelines(blocks)
        # Looking first spares a pick-up job the sight of files that are then taken back.
        for scratch, path in [each for each in staged if not _is_there(*each)]:
            while not _is_there(scratch, path):
                with suppress(FileExistsError):
                    _name(scratch, path)
                    added.append(path)
                    break
    except BaseException:
        for path in added:
            _remove(path)
        raise
    finally:
        for scratch, _ in staged:
            _remove(scratch)
    return [path for _, path in staged]


def _scratch_beside(path: Path) -> Path:
    return path.with_name(f".{os.urandom(8).hex()}.tmp")


@contextmanager
def _creating(scratch: Path, path: Path) -> Iterator[BinaryIO]:
    """A new file that is on disk afterwards. A failure to create it names `path`."""
    try:
        file = scratch.open("xb")
    except OSError as error:
        raise type(error)(error.errno, error.strerror, str(path)) from None
    with file:
        yield file
        file.flush()
        os.fsync(file.fileno())


def _is_there(scratch: Path, path: Path) -> bool:
    """Whether `path` has this content already. Raises if anything else has that name."""
    if not os.path.lexists(path):
        return False
    if path.is_file():
        with scratch.open("rb") as ours, path.open("rb") as theirs:
            while (block := ours.read(_BLOCK)) == theirs.read(_BLOCK):
                if not block:
                    return True
    text = "a file with other content has this name; each file needs its own reference"
    raise FileExistsError(errno.EEXIST, text, str(path))


def _name(scratch: Path, path: Path) -> None:
    """Gives the file a name in one step, or raises `FileExistsError`."""
    try:
        os.link(scratch, path)
    except FileExistsError:
        raise
    except OSError:
        # Some file systems have no hard links.
        if os.name == "nt":
            scratch.rename(path)  # On Windows, that replaces nothing.
            return
        path.touch(exist_ok=False)
        try:
            scratch.replace(path)
        except BaseException:
            _remove(path)
            raise


def _remove(path: Path) -> None:
    with suppress(OSError):
        path.unlink()
