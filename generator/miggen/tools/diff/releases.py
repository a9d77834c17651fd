"""Compares all guides of two format versions, as the calendar lists them."""

from collections.abc import Collection

from miggen.base.calendar import FormatVersion, Listed
from miggen.errors import MiggenError
from miggen.mig.matching import squeezed
from miggen.pipeline.calendar import checked_calendar
from miggen.pipeline.carrying import Corrected
from miggen.pipeline.request import Request
from miggen.tools.diff import tables
from miggen.tools.diff.corrections import mark_corrected
from miggen.tools.diff.effects import compare
from miggen.tools.diff.handbooks import Side
from miggen.tools.diff.inputs import check_known
from miggen.tools.diff.library import Library
from miggen.tools.diff.relevance import keys_of, narrowed
from miggen.tools.diff.result import Diff
from miggen.tools.diff.use_case_modules import compare_with_modules


def compare_releases(old: str, new: str, request: Request, only: Collection[str] = ()) -> Diff:
    versions = {each.name: each for each in checked_calendar(request).format_versions}
    for name in (old, new):
        if name not in versions:
            raise MiggenError(f"the calendar has no {name}, only {', '.join(versions)}")
    library = Library(request)
    before, after = (
        {mig.title: _InForce(versions[name], mig, library) for mig in versions[name].of_kind("MIG")}
        for name in (old, new)
    )
    sides = [each.side for each in (*before.values(), *after.values())]
    check_known(only, sides, f"the handbooks of {old} and {new} that are at hand")
    wanted = set(map(squeezed, only))
    diff = Diff(release=(old, new))
    for title in sorted(before | after):
        was, now = before.get(title), after.get(title)
        if wanted and not any(each and keys_of(each.side) & wanted for each in (was, now)):
            continue
        if was and now:
            _compare_migs(was, now, diff, library, only)
            _compare_handbooks(was, now, diff, library, only)
        else:
            diff.notes.append(f"{title} is listed in {old if was else new} alone.")
    if not only:
        diff.notes.extend(tables.between_releases(versions[old], versions[new], request))
    corrected = Corrected(*request.lookup)
    return mark_corrected(diff, corrected, corrected)


class _InForce:
    """A MIG of a format version with its handbooks, and the models that there are of them."""

    def __init__(self, version: FormatVersion, mig: Listed, library: Library) -> None:
        self.mig = mig
        self.ahbs = version.handbooks_for(mig.type, mig.version)
        guide = next((g for g in library.guides(mig.type) if g.version == mig.version), None)
        books, self.missing = [], []
        for ahb in self.ahbs:
            # A cover may name an earlier MIG.
            held = [
                (book.source, part)
                for book in library.handbooks
                for part in book.parts
                if (part.message_type, part.mig_version[:1]) == (mig.type, mig.version[:1])
                and ahb.has_version(book.source.version)
            ]
            exact = [each for each in held if each[1].mig_version == mig.version]
            books += [each for each in exact or held if each not in books]
            self.missing += [f"{ahb.title} AHB {ahb.version}"] * (not held)
        self.side = Side(books, guide)


def _compare_migs(
    old: _InForce, new: _InForce, diff: Diff, library: Library, only: Collection[str]
) -> None:
    name = f"{new.mig.title} MIG {old.mig.version}"
    if old.mig.version == new.mig.version:
        diff.unchanged.append(name)
    elif old.side.guide and new.side.guide:
        first = library.plan(old.side.guide)
        found = compare(first, library.plan(new.side.guide, first))
        diff.comparisons.append(narrowed(found, old.side, new.side, only) if only else found)
    else:
        missing = " and ".join(each.mig.version for each in (old, new) if not each.side.guide)
        diff.notes.append(f"{name} → {new.mig.version} is not compared: no model of {missing}.")


def _compare_handbooks(
    old: _InForce, new: _InForce, diff: Diff, library: Library, only: Collection[str]
) -> None:
    """Compares all of a type's handbooks as one, or none, since use cases move between them."""
    if (old.ahbs, old.mig) == (new.ahbs, new.mig):
        diff.unchanged.extend(f"{ahb.title} AHB {ahb.version}" for ahb in new.ahbs)
    elif missing := ", ".join(dict.fromkeys(old.missing + new.missing)):
        diff.notes.append(f"The AHBs of {new.mig.title} are not compared: no model of {missing}.")
    elif old.ahbs or new.ahbs:
        diff.handbooks.append(compare_with_modules(new.mig.type, old.side, new.side, library, only))
