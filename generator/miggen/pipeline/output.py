"""Changes to files, made all together or not at all."""

import getpass
import os
import shutil
import tempfile
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from miggen.errors import MiggenError
from miggen.pipeline.cache import digest

Changes = Mapping[Path, bytes | None]
"""The new content of each file; None removes it."""


def read(path: Path) -> bytes | None:
    try:
        return path.read_bytes()
    except FileNotFoundError:
        return None


def differing(wanted: Changes) -> dict[Path, bytes | None]:
    """Leaves out the files that are as wanted already."""
    return {path: content for path, content in wanted.items() if read(path) != content}


def commit(changes: Changes) -> None:
    """Writes everything beside its target first, then renames; undoes all on any exception."""
    created: list[Path] = []
    replaced: list[Path] = []
    try:
        for path, content in changes.items():
            _stage(path, content, created)
        for path, content in changes.items():
            replaced.append(path)
            if content is None:
                path.unlink()
            else:
                os.replace(_beside(path, "new"), path)
    except BaseException as error:
        for target in replaced:
            if _beside(target, "old").exists():
                os.replace(_beside(target, "old"), target)
            else:
                target.unlink(missing_ok=True)
        _clean_up(changes, created)
        if isinstance(error, OSError):
            raise MiggenError(
                f"cannot write {path}: {error.strerror or error}; nothing was changed"
            ) from error
        raise
    _clean_up(changes, [path.parent for path, content in changes.items() if content is None])


def _stage(path: Path, content: bytes | None, created: list[Path]) -> None:
    for folder in reversed(path.parents):
        if not folder.exists():
            created.append(folder)
            folder.mkdir()
    _beside(path, "old").unlink(missing_ok=True)
    if path.exists():
        shutil.copy2(path, _beside(path, "old"))
    if content is not None:
        _beside(path, "new").write_bytes(content)


def _beside(path: Path, role: str) -> Path:
    return path.with_name(f".{path.name}.miggen-{role}")


def _clean_up(changes: Changes, folders_if_empty: list[Path]) -> None:
    for path in changes:
        for role in ("old", "new"):
            with suppress(OSError):
                _beside(path, role).unlink()
    for folder in reversed(folders_if_empty):
        with suppress(OSError):
            folder.rmdir()


@contextmanager
def locked(*folders: Path, say: Callable[[str], None]) -> Iterator[None]:
    """Makes other runs that use one of the folders wait."""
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
        yield
