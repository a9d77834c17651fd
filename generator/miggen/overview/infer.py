"""Finds the pairs of request and answer among the steps. See docs/internals/reading-lists.md."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from miggen.overview.model import Pair, Reference, Step

_REMADV = "33"
_REFERS_TO = {
    ("13", "RFF+AGI"): ("17",),  # MSCONS to ORDERS
    ("15", "RFF+AAV"): ("35",),  # QUOTES to REQOTE
    ("17", "RFF+AAG"): ("15",),  # ORDERS to QUOTES
    ("19", "RFF+ON"): ("17",),  # ORDRSP to ORDERS
    ("19", "RFF+ACW"): ("39",),  # ORDRSP to ORDCHG
    ("21", "RFF+AAG"): ("15",),  # IFTSTA to QUOTES
    ("21", "RFF+AAV"): ("35",),  # IFTSTA to REQOTE
    ("21", "RFF+ACW"): ("13", "21", "44", "55"),  # IFTSTA to MSCONS, IFTSTA and UTILMD
    ("21", "RFF+AUU"): ("13",),  # IFTSTA to the version of a time series
    ("23", "RFF+TN"): ("23",),  # INSRPT
    ("25", "RFF+TN"): ("25",),  # UTILTS
    (_REMADV, "DOC"): ("31",),  # REMADV to INVOIC
    ("44", "RFF+TN"): ("44",),  # UTILMD for gas
    ("44", "RFF+AAV"): ("17",),
    ("55", "RFF+TN"): ("55",),  # UTILMD for electricity
    ("55", "RFF+AAV"): ("17",),
}
"""The types of request that an answer can name in a segment, by the first two digits of their
Prüfidentifikatoren. Other references name the sender's own earlier message, as a Storno does."""

_SEGMENT = re.compile(r"RFF\+\w+|DOC")
_STEP = re.compile(r"(\d+) ?([a-z]?)")

_Process = list[tuple[tuple[int, str], Step]]
"""Steps with their numbers, such as `(3, "b")`."""


def may_name_a_request(use_case: str, segment: str) -> bool:
    """Tells whether a segment, such as `RFF+TN`, makes a use case of this type an answer."""
    return (use_case[:2], segment) in _REFERS_TO


def pairs_of(steps: Sequence[Step], references: Sequence[Reference]) -> list[Pair]:
    """Returns the pairs that the column "Reaktion auf" states or that follow from the processes."""
    steps = [step for step in steps if step.use_case]
    pairs: dict[tuple[str, str], Pair] = {}
    for step in steps:
        for request in step.reacts_to:
            key = next(iter(step.to_transaction), "")
            pair = Pair(request=request, answer=step.use_case, evidence="stated", reference=key)
            pairs.setdefault((request, step.use_case), pair)
    settled = {request for request, _ in pairs}
    segments = {
        each.key: found[0] for each in references if (found := _SEGMENT.search(str(each.places)))
    }
    for process in _processes(steps):
        for pair in _inferred(process, segments, settled):
            pairs.setdefault((pair.request, pair.answer), pair)
    return list(pairs.values())


def _processes(steps: Sequence[Step]) -> list[_Process]:
    """Groups the numbered steps by sequence diagram or, where there is none, by chapter."""
    found: dict[tuple[str, str], _Process] = defaultdict(list)
    for step in steps:
        chapter, _, in_chapter = step.chapter.partition("Nr.")
        if number := _STEP.search(step.step if step.diagram else in_chapter):
            process = step.process.lower(), step.diagram or chapter
            found[process].append(((int(number[1]), number[2]), step))
    return list(found.values())


def _inferred(process: _Process, segments: Mapping[str, str], settled: set[str]) -> Iterator[Pair]:
    """Pairs each step that refers to a transaction with the last one that came the other way.

    `settled` are the requests whose answers are stated. They get no further ones.
    """
    proposed: list[tuple[frozenset[str], str, str]] = []
    for number, step in process:
        earlier = [(at, other) for at, other in process if at < number]
        key = next(iter(step.to_transaction), "")
        requests = _last_requests(step, earlier, key, segments.get(key, "")) - settled
        # A request that is sent again, to carry out what nobody objected to, answers nothing.
        is_repeated = any(o.use_case == step.use_case and not o.to_transaction for _, o in earlier)
        if not (step.reacts_to or is_repeated):
            proposed.append((requests, step.use_case, key))
    for requests, answer, key in proposed:
        has_rival = any(other != answer and requests & theirs for theirs, other, _ in proposed)
        # With several requests and several answers, nothing says which belong together.
        if len(requests) == 1 or not has_rival or answer.startswith(_REMADV):
            for request in sorted(requests):
                yield Pair(request=request, answer=answer, evidence="inferred", reference=key)


def _last_requests(step: Step, earlier: _Process, key: str, segment: str) -> frozenset[str]:
    """Returns the use cases of the last earlier step that this one can refer to by `segment`."""
    types = _REFERS_TO.get((step.use_case[:2], segment), ())
    fitting = [
        (at, other.use_case)
        for at, other in earlier
        if other.use_case.startswith(types)
        and _is_reversed(step, other)
        and key not in other.to_transaction  # That one is an answer of the same sort.
    ]
    last = max((at for at, _ in fitting), default=None)
    return frozenset(use_case for at, use_case in fitting if at == last)


def _is_reversed(one: Step, other: Step) -> bool:
    return _is_same(one.sender, other.recipient) and _is_same(one.recipient, other.sender)


def _is_same(one: str, other: str) -> bool:
    """Tells whether two roles are the same, apart from a remark as in `NB [Verteiler]`."""
    return one == other or one.startswith(f"{other} ") or other.startswith(f"{one} ")
