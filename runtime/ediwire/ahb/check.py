"""The AHB check: picks the handbook, tries the shortcuts, and else runs the plain check."""

import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, nullcontext
from contextvars import ContextVar
from datetime import date

from ediwire._codec.collector import collector_paused
from ediwire.ahb._plain.condition_truth import Caller
from ediwire.ahb._plain.handbooks import UseCases, use_cases_for, use_cases_over_time
from ediwire.ahb._plain.likely_mistakes import likely_mistakes
from ediwire.ahb._plain.outer_spaces import outer_spaces
from ediwire.ahb._plain.stand_in import without_false_errors
from ediwire.ahb._plain.text_rules.periods import wrong_periods
from ediwire.ahb._plain.whole_message import CheckJob, names_of, note, plain_findings
from ediwire.ahb._shortcuts.findings import quick_findings
from ediwire.ahb.facts import Facts
from ediwire.ahb.finding import AhbFinding
from ediwire.limits import DEFAULT_LIMITS
from ediwire.message import Message

_NO_FACTS = Facts()
_SHORTCUTS = ContextVar("shortcuts", default=not os.environ.get("EDIWIRE_PLAIN_CHECK"))


@contextmanager
def without_shortcuts() -> Iterator[None]:
    """In this block, the current thread runs only the plain check. The findings are the same.

    The environment variable `EDIWIRE_PLAIN_CHECK=1` does that for a whole process.
    """
    token = _SHORTCUTS.set(False)
    try:
        yield
    finally:
        _SHORTCUTS.reset(token)


def check_message(
    message: Message,
    *,
    incoming: bool = True,
    facts: Facts | Mapping[int, bool] | None = None,
    use_case: str | None = None,
    on: date | None = None,
    most: int = DEFAULT_LIMITS.findings,
) -> list[AhbFinding]:
    """See `Message.check_ahb`. The check stops at `most` errors."""
    caller = Caller(_as_facts(facts, message), message, incoming=incoming, on=on)
    use_cases = use_cases_for(message, on)
    spaces = [] if incoming else outer_spaces(message)
    if not use_cases:
        text = (
            f"no AHB is bound to {message.message_type} {message.version}, so nothing was checked;"
            " `miggen build` generates the rules from a handbook"
        )
        return [note(message, "undecided", "no-ahb", text), *spaces]
    named = None if use_case is None else _key_for(str(use_case), use_cases, message)
    job = CheckJob(caller, use_cases, named, most)
    # The collector would walk all that was read again and again. What `ask` does may need it.
    with nullcontext() if caller.facts.ask else collector_paused():
        findings = quick_findings(job) if _SHORTCUTS.get() else None
        if findings is None:
            findings = plain_findings(job)
    if not incoming:
        findings = findings + _for_the_sender(message, named, findings)
    return without_false_errors(message, findings) + spaces


def _for_the_sender(
    message: Message, use_case: str | None, findings: list[AhbFinding]
) -> list[AhbFinding]:
    """Run the checks that only a sender needs, on values and series without an error so far."""
    errors = [each for each in findings if each.severity == "error"]
    faulty = {each.path for each in errors if each.element}
    flawed = {_series_of(each) for each in errors if each.code == "ahb-series" or each.tag == "DTM"}
    return [
        *(each for each in wrong_periods(message, use_case) if _series_of(each) not in flawed),
        *(each for each in likely_mistakes(message) if each.path not in faulty),
    ]


def _series_of(finding: AhbFinding) -> str:
    """The path of the list that holds the value."""
    return (finding.path or "").rpartition("[")[0]


def _key_for(name: str, use_cases: UseCases, message: Message) -> str:
    """Handbooks break a name's words in different places, so only its letters and digits count.

    A name that only the AHB of another time has is no mistake: the check reports it as unchecked.
    """
    if name in use_cases:
        return name
    letters = _letters(name)
    if alike := [key for key in use_cases if _letters(key) == letters]:
        return alike[0]
    if any(name in each for each in use_cases_over_time(type(message))):
        return name
    raise ValueError(f"use_case: expected one of {names_of(use_cases)}, found {name!r}")


def _letters(name: str) -> str:
    return "".join(filter(str.isalnum, name))


def _as_facts(facts: Facts | Mapping[int, bool] | None, message: Message) -> Facts:
    if isinstance(facts, Facts):
        return facts
    if facts is None:
        return _NO_FACTS
    if isinstance(facts, Mapping):
        return Facts(conditions={message.message_type: facts})
    raise TypeError(f"facts: expected Facts or answers by number, found {type(facts).__name__}")
