"""What became of each use case between the format versions that the reference has."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from miggen.ahb.columns import columns_of, nesting_in
from miggen.mig.matching import squeezed
from miggen.tools.diff.handbooks import Side, UseCaseComparison, compare_sides
from miggen.tools.diff.rows import RowChange
from miggen.tools.reference.change_links import ColumnAnchors
from miggen.tools.reference.contents import Contents, HandbookPage, UseCasePage


@dataclass(frozen=True)
class Since:
    """A use case beside its page in the handbook that was in force before."""

    earlier: UseCasePage
    comparison: UseCaseComparison
    links: dict[RowChange, str]
    """The address of each change's row, from the use case's page. It is empty if there is none."""


@dataclass
class UseCaseChanges:
    """The use cases that have changed, that are new, and that were removed."""

    since: dict[UseCasePage, Since] = field(default_factory=dict)
    """It has no entry for a use case that no earlier handbook at hand has."""
    new: set[UseCasePage] = field(default_factory=set)
    removed: dict[HandbookPage, list[UseCasePage]] = field(default_factory=dict)
    """The last page of each, by the first handbook that lacks it."""
    before: dict[HandbookPage, list[HandbookPage]] = field(default_factory=dict)
    """The handbooks that each one is compared with."""


class _InForce(NamedTuple):
    """The handbooks of one message in one format version."""

    handbooks: list[HandbookPage]
    is_complete: bool
    """All are at hand, so that a use case which they lack did not exist then."""

    def pages(self) -> dict[str, UseCasePage]:
        return {_key(page): page for each in self.handbooks for page in each.use_cases}


def changes_of_use_cases(contents: Contents) -> UseCaseChanges:
    changes = UseCaseChanges()
    pairs: dict[tuple[HandbookPage, HandbookPage], list[tuple[UseCasePage, UseCasePage]]]
    pairs = defaultdict(list)
    for old, new in _successions(contents):
        before, after = old.pages(), new.pages()
        for key, page in after.items():
            if key not in before and old.is_complete:
                changes.new.add(page)
            elif (earlier := before.get(key, page)) is not page:
                pairs[earlier.handbook, page.handbook].append((earlier, page))
        arrived = [each for each in new.handbooks if each not in old.handbooks]
        changes.before |= dict.fromkeys(arrived, old.handbooks)
        if arrived and new.is_complete:
            changes.removed[arrived[0]] = [page for key, page in before.items() if key not in after]
    for (old_book, new_book), pages in pairs.items():
        changes.since |= _compare(old_book, new_book, pages)
    return changes


def _successions(contents: Contents) -> Iterator[tuple[_InForce, _InForce]]:
    """For each message and format version: the last handbooks at hand before it, and its own."""
    latest: dict[str, _InForce] = {}
    for release in reversed(contents.releases):
        for mig, _, handbooks in release.guides:
            if handbooks:
                due = release.version.handbooks_for(mig.type, mig.version)
                now = _InForce(handbooks, len(handbooks) >= len(due))
                if mig.title in latest:
                    yield latest[mig.title], now
                latest[mig.title] = now


def _compare(
    old: HandbookPage, new: HandbookPage, pages: Sequence[tuple[UseCasePage, UseCasePage]]
) -> dict[UseCasePage, Since]:
    keys = [_key(page) for _, page in pages]
    compared = compare_sides(new.message.module.message_type, _side(old), _side(new), keys)
    by_key = {squeezed(each.use_case.key): each for each in compared.use_cases}
    nesting = nesting_in((old.book.binding.guide, new.book.binding.guide))
    columns = {
        (handbook, column.use_case.key): column
        for handbook in (old, new)
        for column in columns_of(handbook.book.binding.part)
    }

    def anchors(page: UseCasePage) -> ColumnAnchors:
        return ColumnAnchors(columns[page.handbook, page.key].tree(nesting), page.bound)

    found = {}
    for earlier, page in pages:
        comparison, links = by_key[_key(page)], {}
        if comparison.changes:
            before, after = anchors(earlier), anchors(page)
            links = {each: _link(each, earlier, before, after) for each in comparison.changes}
        found[page] = Since(earlier, comparison, links)
    return found


def _link(
    change: RowChange, earlier: UseCasePage, before: ColumnAnchors, after: ColumnAnchors
) -> str:
    if change.action == "removed" and (anchor := before.of(change)):
        return f"../{earlier.file}#{anchor}"
    anchor = after.of(change) or after.around(change)
    return f"#{anchor}" if anchor else ""


def _key(page: UseCasePage) -> str:
    return squeezed(page.key)


def _side(handbook: HandbookPage) -> Side:
    binding = handbook.book.binding
    return Side([(binding.source, binding.part)], binding.guide)
