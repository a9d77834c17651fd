"""Words the findings of the AHB check, and gives each its place."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import lru_cache
from typing import NamedTuple

from ediwire._codec.node import Node
from ediwire._codec.text_to_tree import title
from ediwire.ahb._plain.cell import Ruling
from ediwire.ahb._plain.condition_truth import Place
from ediwire.ahb._plain.conditions.in_english import NEEDS, describe, describe_request
from ediwire.ahb._plain.finding_template import FindingTemplate
from ediwire.ahb._plain.rows import ElementPlan
from ediwire.ahb._plain.to_settle import REQUEST, request_near, to_settle
from ediwire.ahb.finding import AhbFinding
from ediwire.ahb.logic import FORMATS, Atom, Package, Truth, to_blame
from ediwire.ahb.predicates import Repeat
from ediwire.ahb.rules import UNREADABLE, Condition
from ediwire.findings import Severity
from ediwire.layout import GroupLayout, Layout
from ediwire.limits import DEFAULT_LIMITS

_TIME_ELEMENT = "2380"
_VALUE = "\ufffe"
"""Stands in a template's text for the value at its place."""


class Worded(NamedTuple):
    """A template with the nodes of the transaction in which it was made."""

    template: FindingTemplate
    place: Place
    segment: Node
    path: str
    request: Node | None


class Full(Exception):
    """Ends the check: the limit on findings is reached."""


