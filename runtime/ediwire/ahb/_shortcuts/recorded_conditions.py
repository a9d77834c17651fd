"""The conditions that a recorded check has judged, to be asked again of other transactions.

The outcome of one follows from the free values that it reads, and is remembered by them: in the
cache if it depends on nothing but the transaction, and else for one message.
"""

from collections.abc import Callable, Collection, Hashable
from functools import lru_cache
from operator import itemgetter
from typing import NamedTuple

from ediwire._codec.node import Node
from ediwire.ahb._plain.code_lists import lookups_in, tree_in
from ediwire.ahb._plain.condition_truth import Caller, Case, Place
from ediwire.ahb._plain.conditions.paths import nrs_in
from ediwire.ahb._plain.conditions.repetitions import Count
from ediwire.ahb._plain.conditions.value_tests import check_for
from ediwire.ahb._plain.observer import Observer
from ediwire.ahb._shortcuts.cache import cache
from ediwire.ahb._shortcuts.predicate_inputs import Position, Reads, reads
from ediwire.ahb._shortcuts.skeletons import Filled, FilledTransaction, Skeleton
from ediwire.ahb.logic import Truth
from ediwire.ahb.predicates import Predicate, Repeat, Value
from ediwire.ahb.rules import Condition
from ediwire.layout import Layout

Test = tuple[int, Callable[[str], bool], bool]
"""The number of a free value, a function of that value alone, and what it must give."""
Outcome = tuple[Truth, bool, bool, object, object]
"""A condition's truth, whether it is inapplicable or rests on repetitions, count and advice.

The advice includes what a code list says about the value.
"""


class JudgedCondition(NamedTuple):
    """The truth of a condition at a place, and how it came about."""

    place: Place
    atom: int | str
    truth: Truth
    repetitions: Count | None
    from_message: bool
    particular: bool
    """Whether the truth might differ in another transaction with the same values."""


class Recorder(Observer):
    """In a `with` block, it notes each condition that is judged in one case.

    The case's own observer is told all the rest.
    """

    def __init__(self, case: Case) -> None:
        self.noted: list[JudgedCondition] = []
        self._case = case
        self._other = case.observer

    def __enter__(self) -> list[JudgedCondition]:
        self._case.observer = self
        return self.noted

    def __exit__(self, *_: object) -> None:
        self._case.observer = self._other

    def judged(self, place: Place, atom: int | str, truth: Truth, from_message: bool) -> None:
        count, particular = place.counts.get(atom), place.case.evaluator.particular
        self.noted.append(JudgedCondition(place, atom, truth, count, from_message, particular))

    def evaluated(self, place: Place, rule: Predicate, truth: Truth) -> None:
        if self._other:
            self._other.evaluated(place, rule, truth)

    def counted(self, rule: Repeat, member: Layout, scope: Node | None) -> None:
        if self._other:
            self._other.counted(rule, member, scope)

    def relies_on(self, node: Node, most: int | None = None) -> None:
        if self._other:
            self._other.relies_on(node, most)

    def relies_on_all(self, layout: Layout) -> None:
        if self._other:
            self._other.relies_on_all(layout)


class RecordedCondition(NamedTuple):
    """Where a condition is asked, and what it gave in the recorded check."""

    atom: int | str
    model: Node | None
    """The skeleton's node at which it is asked, or `None` if that is the message itself."""
    member: Layout | None
    position: Position | None
    value: str | None
    """The code being checked, unless that is the free value with the number `own`."""
    own: int | None
    numbers: Collection[int]
    """The numbers of the free values that it reads."""
    inputs: Callable[[list[str]], Hashable]
    subject: Hashable
    """Recorded conditions with the same subject and inputs have the same outcome."""
    inside: bool
    """Whether its rule reads nothing outside the transaction."""
    expected: Outcome


class Outcomes:
    """Works out and remembers the outcomes of recorded conditions in one message."""

    def __init__(self, caller: Caller) -> None:
        self._silent = caller.silent
        self._lasting = cache.outcomes[caller.silent]
        self._known: dict[Hashable, Outcome] = {}
        self.particular = 0
        """How many outcomes have held for just one transaction."""

    def of(
        self, recorded: RecordedCondition, transaction: FilledTransaction, case: Case
    ) -> Outcome:
        key = (recorded.subject, recorded.inputs(transaction.values))
        if outcome := self._lasting.get(key) or self._known.get(key):
            return outcome
        node = transaction.node_for(recorded.model) if recorded.model else transaction.parent
        assert node is not None
        value = recorded.value if recorded.own is None else transaction.values[recorded.own]
        with Recorder(case) as judged:
            Place(case, node, recorded.member, recorded.position, value)(recorded.atom)
        outcome = _outcome(judged[0])
        self.note(key, outcome, judged[0], recorded.inside)
        return outcome

    def note(self, key: Hashable, outcome: Outcome, judged: JudgedCondition, inside: bool) -> None:
        if judged.particular:
            self.particular += 1
        elif inside and (judged.from_message or self._silent):
            if len(self._lasting) >= cache.most_outcomes:
                self._lasting.clear()
            self._lasting[key] = outcome
        else:
            self._known[key] = outcome


