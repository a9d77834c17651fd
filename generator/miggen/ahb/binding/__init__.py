"""Binds handbooks to the MIGs that they name."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from miggen.ahb.binding.model import Binding
from miggen.ahb.binding.open_lists import with_open_lists
from miggen.ahb.binding.segments import Sites
from miggen.ahb.binding.tree import TableBinding
from miggen.ahb.model import Handbook, Part
from miggen.base.versions import VersionKey, version_order
from miggen.mig.model import Guide


def bind(handbook: Handbook, part: Part, guide: Guide) -> Binding:
    sites = Sites(guide)
    tables = [TableBinding(table, guide, sites) for table in part.tables]
    return Binding(
        source=handbook.source,
        part=part,
        guide=guide,
        use_cases=tuple(use_case for table in tables for use_case in table.use_cases()),
        unbound=tuple(row for table in tables for row in table.unbound),
    )


def bind_all(
    handbooks: Iterable[Handbook], guides: Iterable[Guide]
) -> dict[tuple[str, str], tuple[Binding, ...]]:
    """Binds the handbooks, and returns the bindings of each MIG, latest edition first.

    Several may have the same use case: `schedule` says which of them applies when. Their guide
    has `open_codes` wherever one of them shows that a list of the MIG is incomplete.
    """
    held = list(guides)
    parts: dict[tuple[str, str], list[tuple[Handbook, Part, Guide]]] = defaultdict(list)
    for handbook in sorted(handbooks, key=_age, reverse=True):
        for part in handbook.parts:
            if guide := guide_for(part, held):
                parts[guide.message_type, guide.version].append((handbook, part, guide))
    return {key: _bind_together(parts[key]) for key in sorted(parts)}


def _bind_together(parts: Sequence[tuple[Handbook, Part, Guide]]) -> tuple[Binding, ...]:
    """Binds the parts of one MIG.

    If they show that a code list is open, they are bound again, because that changes what a row
    says.
    """
    bindings = tuple(bind(*each) for each in parts)
    printed = bindings[0].guide
    opened = with_open_lists(printed, bindings)
    if opened is printed:
        return bindings
    return tuple(bind(handbook, part, opened) for handbook, part, _ in parts)


def waiting(handbooks: Iterable[Handbook], guides: Iterable[Guide]) -> list[tuple[Handbook, Part]]:
    """Returns the parts whose MIG is not among the guides."""
    held = list(guides)
    return [(book, part) for book in handbooks for part in book.parts if not guide_for(part, held)]


def guide_for(part: Part, guides: Sequence[Guide]) -> Guide | None:
    """Returns the MIG that the part is written for, if it is among the guides.

    A table of the newer layout prescribes the MIG's version in UNH, so no other can stand in. The
    older layout does not, and takes a version with the same major number: the next later one, or
    else the last before.
    """
    versions = {guide.version: guide for guide in guides if guide.message_type == part.message_type}
    if part.mig_version in versions:
        return versions[part.mig_version]
    if not all(table.outline for table in part.tables):
        return None
    major = part.mig_version.partition(".")[0]
    near = sorted((v for v in versions if v.partition(".")[0] == major), key=version_order)
    later = [
        version for version in near if version_order(version) > version_order(part.mig_version)
    ]
    return versions[later[0] if later else near[-1]] if near else None


def _age(handbook: Handbook) -> tuple[str, VersionKey, str]:
    source = handbook.source
    return source.edition, version_order(source.version), source.sha256
