"""How long the outcome of a condition may be remembered, and whether skeletons may share it."""

import pytest

from edi_energy.utilmd.vs2_2 import Utilmd
from ediwire.ahb import predicates as p
from ediwire.ahb._shortcuts.recorded_conditions import _reach
from ediwire.ahb.rules import Condition

BGM, IDE, LOC = 4, 18, 52


def path(nr, within=""):
    return p.Path((p.Step("", (nr,)),), within)


@pytest.mark.parametrize(
    ("rule", "inside", "shared"),
    [
        (None, True, True),
        (p.DayStart("Strom"), True, True),
        (p.Present(path(LOC)), True, False),
        (p.Present(path(LOC), other=True), True, False),
        (p.Repeat(per=path(IDE)), True, False),
        (p.Holds(), True, False),
        (p.Present(path(BGM, "SG8")), True, False),
        (p.Present(path(BGM)), False, True),
        (p.DayStart(), False, True),
        (p.Not(p.Past()), False, True),
        (p.Party(p.Read(), ("LF",)), False, True),
        (p.Present(path(LOC, "message")), False, False),
        (p.Present(path(IDE), other=True), False, False),
        (p.Repeat(also=(p.Repeat(within="message"),)), False, False),
    ],
)
def test_reach(rule, inside, shared):
    transaction = next(each for each in Utilmd.layout().children if each.opening.nr == IDE)
    assert _reach(Condition(rule), transaction) == (inside, shared)
