"""A finding that is worded, but still lacks its segment, its path and its value."""

from dataclasses import dataclass
from typing import Any, cast

from ediwire.ahb.finding import AhbFinding
from ediwire.findings import Severity
from ediwire.layout import Layout, SegmentLayout


class _Unfrozen(AhbFinding):
    """A mutable copy of the finding's class, which is five times as fast to fill in.

    Each instance is turned into the frozen class afterwards.
    """

    __slots__ = ()
    __setattr__ = object.__setattr__
    __delattr__ = object.__delattr__


@dataclass(slots=True, kw_only=True)
class FindingTemplate:
    """What all findings share that one rule gives for one reason."""

    code: str
    text: str
    layout: SegmentLayout
    element: int | None
    component: int | None
    use_case: str
    conditions: tuple[int, ...]
    doubt: tuple[object, ...] | None
    """What is undecided, which is reported once for a transaction; else `None`."""
    severity: Severity
    once: Layout | None
    """What was counted in the whole message, which is reported once for the message."""

    def filled(
        self,
        text: str,
        reference: str | None,
        position: int,
        raw: str,
        path: str,
        transaction: str | None,
    ) -> AhbFinding:
        finding: Any = object.__new__(_Unfrozen)
        finding.severity = self.severity
        finding.code = self.code
        finding.text = text
        finding.reference = reference
        finding.segment = position or None
        finding.tag = self.layout.tag
        finding.element = self.element
        finding.component = self.component
        finding.raw = raw
        finding.path = path or None
        finding.use_case = self.use_case
        finding.transaction = transaction
        finding.name = self.layout.name
        finding.conditions = self.conditions
        finding.value = finding.start = finding.end = finding.grid_operator = None
        finding.__class__ = AhbFinding
        return cast(AhbFinding, finding)
