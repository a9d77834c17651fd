"""A valid real message of each use case is refused once a Muss segment or a code is spoiled."""

import re
from collections import Counter, defaultdict
from functools import cache

import pytest

from ediwire._codec.tree_of import tree_of
from ediwire.findings import has_errors
from ediwire.syntax import DEFAULT_SYNTAX
from miggen.ahb.binding.model import BoundGroup
from support.corpus import needs_corpus
from support.real_verdicts import real_messages
from support.reshaped import FACTS, bindings, reread, shortened

pytestmark = needs_corpus

EVERY_NTH = pytest.mark.parametrize("step", [8, pytest.param(1, marks=pytest.mark.slow)])
MUSS = re.compile(r"Muss( \[(2061|5\d\d)\])*")
"""Without a requirement: [2061] is UTILMD's "once in each transaction", and 5xx are hints."""


def refusals(message):
    """A series that was shortened, here or by its author, is no fault for these tests."""
    findings = [*message.findings, *message.check_ahb(facts=FACTS)]
    return [
        f
        for f in findings
        if f.code == "no-ahb" or (f.severity == "error" and f.code != "ahb-series")
    ]


@cache
def candidates():
    """The messages that have one use case, by version and use case, shortest first."""
    found = defaultdict(list)
    for _, message in real_messages():
        if len(keys := {each.use_case for each in message.transactions}) == 1 and None not in keys:
            found[message.message_type, message.version, *keys].append(message)
    return {key: sorted(each, key=lambda m: len(m._received[0])) for key, each in found.items()}


@cache
def clean(step):
    """Of every nth use case the shortest valid message, with its tree and all bound use cases."""
    found = []
    for (message_type, version, key), messages in list(candidates().items())[::step]:
        if message := next((each for each in messages if not refusals(each)), None):
            message = shortened(message)
            assert not refusals(message)
            cases = {
                c.use_case.key: c for b in bindings()[message_type, version] for c in b.use_cases
            }
            found.append((message, tree_of(message, as_received=False), cases[key], cases.values()))
    return found


def ignored(message):
    """The segment, element and component of all that a receiver must pass over."""
    findings = message.check_ahb(incoming=False, facts=FACTS)
    return {(f.segment, f.element, f.component) for f in findings if f.code == "ahb-not-allowed"}


def rows(node, entries, surplus):
    """Each child that the use case allows, with its bound row, at every depth."""
    by_place = {}
    for entry in entries:
        first = entry.group.opening if isinstance(entry, BoundGroup) else entry.segment
        by_place[first.nr, isinstance(entry, BoundGroup)] = entry
    for child in node.children:
        if (child.position, None, None) in surplus:
            by_place.pop((child.layout.opening.nr, bool(child.children)), None)
        if entry := by_place.get((child.layout.opening.nr, bool(child.children))):
            yield child, entry
            if child.children:
                yield from rows(child, entry.children, surplus)


def codes_of(entries, into):
    for entry in entries:
        if isinstance(entry, BoundGroup):
            codes_of(entry.children, into)
        else:
            for element in entry.elements:
                into[entry.segment.nr, element.places[0]] |= {code.value for code in element.codes}
    return into


def verdict(message, segments, code, use_case=None):
    """Who refuses these segments: the MIG, the AHB with this code, or nobody.

    Inside a group that the receiver may have to ignore, the fault is named but stays undecided.
    """
    changed = reread(message, segments)
    if has_errors(changed.findings):
        return "MIG"
    findings = changed.check_ahb(facts=FACTS, use_case=use_case)
    if any(f.severity == "error" and f.code == code for f in findings):
        return "AHB"
    return (
        "undecided" if open_faults(findings) - open_faults(message.check_ahb(facts=FACTS)) else None
    )


def open_faults(findings):
    return {f.text for f in findings if f.severity == "undecided" and f.text.startswith("expected")}


def without_each_muss(message, root, case, _):
    done = set()
    for node, entry in rows(root, case.children, ignored(message)):
        opens = node is node.parent.children[0] or node.layout.tag == "UNT"
        if opens or node.layout in done or not MUSS.fullmatch(entry.expression):
            continue
        done.add(node.layout)
        same = [child for child in node.parent.children if child.layout is node.layout]
        gone = {segment for child in same for segment in child.segments()}
        kept = [segment.raw for segment in root.segments() if segment not in gone]
        if any(segment.raw.startswith("RFF+Z13:") for segment in gone):
            # Where the whole transaction has gone, only the caller still knows the use case.
            caught = verdict(message, kept, "missing-use-case")
            yield node.layout, caught or verdict(message, kept, "ahb-missing", case.use_case.key)
        else:
            yield node.layout, verdict(message, kept, "ahb-missing")


def with_each_foreign_code(message, root, case, cases):
    known = defaultdict(set)
    for other in cases:
        codes_of(other.children, known)
    own = codes_of(case.children, defaultdict(set))
    surplus = ignored(message)
    for node, _ in rows(root, case.children, surplus):
        for place, slot in node.layout.opening.slot_at.items() if not node.children else ():
            key = node.layout.nr, place
            foreign = sorted(known[key] - own[key])
            if not (own[key] and foreign and node.value(*place)):
                continue
            if (node.position, slot.element, slot.component) in surplus:
                continue
            known[key] = set()
            elements = [list(components) for components in node.elements]
            elements[place[0]][place[1] - 1] = foreign[0]
            segments = [segment.raw for segment in root.segments()]
            segments[node.position - 1] = DEFAULT_SYNTAX.join(elements)
            # Another Prüfidentifikator makes it a message of that use case, which it may well obey.
            named = case.use_case.key if node.raw.startswith("RFF+Z13:") else None
            caught = verdict(message, segments, "ahb-code", named)
            yield (node.raw, foreign[0]), "Prüfidentifikator" if caught and named else caught


@EVERY_NTH
@pytest.mark.parametrize("spoiled", [without_each_muss, with_each_foreign_code])
def test_every_spoiled_message_is_caught(spoiled, step):
    tallies, missed = defaultdict(Counter), []
    for message, root, case, cases in clean(step):
        outcomes = list(spoiled(message, root, case, cases))
        name = (message.message_type, message.version, case.use_case.key)
        assert {caught for _, caught in outcomes} - {None, "undecided"}, name
        missed += [(*name, what) for what, caught in outcomes if not caught]
        for group in ("all", message.version) if name[0] == "UTILMD" else ("all",):
            tallies[group].update(["use cases", *(caught for _, caught in outcomes)])
    print({group: dict(tally) for group, tally in tallies.items()})
    assert not missed, "\n".join(map(str, missed))
    assert tallies["all"]["AHB"] >= max(200 // step, 20 * tallies["all"]["undecided"])
    assert tallies["S2.1"]["use cases"] >= 50 // step and tallies["G1.1"]["use cases"] >= 8 // step
