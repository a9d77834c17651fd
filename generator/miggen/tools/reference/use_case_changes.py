"""What became of each use case between the format versions that the reference has."""

from collections import defaultdict
from dataclasses import dataclass

from miggen.mig.matching import squeezed
from miggen.tools.diff.handbooks import Side, UseCaseComparison, compare_sides
from miggen.tools.reference.contents import Contents, HandbookPage, UseCasePage


@dataclass(frozen=True)
class Since:
    """A use case beside its page in the handbook that was in force before."""

    earlier: UseCasePage
    comparison: UseCaseComparison


def changes_of_use_cases(contents: Contents) -> dict[UseCasePage, Since]:
    """Has no entry for a use case that no earlier handbook at hand has."""
    pairs: dict[tuple[HandbookPage, HandbookPage], list[tuple[UseCasePage, UseCasePage]]]
    pairs = defaultdict(list)
    latest: dict[tuple[str, str], UseCasePage] = {}
    for release in reversed(contents.releases):
        in_force = {
            (mig.title, _key(page)): page
            for mig, _, handbooks in release.guides
            for handbook in handbooks
            for page in handbook.use_cases
        }
        for key, page in in_force.items():
            if (earlier := latest.get(key, page)) is not page:
                pairs[earlier.handbook, page.handbook].append((earlier, page))
        latest |= in_force
    found: dict[UseCasePage, Since] = {}
    for (old, new), pages in pairs.items():
        keys = [_key(page) for _, page in pages]
        compared = compare_sides(new.message.module.message_type, _side(old), _side(new), keys)
        by_key = {squeezed(each.use_case.key): each for each in compared.use_cases}
        found |= {page: Since(earlier, by_key[_key(page)]) for earlier, page in pages}
    return found


def _key(page: UseCasePage) -> str:
    return squeezed(page.bound.use_case.key)


def _side(handbook: HandbookPage) -> Side:
    binding = handbook.book.binding
    return Side([(binding.source, binding.part)], binding.guide)
