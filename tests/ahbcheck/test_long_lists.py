"""Checking one item of each shape must give what checking every item gives."""

import random
from datetime import timedelta, timezone

import pytest

from ahb_messages import RECIPIENT, SENDER, errors, load_profile, quarter_hours
from edi_energy import Facts
from ediwire.ahb import check, skim

CHANGES = [
    (".125", ".1255"),
    (".125", ""),
    ("220:", "220:-"),
    ("QTY+220", "QTY+Z18"),
    ("QTY+220", "QTY+67"),
    ("?+00:303'DTM+164", "?+01:303'DTM+164"),
    ("DTM+164:202", "DTM+164:203"),
]
STATUSES = ["STS+Z33++Z83'", "STS+Z32++Z92'STS+Z40++Z74'", "STS+Z33++Z84'STS+Z33++Z84'"]


def mutated(seed):
    generator = random.Random(seed)
    groups = quarter_hours(40)
    for index in generator.sample(range(40), generator.choice([0, 1, 1, 2, 3])):
        groups[index] = groups[index].replace(*generator.choice(CHANGES))
    status = generator.choice(STATUSES)
    for index in generator.sample(range(40), generator.choice([0, 0, 3])):
        groups[index] += status
    if generator.random() < 0.3:
        groups += ["LIN+0'PIA+5+1-1?:2.29.0:SRW'", *quarter_hours(15)]
    return load_profile(groups=groups)


@pytest.mark.parametrize("seed", range(60))
def test_the_findings_are_those_of_the_whole_tree(seed, monkeypatch):
    message = mutated(seed)
    options = [{}, {"incoming": False}, {"facts": Facts(roles={SENDER: "MSB", RECIPIENT: "LF"})}]
    skimmed = [message.check_ahb(**each) for each in options]
    monkeypatch.setattr(skim, "LONG", 10**9)
    assert skimmed == [message.check_ahb(**each) for each in options]


def test_a_profile_without_errors_needs_no_whole_tree(monkeypatch):
    groups = quarter_hours(500)
    for index in (200, 300):
        groups[index] = groups[index].replace("QTY+220", "QTY+67") + STATUSES[1]
    message = load_profile(groups=groups)
    monkeypatch.setattr(check, "tree_of", None)
    (finding,) = message.check_ahb()
    assert (finding.severity, finding.segment) == ("undecided", 14 + 3 * 200)
    assert "[200]" in finding.path


def test_an_equal_time_in_another_zone_is_not_taken_for_its_like():
    groups = quarter_hours(40)
    groups[20] = groups[20].replace("DTM+163:202401010400?+00", "DTM+163:202401010500?+01")
    message = load_profile(groups=groups)
    (finding,) = message.check_ahb()
    assert errors([finding]) == [("ahb-format", "DTM", 75)]
    assert eval(f"message.{finding.path}").tzinfo == timezone(timedelta(hours=1))


def test_the_caller_is_asked_about_every_item():
    paths = []

    def ask(question):
        if question.condition == 126:
            paths.append(question.path)
            return "[17]" in question.path
        return None

    findings = load_profile(groups=quarter_hours(30)).check_ahb(
        incoming=False, facts=Facts(ask=ask)
    )
    assert len(paths) == len(set(paths)) == 30
    assert errors(findings) == [("ahb-missing", "STS", 16 + 3 * 17)]


@pytest.mark.parametrize("value", ["x1", 1.5, [], None])
def test_an_item_that_cannot_be_written_is_no_crash(value):
    message = load_profile(("20.125", "20.1255"), groups=quarter_hours(40))
    (finding,) = message.check_ahb()
    exec(f"message.{finding.path} = value")
    assert errors(message.check_ahb()) == [("ahb-missing", "QTY", finding.segment)]
