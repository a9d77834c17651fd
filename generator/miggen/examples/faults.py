"""Runs the runtime's check on a trial, and records the place and rule of each finding."""

from collections.abc import Iterable
from typing import Literal, NamedTuple, cast

from ediwire._codec.node import Node
from ediwire.ahb._plain.cell import Ruling
from ediwire.ahb._plain.condition_truth import Caller, Case, Place
from ediwire.ahb._plain.conditions.evaluate import Evaluator
from ediwire.ahb._plain.rows import ElementPlan, PreparedHandbook
from ediwire.ahb._plain.text_rules.intervals import empty_intervals
from ediwire.ahb._plain.walk import TableWalk
from ediwire.ahb._plain.word_findings import Report
from ediwire.ahb.logic import Atom, Package, Truth
from ediwire.ahb.rules import UseCase
from ediwire.layout import Layout
from miggen.examples.trial import Part, Position

Kind = Literal["absent", "surplus", "few", "many", "empty", "value", "unused", "overused"]


class Fault(NamedTuple):
    """Something wrong with a `member` of a group, or with a segment's value at a `position`."""

    kind: Kind
    part: Part
    member: Layout | None = None
    position: Position = (0, 0)
    ruling: Ruling | None = None
    code: str = ""
    """The code that a package wants more or less of."""
    certain: bool = True


class UseCaseCheck:
    """Checks trials against the rules of one use case."""

    def __init__(self, book: PreparedHandbook, use_case: UseCase, caller: Caller) -> None:
        self.book = book
        self.use_case = use_case
        self._caller = caller

    def case(self, part: Part) -> Case:
        """Returns the context for evaluating conditions. It is valid until the trial changes."""
        evaluator = Evaluator(part.root(), self._caller.facts)
        return Case(self.book, self.use_case, None, self._caller, evaluator, None)

    def faults(self, root: Part) -> list[Fault]:
        report = _Faults()
        TableWalk(self.case(root), report, incoming=False).header(root, ())
        for group in root.walk():
            for _, end in empty_intervals(group, group.children) if group.children else ():
                report.found.append(Fault("value", cast(Part, end), None, (1, 2)))
        return report.found


class _Faults(Report):
    """Keeps the errors, and of the undecided findings those that say something may be missing."""

    def __init__(self) -> None:
        super().__init__(None)
        self.found: list[Fault] = []

    def _keep(self, kind: Kind, place: Place, ruling: Ruling | None, certain: bool = True) -> None:
        part, position = cast(Part, place.node), place.position or (0, 0)
        code = place.value or ""
        self.found.append(Fault(kind, part, place.member, position, ruling, code, certain))

    def missing(
        self, place: Place, ruling: Ruling, due: Truth, wanted: Layout, unsure: Iterable[Atom] = ()
    ) -> None:
        if due or ruling.due(place, incoming=True) is not False:
            self._keep("absent", place, ruling, bool(due))

    def empty(self, place: Place, element: ElementPlan, ruling: Ruling, due: Truth) -> None:
        if due or ruling.due(place, incoming=True) is not False:
            self._keep("empty", place, ruling, bool(due))

    def surplus(self, place: Place, node: Node, ruling: Ruling | None, allowed: Truth) -> None:
        if allowed is False:
            self._keep("value" if place.position else "surplus", place, ruling)

    def code(
        self, place: Place, element: ElementPlan, ruling: Ruling | None, allowed: Truth
    ) -> None:
        if allowed is False:
            self._keep("value", place, ruling)

    def breach(self, place: Place, element: ElementPlan, ruling: Ruling, met: Truth) -> None:
        if met is False:
            self._keep("value", place, ruling)

    def repetitions(
        self, place: Place, nodes: list[Node], ruling: Ruling, met: Truth, why: list[Atom]
    ) -> None:
        if met is False:
            counts = [place.counts[atom] for atom in why if atom in place.counts]
            self._keep("few" if any(c.found < c.least for c in counts) else "many", place, ruling)

    def package(
        self,
        place: Place,
        element: ElementPlan,
        ruling: Ruling,
        package: Package,
        count: int,
        met: Truth,
    ) -> None:
        if met is False:
            self._keep("unused" if count < package.least else "overused", place, ruling)

    def not_alone(self, place: Place, element: ElementPlan, code: str, sent: list[str]) -> None:
        self._keep("overused", place, None)
