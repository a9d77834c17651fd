"""A condition at one place of a form, to be asked of each transaction that has this form.

Its outcome follows from the free values that it reads, and is remembered by them: for good if it
depends on nothing but the transaction, and else for one message.
"""

from collections.abc import Callable, Collection, Hashable
from functools import lru_cache
from operator import itemgetter
from typing import NamedTuple

from ediwire._codec.node import Node
from ediwire.ahb._plain.code_lists import tree_in
from ediwire.ahb._plain.condition_truth import Caller, Case, Judged, Place
from ediwire.ahb._plain.conditions.paths import nrs_in
from ediwire.ahb._plain.conditions.value_tests import check_for
from ediwire.ahb._shortcuts.predicate_inputs import Position, Reads, reads
from ediwire.ahb._shortcuts.twins import Copy, Form, Twin
from ediwire.ahb.logic import Truth
from ediwire.ahb.predicates import Repeat, Value
from ediwire.ahb.rules import Condition
from ediwire.layout import Layout

Test = tuple[int, Callable[[str], bool], bool]
"""The number of a free value, a function of that value alone, and what it must give."""
Outcome = tuple[Truth, bool, bool, object, object]
"""A condition's truth, whether it is moot or rests on repetitions, its count, and the advice."""

_MOST_LASTING = 10_000
_lasting: dict[bool, dict[Hashable, Outcome]] = {False: {}, True: {}}
"""By whether the caller is silent. If so, a condition that a transaction leaves open stays open."""


class Probe(NamedTuple):
    """Where a condition is asked, and what it gave in the precedent."""

    atom: int | str
    model: Node | None
    """`None` at the message, whose member the transaction is."""
    member: Layout | None
    position: Position | None
    value: str | None
    """The code being checked, unless that is the free value with the number `own`."""
    own: int | None
    holes: Collection[int]
    """The numbers of the free values that it reads."""
    inputs: Callable[[list[str]], Hashable]
    subject: Hashable
    """Probes with the same subject and inputs have the same outcome."""
    inside: bool
    """Its rule reads nothing but the transaction."""
    expected: Outcome


class Outcomes:
    """What probes give in one message."""

    def __init__(self, caller: Caller) -> None:
        self._silent = caller.silent
        self._lasting = _lasting[caller.silent]
        self._known: dict[Hashable, Outcome] = {}
        self.particular = 0
        """How many outcomes have held for just one transaction."""

    def of(self, probe: Probe, twin: Twin, case: Case) -> Outcome:
        key = (probe.subject, probe.inputs(twin.values))
        if outcome := self._lasting.get(key) or self._known.get(key):
            return outcome
        node = twin.node_for(probe.model) if probe.model else twin.parent
        assert node is not None
        value = probe.value if probe.own is None else twin.values[probe.own]
        judged = case.judged = []
        Place(case, node, probe.member, probe.position, value)(probe.atom)
        case.judged = None
        outcome = _outcome(judged[0])
        self.note(key, outcome, judged[0], probe.inside)
        return outcome

    def note(self, key: Hashable, outcome: Outcome, judged: Judged, inside: bool) -> None:
        if judged.particular:
            self.particular += 1
        elif inside and (judged.from_message or self._silent):
            if len(self._lasting) >= _MOST_LASTING:
                self._lasting.clear()
            self._lasting[key] = outcome
        else:
            self._known[key] = outcome


def probe_for(judged: Judged, twin: Twin, outcomes: Outcomes) -> Probe | Test | None:
    """What to ask of other transactions; `None` if the form alone settles this condition."""
    place, atom = judged.place, judged.atom
    condition, node, own = place.case.book.condition(atom), place.node, hole_at(place)
    rule = condition.rule
    if isinstance(rule, Value) and not rule.field.positions and place.value:
        return None if own is None else (own, _test(rule), bool(judged.truth))
    read = _read_by(condition)
    inside, apart = _reach(condition, twin.layout)
    model = node.model if isinstance(node, Copy) else None
    inside = inside and model is not None
    holes = _holes_read(condition, read, place, model, twin.form)
    if own is not None and (read.value or _cites_list(condition)):
        holes.add(own)
    if inside and judged.from_message and not (holes or judged.particular):
        return None
    value = place.value if own is None else None
    # All numbers that a handbook does not define have one `Condition`.
    asked = (atom, condition, node.layout, place.member, place.position, value)
    subject = asked if apart else object()
    inputs, expected = getter(holes), _outcome(judged)
    outcomes.note((subject, inputs(twin.values)), expected, judged, inside)
    where = (model, place.member, place.position, value, own)
    return Probe(atom, *where, holes, inputs, subject, inside, expected)


