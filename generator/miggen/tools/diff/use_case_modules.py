"""What the changes between two handbooks do to the module of each use case."""

from collections.abc import Collection, Sequence

from msgspec.structs import replace

from miggen.ahb.binding.rules import BoundHandbook
from miggen.ahb.model import FORMAT, Handbook
from miggen.errors import MiggenError
from miggen.mig.matching import squeezed
from miggen.pipeline.binding import bind_each, books_or_error
from miggen.pipeline.cache import Cache
from miggen.pipeline.workers import Workers
from miggen.plan import Module
from miggen.plan.public_api import changes
from miggen.tools.diff.handbooks import HandbookComparison, Side, compare_sides
from miggen.tools.diff.library import Library
from miggen.use_cases import folder_name, plan_use_cases
from miggen.use_cases import ledger as ledgers
from miggen.use_cases.model import UseCaseModule


def compare_with_modules(
    message_type: str, old: Side, new: Side, library: Library, only: Collection[str] = ()
) -> HandbookComparison:
    """Compares the rows of two sides and, if both MIGs are at hand, their modules too."""
    comparison = compare_sides(message_type, old, new, only)
    kept = [each for each in comparison.use_cases if each.action not in ("added", "removed")]
    if not kept or (old.guide == new.guide and not comparison.changed):
        return comparison
    try:
        _add_effects(comparison, library, only)
    except MiggenError as error:
        comparison.notes.append(f"The modules are not compared: {error}.")
    return comparison


def bound(side: Side, only: Collection[str] = ()) -> list[BoundHandbook]:
    """Binds the side's handbooks to its MIG. Tables without a wanted use case are left out."""
    if side.guide is None:
        part = side.books[0][1]
        raise MiggenError(f"there is no model of the MIG {part.message_type} {part.mig_version}")
    wanted, books = set(map(squeezed, only)), []
    for source, part in side.books:
        tables = tuple(
            table
            for table in part.tables
            if not wanted or any(squeezed(each.key) in wanted for each in table.use_cases)
        )
        if tables:
            parts = (replace(part, tables=tables),)
            books.append(Handbook(format=FORMAT, source=source, parts=parts))
    with Workers(Cache.of_user(), 1) as workers:
        (result,) = bind_each(books, [side.guide], workers)
    return books_or_error(result)


def _add_effects(comparison: HandbookComparison, library: Library, only: Collection[str]) -> None:
    """Adds the changes of each use case's module to the comparison.

    A handbook without modules is planned with the other's names, so that these do not show as
    changes.
    """
    old, new = comparison.old, comparison.new
    old_books, new_books = bound(old, only), bound(new, only)
    assert old.guide and new.guide
    first = library.plan(old.guide)
    second = library.plan(new.guide, first)
    old_names = library.use_case_names(folder_name(first, book) for book in old_books)
    new_names = library.use_case_names(folder_name(second, book) for book in new_books)
    names = old_names or new_names or ledgers.EMPTY
    before = _planned(first, old_books, names)
    was = ledgers.ledger_of(before.values(), names.chosen)
    after = _planned(second, new_books, new_names or was)
    old_apis, new_apis = was.shipped(), ledgers.ledger_of(after.values(), {}).shipped()
    for each in comparison.use_cases:
        key = squeezed(each.use_case.key)
        if key in before and key in after:
            each.module = f"{after[key].folder}.{after[key].name}"
            found = changes(old_apis[before[key].name], new_apis[after[key].name])
            # A new type is named by the field that has it.
            each.effects = [effect for effect in found if effect.breaking or "." in effect.path]
            if each.effects:
                each.action = "changed"


def _planned(
    module: Module, books: Sequence[BoundHandbook], names: ledgers.UseCaseLedger
) -> dict[str, UseCaseModule]:
    planned = (each for book in reversed(books) for each in plan_use_cases(module, book, names))
    return {squeezed(each.key): each for each in planned}
