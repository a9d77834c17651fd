"""The shortcuts give the findings of the plain check, or say that they cannot."""

import os
import re
import subprocess
import sys
from dataclasses import dataclass
from datetime import UTC, datetime
from importlib import import_module
from itertools import islice
from pathlib import Path
from random import Random

import pytest

import edi_energy
from edi_energy import Facts, Message
from ediwire._codec.object_to_tree import Composition
from ediwire._codec.written_tree import WrittenTree
from ediwire.ahb import check, predicates
from ediwire.ahb._plain import word_findings
from ediwire.ahb._plain.conditions.evaluate import Evaluator
from ediwire.ahb._plain.handbooks import use_cases_for
from ediwire.ahb._shortcuts import predicate_inputs
from ediwire.ahb._shortcuts.cache import cache
from ediwire.ahb.rules import Condition
from ediwire.syntax import DEFAULT_SYNTAX
from support.ahb_messages import example_transaction, load_profile, quarter_hours, utilmd
from support.shortcuts import assert_as_plain

NOW = datetime(2026, 12, 1, tzinfo=UTC)
REPEATED = {
    "55001": ("IDE", "UNT"),
    "55168": ("IDE", "UNT"),
    "55616": ("IDE", "UNT"),
    "44001": ("IDE", "UNT"),
    "25001": ("IDE", "UNT"),
    "21000": ("EQD", "UNT"),
    "13025": ("QTY", "UNT"),
    "13017": ("LIN", "UNT"),
    "33001": ("DOC", "UNS"),
    "31002": ("LIN", "UNS"),
    "27003": ("LIN", "UNT"),
}
"""For each use case, the first segment of the part that is repeated, and the one behind it."""
VALUES = ["", "0", "1", "2", "-1", "1.2345", "007", "51234567890", "41373559241", "4012345678901"]
VALUES += ["202610312200?+00", "202610312300?+00", "203101010000?+00", "202611010000?+01"]


def varied(use_case, chance):
    """The example with one part repeated, and a few segments or values changed."""
    text = import_module(f"edi_energy.fv2610.p{use_case}").example().to_edifact()
    segments = DEFAULT_SYNTAX.segments(text)
    start, end = ([each[:3] for each in segments].index(tag) for tag in REPEATED[use_case])
    segments[start:end] *= chance.choice([1, 2, 3, 14])
    for _ in range(chance.randrange(4)):
        at = chance.randrange(1, len(segments) - 2)
        match chance.randrange(6):
            case 0:
                del segments[at]
            case 1:
                segments.insert(at, segments[at])
            case 2:
                segments[at : at + 2] = segments[at + 1], segments[at]
            case _:
                parts = re.split(r"(?<!\?)([+:])", segments[at])
                if len(parts) > 2:
                    parts[chance.randrange(2, len(parts), 2)] = chance.choice(VALUES)
                segments[at] = "".join(parts)
    segments[-1] = re.sub(r"\d+", str(len(segments)), segments[-1], count=1)
    unb = "UNB+UNOC:3+9900000000011:500+9900000000029:500+261130:2200+B1'"
    file = unb + "'".join(segments) + "'UNZ+1+B1'"
    return edi_energy.parse(file, strict=False).messages[0]


def any_facts(message, chance):
    answers = {number: chance.random() < 0.5 for number in range(1, 500)}
    return chance.choice(
        [
            Facts(now=NOW),
            Facts(now=NOW, conditions={message.message_type: answers}),
            Facts(now=NOW, roles={message.recipient_id: chance.choice(["LF", "NB", "MSB"])}),
            Facts(now=NOW, ask=lambda question: [True, False, None][len(question.path) % 3]),
        ]
    )


def described(node):
    own = (node.layout, node.index, node.position, node.elements, node.raw)
    return own, list(map(described, node.children))


