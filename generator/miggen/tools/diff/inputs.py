"""Finds the pairs of guides to compare in two files or folders, and plans each as a build would."""

from collections.abc import Collection, Iterable, Iterator
from pathlib import Path

from miggen.ahb import store as handbook_store
from miggen.ahb.model import Handbook
from miggen.base.kinds import KINDS
from miggen.base.versions import VersionKey, version_order
from miggen.errors import MiggenError
from miggen.mig.matching import squeezed
from miggen.mig.model import Guide
from miggen.pipeline.carrying import Corrected
from miggen.pipeline.request import Request
from miggen.pipeline.stored import known_names, plan_folder
from miggen.plan import Module, plan_module
from miggen.plan import ledger as ledgers
from miggen.tools.diff import tables
from miggen.tools.diff.corrections import mark_corrected
from miggen.tools.diff.effects import Comparison, compare
from miggen.tools.diff.handbooks import HandbookComparison, Side, side_of
from miggen.tools.diff.library import Library
from miggen.tools.diff.relevance import keys_of, narrowed
from miggen.tools.diff.result import Diff
from miggen.tools.diff.use_case_modules import compare_with_modules
from miggen.tools.guide_files import read_file


def compare_files(old: Path, new: Path, request: Request, only: Collection[str] = ()) -> Diff:
    """Compares two guides or models. `only` limits it to what concerns these use cases."""
    before, after = read_file(old, request), read_file(new, request)
    beside = (path.absolute().parent.parent for path in (new, old) if path.suffix == ".json")
    library = Library(request, *(folder for folder in beside if (folder / "ahb").is_dir()))
    corrected = _corrections_beside(old, request), _corrections_beside(new, request)
    if isinstance(before, Handbook) and isinstance(after, Handbook):
        return mark_corrected(_compare_handbooks(before, after, library, only), *corrected)
    if before.kind != after.kind:
        kinds = f"{old} is of the kind {KINDS[before.kind].name} and {new} of"
        raise MiggenError(f"{kinds} the kind {KINDS[after.kind].name}; give two of a kind")
    if not (isinstance(before, Guide) and isinstance(after, Guide)):
        return Diff(notes=tables.changed_rows(before, after))
    first = plan_module(before, _names(old, before, request))
    names = _names(new, after, request)
    if after.message_type == before.message_type and (
        after.version == before.version or after.version not in names.versions
    ):
        names = first.ledger
    found = [compare(first, plan_module(after, names))]
    if only:
        check_known(only, map(library.serving, (before, after)), "the handbooks for these MIGs")
        found = list(_narrowed(found, library, library, only))
    return mark_corrected(Diff(found), *corrected)


def _corrections_beside(path: Path, request: Request) -> Corrected:
    """Returns the corrections for a file. A model with a folder of them beside it used those."""
    is_beside = path.suffix == ".json" and path.with_name("corrections").is_dir()
    return Corrected(*(Request(path.absolute().parent.parent) if is_beside else request).lookup)


def compare_folders(old: Path, new: Path, only: Collection[str] = ()) -> Diff:
    """Compares each changed model with its former self, and each new version with the last."""
    before = plan_folder(Request(old))
    after = plan_folder(Request(new), earlier=before.values())
    old_books, new_books = (
        {path.name: handbook_store.load(path) for path in sorted(folder.glob("ahb/*.json"))}
        for folder in (old, new)
    )
    diff = Diff(notes=list(tables.between_folders(old, new)))
    if not (before or after or old_books or new_books or diff.notes):
        raise MiggenError(f"there is no model of a MIG or an AHB in {old} or {new}")
    _add_migs(before, after, diff)
    then, library = Library(Request(old)), Library(Request(new))
    if only:
        books = (*then.handbooks, *library.handbooks)
        sides = (side_of(book, part.message_type) for book in books for part in book.parts)
        check_known(only, sides, f"the handbooks of {old} and {new}")
        diff.comparisons[:] = list(_narrowed(diff.comparisons, then, library, only))
    for name in sorted(old_books | new_books):
        was, now = old_books.get(name), new_books.get(name)
        if was != now:
            state = "is new" if was is None else "is removed" if now is None else "has changed"
            diff.notes.append(f"The AHB model {name} {state}.")
            if now and (was := was or _handbook_before(now, (old_books | new_books).values())):
                diff.handbooks.extend(_by_type(was, now, then, library, only))
    return mark_corrected(diff, Corrected(*Request(old).lookup), Corrected(*Request(new).lookup))


