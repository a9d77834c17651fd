"""Binds the handbooks to their MIGs. This is the slowest step, so each MIG is a cached job."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from msgspec import json, structs

from miggen.ahb.binding import bind_all, guide_for
from miggen.ahb.binding.model import Binding
from miggen.ahb.binding.rules import BoundHandbook, with_rules
from miggen.ahb.model import Handbook
from miggen.errors import MiggenError
from miggen.mig.model import Guide
from miggen.pipeline.cache import digest
from miggen.pipeline.imported_code import fingerprint_of
from miggen.pipeline.workers import Job, Workers, attempt


class Bound(NamedTuple):
    """The handbooks that are bound to one MIG.

    They may hold a copy of that MIG, so compare its segments by Nr and not with `is`.
    """

    books: list[tuple[Binding, BoundHandbook | MiggenError]]


def bind_each(
    handbooks: Sequence[Handbook], guides: Sequence[Guide], workers: Workers
) -> list[Bound | MiggenError]:
    """Binds the handbooks to each guide, and returns one result per guide, in the same order."""
    if not handbooks:
        return [Bound([]) for _ in guides]
    homes = [[guide_for(part, guides) for part in book.parts] for book in handbooks]
    jobs = []
    for guide in guides:
        books = []
        for book, found in zip(handbooks, homes, strict=True):
            if parts := tuple(p for p, g in zip(book.parts, found, strict=True) if g is guide):
                books.append(structs.replace(book, parts=parts))
        content = json.encode([guide, books]) if books else b""
        key = digest("bind", fingerprint_of(__name__), content)
        # Binding takes about as long for ten bytes as a reader does for one.
        name = f"{guide.message_type} {guide.version}" if books else ""
        jobs.append(Job(key, len(content) // 10, partial(_bind, books, guide), name))
    return workers.run("Binding", Bound, jobs)


def books_or_error(result: Bound | MiggenError) -> list[BoundHandbook]:
    """Returns all bound handbooks of a MIG, or raises the first error among them."""
    if isinstance(result, MiggenError):
        raise result
    books = []
    for _, book in result.books:
        if isinstance(book, MiggenError):
            raise book
        books.append(book)
    return books


def _bind(handbooks: Sequence[Handbook], guide: Guide) -> Bound:
    bindings = bind_all(handbooks, [guide]).get((guide.message_type, guide.version), ())
    return Bound([(each, attempt(partial(with_rules, each))) for each in bindings])
