"""Decides the conditions that speak of the request, from `Facts.request`.

A condition is tested on the request's transaction that the answer refers to. Unless there is
exactly one such transaction, the condition stays open. The request may follow another MIG than the
answer, so its segments are recognised by their tags and codes.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from ediwire._codec.find_transactions import groups_of, transaction_groups
from ediwire._codec.node import Node
from ediwire._codec.tree_of import tree_of
from ediwire.ahb import predicates as p
from ediwire.ahb._plain.conditions.evaluate import CodeToLookUp, Lookup
from ediwire.ahb._plain.conditions.paths import group_of, segments_in
from ediwire.ahb._plain.handbooks import use_cases_for
from ediwire.ahb._plain.transactions import identifier_in, number_of
from ediwire.ahb.logic import Truth, any_of
from ediwire.ahb.rules import segment_rows
from ediwire.layout import Layout, Slot
from ediwire.message import Message

if TYPE_CHECKING:
    from ediwire.ahb._plain.condition_truth import Place


class _Asked(NamedTuple):
    """One transaction of the request, or the whole message if it has none."""

    header: Sequence[Node]
    """The groups and segments outside the transactions."""
    own: Node | None

    def segments(self) -> Iterator[Node]:
        for part in (*self.header, *filter(None, [self.own])):
            yield from part.segments()


class Request:
    """The request of one answer. Neither message is looked at before a condition asks."""

    def __init__(self, request: Message, answer: Message) -> None:
        self._message = request
        self._answer = answer

    def truth(self, rule: p.InRequest, place: "Place", lookup: Lookup) -> Truth:
        asked = self._answered_by(place.case.transaction)
        if asked is None or rule.message_type not in ("", self._message.message_type):
            return None
        if rule.op == "exists":
            return True
        if rule.op == "has-row":
            return self._has_row(asked, place)
        if not self._can_have(rule):
            return None
        segments = [each for each in asked.segments() if _fits(rule, each)]
        if rule.op == "has":
            return bool(segments)
        values = {value: each for each in segments for value in _values(each, rule.element)}
        if not values:
            return None  # An order may name its products only by citing an offer.
        if rule.op == "has-product":
            if (listed := rule.listed) is None:
                return not values.keys().isdisjoint(rule.codes)
            return any_of(
                lookup(listed, CodeToLookUp(v, node, None, ())) for v, node in values.items()
            )
        if rule.op != "has-value":
            return _one_for_each(place, values, exactly=rule.op == "once-each")
        if not place.value:
            return None
        kind = next((each.value(1) for each in asked.segments() if each.layout.tag == "BGM"), "")
        return place.value in values and rule.document in ("", kind)

    @cached_property
    def _root(self) -> Node:
        return tree_of(self._message, as_received=False)

    @cached_property
    def _asked(self) -> dict[str | None, list[_Asked]]:
        """The request's transactions by their number.

        The key `None` stands for the whole message.
        """
        root, groups = self._root, transaction_groups(self._message.layout())
        header = [each for each in root.children if each.layout not in groups]
        found: dict[str | None, list[_Asked]] = {}
        for node in root.children:
            if node.layout in groups and (number := number_of(node)):
                found.setdefault(number, []).append(_Asked(header, node))
        whole = [each for some in found.values() for each in some]
        return found | {None: whole or [_Asked(header, None)]}

    @cached_property
    def _references(self) -> dict[str | None, list[tuple[str, ...]]]:
        """The numbers that each transaction of the answer refers to, keyed by its own number.

        The key `None` stands for the whole message.
        """
        found: dict[str | None, list[tuple[str, ...]]] = {}
        for each in groups_of(self._answer):
            found.setdefault(each.number if each.path else None, []).append(each.references)
        return found

    def _answered_by(self, transaction: str | None) -> _Asked | None:
        candidates = self._references.get(transaction, ())
        if len(candidates) != 1:
            return None
        (references,) = candidates
        found = [each for number in references for each in self._asked.get(number, ())]
        if not found and self._message.document_number in references:
            found = self._asked[None]
        return found[0] if len(found) == 1 else None

    def _can_have(self, rule: p.InRequest) -> bool:
        """Whether the request's MIG has the segment at all."""
        layouts = self._message.layout().segments()
        return any(
            _is_called(rule, each)
            and all(_admits(each.slot_at.get(t.field.positions[0]), t) for t in rule.where)
            for each in layouts
        )

    def _has_row(self, asked: _Asked, place: "Place") -> Truth:
        """Whether the request has the row that is being checked, in each group that can hold it.

        An answer may carry its data in other rows than the request. So a row is missed only if the
        request's use case has it.
        """
        if self._message.layout() is not self._answer.layout():
            return None
        row = place.member or place.node.layout
        holder = place.node.layout if place.member else group_of(place.node).layout
        parts = [*asked.header, *filter(None, [asked.own])]
        if holder is self._root.layout:
            groups = [parts]
        else:
            nrs = (holder.opening.nr,)
            groups = [group_of(s).children for part in parts for s in segments_in(part, nrs)]
        at = None if place.member else place.position
        if at and (slot := row.opening.slot_at.get(at)) and slot.codes:
            return None  # The wording may mean the element, or just one of its codes.
        truths = {
            any(each.layout is row and (not at or bool(each.value(*at))) for each in children)
            for children in groups
        }
        if True in truths:
            return len(truths) == 1 or None
        return False if self._use_case_has(asked, row, at) else None

    def _use_case_has(self, asked: _Asked, row: Layout, at: tuple[int, int] | None) -> bool:
        key = (asked.own and identifier_in(asked.own)) or identifier_in(self._root) or ""
        use_cases = use_cases_for(self._message, None)
        return key in use_cases and any(
            each.nr == row.opening.nr and (not at or any(at in e.places for e in each.elements))
            for each in segment_rows(use_cases[key][1].children)
        )


def _is_called(rule: p.InRequest, layout: Layout) -> bool:
    return layout.name == rule.name if rule.name else layout.tag == rule.tag


def _admits(slot: Slot | None, test: p.Value) -> bool:
    return slot is not None and not set(slot.codes or test.values).isdisjoint(test.values)


def _fits(rule: p.InRequest, segment: Node) -> bool:
    return _is_called(rule, segment.layout) and all(
        segment.value(*test.field.positions[0]) in test.values for test in rule.where
    )


def _values(segment: Node, element: str) -> Iterator[str]:
    slots = (slot for slot in segment.layout.opening.slots if slot.id == element)
    return filter(None, (segment.value(slot.element, slot.component) for slot in slots))


def _one_for_each(place: "Place", periods: Iterable[str], *, exactly: bool) -> Truth:
    """Whether the row is there for each Zeitraum-ID. One that names none may stand for any."""
    if place.member is None:
        return None
    nr = place.member.opening.nr
    carriers = [(e, c) for each, e, c in place.case.book.handbook.periods if each == nr]
    if not carriers:
        return None
    sent = Counter(each.value(*carriers[0]) for each in segments_in(place.node, (nr,)))
    missing = [each for each in periods if not sent[each]]
    repeated = [each for each in periods if exactly and sent[each] > 1]
    if repeated or len(missing) > sent[""]:
        return False
    return None if sent[""] else True
