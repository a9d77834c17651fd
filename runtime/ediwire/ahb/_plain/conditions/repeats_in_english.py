"""Repeatabilities in English, for findings."""

from ediwire.ahb import predicates as p
from ediwire.ahb._plain.conditions.in_english import NEEDS, _nested, _read, _scope, _step, _steps


def describe_repeat(repeat: p.Repeat) -> str:
    subject = "the code" if repeat.of_code else _step(repeat.only) if repeat.only else "it"
    text = f"{subject} occurs {_bounds(repeat)} {_where(repeat)}"
    if repeat.carriers:
        text += ", naming that value"
    if repeat.share:
        text += ", besides those that the cell's other repeatabilities ask for"
    if repeat.needs:
        text += f", and the exact number depends on {NEEDS[repeat.needs]}"
    if repeat.when:
        text = f"if {_nested(repeat.when)}, {text}"
    return "; ".join([text, *map(describe_repeat, repeat.also)])


def _bounds(repeat: p.Repeat) -> str:
    least, most = repeat.least, repeat.most
    if most is None:
        return f"at least {_often(least)}"
    if least in (0, most):
        return f"{'exactly' if least else 'at most'} {_often(most)}"
    return f"{least} to {most} times"


def _often(times: int) -> str:
    return {1: "once", 2: "twice"}.get(times, f"{times} times")


def _where(repeat: p.Repeat) -> str:
    if repeat.each:
        return f"for each {_read(repeat.each)}"
    if repeat.per is None:
        return f"in {_scope(repeat.within)}"
    within = f" in {_scope(repeat.per.within)}" if repeat.per.within else ""
    return f"for each {_steps(repeat.per)}{within}"
