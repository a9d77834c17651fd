"""Formats generated source, unless the cache has the result."""

from functools import partial
from inspect import getsource

from miggen.pipeline.cache import digest, library_fingerprint
from miggen.pipeline.workers import Job
from miggen.render import source_text
from miggen.render.package import File


def format_jobs(sources: list[tuple[File, str]]) -> list[Job[str]]:
    """Returns a job that formats each source.

    The jobs are cached by their source text, so that after a change to the generator only the
    changed files are formatted.
    """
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
