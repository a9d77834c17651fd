"""The search for one use case's example."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date
from functools import partial
from heapq import heappop, heappush
from itertools import islice

from ediwire._codec.dispatch import decode
from ediwire._codec.traits import traits_of
from ediwire.ahb._plain.condition_truth import Caller
from ediwire.ahb._plain.handbooks import use_cases_over_time
from ediwire.ahb._plain.rows import Row
from ediwire.ahb.facts import Facts
from ediwire.code_lists.at_hand import package_of
from ediwire.message import Message
from miggen.examples.alternatives import alternatives
from miggen.examples.assumptions import Assumptions
from miggen.examples.faults import UseCaseCheck
from miggen.examples.keyed_groups import with_keyed_groups
from miggen.examples.outline import Outline, outline_of
from miggen.examples.remarks import remark_on
from miggen.examples.repair import TrialEditor
from miggen.examples.series import as_series, written_out
from miggen.examples.trial import Part

_REPORTS = ("COMDIS", "IFTSTA", "INSRPT", "INVOIC", "MSCONS", "REMADV")
_MOST_TRIALS = 80
"""The limit for each set of assumptions. It is no time limit, so all machines find the same."""


@dataclass(frozen=True)
class Example:
    """The best message that was found for a use case."""

    text: str
    outline: Outline | None
    """`None` if there are errors."""
    errors: tuple[str, ...] = ()
    """What the MIG and the sender's check have against it."""


def find_example(cls: type[Message], key: str, day: date, direction: str = "") -> Example:
    """Searches for an example dated `day`, under the latest handbook of the message class."""
    book, use_case = use_cases_over_time(cls)[-1][key]
    gas = cls.version.startswith("G") or "Gas" in use_case.name or _only_gas(book.root(use_case))
    sector, back = "Gas" if gas else "Strom", cls.message_type in _REPORTS
    attempts: list[Example] = []
    traits = traits_of(cls, key)
    likely = Assumptions(cls.message_type, key, day, sector, direction, back, traits, use_case.name)
    for assumed in _assumptions_to_try(replace(likely, package=package_of(cls.__module__))):
        # The caller's message is only shown to `Facts.ask`, which is not set.
        editor = TrialEditor(
            UseCaseCheck(book, use_case, Caller(assumed.facts, cls.__new__(cls), on=day)), assumed
        )
        trial = _best_trial(editor)
        _apply_correction_factor(trial)
        for each in (*as_series(trial, editor), *with_keyed_groups(trial, editor), trial):
            attempts.append(_checked(cls, each, editor))
            if not attempts[-1].errors:
                return attempts[-1]
    return min(attempts, key=lambda example: len(example.errors))


def _assumptions_to_try(likely: Assumptions) -> Iterator[Assumptions]:
    yield likely
    yield replace(likely, looking_back=not likely.looking_back)
    yield replace(likely, cautious=False, direction="")
    yield replace(likely, sector="Strom" if likely.sector == "Gas" else "Gas")


def _only_gas(message: Row) -> bool:
    """Tells whether the sender's MP-ID must be one for gas, which the DVGW issues.

    In a CONTRL, either partner's MP-ID counts.
    """
    return any(
        {"332", "502"} & element.codes.keys() and not {"293", "500"} & element.codes.keys()
        for layout, row in message.rows.items()
        if layout.opening.label == "NAD+MS" or layout.tag == "UCI"
        for element in row.rows.get(layout.opening, row).elements
    )


def _best_trial(editor: TrialEditor) -> Part:
    """Returns the best trial that it finds.

    It always goes on from the one with the fewest errors.
    """
    best = editor.start()
    faults = editor.settle(best)
    fewest, tried = len(faults), 0
    waiting = [(fewest, tried, faults)]
    seen = {best.text()}
    while fewest and waiting and tried < _MOST_TRIALS:
        count, _, faults = heappop(waiting)
        trials = (trial for fault in faults for trial in alternatives(fault, editor))
        for trial in islice(trials, _MOST_TRIALS - tried):
            tried += 1
            left = editor.settle(trial)
            if len(left) < fewest:
                best, fewest = trial, len(left)
            if (text := trial.text()) not in seen:
                seen.add(text)
                heappush(waiting, (len(left), tried, left))
            if len(left) < count:
                break
    return best


def _apply_correction_factor(trial: Part) -> None:
    """Negates an invoice's amounts, which were chosen before its factor of -1 was known."""
    parts = [part for part in trial.walk() if not part.parts]
    if any((p.layout.tag, p.value(1), p.value(1, 2)) == ("QTY", "Z17", "-1") for p in parts):
        for moa in (p for p in parts if p.layout.tag == "MOA" and p.value(1, 2) != "0"):
            moa.put((1, 2), f"-{moa.value(1, 2)}".removeprefix("--"))


def _checked(cls: type[Message], trial: Part, editor: TrialEditor) -> Example:
    """Checks the trial as a user would: from its text, and without the assumed market roles."""
    text, assumed = written_out(trial).text(), editor.assumed
    message, findings = decode(cls, text)
    if message is not None:
        named = None if assumed.key.isdigit() else assumed.key
        facts = Facts(now=assumed.created)
        findings += message.check_ahb(incoming=False, facts=facts, use_case=named, on=date.max)
    errors = tuple(each.text for each in findings if each.severity == "error")
    return Example(
        text, None if errors else outline_of(trial, partial(remark_on, editor=editor)), errors
    )
