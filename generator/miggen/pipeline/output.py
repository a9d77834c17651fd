"""Changes to files, made all together or not at all.

Each file's new content and a copy of its old one are put beside it. A journal lists the files
while they are renamed, so that the next run can put them back if this one is killed.
"""

import getpass
import json
import os
import re
import shutil
import tempfile
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from miggen.errors import MiggenError
from miggen.pipeline.cache import digest

Changes = Mapping[Path, bytes | None]
"""The new content of each file; None removes it."""

_JOURNAL = ".miggen-journal"
_ROLES = ("old", "new", "none")
"""The endings of a target's temporary files. The empty "none" file says that the target is new."""
_LEFTOVER = re.compile(rf"\..+\.miggen-(?:{'|'.join(_ROLES)})|{re.escape(_JOURNAL)}")
_DEPTH = 4
"""No file of ours lies under more folders than this."""


def read(path: Path) -> bytes | None:
    try:
        return path.read_bytes()
    except FileNotFoundError:
        return None


def differing(wanted: Changes) -> dict[Path, bytes | None]:
    """Returns those of the wanted changes that differ from what is on disk."""
    return {path: content for path, content in wanted.items() if read(path) != content}


def commit(changes: Changes) -> None:
    """Makes all changes or none.

    It first writes each new content beside its target, then renames the files, and undoes
    everything on an exception.
    """
    if not changes:
        return
    path = next(iter(changes))
    journal = path.with_name(_JOURNAL)
    due = {target: _mark(content) for target, content in changes.items()}
    created: list[Path] = []
    try:
        for path, content in changes.items():
            _stage(path, content, created)
        listed = {_seen_from(journal, target): mark for target, mark in due.items()}
        journal.write_text(json.dumps(listed), encoding="ascii")
        for path, content in changes.items():
            if content is None:
                path.unlink()
            else:
                os.replace(_beside(path, "new"), path)
    except BaseException as error:
        if journal.exists():
            _put_back(due)
            journal.unlink()
        _clean_up(changes, created)
        if isinstance(error, OSError):
            raise MiggenError(
                f"cannot write {path}: {error.strerror or error}; nothing was changed"
            ) from error
        raise
    try:
        journal.unlink()
    finally:
        _clean_up(changes, [path.parent for path, content in changes.items() if content is None])


def leftovers(*folders: Path) -> list[Path]:
    """Returns the temporary files that a `commit` has left in the folders."""
    found = []
    for folder in folders:
        for parent, below, names in os.walk(folder):
            is_deepest = len(Path(parent).parts) - len(folder.parts) >= _DEPTH
            below[:] = [] if is_deepest else [name for name in below if not name.startswith(".")]
            found += [Path(parent, name) for name in names if _LEFTOVER.fullmatch(name)]
    return found


def _recover(folders: tuple[Path, ...], say: Callable[[str], None]) -> None:
    """Undoes what a killed run had half done."""
    found = leftovers(*folders)
    for journal in (path for path in found if path.name == _JOURNAL and path.exists()):
        try:
            listed = dict(json.loads(journal.read_bytes()))
        except (ValueError, TypeError):  # It was killed before the first rename.
            listed = {}
        due = {Path(os.path.normpath(journal.resolve().parent / n)): listed[n] for n in listed}
        say(f"Putting back what an interrupted run had changed ({journal})")
        _put_back(due)
        journal.unlink()
        _clean_up(due, [])
    for path in found:
        path.unlink(missing_ok=True)
        for parent in path.parents:
            if not any(folder in parent.parents for folder in folders):
                break
            with suppress(OSError):
                parent.rmdir()


def _put_back(due: Mapping[Path, str]) -> None:
    """Restores the old content of the files that a run had already changed.

    A file that differs from what the run wanted is left alone: the run did not reach it, or someone
    has edited it since.
    """
    for path, mark in due.items():
        if _mark(read(path)) != mark:
            continue
        if _beside(path, "old").exists():
            os.replace(_beside(path, "old"), path)
        elif _beside(path, "none").exists():
            path.unlink(missing_ok=True)


def _mark(content: bytes | None) -> str:
    return "" if content is None else digest(content)


def _seen_from(journal: Path, path: Path) -> str:
    target = path.parent.resolve() / path.name
    try:
        return os.path.relpath(target, journal.parent.resolve())
    except ValueError:  # on another drive
        return str(target)


def _stage(path: Path, content: bytes | None, created: list[Path]) -> None:
    for folder in reversed(path.parents):
        if not folder.exists():
            created.append(folder)
            folder.mkdir()
    _beside(path, "old").unlink(missing_ok=True)
    if path.exists():
        shutil.copy2(path, _beside(path, "old"))
    else:
        _beside(path, "none").touch()
    if content is not None:
        _beside(path, "new").write_bytes(content)


def _beside(path: Path, role: str) -> Path:
    return path.with_name(f".{path.name}.miggen-{role}")


def _clean_up(changes: Iterable[Path], folders_if_empty: list[Path]) -> None:
    for path in changes:
        for role in _ROLES:
            with suppress(OSError):
                _beside(path, role).unlink()
    for folder in reversed(folders_if_empty):
        with suppress(OSError):
            folder.rmdir()


@contextmanager
def locked(*folders: Path, say: Callable[[str], None], recover: bool = True) -> Iterator[None]:
    """Makes other runs that use one of the folders wait, and clears up after a killed one."""
    from filelock import FileLock, Timeout

    try:
        user = getpass.getuser()
    except (KeyError, OSError):  # a container's user may have no name
        user = ""
    with ExitStack() as stack:
        for folder in sorted({folder.resolve() for folder in folders}):
            name = f"miggen-{digest(user, os.fsencode(folder))[:24]}.lock"
            lock = FileLock(Path(tempfile.gettempdir(), name))
            try:
                stack.enter_context(lock.acquire(timeout=0))
            except Timeout:
                say(f"Waiting for another miggen that works in {folder}")
                stack.enter_context(lock.acquire())
        if recover:
            _recover(folders, say)
        yield
