"""How often each code of an element occurs across the repetitions of its segment."""

from ediwire._codec.node import Node
from ediwire.ahb._use_case.cell import Ruling
from ediwire.ahb._use_case.condition_truth import Case, Place
from ediwire.ahb._use_case.rows import ElementPlan
from ediwire.ahb._use_case.word_findings import Report
from ediwire.ahb.logic import Package

_Uses = list[tuple[Node, tuple[int, int]]]


def check_packages(case: Case, report: Report, segments: list[Node], element: ElementPlan) -> None:
    uses: dict[str, _Uses] = {}
    for segment in segments:
        for position in element.places:
            uses.setdefault(segment.value(*position), []).append((segment, position))
    for code, ruling in element.codes.items():
        found = uses.get(code, [])
        if not all(_fits(package, len(found)) for package in ruling.packages):
            first = found[0] if found else (segments[0], element.places[0])
            _package(Place(case, first[0], None, first[1], code), report, element, ruling, found)
    _old_operators(case, report, segments[0], element, uses)


def _fits(package: Package, count: int) -> bool:
    return package.least <= count and (package.most is None or count <= package.most)


def _package(
    place: Place, report: Report, element: ElementPlan, ruling: Ruling, found: _Uses
) -> None:
    allowed = ruling.allowed(place)
    candidates = [package for package in ruling.packages if place(package) is not False]
    broken = [package for package in candidates if not _fits(package, len(found))]
    if allowed is False or not broken:
        return
    if any(place(package) for package in candidates if package not in broken):
        return
    package = broken[0]
    if package.most is not None and len(found) > package.most:
        node, position = found[package.most]
        place = Place(place.case, node, None, position, place.value)
        allowed = True  # In force or not, the code may not stand there so often.
    certain = bool(allowed) and broken == candidates
    report.package(place, element, ruling, package, len(found), False if certain else None)


def _old_operators(
    case: Case, report: Report, first: Node, element: ElementPlan, uses: dict[str, _Uses]
) -> None:
    """Before packages, codes marked O could be combined, U all had to be there, X stood alone."""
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
