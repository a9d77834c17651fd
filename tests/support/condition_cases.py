"""Takes a condition from its wording to its truth in a fragment of a message."""

import sys
from functools import cache
from importlib import import_module

from ediwire._codec.text_to_tree import Explanation
from ediwire.ahb import predicates
from ediwire.ahb._plain.conditions.evaluate import Evaluator
from ediwire.ahb.facts import Facts
from ediwire.syntax import DEFAULT_SYNTAX
from miggen.ahb.binding.conditions import bind_rule
from miggen.ahb.conditions.compiler import compile_condition
from miggen.mig import store
from miggen.render.predicate_source import source
from support.corpus import ROOT

SENDER, RECIPIENT = "9900123456787", "9800123456789"
_DATE = "DTM+137:202403101200?+00:303"
_PARTIES = f"NAD+MS+{SENDER}::293 NAD+MR+{RECIPIENT}::332"
_HEADS = {
    "UTILMD G1.0a": f"UNH+1+UTILMD:D:11A:UN:G1.0a BGM+E01+1 {_DATE} {_PARTIES}",
    "UTILTS 1.1e": f"UNH+1+UTILTS:D:18A:UN:1.1e BGM+Z36+1 {_DATE} {_PARTIES}",
    "MSCONS 2.4c": f"UNH+1+MSCONS:D:04B:UN:2.4c BGM+7+1+9 {_DATE} RFF+Z13:13017 {_PARTIES} "
    "UNS+D NAD+DP",
    "REMADV 2.9": f"UNH+1+REMADV:D:05A:UN:2.9 BGM+481+1 {_DATE} RFF+Z13:33001 {_PARTIES} "
    "CUX+2:EUR:11",
    "UTILMD S2.2": f"UNH+1+UTILMD:D:11A:UN:S2.2 BGM+E01+1 {_DATE} {_PARTIES}",
    "PRICAT 2.1": f"UNH+1+PRICAT:D:20B:UN:2.1 BGM+Z94+1 {_DATE} RFF+Z13:27002 {_PARTIES} PGI+Z01",
}
UTILMD, UTILTS, MSCONS, REMADV, STROM, PRICAT = _HEADS


@cache
def guide(name):
    kind, version = name.split()
    return store.load(ROOT / "extracted" / kind.lower() / f"{version}.json")


def rule(name, wording, number=1, others=None):
    """The bound rule, as a generated module would build it."""
    meaning = compile_condition(number, wording, others)
    assert meaning.rule is not None, f"not compiled: {wording}"
    return eval(source(bind_rule(meaning.rule, guide(name))), {"p": predicates})


def tree(name, body):
    """The tree of a message with these segments after its header, and those marked with `*`."""
    segments = f"{_HEADS[name]} {body}".split()
    text = "".join(f"{segment.lstrip('*')}'" for segment in segments)
    text += f"UNT+{len(segments) + 1}+1'"
    kind, version = name.lower().split()
    module = import_module(f"edi_energy.{kind}.v{version.replace('.', '_')}")
    layout = getattr(module, kind.capitalize()).layout()
    root = Explanation(layout, text, DEFAULT_SYNTAX, sys.maxsize).root
    nodes = list(root.segments())
    assert len(nodes) == len(segments) + 1, "a segment of the fragment has no place in the guide"
    return root, [node for node, raw in zip(nodes, segments, strict=False) if raw[0] == "*"]


def truths(name, wording, body, position=None, facts=None):
    """The truth at each marked segment: of its value at `position`, or else of its group."""
    predicate = rule(name, wording)
    root, marked = tree(name, body)
    evaluator = Evaluator(root, facts or Facts())
    if position is None:
        return [evaluator.truth(predicate, node.parent) for node in marked]
    found = [evaluator.truth(predicate, node, node.value(*position), position) for node in marked]
    quick = [evaluator.test(predicate, node, position)(node.value(*position)) for node in marked]
    assert quick == found
    return found