class Report:
    """Collects the findings of one check, with a method for each kind.

    Each takes the truth of its rule; `None` makes the finding `undecided`.
    """

    def __init__(self, reference: str | None, most: int = DEFAULT_LIMITS.findings) -> None:
        self._most = most
        self.findings: list[AhbFinding] = []
        self._reference = reference
        self._seen: set[object] = set()
        self.errors = 0
        self._doubt: tuple[str, Place, list[Atom]] | None = None
        self._recorded: dict[object, Worded] | None = None

    @contextmanager
    def recording(self) -> Iterator[dict[object, Worded]]:
        """Gives the templates of the findings in this block, also of those that were known."""
        self._recorded = {}
        try:
            yield self._recorded
        finally:
            self._recorded = None

    def fill_in(
        self,
        template: FindingTemplate,
        transaction: str | None,
        position: int,
        raw: str,
        path: str,
        value: str | None,
        request: str,
    ) -> None:
        """Reports a template with these values, unless that finding is there already."""
        if template.once and not self._first(template.once):
            return
        if template.doubt and not self._first((transaction, template.doubt)):
            return
        text = template.text.replace(REQUEST, request).replace(_VALUE, repr(value))
        reference = self._reference if position else None
        # A wrong count across the message is no fault of the transaction that happens to be first.
        transaction = None if template.once else transaction
        self.findings.append(template.filled(text, reference, position, raw, path, transaction))
        self.errors += template.severity == "error"
        if self.errors >= self._most:
            raise Full

    @contextmanager
    def if_in_force(self, place: Place, rulings: Iterable[Ruling]) -> Iterator[None]:
        """Makes the errors in this block undecided: they count only if one of these cells applies.

        Otherwise the group, segment or value at the place is surplus, and is ignored.
        """
        outer = self._doubt
        what = title(place.member) if place.member else _element(place)
        why = (atom for ruling in rulings for atom in self._reasons(place, ruling, None))
        self._doubt = outer or (what, place, list(dict.fromkeys(why)))
        try:
            yield
        finally:
            self._doubt = outer

    def missing(
        self, place: Place, ruling: Ruling, due: Truth, wanted: Layout, unsure: Iterable[Atom] = ()
    ) -> None:
        why = [*self._reasons(place, None if due and ruling.always_due else ruling, due), *unsure]
        if due:
            text = f"expected {title(wanted)}{_because(place, why, True)}, found none"
        else:
            text = f"cannot tell whether {title(wanted)} is required"
        before = _predecessor(place.node, wanted)
        self._add("ahb-missing", text, place, before, ruling, why, due is None, wanted)

    def empty(self, place: Place, element: ElementPlan, ruling: Ruling, due: Truth) -> None:
        why = self._reasons(place, ruling, due)
        if due:
            text = f"expected {_element(place, element.id)}{_because(place, why, True)}, found none"
        else:
            text = f"cannot tell whether {_element(place, element.id)} is required"
        self._add("ahb-missing", text, place, place.node, ruling, why, due is None)

    def surplus(self, place: Place, node: Node, ruling: Ruling | None, allowed: Truth) -> None:
        what = _element(place) if place.position else title(node.layout)
        why = self._reasons(place, ruling, allowed)
        if allowed is None:
            text = f"cannot tell whether {what} is allowed"
        else:
            found = _VALUE if place.value else "one"
            text = f"expected no {what}{_because(place, why, False)}, found {found}"
        self._add("ahb-not-allowed", text, place, node, ruling, why, allowed is None)

    def code(
        self, place: Place, element: ElementPlan, ruling: Ruling | None, allowed: Truth
    ) -> None:
        what = _element(place, element.id)
        why = self._reasons(place, ruling, allowed)
        if allowed is None:
            text = f"cannot tell whether {_VALUE} is allowed as {what}"
        elif ruling is None:
            codes = ("one of " if len(element.codes) > 1 else "") + ", ".join(element.codes)
            text = f"expected {codes} as {what}, found {_VALUE}"
        else:
            text = f"expected no {_VALUE} as {what}{_because(place, why, False)}"
        self._add("ahb-code", text, place, place.node, ruling, why, allowed is None)

    def breach(self, place: Place, element: ElementPlan, ruling: Ruling, met: Truth) -> None:
        what = _element(place, element.id)
        if met is None:
            text = f"cannot tell whether {_VALUE} is right as {what}"
            why = _expanded(place, ruling.blamed(place, None), None)
            self._add("ahb-value", text, place, place.node, ruling, why, True)
            return
        why = ruling.broken(place)
        if any(isinstance(atom, str) or atom in FORMATS for atom in why):
            code = "ahb-format"
        else:
            code = "ahb-time" if element.id == _TIME_ELEMENT else "ahb-value"
        text = f"{what} is {_VALUE}, which breaks {_listed(place, why)}"
        self._add(code, text, place, place.node, ruling, why, False)

    def repetitions(
        self, place: Place, nodes: list[Node], ruling: Ruling, met: Truth, why: list[Atom]
    ) -> None:
        what = title(nodes[0].layout)
        if met is None:
            text = f"cannot tell whether {len(nodes)} of {what} is the right number"
            self._add("ahb-repetition", text, place, nodes[0], ruling, why, True)
            return
        count = next((place.counts[atom] for atom in why if atom in place.counts), None)
        code, node, found = "ahb-repetition", nodes[-1], len(nodes)
        once = None
        if count is not None:
            if count.scope.parent is None:
                once = place.member
            elif not self._first((count.scope, place.member)):
                return
            found = count.found
            what += f" for {count.key!r}" if count.key else ""
            if found < count.least:
                code = "ahb-missing"
            elif count.most is not None and count.most < len(nodes):
                node = nodes[count.most]
        text = f"found {found} of {what}, which breaks {_listed(place, why)}"
        self._add(code, text, place, node, ruling, why, False, once=once)

    def package(
        self,
        place: Place,
        element: ElementPlan,
        ruling: Ruling,
        package: Package,
        count: int,
        met: Truth,
    ) -> None:
        few = count < package.least
        bound = f"at least {_times(package.least)}" if few else f"at most {_times(package.most)}"
        what = f"{place.value} as {_element(place, element.id)} {bound}"
        why = self._reasons(place, ruling, None) if met is None else []
        if met is None:
            text = f"cannot tell whether the rule applies that asks for {what}, found {count}"
        else:
            text = f"expected {what}, found {count}"
        code = "ahb-missing" if few else "ahb-package"
        self._add(code, text, place, place.node, ruling, why, met is None)

    def not_alone(self, place: Place, element: ElementPlan, code: str, sent: list[str]) -> None:
        text = f"expected {code} as the only {_element(place, element.id)}, found {', '.join(sent)}"
        self._add("ahb-package", text, place, place.node, None, [], False)

    def answer_code(self, place: Place, remark: str, right: Truth) -> None:
        """For a code that no condition has judged."""
        if right is None:
            text = f"cannot tell whether {_VALUE} is right as {_element(place)}: {remark}"
        else:
            text = f"{_element(place)} is {_VALUE}, but {remark}"
        self._add("ahb-code", text, place, place.node, None, [], right is None)

    def expired_code(self, place: Place, remark: str) -> None:
        if not self._doubt:
            text = f"{_element(place)} is {_VALUE}, but {remark}"
            self._add(
                "ahb-expired-code", text, place, place.node, None, [], False, severity="warning"
            )

    def _reasons(self, place: Place, ruling: Ruling | None, outcome: Truth) -> list[Atom]:
        if ruling is None:
            return []
        return _expanded(place, ruling.reasons(place, outcome), outcome)

    def _first(self, key: object) -> bool:
        known = key in self._seen
        self._seen.add(key)
        return not known

    def _add(
        self,
        code: str,
        text: str,
        place: Place,
        node: Node,
        ruling: Ruling | None,
        why: list[Atom],
        undecided: bool,
        absent: Layout | None = None,
        once: Layout | None = None,
        severity: Severity = "error",
    ) -> None:
        case = place.case
        segment = node if absent else next(node.segments(), node)
        layout = (absent or node.layout).opening
        open_at = place
        if self._doubt and not undecided:
            what, open_at, why = self._doubt
            text += f"; cannot tell whether the rules for {what} apply"
            undecided = True
        # One open condition is reported once, and a fault in the header once for all use cases.
        doubt = (code, layout, place.position, *why) if undecided else None
        key = (case.transaction, doubt) if doubt else (segment, code, layout, place.position, text)
        if key in (self._seen if self._recorded is None else self._recorded):
            return
        if not doubt:
            self._seen.add(key)
        if case.observer and not undecided:
            case.observer.relies_on(place.node, DEFAULT_LIMITS.findings)
        if undecided:
            code = "ahb-undecided"
            text += f": that depends on {_open(open_at, why)}" if why else ""
            if advice := to_settle(open_at, why):
                text += f"; to settle it, {advice}"
        slot = layout.slot_at.get(place.position) if place.position else None
        element, component = place.position or (None, None)
        rule = f": {ruling}" if ruling else ""
        text = f"{text} (use case {case.use_case.key}{rule})"
        template = FindingTemplate(
            code=code,
            text=text,
            layout=layout,
            element=element,
            component=slot.component if slot else component,
            use_case=case.use_case.key,
            conditions=tuple(a for a in why if isinstance(a, int) and a != UNREADABLE),
            doubt=doubt,
            severity="undecided" if undecided else severity,
            once=once,
        )
        path = place.path if absent or place.position else node.path
        request = request_near(open_at.node) if undecided and REQUEST in text else None
        if self._recorded is not None:
            self._recorded[key] = Worded(template, place, segment, path, request)
        cited = request.raw if request else ""
        self.fill_in(
            template, case.transaction, segment.position, segment.raw, path, place.value, cited
        )


