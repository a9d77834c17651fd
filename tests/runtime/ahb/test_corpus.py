"""The AHB check on the messages that others wrote."""

from collections import Counter, defaultdict
from datetime import UTC, datetime
from functools import cache
from itertools import product

import pytest

import edi_energy
from edi_energy import Facts, Message
from ediwire._codec.tree_of import tree_of
from ediwire.ahb._sampling import sample
from ediwire.findings import has_errors
from ediwire.syntax import DEFAULT_SYNTAX
from miggen.ahb.binding import bind_all
from miggen.ahb.binding.model import BoundGroup
from miggen.ahb.store import load_all
from miggen.mig import store
from support.corpus import ROOT, message_files, needs_corpus

pytestmark = needs_corpus

FACTS = Facts(now=datetime(2026, 6, 1, tzinfo=UTC))


@cache
def bindings():
    extracted = ROOT / "extracted"
    return bind_all(load_all(extracted), map(store.load, store.model_paths(extracted)))


@cache
def messages():
    """Those of the versions that have rules, by file."""
    found = []
    for message_type, version in bindings():
        for path in message_files(f"{message_type}_{version}/*"):
            name = f"{path.parent.name}/{path.name}"
            read = edi_energy.read(path, strict=False).messages
            found += [(name, message) for message in read if isinstance(message, Message)]
    return found


@pytest.mark.slow
def test_skimming_changes_no_finding_under_any_use_case(monkeypatch):
    for name, message in messages():
        message = shortened(message) if not message.findings else message
        for binding in bindings()[message.message_type, message.version]:
            for case, incoming in product(binding.use_cases, [True, False]):
                options = {"use_case": case.use_case.key, "incoming": incoming, "facts": FACTS}
                monkeypatch.setattr(sample, "LONG", 2)
                skimmed = message.check_ahb(**options)
                monkeypatch.setattr(sample, "LONG", 10**9)
                assert skimmed == message.check_ahb(**options), (name, options)


def shortened(message):
    """With no more than three values in each of a load profile's series."""
    segments = tree_of(message, as_received=False).segments()
    kept = [s.raw for s in segments if s.parent.layout.opening.tag != "QTY" or s.parent.index < 3]
    return reread(message, kept)


def reread(message, segments):
    text = "'".join([*segments[:-1], f"UNT+{len(segments)}+{message.reference}", ""])
    return type(message).from_edifact(text, strict=False)


@cache
def clean():
    """For each use case the shortest message without errors, and the version's other use cases."""
    found = {}
    for _, message in messages():
        findings = [*message.findings, *message.check_ahb(facts=FACTS)]
        if any(f.severity == "error" or f.code == "no-ahb" for f in findings):
            continue
        cases = bindings()[message.message_type, message.version]
        cases = {case.use_case.key: case for binding in cases for case in binding.use_cases}
        message = shortened(message)
        rest = [f for f in message.check_ahb(facts=FACTS) if f.code != "ahb-series"]
        assert not has_errors([*message.findings, *rest])
        root = tree_of(message, as_received=False)
        keys = {s.value(1, 2) for s in root.segments() if s.raw.startswith("RFF+Z13:")}
        if len(keys) == 1:
            case = cases[keys.pop()]
            entry = (message, root, case, list(cases.values()))
            found.setdefault((message.version, case.use_case.key), []).append(entry)
    return [min(each, key=lambda entry: entry[1].children[-1].position) for each in found.values()]


def rows(node, entries):
    """Each child with its bound row, at every depth, as far as no condition is in the way."""
    by_place = {}
    for entry in entries:
        first = entry.group.opening if isinstance(entry, BoundGroup) else entry.segment
        by_place[first.nr, isinstance(entry, BoundGroup)] = entry
    for child in node.children:
        entry = by_place.get((child.layout.opening.nr, bool(child.children)))
        if entry is not None and entry.expression in ("Muss", "Kann"):
            yield child, entry
            if child.children:
                yield from rows(child, entry.children)
        elif entry is not None and child.children and entry.expression.startswith("Muss [2"):
            yield from rows(child, entry.children)


def codes_of(entries, into):
    for entry in entries:
        if isinstance(entry, BoundGroup):
            codes_of(entry.children, into)
        else:
            for element in entry.elements:
                into[entry.segment.nr, element.places[0]] |= {code.value for code in element.codes}
    return into


def verdict(message, segments, code, use_case=None):
    """Who refuses these segments: the MIG, the AHB with this code, or nobody."""
    changed = reread(message, segments)
    if has_errors(changed.findings):
        return "MIG"
    findings = changed.check_ahb(facts=FACTS, use_case=use_case)
    return "AHB" if any(f.severity == "error" and f.code == code for f in findings) else None


def test_removing_a_muss_segment_is_caught_for_every_use_case():
    tally, use_cases = Counter(), set()
    for message, root, case, _ in clean():
        done = set()
        for node, entry in rows(root, case.children):
            opens = node is node.parent.children[0]
            if entry.expression != "Muss" or opens or node.layout.tag == "UNT":
                continue
            if node.layout in done:
                continue
            done.add(node.layout)
            same = [child for child in node.parent.children if child.layout is node.layout]
            gone = {segment for child in same for segment in child.segments()}
            kept = [segment.raw for segment in root.segments() if segment not in gone]
            # The Prüfidentifikator may have gone with its group.
            caught = verdict(message, kept, "ahb-missing", case.use_case.key)
            assert caught, (case.use_case.key, node.layout)
            tally[caught] += 1
            use_cases.add((message.version, case.use_case.key))
    print(len(use_cases), "use cases", dict(tally))
    assert use_cases == {(m.version, case.use_case.key) for m, _, case, _ in clean()}
    assert len(use_cases) >= 45 and tally["AHB"] >= 100


def test_another_use_cases_code_is_caught_for_every_use_case():
    tally, use_cases = Counter(), set()
    for message, root, case, cases in clean():
        known = defaultdict(set)
        for other in cases:
            codes_of(other.children, known)
        own = codes_of(case.children, defaultdict(set))
        for node, _ in rows(root, case.children):
            for place in node.layout.opening.slot_at if not node.children else ():
                key = node.layout.nr, place
                foreign = sorted(known[key] - own[key])
                if not (own[key] and foreign and node.value(*place)):
                    continue
                known[key] = set()
                elements = [list(components) for components in node.elements]
                elements[place[0]][place[1] - 1] = foreign[0]
                segments = [segment.raw for segment in root.segments()]
                segments[node.position - 1] = DEFAULT_SYNTAX.join(elements)
                if node.raw.startswith("RFF+Z13:"):
                    # That makes it a message of the other use case, which it may well obey.
                    changed = reread(message, segments)
                    findings = changed.check_ahb(facts=FACTS, use_case=case.use_case.key)
                    caught = ("ahb-code", node.position) in [(f.code, f.segment) for f in findings]
                    caught = caught and "Prüfidentifikator"
                else:
                    caught = verdict(message, segments, "ahb-code")
                assert caught, (case.use_case.key, node.raw, foreign[0])
                tally[caught] += 1
                if caught != "MIG":
                    use_cases.add((message.version, case.use_case.key))
    print(len(use_cases), "use cases", dict(tally))
    assert use_cases == {(m.version, case.use_case.key) for m, _, case, _ in clean()}
    assert len(use_cases) >= 45 and tally["AHB"] >= 100
