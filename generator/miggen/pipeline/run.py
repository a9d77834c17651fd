"""One run from guides to files on disk.

This module imports little, so that a run with nothing to do ends before the generator is loaded.
"""

import os
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import Literal

from miggen.errors import MiggenError
from miggen.pipeline.cache import Cache, digest, files_in, generator_fingerprint
from miggen.pipeline.output import Changes, commit, leftovers, locked
from miggen.pipeline.report import Report, Summary
from miggen.pipeline.request import MANIFEST, GuideFile, Request

_OLD_RECORDS = (
    f"No file is stale, but {MANIFEST} does not record the present code and inputs;"
    " `miggen generate` updates it, which makes the next build quicker."
)


def run(
    request: Request,
    cache: Cache,
    *,
    say: Callable[[str], None],
    jobs: int | None = None,
    check: bool = False,
) -> Report:
    """Runs the request and returns its report.

    With `check`, nothing is written, and the report lists the changes that are due.
    """
    report = Report()
    files = list(_find(request.guides, report))
    inputs = digest(generator_fingerprint(), repr(request), repr(files), repr(report))
    folders = [request.extracted, *([request.package] if request.package else [])]
    earlier = None if check else cache.get(_key(inputs, _state(request)), Report)
    if earlier is not None and not leftovers(*folders):
        return earlier

    from miggen.pipeline import manifest
    from miggen.pipeline.steps import due_changes
    from miggen.pipeline.workers import Workers

    with locked(*folders, say=say, recover=not check), Workers(cache, jobs, say) as workers:
        state = _state(request)
        changes = due_changes(request, files, workers, report)
        if check and request.package and manifest.only_records_differ(request.package, changes):
            del changes[request.package / MANIFEST]
            if not changes:
                say(_OLD_RECORDS)
        report.changes = {path: _difference(path, content) for path, content in changes.items()}
        if not check:
            commit(changes)
            if not report.failures:
                cache.put(_key(inputs, state, changes), replace(report, broken=[], changes={}))
    cache.trim()
    return report


def _difference(path: Path, due: bytes | None) -> Literal["missing", "changed", "surplus"]:
    if due is None:
        return "surplus"
    return "changed" if path.exists() else "missing"


def _find(paths: tuple[Path, ...], report: Report) -> Iterator[GuideFile]:
    seen = set()
    for given in paths:
        for path in files_in(given) if given.is_dir() else [given]:
            if path.resolve() in seen:
                continue
            seen.add(path.resolve())
            if path.name.startswith(("~$", ".~lock.")):
                report.add(Summary(f"{path}: passed over, a word processor's lock file"))
            elif not path.is_file():
                report.add(Summary(str(path), errors=["not a regular file"]))
            else:
                try:
                    content = path.read_bytes()
                except OSError as error:
                    report.add(Summary(str(path), errors=[f"cannot be read: {error.strerror}"]))
                else:
                    yield GuideFile(path, digest(content), len(content), named=path == given)
    if paths and not seen:
        raise MiggenError(f"there are no files in {', '.join(map(str, paths))}")


def _state(request: Request) -> dict[str, str]:
    """Returns the hash of each file, besides the guides, that a run reads or writes."""
    paths = [path for folder in request.lookup for path in request.data_files(folder)]
    paths += [request.marker] if request.marker.exists() else ()
    paths += files_in(request.package) if request.package else ()
    state = {}
    for path in paths:
        try:
            state[os.path.abspath(path)] = digest(path.read_bytes())
        except OSError as error:  # The run itself reports the file, should it need it.
            state[os.path.abspath(path)] = str(error)
    return state


def _key(inputs: str, state: dict[str, str], changes: Changes | None = None) -> str:
    """Returns the cache key of a run, from its inputs and the files as `changes` leave them."""
    state = dict(state)
    for path, content in (changes or {}).items():
        if content is None:
            state.pop(os.path.abspath(path), None)
        else:
            state[os.path.abspath(path)] = digest(content)
    return digest("run", inputs, repr(sorted(state.items())))
