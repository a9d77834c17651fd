"""How often each code of an element occurs across the repetitions of its segment.

A package counts among the row's repetitions in one group (Allgemeine Festlegungen 6.0a, chapter
6.9). Where that is not the only reading, a count is wrong only if it is so in each:

- The upper bound holds for each Zeitraum-ID, where the repetitions give one.
- Where the group cannot hold all that a package asks for, or the row only once, the lower bound
  holds for the transaction.
"""

from collections import defaultdict
from typing import NamedTuple

from ediwire._codec.node import Node
from ediwire.ahb._plain.cell import Ruling
from ediwire.ahb._plain.condition_truth import Case, Place
from ediwire.ahb._plain.conditions.paths import groups_around, segments_in
from ediwire.ahb._plain.conditions.repetitions import key_of
from ediwire.ahb._plain.rows import ElementPlan
from ediwire.ahb._plain.word_findings import Report
from ediwire.ahb.logic import Package
from ediwire.ahb.predicates import Repeat

_Uses = list[tuple[Node, tuple[int, int]]]


class _Breach(NamedTuple):
    """A package whose bounds a code does not keep."""

    package: Package
    found: _Uses
    first: Node | None = None
    """If the code was counted in the whole transaction, the row's first segment there."""


def check_packages(case: Case, report: Report, segments: list[Node], element: ElementPlan) -> None:
    uses = _uses(segments, element)
    for code, ruling in element.codes.items():
        found = uses.get(code, [])
        if all(_fits(package, len(found)) for package in ruling.packages):
            continue
        judged = (_breach(case, segments[0], element, code, p, found) for p in ruling.packages)
        if breaches := {breach.package: breach for breach in judged if breach}:
            first = found[0] if found else (segments[0], element.places[0])
            _report(Place(case, first[0], None, first[1], code), report, element, ruling, breaches)
    _old_operators(case, report, segments[0], element, uses)


def _uses(segments: list[Node], element: ElementPlan) -> dict[str, _Uses]:
    uses: dict[str, _Uses] = {}
    for segment in segments:
        for position in element.places:
            uses.setdefault(segment.value(*position), []).append((segment, position))
    return uses


def _fits(package: Package, count: int) -> bool:
    return package.least <= count and (package.most is None or count <= package.most)


def _row_of(segment: Node) -> Node:
    """Return the node that repeats: the group that the segment opens, or else the segment."""
    group = segment.parent
    return group if group and group.parent and group.children[0] is segment else segment


def _breach(
    case: Case, first: Node, element: ElementPlan, code: str, package: Package, found: _Uses
) -> _Breach | None:
    if _fits(package, len(found)):
        return None
    if len(found) >= package.least:
        periods: dict[str, _Uses] = defaultdict(list)
        for use in found:
            periods[key_of(_row_of(use[0]), case.book.handbook.periods)].append(use)
        fullest = max(periods.values(), key=len)
        return _Breach(package, fullest) if len(fullest) > (package.most or 0) else None
    members = [
        max(each.least for each in same)
        for ruling in element.codes.values()
        if (same := [each for each in ruling.packages if each.number == package.number])
    ]
    room = _row_of(first).layout.max * len(element.places)
    if room > 1 and room >= sum(members):
        return _Breach(package, found)
    uses = _in_transaction(case, first, element)
    if len(uses.get(code, ())) >= package.least:
        return None
    earliest, _ = next(iter(uses.values()))[0]
    return _Breach(package, uses.get(code, []), earliest)


def _in_transaction(case: Case, first: Node, element: ElementPlan) -> dict[str, _Uses]:
    """The uses of each code in the outermost group around the row."""
    row = _row_of(first)
    around = [group for group in groups_around(row) if group is not row]
    scope = around[-2] if len(around) > 1 else around[-1]
    if case.observer:
        case.observer.counted(Repeat(), row.layout, scope)
    nrs = (first.layout.opening.nr,)
    return case.evaluator.kept((element, scope), lambda: _uses(segments_in(scope, nrs), element))


def _report(
    place: Place,
    report: Report,
    element: ElementPlan,
    ruling: Ruling,
    breaches: dict[Package, _Breach],
) -> None:
    allowed = ruling.allowed(place)
    candidates = [package for package in ruling.packages if place(package) is not False]
    broken = [package for package in candidates if package in breaches]
    if allowed is False or not broken:
        return
    if any(place(package) for package in candidates if package not in broken):
        return
    package, found, first = breaches[broken[0]]
    if package.most is not None and len(found) > package.most:
        node, position = found[package.most]
        place = Place(place.case, node, None, position, place.value)
        allowed = True  # In force or not, the code may not stand there so often.
    elif first is not None:
        # Each group finds the same mistake, which at the same segment is reported once.
        place = Place(place.case, first, None, place.position, place.value)
    certain = bool(allowed) and broken == candidates
    report.package(place, element, ruling, package, len(found), False if certain else None)


def _old_operators(
    case: Case, report: Report, first: Node, element: ElementPlan, uses: dict[str, _Uses]
) -> None:
    """Check the operators of older handbooks: O allows several codes, U needs all, X only one."""
    marks = {code: ruling.cell[0].status for code, ruling in element.codes.items()}
    if not {"O", "U"} & set(marks.values()):
        return
    sent = [code for code in uses if code in marks]
    alone = [code for code in sent if marks[code] == "X"]
    if alone and len(sent) > 1:
        node, position = uses[sent[1]][0]
        report.not_alone(Place(case, node, None, position, sent[1]), element, alone[0], sent)
    for code, ruling in element.codes.items():
        if marks[code] == "U" and code not in uses and not alone:
            place = Place(case, first, None, element.places[0], code)
            if (allowed := ruling.allowed(place)) is not False:
                report.package(place, element, ruling, Package(0, 1), 0, allowed and False)
