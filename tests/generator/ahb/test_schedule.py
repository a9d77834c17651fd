"""Which of a MIG's handbooks apply from which day."""

from datetime import date
from types import SimpleNamespace as Stub

import pytest

from miggen.ahb.binding.schedule import schedule, undated
from miggen.base.calendar import FILE_NAME, load
from support.corpus import ROOT

CALENDAR = load(ROOT / "extracted" / FILE_NAME)


def bindings(mig, **handbooks):
    """`v1_0a="ab"` is AHB 1.0a with the use cases a and b."""
    guide = Stub(message_type=mig.split()[0], version=mig.split()[1])
    return [
        Stub(
            guide=guide,
            source=Stub(version=name[1:].replace("_", ".")),
            use_cases=[Stub(use_case=Stub(key=key)) for key in keys],
        )
        for name, keys in handbooks.items()
    ]


@pytest.mark.parametrize(
    ("held", "stages", "unused"),
    [
        (bindings("INVOIC 2.8e", v1_0b="a", v1_0a="ab"), [[1], [0]], []),
        # The calendar lacks the later one.
        (bindings("INVOIC 2.8e", v1_1="ab", v1_0b="a"), [[1]], ["1.1"]),
        # One that it lacks has other use cases.
        (bindings("INVOIC 2.8e", v9_9="z", v1_0b="a", v1_0a="a"), [[0, 2], [0, 1]], []),
        # Two parts stand side by side.
        (bindings("ORDERS 1.3", v2_2="a", v2_2c="b"), [[0, 1]], []),
        # The number 1.1 is that of a Strom handbook too.
        (bindings("UTILMD G1.0a", v1_1="a", v1_0a="a"), [[1]], ["1.1"]),
        (bindings("WETTER 1.0", v1_1="a", v1_0="ab"), [[0, 1]], []),
    ],
)
def test_stages(held, stages, unused):
    assert [list(stage.handbooks) for stage in schedule(held, CALENDAR)] == stages
    assert [binding.source.version for binding in undated(held, CALENDAR)] == unused


def test_a_stage_starts_with_its_format_version():
    stages = schedule(bindings("INVOIC 2.8e", v1_0b="a", v1_0a="a", v1_0="a"), CALENDAR)
    assert [stage.start for stage in stages] == [
        date(2025, 10, 1),
        date(2026, 4, 1),
        date(2026, 10, 1),
    ]
