"""Hashes the code of a single step, so that a change elsewhere leaves its results cached."""

import ast
import sys
from collections.abc import Iterator
from functools import cache
from importlib.util import find_spec
from pathlib import Path

from miggen.pipeline.cache import digest, library_fingerprint

_OURS = ("miggen", "ediwire")


@cache
def fingerprint_of(module: str) -> str:
    """Hashes a module, all of our modules that it imports, and the libraries that they use.

    It reads the import statements, which must be absolute. Data files beside a module count too.
    """
    files: dict[str, bytes] = {}
    libraries: set[str] = set()
    waiting = [module]
    while waiting:
        name = waiting.pop()
        top = name.partition(".")[0]
        if top not in _OURS:
            libraries.add(top)
        elif name not in files and (path := _source_of(name)):
            files[name] = path.read_bytes()
            waiting += _imports(files[name])
            waiting.append(name.rpartition(".")[0] or name)
            if path.stem == "__init__":
                files |= {f"{name}/{each.name}": each.read_bytes() for each in _data(path.parent)}
    return digest(
        sys.version,
        *(digest(name, files[name]) for name in sorted(files)),
        *map(library_fingerprint, sorted(libraries - sys.stdlib_module_names)),
    )


def _source_of(name: str) -> Path | None:
    top, *rest = name.split(".")
    spec = find_spec(top)
    assert spec is not None and spec.origin is not None
    path = Path(spec.origin).parent.joinpath(*rest)
    return next((p for p in (path / "__init__.py", path.with_suffix(".py")) if p.is_file()), None)


def _imports(source: bytes) -> Iterator[str]:
    """Yields each name that the source imports. Some of them turn out not to be modules."""
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.module is not None and not node.level
            yield node.module
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def _data(folder: Path) -> Iterator[Path]:
    return (path for path in folder.glob("[!.]*") if path.is_file() and path.suffix != ".py")