def _add_migs(before: dict[Path, Module], after: dict[Path, Module], diff: Diff) -> None:
    """Adds a comparison or a note to the diff for each MIG that is changed, new or removed."""
    for path, module in after.items():
        if path in before and before[path].guide == module.guide:
            continue
        if earlier := before.get(path) or predecessor(module, (before | after).values()):
            diff.comparisons.append(compare(earlier, module))
        else:
            diff.notes.append(f"{module.message_type} {module.version} is new.")
    for path, module in before.items():
        if path not in after:
            diff.notes.append(f"{module.message_type} {module.version} is removed (breaking).")


def check_known(only: Collection[str], sides: Iterable[Side], where: str) -> None:
    """Raises an error for an unknown use case, which would otherwise seem to have no changes."""
    known = {key for side in sides for key in keys_of(side)} if only else set()
    if unknown := [key for key in only if squeezed(key) not in known]:
        raise MiggenError(f"there is no use case {', '.join(unknown)} in {where}")


def predecessor(module: Module, modules: Iterable[Module]) -> Module | None:
    """Returns the version before a module.

    UTILMD's G1.0 and S2.1 are not versions of each other.
    """
    own = version_order(module.version)
    earlier = {
        order: other
        for other in modules
        if other.message_type == module.message_type
        and (order := version_order(other.version)) < own
        and order[0] == own[0]
    }
    return earlier[max(earlier)] if earlier else None


def _handbook_before(book: Handbook, others: Iterable[Handbook]) -> Handbook | None:
    """Returns the latest of the earlier handbooks that share a use case with it."""

    def keys(one: Handbook) -> set[tuple[str, str]]:
        return {(part.message_type, each.key) for part in one.parts for each in part.use_cases()}

    def age(one: Handbook) -> tuple[str, VersionKey]:
        return one.source.edition, version_order(one.source.version)

    earlier = [other for other in others if age(other) < age(book) and keys(other) & keys(book)]
    return max(earlier, key=age, default=None)


def _compare_handbooks(
    old: Handbook, new: Handbook, library: Library, only: Collection[str]
) -> Diff:
    before, after = ([part.message_type for part in book.parts] for book in (old, new))
    if set(before).isdisjoint(after):
        raise MiggenError(
            f"the old handbook is for {', '.join(before)} and the new for {', '.join(after)};"
            " they have no message type in common"
        )
    shared = [side_of(book, name) for book in (old, new) for name in after if name in before]
    check_known(only, shared, "these handbooks")
    notes = [f"{name} is in the old handbook alone." for name in before if name not in after]
    notes += [f"{name} is in the new handbook alone." for name in after if name not in before]
    return Diff(notes=notes, handbooks=list(_by_type(old, new, library, library, only)))


def _by_type(
    old: Handbook, new: Handbook, then: Library, library: Library, only: Collection[str]
) -> Iterator[HandbookComparison]:
    for name in dict.fromkeys(part.message_type for part in new.parts):
        if (before := side_of(old, name)).books:
            sides = then.with_guide(before), library.with_guide(side_of(new, name))
            if (found := compare_with_modules(name, *sides, library, only)).use_cases:
                yield found


def _narrowed(
    comparisons: Iterable[Comparison], then: Library, library: Library, only: Collection[str]
) -> Iterator[Comparison]:
    for each in comparisons:
        old, new = then.serving(each.old), library.serving(each.new)
        if (keys_of(old) | keys_of(new)) & set(map(squeezed, only)):
            yield narrowed(each, old, new, only)


def _names(path: Path, guide: Guide, request: Request) -> ledgers.Ledger:
    """Returns the ledger that names a guide. For a model, a ledger beside it comes first."""
    beside = path.with_name(ledgers.FILE_NAME)
    if path.suffix == ".json" and beside.exists():
        return ledgers.load(beside)
    return known_names(request, guide.message_type)[0]
