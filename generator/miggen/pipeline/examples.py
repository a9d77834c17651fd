"""Searches for the use cases' examples, one cached job for each handbook and MIG."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date
from functools import partial
from typing import NamedTuple

from msgspec import json

from miggen.ahb.binding.rules import BoundHandbook
from miggen.ahb.binding.schedule import schedule
from miggen.errors import MiggenError
from miggen.examples.loading import message_class
from miggen.examples.search import Example, find_example
from miggen.pipeline.cache import digest
from miggen.pipeline.imported_code import fingerprint_of
from miggen.pipeline.workers import Job, Workers, attempt
from miggen.plan import Module
from miggen.render.code_lists import sources_for_checks
from miggen.render.example_source import example_source
from miggen.render.message_module import render_module
from miggen.render.outline import outline_of
from miggen.render.package import Package
from miggen.render.traits import traits_source

_UNDATED = date(2022, 10, 1)
"""The day of the examples of a handbook without any date. Since this day, times are in UTC."""


class Found(NamedTuple):
    """The examples of one handbook for one MIG, by the key of their use case."""

    examples: dict[str, Example]


def add_examples(package: Package, workers: Workers) -> dict[str, list[str]]:
    """Gives each use case its `example`, and returns warnings about those that got no valid one."""
    wanted = {id(plan.book): (plan.module, plan.book) for plan in package.use_cases}
    results = dict(zip(wanted, find_examples(list(wanted.values()), package, workers), strict=True))
    lacking = defaultdict(list)
    for plan in package.use_cases:
        found = results[id(plan.book)]
        example = _failed(found) if isinstance(found, MiggenError) else found.examples[plan.key]
        plan.example = example_source(plan, example)
        if example.errors:
            errors = "; ".join(example.errors)
            text = f"no valid example was found for {plan.folder}.{plan.name}: {errors}"
            lacking[plan.module.message_type].append(text)
    return lacking


def _failed(error: MiggenError) -> Example:
    return Example("", None, (str(error),))


def find_examples(
    wanted: Sequence[tuple[Module, BoundHandbook]], package: Package, workers: Workers
) -> list[Found | MiggenError]:
    jobs = []
    lists = sources_for_checks(package) if wanted else {}
    for module, book in wanted:
        day = _first_day(book, package.handbooks[module.module], package)
        content = json.encode([book.binding.guide, module.api, book.binding.part, day])
        shared = {**lists, "_traits": traits_source([outline_of(module, package)])}
        key = digest("examples", fingerprint_of(__name__), content, *shared.values())
        work = partial(_search, module, book, day, shared)
        jobs.append(Job(key, len(content), work, book.rules.name))
    return workers.run("Finding examples", Found, jobs)


def _first_day(book: BoundHandbook, books: Sequence[BoundHandbook], package: Package) -> date:
    """Returns the day from which the handbook applies.

    For a handbook that the calendar lacks, this is the date of its edition.
    """
    stages = schedule([each.binding for each in books], package.calendar)
    starts = (stage.start for stage in stages if any(books[i] is book for i in stage.handbooks))
    start = next(starts, date.min)
    if start > date.min:
        return start
    try:
        return date.fromisoformat(book.binding.source.edition)
    except ValueError:
        return _UNDATED


def _search(module: Module, book: BoundHandbook, day: date, shared: dict[str, str]) -> Found:
    """Searches for an example of each use case. If one search fails, the others go on."""
    examples = {}
    with message_class(render_module(module), book.rules, shared) as cls:
        for case in (each.use_case for each in book.binding.use_cases):
            found = attempt(partial(find_example, cls, case.key, day, case.direction))
            examples[case.key] = _failed(found) if isinstance(found, MiggenError) else found
    return Found(examples)