def _element(place: Place, id: str = "") -> str:
    layout = place.node.layout.opening
    slot = layout.slot_at.get(place.position or (0, 0))
    return f"DE{slot.id} ({slot.name})" if slot else f"DE{id}"


def _times(count: int | None) -> str:
    return "once" if count == 1 else f"{count} times"


def _expanded(place: Place, atoms: Iterable[Atom], outcome: Truth) -> list[Atom]:
    """The atoms, with each package replaced by those of its precondition."""
    found: list[Atom] = []
    packages = place.case.book.packages
    for atom in atoms:
        if isinstance(atom, Package) and atom.number in packages:
            found += to_blame(packages[atom.number], place, outcome)
        else:
            found.append(atom)
    return list(dict.fromkeys(found))


def _listed(place: Place, atoms: Iterable[Atom]) -> str:
    words = []
    for atom in atoms:
        meaning = "" if isinstance(atom, Package) else _meaning(place.case.book.condition(atom))
        if remark := place.remarks.get(atom):
            meaning += f"; {remark}"
        words.append(f"[{atom}] ({meaning})" if meaning else f"[{atom}]")
    return " and ".join(words)


@lru_cache(maxsize=1024)
def _meaning(condition: Condition) -> str:
    if condition.request is not None:
        return describe_request(condition.request)
    if isinstance(condition.rule, Repeat) and condition.english:
        return condition.english
    if condition.rule is not None:
        return describe(condition.rule)  # It shows which part of the wording was checked.
    needs = condition.needs and f"needs {condition.source or NEEDS[condition.needs]}"
    if condition.english:
        needs = f"{condition.english}; {needs}" if condition.source else condition.english
    page = f"page {condition.page}" if condition.page else ""
    return ", ".join(filter(None, (condition.wording or needs, page)))


def _because(place: Place, atoms: list[Atom], holds: bool) -> str:
    if not atoms:
        return ""
    verb = ("holds", "hold") if holds else ("does not hold", "do not hold")
    return f", since {_listed(place, atoms)} {verb[len(atoms) > 1]}"


def _open(place: Place, atoms: list[Atom]) -> str:
    words = []
    for atom in atoms:
        if atom == UNREADABLE:
            words.append("a cell of the handbook that is no valid expression or cannot be obeyed")
        elif isinstance(atom, Package):
            words.append(f"package {atom.number}P, which the handbook does not define")
        else:
            words.append(_listed(place, [atom]))
    return " and ".join(words)


def _predecessor(group: Node, absent: Layout) -> Node:
    """The last segment before the place where a member of the group is missing."""
    assert isinstance(group.layout, GroupLayout)
    order = group.layout.children
    earlier = set(order[: order.index(absent)])
    node = next((c for c in reversed(group.children) if c.layout in earlier), group)
    while node.children:
        node = node.children[0 if node is group else -1]
    return node