def hole_at(place: Place) -> int | None:
    """Which of the free values is being checked there, if any."""
    node = place.node
    if place.position is None or not isinstance(node, Copy):
        return None
    hole = node.form.holes.get(node.model, {}).get(place.position)
    return None if hole is None or node.values[hole] != place.value else hole


def getter(holes: Collection[int]) -> Callable[[list[str]], Hashable]:
    return itemgetter(*holes) if holes else type


def _outcome(judged: Judged) -> Outcome:
    place, atom, truth, count = judged[:4]
    advice = None
    if truth is None:
        condition = place.case.book.condition(atom)
        tree = tree_in(place.node) if _cites_list(condition) else None
        advice = tree, condition.rule and place.partners_missed(atom)
    counted = count and (*count[:3], count.scope.parent is None, count.idle, count.key)
    return truth, place.moot(atom), place.rests_on_repetitions(atom), counted, advice


@lru_cache(maxsize=1024)
def _test(rule: Value) -> Callable[[str], bool]:
    """An ID seldom comes twice, while numbers such as a Zeitraum-ID hardly differ."""
    return check_for(rule) if rule.op == "is" else lru_cache(maxsize=32)(check_for(rule))


def _cites_list(condition: Condition) -> bool:
    return bool(condition.code_list) or condition.needs == "code-list"


_NOTHING = Reads()


def _read_by(condition: Condition) -> Reads:
    return _NOTHING if condition.rule is None else reads(condition.rule)


@lru_cache(maxsize=4096)
def _reach(condition: Condition, transaction: Layout) -> tuple[bool, bool]:
    """Whether its rule reads the transaction alone, and whether of it at most the checked value."""
    read, nrs = _read_by(condition), nrs_in(transaction)
    leaves = transaction.opening.nr in read.wide or any(map(nrs.isdisjoint, read.sought))
    more = read.own or read.alone or read.around or isinstance(condition.rule, Repeat)
    apart = not (more or _cites_list(condition)) and nrs.isdisjoint(read.segments)
    return not (leaves or read.outside), apart


def _holes_read(
    condition: Condition, read: Reads, place: Place, model: Node | None, form: Form
) -> set[int]:
    """The free values that a condition may read, other than as the one being checked."""
    own, rule = place.node.layout.opening, condition.rule
    # Nrs, each with its positions or with `None` for all.
    wanted: list[tuple[int, Collection[Position | None] | None]] = []
    for nr in form.by_nr.keys() & read.segments.keys():
        wanted += [(nr, read.segments[nr]), (nr, (place.position,) if read.value else ())]
    if read.own and place.member:
        wanted.append((place.member.opening.nr, read.own))
    if read.alone:
        tagged = (nr for nr, some in form.by_nr.items() if some[0].layout.tag == own.tag)
        wanted += [(own.nr, None), *((nr, (place.position,)) for nr in tagged)]
    for part in (rule, *rule.also) if isinstance(rule, Repeat) else ():
        wanted += [(each[0], (each[1:],)) for each in part.carriers if each[0] in form.by_nr]
        if part.only or part.of_code:
            wanted.append(((place.member or own).opening.nr, None))
    found = {
        hole
        for nr, positions in wanted
        for segment in form.by_nr.get(nr, ())
        for at, hole in form.holes[segment].items()
        if positions is None or at in positions
    }
    if model in form.holes and (read.own or _cites_list(condition)):
        everything = _cites_list(condition)
        found.update(h for at, h in form.holes[model].items() if everything or at in read.own)
    return found
