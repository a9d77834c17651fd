"""Checking one item of each kind must give what checking every item gives."""

import random
from datetime import timedelta, timezone

import pytest

from edi_energy import Facts
from support.ahb_messages import (
    PARTIES,
    RECIPIENT,
    SENDER,
    errors,
    load_profile,
    parsed,
    quarter_hours,
)
from support.shortcuts import assert_as_plain, trees_checked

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
def test_the_findings_are_those_of_the_whole_tree(seed):
    message = mutated(seed)
    options = [{}, {"incoming": False}, {"facts": Facts(roles={SENDER: "MSB", RECIPIENT: "LF"})}]
    options.append({"use_case": ["13010", "13018", "13019"][seed % 3], "incoming": seed % 2 == 0})
    for each in options:
        assert_as_plain(message, **each)


def test_a_profile_without_errors_needs_no_whole_tree():
    groups = quarter_hours(500)
    for index in (200, 300):
        groups[index] = groups[index].replace("QTY+220", "QTY+67") + STATUSES[1]
    message = load_profile(groups=groups)
    with trees_checked() as sizes:
        (finding,) = message.check_ahb()
    assert max(sizes) < 50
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


def payments(amounts):
    """REMADV 2.9, use case 33001, with a kind of invoice, a sum due and a sum paid for each."""
    created = "DTM+137:202402050830?+00:303'"
    paid = "".join(
        f"DOC+{kind}+R{n}'MOA+9:{due}'MOA+12:{paid}'{created}"
        for n, (kind, due, paid) in enumerate(amounts)
    )
    body = f"BGM+481+A1'{created}RFF+Z13:33001'{PARTIES}CUX+2:EUR:11'{paid}UNS+S'MOA+12:1'"
    return parsed("REMADV:D:05A:UN:2.9", body)


@pytest.mark.parametrize("seed", range(20))
def test_values_that_are_compared_inside_an_item_give_the_same_findings(seed):
    pick = random.Random(seed).choice
    usual = [("380", "{}.5", "{}.5"), ("380", "{}.50", "{}.5"), ("389", "{}", "-{}")]
    faulty = [("380", "{}", "-{}"), ("389", "{}", "{}"), ("457", "{}.123", "{}.123")]
    rows = [[text.format(n) for text in pick(usual * 8 + faulty)] for n in range(1, 40)]
    assert_as_plain(payments(rows))


def test_one_wrong_payment_does_not_make_the_check_visit_all():
    amounts = [("380", n, n + (n in (700, 701))) for n in range(1000)]
    with trees_checked() as sizes:
        found = errors(payments(amounts).check_ahb())
    assert found == [("ahb-value", "MOA", 10 + 4 * n) for n in (700, 701)]
    assert sum(sizes) < 150


def test_one_wrong_value_does_not_make_the_check_visit_all():
    message = load_profile(("900.125", "900.1255"), groups=quarter_hours(1000))
    with trees_checked() as sizes:
        assert errors(message.check_ahb()) == [("ahb-format", "QTY", 14 + 3 * 900)]
    assert sum(sizes) < 100


def test_the_span_of_a_profile_is_found_wherever_its_ends_stand():
    def version_is_due(groups):
        findings = load_profile(groups=groups).check_ahb(use_case="13010")
        return any(finding.conditions == (2,) for finding in findings)

    groups = quarter_hours(40)
    assert not version_is_due(groups)
    groups[17] = groups[17].replace("DTM+164:202401", "DTM+164:202402")
    assert version_is_due(groups)


def test_the_check_stops_at_the_same_finding():
    message = payments([("380", n, n + 1) for n in range(1100)])
    assert assert_as_plain(message)[-1].code == "too-many-findings"