def to_ask_again(
    judged: JudgedCondition, transaction: FilledTransaction, outcomes: Outcomes
) -> RecordedCondition | Test | None:
    """What to ask of other transactions; `None` if the skeleton alone settles this condition."""
    place, atom = judged.place, judged.atom
    condition, node, own = place.case.book.condition(atom), place.node, free_value_at(place)
    rule = condition.rule
    if isinstance(rule, Value) and not rule.field.positions and place.value:
        return None if own is None else (own, _test(rule), bool(judged.truth))
    read = _read_by(condition)
    inside, apart = _reach(condition, transaction.layout)
    model = node.model if isinstance(node, Filled) else None
    inside = inside and model is not None
    numbers = _free_values_read(condition, read, place, model, transaction.skeleton)
    if own is not None and (read.value or _cites_list(condition)):
        numbers.add(own)
    settled = judged.from_message or place.case.caller.silent
    if inside and settled and not (numbers or judged.particular):
        return None
    value = place.value if own is None else None
    # All numbers that a handbook does not define have one `Condition`.
    asked = (atom, condition, node.layout, place.member, place.position, value)
    subject = asked if apart else object()
    inputs, expected = getter(numbers), _outcome(judged)
    outcomes.note((subject, inputs(transaction.values)), expected, judged, inside)
    where = (model, place.member, place.position, value, own)
    return RecordedCondition(atom, *where, numbers, inputs, subject, inside, expected)


def free_value_at(place: Place) -> int | None:
    """Which of the free values is being checked there, if any."""
    node = place.node
    if place.position is None or not isinstance(node, Filled):
        return None
    number = node.skeleton.placeholders.get(node.model, {}).get(place.position)
    return None if number is None or node.values[number] != place.value else number


def getter(numbers: Collection[int]) -> Callable[[list[str]], Hashable]:
    return itemgetter(*numbers) if numbers else type


def _outcome(judged: JudgedCondition) -> Outcome:
    place, atom, truth, count = judged[:4]
    advice: object = place.remarks.get(atom)
    if truth is None:
        condition = place.case.book.condition(atom)
        tree = tree_in(place.node) if _cites_list(condition) else None
        advice = advice, tree, condition.rule and place.partners_missed(atom)
    counted = count and (*count[:3], count.scope.parent is None, count.idle, count.key)
    return truth, place.inapplicable(atom), place.rests_on_repetitions(atom), counted, advice


@cache.remembering(1024)
def _test(rule: Value) -> Callable[[str], bool]:
    """An ID seldom comes twice, while numbers such as a Zeitraum-ID hardly differ."""
    return check_for(rule) if rule.op == "is" else lru_cache(maxsize=32)(check_for(rule))


def _cites_list(condition: Condition) -> bool:
    return bool(condition.code_list) or condition.needs == "code-list"


_NOTHING = Reads()


def _read_by(condition: Condition) -> Reads:
    return _NOTHING if condition.rule is None else reads(condition.rule)


@cache.remembering(4096)
def _reach(condition: Condition, transaction: Layout) -> tuple[bool, bool]:
    """Whether its rule reads the transaction alone, and whether of it at most the checked value."""
    read, nrs = _read_by(condition), nrs_in(transaction)
    leaves = transaction.opening.nr in read.wide or any(map(nrs.isdisjoint, read.sought))
    more = read.own or read.alone or read.around or isinstance(condition.rule, Repeat)
    apart = not (more or _cites_list(condition)) and nrs.isdisjoint(read.segments)
    return not (leaves or read.outside), apart


def _free_values_read(
    condition: Condition, read: Reads, place: Place, model: Node | None, skeleton: Skeleton
) -> set[int]:
    """The free values that a condition may read, other than as the one being checked."""
    if condition.rule is None and not _cites_list(condition):
        return set()
    found = {
        number
        for nr, positions in _positions_read(condition, read, place, skeleton)
        for segment in skeleton.by_nr.get(nr, ())
        for at, number in skeleton.placeholders[segment].items()
        if positions is None or at in positions
    }
    if model in skeleton.placeholders and (read.own or _cites_list(condition)):
        everything = _cites_list(condition)
        found.update(
            number
            for at, number in skeleton.placeholders[model].items()
            if everything or at in read.own
        )
    return found


def _positions_read(
    condition: Condition, read: Reads, place: Place, skeleton: Skeleton
) -> list[tuple[int, Collection[Position | None] | None]]:
    """List the Nrs of the segments that a condition reads, with the positions or `None` for all."""
    own, rule = place.node.layout.opening, condition.rule
    wanted: list[tuple[int, Collection[Position | None] | None]] = []
    for nr in skeleton.by_nr.keys() & read.segments.keys():
        wanted += [(nr, read.segments[nr]), (nr, (place.position,) if read.value else ())]
        if lookups_in(rule):  # The segment with the code may also name its tree.
            wanted.append((nr, None))
    if read.own and place.member:
        wanted.append((place.member.opening.nr, read.own))
    if read.alone:
        tagged = (nr for nr, some in skeleton.by_nr.items() if some[0].layout.tag == own.tag)
        wanted += [(own.nr, None), *((nr, (place.position,)) for nr in tagged)]
    for part in (rule, *rule.also) if isinstance(rule, Repeat) else ():
        wanted += [(each[0], (each[1:],)) for each in part.carriers if each[0] in skeleton.by_nr]
        if part.only or part.of_code:
            wanted.append(((place.member or own).opening.nr, None))
    return wanted
