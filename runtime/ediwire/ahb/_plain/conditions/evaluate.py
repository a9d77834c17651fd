"""Evaluates predicates on the tree of one message, with three values: true, false and unknown.

Whatever is searched, read or indexed in a scope is kept, so that a message with many groups costs
one pass for each predicate and not one for each place.
"""

from collections.abc import Callable, Collection, Hashable, Iterable, Iterator
from contextlib import contextmanager
from datetime import UTC, date, datetime, timedelta
from decimal import Decimal
from itertools import product
from typing import Any, NamedTuple, TypeVar, assert_never, cast

from ediwire._codec.node import Node, value_at
from ediwire._german_time import DAY_STARTS, comparable, distance, moment_of
from ediwire.ahb import predicates as p
from ediwire.ahb._plain.conditions.compare import (
    against,
    is_time,
    join_key,
    ordered,
    outermost,
    related,
)
from ediwire.ahb._plain.conditions.paths import (
    group_of,
    numbered,
    own_segments,
    scope_of,
    segments_in,
)
from ediwire.ahb._plain.conditions.value_tests import (
    RELATIONS,
    check_for,
    number_of,
    part_of,
    starts_day,
)
from ediwire.ahb.facts import Facts
from ediwire.ahb.logic import Truth, all_of, any_of
from ediwire.envelope import issuing_sector
from ediwire.layout import GroupLayout

T = TypeVar("T")
Position = tuple[int, int]
Key = tuple[str, ...]
Matches = dict[Node, Truth]
"""Segments in their order, each a sure match (`True`) or a possible one (`None`)."""

_FEW = 16
"""Up to this many matches are counted anew, which is quicker than looking their count up."""
CLOCK_SKEW = timedelta(minutes=5)
"""A partner's clock may be this far ahead before its message counts as from the future."""


class Place:
    """Where a predicate is evaluated: a group or segment, and the value being checked, if any."""

    __slots__ = ("node", "position", "value")

    def __init__(self, node: Node, value: str | None = None, position: Position | None = None):
        self.node = node
        self.value = value
        self.position = position


class CodeToLookUp(NamedTuple):
    """A code to look up in a list, together with the values that its row is compared with."""

    code: str
    segment: Node
    value: str | None
    """The value being checked, which need not be the code."""
    beside: Collection[str]


Lookup = Callable[[p.Listed, CodeToLookUp], Truth]


