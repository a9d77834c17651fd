"""Says which segments and codes the MIG and the AHB allow in one use case's load profile."""

from collections.abc import Iterable
from datetime import date

from ediwire._codec.traits import traits_of
from ediwire.ahb._plain.handbooks import use_cases_on
from ediwire.ahb.rules import Group, Segment, UseCase
from ediwire.layout import GroupLayout, SegmentLayout
from ediwire.message import Message

_LOAD_PROFILE = "TL"
"""The Anwendungsreferenz in UNB that marks a load profile."""


class UseCaseSegments:
    """The segments that a use case has.

    A segment is named by its label, after the tag that opens its group: `QTY DTM+163`. One that
    opens a group or stands in the header is named by its label alone.
    """

    def __init__(self, cls: type[Message], use_case: UseCase) -> None:
        self.cls = cls
        self.use_case = use_case
        self._rules: dict[str, Segment] = {}
        self._conditional: set[str] = set()
        self.statuses: dict[str, SegmentLayout] = {}
        """The MIG's STS by their category, in the guide's order."""
        self.most_values = 0
        """The most values that one position (LIN) may hold."""
        self._add(cls.layout(), use_case.children, "")

    def __contains__(self, name: str) -> bool:
        return name in self._rules

    def requires(self, name: str) -> bool:
        """Tell whether the use case requires the segment without any condition."""
        return name in self._rules and name not in self._conditional

    def codes(self, name: str, element: str) -> list[str]:
        """The codes that the use case allows in a data element."""
        return [c for each in self._rules[name].elements if each.id == element for c in each.codes]

    @property
    def is_load_profile(self) -> bool:
        stated = [code for each in self.use_case.unb if each.id == "0026" for code in each.codes]
        applications = stated or [traits_of(self.cls, self.use_case.key).application or ""]
        return applications == [_LOAD_PROFILE] and "QTY DTM+163" in self and "QTY DTM+164" in self

    def _add(self, group: GroupLayout, rules: Iterable[Segment | Group], within: str) -> None:
        by_nr = {rule.nr: rule for rule in rules}
        for child in group.children:
            segment = child.opening
            if segment.tag == "STS" and segment.qualifier:
                self.statuses |= dict.fromkeys(segment.qualifier.codes, segment)
            if (rule := by_nr.get(segment.nr)) is None:
                continue
            name = f"{within} {segment.label}" if within and segment.tag == "DTM" else segment.label
            if segment.tag in ("LOC", "NAD") and segment.label not in _PARTIES:
                name = segment.tag
            if any(clause.status != "Muss" or clause.term for clause in rule.cell):
                self._conditional.add(name)
            if isinstance(rule, Segment):
                self._rules[name] = rule
            elif isinstance(child, GroupLayout):
                if segment.tag == "QTY":
                    self.most_values = child.max
                self._add(child, rule.children, segment.tag)


_PARTIES = ("NAD+MS", "NAD+MR", "LOC+237")
"""The variants of NAD and LOC that do not open the location's groups."""


def segments_of(cls: type[Message], key: str, day: date) -> UseCaseSegments:
    """Return the use case's segments. Raise `ValueError` if it is no load profile on that day."""
    use_cases = {name: case for name, (_, case) in use_cases_on(cls, day).items()}
    title = f"MSCONS {cls.version}, in force on {day},"
    if not use_cases:
        raise ValueError(f"on: {title} has no AHB in this package; `miggen build` adds one")
    if key in use_cases and (allowed := UseCaseSegments(cls, use_cases[key])).is_load_profile:
        return allowed
    known = sorted(
        name for name, case in use_cases.items() if UseCaseSegments(cls, case).is_load_profile
    )
    if key in use_cases:
        problem = f"{key} ({use_cases[key].name}) is no load profile; its module p{key} writes it"
    else:
        problem = f"{title} has no use case {key!r}"
    raise ValueError(f"use_case: {problem}. Load profiles are {', '.join(known)}")
