"""The result of `miggen diff`."""

from dataclasses import dataclass, field

from miggen.tools.diff.effects import Comparison
from miggen.tools.diff.handbooks import HandbookComparison


@dataclass(frozen=True)
class Diff:
    """One comparison for each pair of MIGs, and one for each pair of handbooks."""

    comparisons: list[Comparison] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    """About models that have nothing to be compared with."""
    handbooks: list[HandbookComparison] = field(default_factory=list)
    release: tuple[str, str] | None = None
    """The names of the two format versions, if those are compared."""
    unchanged: list[str] = field(default_factory=list)
    """The guides that are in force in both."""

    @property
    def breaking(self) -> bool:
        counts = [each.breaking for each in self.comparisons]
        return any(counts) or any(each.breaking for each in self.handbooks)
