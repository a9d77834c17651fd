"""The verdicts on the messages that others wrote: each error has a reason, and few stay open.

After a change to the check or the rules, `MIGGEN_REPIN=1 pytest` on this file rewrites the pins.
It keeps their reasons. A new kind of error has none, and fails until it is held against the
handbook and either given one or mended.
"""

import os
import re
from collections import Counter, defaultdict
from dataclasses import replace
from functools import cache
from itertools import product
from pathlib import Path

import pytest

from edi_energy import Facts
from ediwire.ahb._plain.code_lists import lookups_in
from ediwire.ahb._plain.handbooks import use_cases_for
from ediwire.ahb.logic import REPEATS
from ediwire.findings import has_errors
from support.corpus import needs_corpus
from support.real_verdicts import NOW, facts_about, real_messages

pytestmark = needs_corpus

PINNED = Path(__file__).with_name("corpus_errors.tsv")
HEAD = (
    "# Each kind of AHB error in the real messages, held against the handbook (model-labelled).\n"
    "# version\tconcerns\tcode\trow\tcell\treason\tfiles, each with the positions of its errors\n"
)


def errors_by_kind():
    """Without roles and sectors, so that no error rests on a guess about the partners."""
    kinds = defaultdict(lambda: defaultdict(list))
    for name, message in real_messages():
        version, file = name.removesuffix(".edi").split("/")
        incoming = message.check_ahb(facts=Facts(now=NOW))
        for f in dict.fromkeys(incoming + message.check_ahb(incoming=False, facts=Facts(now=NOW))):
            if f.severity == "error":
                row = f"{f.tag} {f.name}" + (f", element {f.element}" if f.element else "")
                cell = re.search(r"\(use case [^:)]+: (.*)\)$", f.text)
                side = "both" if f in incoming else "sender"
                kind = (version, side, f.code, row, cell[1] if cell else "-")
                kinds[kind][file.removeprefix("case-")].append(str(f.segment))
    return {
        kind: " ".join(f"{file}:{','.join(at)}" for file, at in files.items())
        for kind, files in sorted(kinds.items())
    }


def pins():
    rows = (line.split("\t") for line in PINNED.read_text("utf-8").splitlines() if line[0] != "#")
    return {tuple(kind): (reason, files) for *kind, reason, files in rows}


def test_every_error_is_pinned_with_its_reason():
    found = errors_by_kind()
    if os.environ.get("MIGGEN_REPIN"):
        reasons = {kind: reason for kind, (reason, _) in pins().items()}
        rows = ("\t".join((*kind, reasons.get(kind, ""), found[kind])) + "\n" for kind in found)
        PINNED.write_text(HEAD + "".join(rows), "utf-8")
    assert found == {kind: files for kind, (_, files) in pins().items()}
    assert [kind for kind, (reason, _) in pins().items() if not reason] == []


def waits_for_outside(finding, message):
    """Whether a code list, an earlier message or the like is wanted, and not a wider grammar."""
    if not finding.conditions:
        return False
    book, _ = use_cases_for(message, None)[finding.use_case]
    return all(book.condition(number).needs for number in finding.conditions)


@cache
def tally():
    """By type and version: the messages, and those whose verdict the receiver can give in full."""
    counts = defaultdict(Counter)
    for name, message in real_messages():
        group = "MSCONS" if message.message_type == "MSCONS" else name.partition("/")[0]
        findings = message.check_ahb(facts=facts_about(message))
        severities = {finding.severity for finding in findings}
        outside = [waits_for_outside(f, message) for f in findings if f.severity == "undecided"]
        for key in (group, "all"):
            counts[key]["messages"] += 1
            counts[key]["decided"] += "undecided" not in severities
            counts[key]["decided but for outside knowledge"] += all(outside)
            counts[key]["rejected"] += "error" in severities
    return counts


@pytest.mark.parametrize(
    ("group", "decided", "but_for_outside"),
    [
        ("UTILMD_S2.1", 0.65, 0.85),
        ("UTILMD_G1.1", 0.9, 0.9),
        ("MSCONS", 0.9, 0.9),
        ("all", 0.8, 0.9),
    ],
)
def test_with_roles_and_sectors_this_share_is_fully_decided(group, decided, but_for_outside):
    """The shares are in-sample: the grammar was widened by what these messages left open."""
    counts = tally()[group]
    print(group, dict(counts))
    assert counts["decided"] >= decided * counts["messages"] > 0
    assert counts["decided but for outside knowledge"] >= but_for_outside * counts["messages"]


def answering(odd, even, trusted, asked):
    def ask(question):
        asked.append(question)
        book, _ = use_cases_for(question.message, None)[question.use_case]
        condition = book.condition(question.condition)
        if condition.code_list or lookups_in(
            condition.rule
        ):  # The shipped lists answer, after the caller.
            return None
        if question.condition in trusted and condition.needs == "business":
            return True
        return odd if question.condition % 2 else even

    return ask


@pytest.mark.parametrize("incoming", [True, False])
def test_no_answer_to_an_open_condition_changes_a_verdict_that_was_given(incoming):
    """A receiver trusts only that the sender had cause for a Soll, and for the number of them."""
    asked = []
    for name, message in real_messages():
        facts = facts_about(message)
        severities = {f.severity for f in message.check_ahb(incoming=incoming, facts=facts)}
        rejected = "error" in severities
        if "undecided" in severities and not rejected:
            continue
        trusted = () if not incoming else range(REPEATS.stop) if rejected else REPEATS
        for odd, even in product([True, False], repeat=2):
            answers = replace(facts, ask=answering(odd, even, trusted, asked))
            findings = message.check_ahb(incoming=incoming, facts=answers)
            assert has_errors(findings) == rejected, (name, odd, even)
    assert len(asked) > 100
