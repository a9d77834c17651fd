"""Repeatabilities in English, for findings."""

from ediwire.ahb import predicates as p
from ediwire.ahb._conditions.in_english import _nested, _scope, _steps


def describe_repeat(repeat: p.Repeat) -> str:
    if repeat.most is None:
        bound, times = "at least", repeat.least
    else:
        bound, times = "exactly" if repeat.least == repeat.most else "at most", repeat.most
    often = {1: "once", 2: "twice"}.get(times, f"{times} times")
    where = f"for each {_steps(repeat.per)}" if repeat.per else f"in {_scope(repeat.within)}"
    text = f"it occurs {bound} {often} {where}"
    return f"if {_nested(repeat.when)}, {text}" if repeat.when else text
