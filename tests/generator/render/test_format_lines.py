"""`format_lines` gives what black gives for the whole module."""

import pytest

from miggen.mig import store
from miggen.plan import ledger, plan_module
from miggen.render import render_module
from miggen.render.source_text import format_lines, format_source
from support.corpus import ROOT

LONG = "x" * 95
SOURCE = f'''"""A title.

{LONG} = {LONG}
"""

__all__ = [
    "{LONG}",
]


def read({LONG}: int, other: int) -> None:
    """The \\"end\\""""
    # {LONG} {LONG}
    one, = "# fmt: off"
    two = (one if one else None)
    if one:
        two = "a \\"word\\""
    elif one and {LONG}:
        for three, in two:
            call({LONG[:80]}, three)

    # fmt: off
    kept = [{LONG},   "# fmt: on"]
    kept = [{LONG},   1]
    # fmt: on
    return call({LONG}, kept)
'''


def test_each_kind_of_line():
    assert format_lines(SOURCE) == format_source(SOURCE) != SOURCE


@pytest.mark.parametrize("model", ["contrl/2.0b.json", "remadv/2.9e.json"])
def test_a_message_module(model):
    source = render_module(plan_module(store.load(ROOT / "extracted" / model), ledger.EMPTY))
    assert format_lines(source) == format_source(source) != source
