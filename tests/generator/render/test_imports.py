"""The imports that follow from a plan are those that its code uses."""

import ast

import pytest

from miggen.mig import store
from miggen.plan import ledger, plan_module
from miggen.plan.runtime_names import MODULE_NAMES
from miggen.render import render_module
from support.corpus import ROOT
from support.tiny_guides import guide


@pytest.mark.parametrize("name", ["", "contrl/2.0b", "mscons/2.4c", "utilts/1.1e", "invoic/2.8e"])
def test_a_module_imports_what_it_uses_and_no_more(name):
    model = store.load(ROOT / "extracted" / f"{name}.json") if name else guide()
    nodes = list(ast.walk(ast.parse(render_module(plan_module(model, ledger.EMPTY)))))
    imported = {node.name for node in nodes if isinstance(node, ast.alias)} - {"annotations"}
    read = {n.id for n in nodes if isinstance(n, ast.Name) and isinstance(n.ctx, ast.Load)}
    assert imported == read & MODULE_NAMES
