"""Formats generated source, unless the cache has the result."""

from functools import partial
from inspect import getsource

from miggen.pipeline.cache import digest, library_fingerprint
from miggen.pipeline.workers import Job
from miggen.render import source_text
from miggen.render.package import File


def format_jobs(sources: list[tuple[File, str]]) -> list[Job[str]]:
    """They are cached by the source, so a change to the generator costs only what it changes."""
    code = digest(library_fingerprint("black"), getsource(source_text))
    return [
        Job(
            digest("format", code, file.formatter.__name__, text),
            len(text),
            partial(file.formatter, text),
            file.path if file.sources else "",
        )
        for file, text in sources
    ]
