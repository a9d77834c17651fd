"""`meter_values` reads a version that does not exist yet, with other names and other shapes."""

import sys
import types

import pytest
from msgspec.structs import replace

import edi_energy
from edi_energy.mscons import v2_4c
from miggen.mig import store
from miggen.mig.model import Group
from miggen.plan import ledger, plan_module
from miggen.render import render_module
from support.corpus import ROOT
from support.message_files import QUARTER_HOURS, mscons


def renamed(entry):
    return replace(entry, name=f"Neu {entry.name}")


def one_repeating_dtm(entry):
    """A value's start and end share one segment, told apart by the qualifier."""
    if entry.tag != "SG10":
        return entry
    qty, start, end, *rest = entry.children
    (first,), (second,) = start.elements, end.elements
    qualifier, *others = first.components
    qualifier = replace(qualifier, codes=qualifier.codes + second.components[0].codes)
    both = replace(start, max=2, elements=(replace(first, components=(qualifier, *others)),))
    return replace(entry, children=(qty, both, *rest))


def other_repeats(entry):
    """Lists become single values, and single values lists."""
    maxima = {"SG5": 1, "SG9": 1, "SG6": 9, "PIA": 3, "STS": 2}
    return replace(entry, max=maxima.get(entry.tag, entry.max))


def bare_quantities(entry):
    """SG10 is nothing but a number."""
    if entry.tag != "SG10":
        return entry
    qty = entry.children[0]
    (composite,) = qty.elements
    qualifier, number, _ = composite.components
    only = replace(qualifier, codes=qualifier.codes[:1])
    qty = replace(qty, elements=(replace(composite, components=(only, number)),))
    return replace(entry, children=(qty,))


def changed(entries, change):
    inner = (
        (
            replace(entry, children=changed(entry.children, change))
            if isinstance(entry, Group)
            else entry
        )
        for entry in entries
    )
    return tuple(map(change, inner))


@pytest.mark.parametrize("change", [renamed, one_repeating_dtm, other_repeats, bare_quantities])
def test_rows_do_not_depend_on_names_or_shapes(change, monkeypatch):
    guide = store.load(ROOT / "extracted" / "mscons" / "2.4c.json")
    guide = replace(guide, children=changed(guide.children, change))
    planned = plan_module(guide, ledger.Ledger(format=ledger.FORMAT, versions={}))
    module = types.ModuleType("future_mscons")
    monkeypatch.setitem(sys.modules, module.__name__, module)
    exec(render_module(planned), vars(module))

    text = mscons(values="QTY+220:0'QTY+220:1.5'" if change is bare_quantities else QUARTER_HOURS)
    future, present = module.Mscons.from_edifact(text), v2_4c.Mscons.from_edifact(text)
    assert future.to_dict() != present.to_dict()
    rows = list(edi_energy.meter_values(future))
    assert len(rows) == 2
    assert rows == list(edi_energy.meter_values(present))