class Evaluator:
    """Evaluates predicates on one message, which must not change in the meantime."""

    def __init__(self, root: Node, facts: Facts) -> None:
        self._root = root
        self._facts = facts
        self._now = facts.now or datetime.now(UTC) + CLOCK_SKEW
        self._cache: dict[Hashable, Any] = {}
        self.missed: dict[tuple[str, str], None] = {}
        """The facts that were needed and not given: `role` or `sector`, with the MP-ID."""
        self.lookup: Lookup | None = None
        """The function that looks up codes. Without it, whatever needs a code list is unknown."""
        self.particular = False
        """Whether a result was given that might differ in another transaction with equal values."""

    @contextmanager
    def looking_up(self, lookup: Lookup) -> Iterator[None]:
        """In this block, predicates on code lists are answered."""
        outer, self.lookup = self.lookup, lookup
        try:
            yield
        finally:
            self.lookup = outer

    def truth(
        self,
        predicate: p.Predicate,
        node: Node,
        value: str | None = None,
        position: Position | None = None,
    ) -> Truth:
        """Whether the predicate holds at a group, or at a segment and the value being checked."""
        return self._truth(predicate, Place(node, value, position))

    def test(
        self, predicate: p.Predicate, node: Node, position: Position | None = None
    ) -> Callable[[str], Truth]:
        """The predicate as a function of the value being checked, for many values at one place."""
        match predicate:
            case p.Value() if not predicate.field.positions:
                check = check_for(predicate)
                return lambda value: check(value) if value else None
            case p.Compare(left) if not left.path and not left.field.positions:
                compare, part = (
                    self._comparison(predicate, Place(node, None, position)),
                    left.field.part,
                )
                return lambda value: compare(part_of(value, part)) if value else None
        return lambda value: self._truth(predicate, Place(node, value, position))

    def pair_test(self, compare: p.Compare) -> Callable[[str, str], Truth]:
        """A comparison as a function of the value being checked and the one on its right."""
        own, other = compare.left.field.part, compare.right.field.part
        return lambda left, right: against(compare, (part_of(right, other),))(part_of(left, own))

    def inapplicable(self, predicate: p.Predicate, node: Node) -> bool:
        """Whether the predicate is "if A, then B" and A does not hold.

        It is then true, but must not count as a satisfied alternative of an "or".
        """
        return isinstance(predicate, p.If) and self.truth(predicate.case, node) is False

    def find(self, path: p.Path, node: Node) -> Matches | None:
        """The segments on a path, seen from a node; `None` if it has no such scope around it."""
        return self._find(path, Place(node))

    def values(self, read: p.Read, node: Node) -> dict[str, None] | None:
        """The distinct values in their order, seen from a node; `None` if they are in doubt."""
        return self._read(read, Place(node))

    def kept(self, key: Hashable, make: Callable[[], T]) -> T:
        """Return the result of `make`, calling it only once for each key in this message."""
        if key not in self._cache:
            self._cache[key] = make()
        found: T = self._cache[key]
        return found

    def _truth(self, predicate: p.Predicate, place: Place) -> Truth:
        # These are most of all predicates, and `match` is slow.
        if isinstance(predicate, p.Value):
            return _test_value(predicate, place.node, place.value)
        if isinstance(predicate, p.Present):
            return self._present(predicate, place)
        match predicate:
            case p.Holds(group):
                inside = group_of(place.node).children[1:]
                return any(isinstance(each.layout, GroupLayout) is group for each in inside)
            case p.Not(inner):
                truth = self._truth(inner, place)
                return None if truth is None else not truth
            case p.If(case, then):
                applies = self._truth(case, place)
                if applies is False:
                    return True
                truth = self._truth(then, place)
                return truth if applies or truth else None
            case p.All(parts):
                return all_of(self._truth(part, place) for part in parts)
            case p.Any(parts):
                return any_of(self._truth(part, place) for part in parts)
            case p.Compare(left):
                value = self._single(left, place)
                return None if value is None else self._comparison(predicate, place)(value)
            case p.Uniform(read):
                # Only those that differ from the first are at fault.
                values = self._read(read, place)
                if values is None:
                    return None
                return len(values) < 2 or place.value == _first(values)
            case p.Extreme():
                return self._extreme(predicate, place)
            case p.Ordinal(among):
                return self._ordinal(among, place)
            case p.Span():
                return self._span(predicate, place)
            case p.Party():
                return self._party(predicate, place)
            case p.Past():
                moment = moment_of(place.value or "")
                return None if moment is None else RELATIONS["<="](*comparable(moment, self._now))
            case p.DayStart(sector):
                return self._day_start(sector, place.value)
            case p.Listed():
                return self._listed(predicate, place)
            case p.Unknown():
                return None
        assert_never(predicate)

    # Segments

    def _find(self, path: p.Path, place: Place, *, wide: bool = False) -> Matches | None:
        """The matches of a path's first step that have its other steps."""
        scope = scope_of(place.node, path, wide=wide)
        if scope is None:
            return None
        return self._matches(
            path.steps, path.steps[0].nrs or (place.node.layout.opening.nr,), scope
        )

    def _matches(self, steps: tuple[p.Step, ...], nrs: tuple[int, ...], scope: Node) -> Matches:
        key = (steps, nrs, scope)
        matches: Matches | None = self._cache.get(key)
        if matches is None:
            matches = {}
            for node in segments_in(scope, nrs):
                if (truth := self._fits(steps, node)) is not False:
                    matches[node] = truth
            self._cache[key] = matches
        return matches

    def _fits(self, steps: tuple[p.Step, ...], node: Node) -> Truth:
        truth: Truth = True
        for test in steps[0].where:
            if isinstance(test, p.Value):
                holds = _test_value(test, node, None)
            else:
                holds = self._truth(test, Place(node))
            if holds is False:
                return False
            truth = truth and holds
        if len(steps) == 1:
            return truth
        inner = self._matches(steps[1:], steps[1].nrs, group_of(node))
        return bool(inner) and ((truth and any(inner.values())) or None)

    def _doubtful(self, matches: Matches) -> int:
        if len(matches) < _FEW:
            return list(matches.values()).count(None)
        # The cache holds the matches, so their id is not given out again.
        return self.kept(("doubtful", id(matches)), lambda: list(matches.values()).count(None))

    def _present(self, present: p.Present, place: Place) -> Truth:
        wide = present.other or present.least > 1 or bool(present.links)
        matches = self._find(present.path, place, wide=wide)
        if matches and present.links:  # Without candidates, the place's own key does not matter.
            matches = self._linked(matches, present.links, place)
        if matches is None:
            return None
        own = (
            [matches[n] for n in own_segments(place.node) if n in matches] if present.other else []
        )
        possible = len(matches) - len(own)
        if possible < present.least:
            return None if not wide and self._misnamed(present.path, place) else False
        return possible - (self._doubtful(matches) - own.count(None)) >= present.least or None

    def _misnamed(self, path: p.Path, place: Place) -> bool:
        """Whether "in this SG8 SEQ+Z01 ..." fails only because this SG8 has another qualifier.

        Handbooks use one qualifier as the name of its siblings too, so that leaves it open.
        """
        first, *inside = path.steps
        group = scope_of(place.node, path) if inside and path.within.startswith("SG") else None
        if group is None or first.tag != "SEQ" or group.layout.opening.tag != "SEQ":
            return False
        if group.layout.opening.nr not in first.nrs:
            return True
        named = all_of(self._truth(test, Place(group.children[0])) for test in first.where)
        return named is False and bool(self._matches(tuple(inside), inside[0].nrs, group))

    def _linked(self, matches: Matches, links: tuple[p.Link, ...], place: Place) -> Matches | None:
        """The matches that have the same join key as the place; `None` without a unique key."""
        key = tuple(join_key(self._single(k.here, place) or "", k, k.plus) for k in links)
        if not all(key):
            return None

        at = place.position

        def index() -> dict[Key, Matches]:
            by_key: dict[Key, Matches] = {}
            for node, truth in matches.items():
                there = Place(node, node.value(*at) if at else None, at)
                keys = ([join_key(v, k) for v in self._read(k.there, there) or ()] for k in links)
                for found in product(*keys):
                    by_key.setdefault(found, {})[node] = truth
            return by_key

        return self.kept((links, id(matches), at), index).setdefault(key, {})

    # Values

    def _read(self, read: p.Read, place: Place) -> dict[str, None] | None:
        """The distinct values in their order; `None` where the place has no such scope."""
        path, field = read.path, read.field
        if path is None:
            return dict.fromkeys(part_of(v, field.part) for v in _whole_values(field, place))
        matches = self._find(path, place)
        if matches is None or self._doubtful(matches):
            return None
        positions = field.positions or ([place.position] if place.position else [])

        def collect() -> dict[str, None]:
            values = (n.value(*at) for n in self._ends(path.steps, matches) for at in positions)
            return dict.fromkeys(part_of(value, field.part) for value in values if value)

        return self.kept((read, id(matches), *positions), collect)

    def _ends(self, steps: tuple[p.Step, ...], matches: Matches) -> Iterator[Node]:
        if len(steps) == 1:
            yield from matches
            return
        for node in matches:
            yield from self._ends(steps[1:], self._matches(steps[1:], steps[1].nrs, group_of(node)))

    def _single(self, read: p.Read, place: Place) -> str | None:
        values = self._read(read, place)
        return _first(values) if values and len(values) == 1 else None

    def _comparison(self, compare: p.Compare, place: Place) -> Callable[[str], Truth]:
        values = self._read(compare.right, place)
        return against(compare, values) if values else lambda _: None

    def _extreme(self, extreme: p.Extreme, place: Place) -> Truth:
        own, path = self._single(extreme.own, place), extreme.among.path
        matches = self._find(path, place, wide=True) if path else None
        if matches is not None and extreme.links:
            matches = self._linked(matches, extreme.links, place)
        if own is None or matches is None or self._doubtful(matches):
            return None
        timed, field = is_time(extreme.among), extreme.among.field
        op: p.Relation = "<=" if extreme.end == "least" else ">="

        def end() -> Decimal | date | None:
            values = (
                part_of(v, field.part) for n in matches for v in _whole_values(field, Place(n))
            )
            return outermost((ordered(value, timed) for value in values), op)

        return related(ordered(own, timed), op, self.kept((extreme, id(matches)), end))

    def _ordinal(self, among: p.Path | None, place: Place) -> Truth:
        """Checks consecutive numbering, in the group or the message. A gap faults one value."""
        node, position = place.node, place.position
        number = number_of(place.value or "")
        if position is None or not place.value:
            return None
        if among:
            counted = self._find(among, place, wide=True)
            self.particular |= scope_of(node, among, wide=True) is self._root
            if counted is None or node not in counted:
                return None
            key = ("ordinal", id(counted), position)
            return number in self.kept(key, lambda: numbered(counted, position))[node]
        holder = group_of(node)
        if holder.parent and holder.children[0] is node:
            holder = holder.parent
        return any(
            number in self._numbering(scope, node, position).get(node, ())
            for scope in (holder, self._root)
        )

    def _numbering(self, scope: Node, like: Node, at: Position) -> dict[Node, set[Decimal | int]]:
        """For each such segment: its place in the count, and the number before it plus one."""
        layout = like.layout.opening
        self.particular |= scope is self._root

        def numbering() -> dict[Node, set[Decimal | int]]:
            variants = cast(GroupLayout, scope.layout).segments()
            nrs = {
                v.nr
                for v in variants
                if v.counter == layout.counter and v.tag == layout.tag and at in v.slot_at
            }
            return numbered(segments_in(scope, nrs), at)

        return self.kept((scope, layout, at), numbering)

    def _span(self, span: p.Span, place: Place) -> Truth:
        ends = [self._time_range(read, place) for read in span.times]
        if not all(ends):
            return None
        moments = [moment for pair in ends for moment in pair]
        return RELATIONS[span.op](*distance(moments, span.amount, span.unit))

    def _time_range(self, read: p.Read, place: Place) -> list[date]:
        """The earliest and the latest time; none if there is none, or one that is no time."""
        values = self._read(read, place) or {}

        def ends() -> list[date]:
            found = (outermost(map(moment_of, values), op) for op in ("<=", ">="))
            return [moment for moment in found if isinstance(moment, date)]

        return self.kept(("range", id(values)), ends) if read.path and values else ends()

    # Code lists

    def _listed(self, rule: p.Listed, place: Place) -> Truth:
        """Where the path leads to several codes, one that passes is enough."""
        path, field, lookup = rule.code.path, rule.code.field, self.lookup
        if path and not (present := self._present(p.Present(path), place)):
            return None if rule.op in ("has-value", "admits-value") else present
        if lookup is None:
            return None
        segments = [place.node]
        if path:
            matches = self._find(path, place) or {}
            if self._doubtful(matches):
                return None
            segments = list(self._ends(path.steps, matches))
        beside = (rule.beside and self._read(rule.beside, place)) or ()
        truths = [
            lookup(rule, CodeToLookUp(part_of(code, field.part), segment, place.value, beside))
            for segment in segments
            for code in _whole_values(field, Place(segment, place.value))
        ]
        return any_of(truths) if truths else None

    # Market partners

    def _party(self, party: p.Party, place: Place) -> Truth:
        slot = place.node.layout.opening.slot_at.get(place.position or (0, 0))
        if slot and slot.id == "2380" and not (party.id.path or party.id.field.positions):
            # "Only MP-IDs of the gas sector" in the cell of a date speaks of the message.
            mp_id: str | None = self.kept("recipient", self._recipient)
        else:
            mp_id = self._single(party.id, place)
        if not mp_id:
            return None
        truths: list[Truth] = []
        if party.roles:
            roles = self._facts.roles_of(mp_id)
            if roles is None:
                self.missed["role", mp_id] = None
            truths.append(None if roles is None else not roles.isdisjoint(party.roles))
        if party.sector:
            sector = self._sector(mp_id)
            truths.append(None if sector is None else sector == party.sector)
        return all_of(truths)

    def _sector(self, mp_id: str) -> str | None:
        if sector := self._facts.sector_of(mp_id):
            return sector
        self.missed["sector", mp_id] = None
        return issuing_sector(mp_id) or None

    def _day_start(self, sector: str, value: str | None) -> Truth:
        if not value:
            return None
        known = sector or self._sector(self.kept("recipient", self._recipient))
        if known:
            return starts_day(value, DAY_STARTS[known])
        return None if any(starts_day(value, hour) for hour in DAY_STARTS.values()) else False

    def _recipient(self) -> str:
        parties = (child for child in self._root.children if child.layout.opening.tag == "NAD")
        segments = (next(party.segments(), party) for party in parties)
        return next((nad.value(2) for nad in segments if nad.value(1) == "MR"), "")


def _test_value(test: p.Value, node: Node, checked: str | None) -> Truth:
    check, positions = check_for(test), test.field.positions
    if not positions:
        return bool(check(checked)) if checked else None
    for element, component in positions:
        if (value := value_at(node.elements, element, component)) and check(value):
            return True
    return False


def _whole_values(field: p.Field, place: Place) -> list[str]:
    if not field.positions:
        return [place.value] if place.value else []
    return [value for position in field.positions if (value := place.node.value(*position))]


def _first(values: Iterable[str]) -> str:
    return next(iter(values))
