"""Caches the results of earlier runs, each under the hash of everything that it depends on."""

import hashlib
import os
import pickle
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import TypeVar

from miggen.base.resources import PACKAGE, data_folder

T = TypeVar("T")

MAX_SIZE = 256 * 2**20
_LIBRARIES = ("black", "jinja2", "lark", "lxml", "msgspec", "pdfminer", "pdfplumber", "pypdfium2")


def digest(*parts: str | bytes) -> str:
    result = hashlib.sha256()
    for part in parts:
        data = part.encode(errors="surrogatepass") if isinstance(part, str) else part
        result.update(b"%d:" % len(data))
        result.update(data)
    return result.hexdigest()


def files_in(folder: Path) -> Iterator[Path]:
    """Yields the files below a folder in a fixed order, but no hidden ones or Python's caches."""
    for parent, folders, names in os.walk(folder):
        folders[:] = sorted(name for name in folders if not name.startswith((".", "__pycache__")))
        yield from (Path(parent, name) for name in sorted(names) if not name.startswith("."))


def _folder_digest(folder: Path) -> str:
    """Hashes the files in a folder, except for the data that an installed miggen keeps there."""
    paths = {path.relative_to(folder).as_posix(): path for path in files_in(folder)}
    names = (name for name in paths if not name.startswith("_data/"))
    return digest(*(digest(name, paths[name].read_bytes()) for name in names))


def library_fingerprint(name: str) -> str:
    """Returns a text that changes when the library is installed anew.

    This is far quicker than asking for the library's version.
    """
    spec = find_spec(name)
    if spec is None or spec.origin is None:
        return ""
    status = os.stat(spec.origin)
    return f"{spec.origin} {status.st_size} {status.st_mtime_ns}"


@cache
@cache
def code_digest() -> str:
    """Hashes the generator, the runtime and the templates, wherever they are installed.

    It is taken once, as a run starts, so that an edit during the run is not recorded as built.
    """
    runtime = find_spec("ediwire")
    assert runtime is not None and runtime.origin is not None
    ours = (PACKAGE, Path(runtime.origin).parent, data_folder("templates"))
    return digest(*map(_folder_digest, ours))


@cache
def generator_fingerprint() -> str:
    """Hashes all code that can affect a cached result: ours, Python and the libraries."""
    return digest(sys.version, code_digest(), *map(library_fingerprint, _LIBRARIES))


@dataclass(frozen=True)
class Cache:
    """Pickled results in a folder. If it is off, damaged or not writable, the work is redone."""

    folder: Path | None

    @classmethod
    def of_user(cls) -> "Cache":
        if chosen := os.environ.get("MIGGEN_CACHE"):
            return cls(Path(chosen))
        from platformdirs import user_cache_path

        return cls(user_cache_path("miggen", appauthor=False))

    def get(self, key: str, kind: type[T]) -> T | None:
        if self.folder is None:
            return None
        path = self.folder / f"{key}.miggen"
        try:
            checksum, _, data = path.read_bytes().partition(b"\n")
            if checksum != digest(data).encode():
                return None
            os.utime(path)
        except OSError:
            return None
        value = pickle.loads(data)
        return value if isinstance(value, kind) else None

    def put(self, key: str, value: object) -> None:
        if self.folder is None:
            return
        data = pickle.dumps(value)
        with suppress(OSError):
            self.folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            # Half a file, from an interrupted or concurrent run, fails the checksum.
            (self.folder / f"{key}.miggen").write_bytes(digest(data).encode() + b"\n" + data)

    @contextmanager
    def turn(self, key: str) -> Iterator[None]:
        """Holds a lock, so that another run that needs the same result waits for this one."""
        from filelock import FileLock

        with ExitStack() as stack:
            if self.folder is not None:
                # Keys share 256 locks, so that no lock file ever has to be removed.
                with suppress(OSError, NotImplementedError):
                    self.folder.mkdir(mode=0o700, parents=True, exist_ok=True)
                    stack.enter_context(FileLock(self.folder / f"{key[:2]}.lock"))
            yield

    def trim(self, size: int = MAX_SIZE) -> None:
        """Deletes the entries that were used longest ago, until the cache fits into `size`."""
        if self.folder is None:
            return
        with suppress(OSError):
            entries = [(path.stat(), path) for path in self.folder.glob("*.miggen")]
            for status, path in sorted(entries, key=lambda entry: -entry[0].st_mtime_ns):
                size -= status.st_size
                if size < 0:
                    path.unlink(missing_ok=True)