@pytest.mark.parametrize("use_case", REPEATED)
def test_varied_messages_get_the_findings_of_the_plain_check(use_case):
    """The cache is kept, so each message meets what the earlier ones have left there."""
    chance = Random(use_case)
    read = (varied(use_case, chance) for _ in range(500))
    verdicts = set()
    for message in islice((each for each in read if isinstance(each, Message)), 20):
        options = {"incoming": chance.random() < 0.5, "facts": any_facts(message, chance)}
        verdicts.add(tuple(assert_as_plain(message, on=NOW, **options)))
        tree = (message.layout(), message, "1", DEFAULT_SYNTAX)
        assert described(WrittenTree(*tree).root) == described(Composition(*tree).root)
    assert len(verdicts) > 2


def test_the_switch_turns_the_shortcuts_off_for_its_block_only(monkeypatch):
    message, tried = load_profile(), []
    monkeypatch.setattr(check, "quick_findings", tried.append)
    with check.without_shortcuts():
        message.check_ahb()
    assert not tried
    message.check_ahb()
    assert len(tried) == 1


def test_an_environment_variable_turns_them_off_for_the_process():
    program = "from ediwire.ahb import check; print(check._SHORTCUTS.get())"
    environment = os.environ | {"EDIWIRE_PLAIN_CHECK": "1"}
    assert subprocess.check_output([sys.executable, "-c", program], env=environment) == b"False\n"


def test_clearing_the_cache_forgets_everything():
    head, body = example_transaction("55001")
    utilmd(head, [body] * 2).check_ahb()
    assert cache.skeletons and cache.outcomes[True]
    assert predicate_inputs.reads.cache_info().currsize
    cache.clear()
    assert not (cache.skeletons or cache.outcomes[True] or cache.outcomes[False])
    assert not predicate_inputs.reads.cache_info().currsize


@dataclass(frozen=True, eq=False)
class EndsInSeven:
    """A predicate that the plain check has learnt, and the shortcuts have not."""


@pytest.fixture
def new_predicate(monkeypatch):
    truth = Evaluator._truth

    def extended(evaluator, predicate, place):
        if isinstance(predicate, EndsInSeven):
            return place.value.endswith("7")
        return truth(evaluator, predicate, place)

    monkeypatch.setattr(Evaluator, "_truth", extended)
    monkeypatch.setattr(word_findings, "describe", repr)
    cache.clear()
    yield Condition(predicates.Not(EndsInSeven()))
    cache.clear()


def test_transactions_get_the_plain_check_under_an_unknown_predicate(new_predicate, monkeypatch):
    head, body = example_transaction("55001")
    bodies = [body.replace("51234567895", f"5123456789{digit}") for digit in (5, 5, 7, 5)]
    message = utilmd(head, bodies)
    book, _ = use_cases_for(message, None)["55001"]
    monkeypatch.setitem(book._conditions, 950, new_predicate)
    assert [f.transaction for f in assert_as_plain(message) if 950 in f.conditions] == ["V2"]


def test_a_long_list_gets_the_plain_check_under_an_unknown_predicate(new_predicate, monkeypatch):
    message = load_profile(("20.125", "20.127"), groups=quarter_hours(40))
    book, _ = use_cases_for(message, None)["13025"]
    monkeypatch.setitem(book._conditions, 906, new_predicate)
    assert [f.segment for f in assert_as_plain(message) if 906 in f.conditions] == [14 + 3 * 20]


@pytest.mark.slow
def test_a_predicate_that_the_shortcuts_do_not_know_fails_mypy(tmp_path):
    source = Path(predicates.__file__).read_text(encoding="utf-8")
    extended = source.replace("\nPredicate = (\n", "\nclass Novel: ...\nPredicate = Novel | (\n")
    (shadow := tmp_path / "predicates.py").write_text(extended, encoding="utf-8")
    options = ["--cache-dir", tmp_path, "--shadow-file", predicates.__file__, shadow]
    command = [sys.executable, "-m", "mypy", *options, predicate_inputs.__file__]
    output = subprocess.run(command, capture_output=True, text=True).stdout
    assert re.search(r'predicate_inputs.py:\d+: error: .*"_not_known".*"Novel"', output)
