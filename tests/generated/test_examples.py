"""Every use case's `example()` passes the sender's check and comes back through `read`."""

import re
from datetime import UTC, datetime, timedelta
from importlib import import_module
from inspect import getsource
from pathlib import Path

import pytest

import edi_energy
from edi_energy import Facts, fv2610

PACKAGE = Path(edi_energy.__file__).parent
MODULES = sorted(
    ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts)
    for path in PACKAGE.glob("*/ahb_*/[!_]*.py")
)
WITHOUT_EXAMPLE: dict[str, str] = {}
"""The modules for which none is found, each with its cause. At most 5% may stand here."""
DAYS = (datetime(2026, 9, 30, 22, tzinfo=UTC), datetime(2036, 1, 1, tzinfo=UTC))


def test_nearly_all_use_cases_have_an_example():
    assert len(MODULES) >= 505
    assert len(WITHOUT_EXAMPLE) <= 0.05 * len(MODULES)


@pytest.mark.parametrize("name", MODULES)
def test_example_is_valid_and_comes_back(name, monkeypatch):
    module = import_module(name)
    if name in WITHOUT_EXAMPLE:
        with pytest.raises(NotImplementedError):
            module.example()
        return
    given, write = [], module.message

    def spy(*vorgaenge, **header):
        given.extend(vorgaenge)
        return write(*vorgaenge, **header)

    monkeypatch.setattr(module, "message", spy)
    sent = module.example()
    received = type(sent).from_edifact(sent.to_edifact())

    key = module._USE_CASE._table.key
    for now in DAYS:
        named = None if key.isdigit() else key
        findings = received.check_ahb(incoming=False, facts=Facts(now=now), use_case=named)
        decided = [each for each in findings if each.severity != "undecided"]
        assert [each.text for each in decided if each.code != "ahb-unbound-rows"] == []
        assert not {each.code for each in findings} & {"no-ahb", "no-use-case"}
    assert given
    assert module.read(received) == given


def test_an_example_has_one_of_two_groups_that_rule_each_other_out():
    _, entry = fv2610.p55070.example().to_edifact().split("IDE+24")
    assert ("SEQ+Z22" in entry) != ("SEQ+Z24" in entry)


def test_an_example_uses_a_code_that_one_reading_of_a_package_asks_for():
    assert "CCI+Z65+++Z02'" in fv2610.p55014.example().to_edifact()


def test_the_common_examples_hold_what_a_partner_would_expect():
    anmeldung = fv2610.p55001.example().to_edifact()
    assert "PIA+5+9991000002082:Z11'CCI+Z66'CAV+ZV4" in anmeldung
    assert "BGM+380+RECHNUNG0001+9'" in fv2610.p31002.example().to_edifact()


def test_respond_accepts_and_acknowledges_every_example():
    now = datetime(2026, 12, 1, 11, tzinfo=UTC)
    names = [name for name in dir(fv2610) if re.fullmatch(r"p\d{5}", name)]
    assert len(names) == 481
    for name in names:
        message = getattr(fv2610, name).example()
        # A cancellation of meter values takes its application from what it cancels.
        application = "VL" if name == "p13006" else None
        sent = edi_energy.Interchange(messages=[message], application=application).to_bytes()
        gln = message.recipient_id.startswith("4")
        facts = edi_energy.Facts(sectors={message.recipient_id: "Strom"} if gln else {})
        response = edi_energy.respond(sent, facts=facts, now=now)
        assert (len(response.accepted), response.rejected, response.unchecked) == (1, [], []), name
        (answer,) = response.answers
        (said,) = edi_energy.read_answer(answer.to_bytes(), sent=sent)
        due = "CONTRL" if message.recipient_id.startswith("98") else "APERAK"
        assert (answer.messages[0].message_type, said.accepted) == (due, True), name


@pytest.mark.parametrize("name", ["p13007", "p13008", "p13025"])
def test_a_series_has_true_values_only(name):
    table = edi_energy.meter_table([getattr(fv2610, name).example()])
    assert table.columns["quality"] == ["220"] * 4


def answer_in(key):
    """The code of an example's answer, from the tree that the segment names."""
    text = getattr(fv2610, f"p{key}").example().to_edifact()
    code, tree = re.search(r"\+(\w+)[:+]([A-Z]+_\d+)[:']", text).groups()
    return edi_energy.answer_code(tree, code, on=DAYS[0])


@pytest.mark.parametrize(("yes", "no"), [(44002, 44003), (19116, 19117), (55011, 55012)])
def test_a_confirmation_says_yes_and_a_rejection_no(yes, no):
    for key, word in ((yes, "Zustimmung"), (no, "Ablehnung")):
        code = answer_in(key)
        assert (code.cluster or code.label).startswith(word)
        assert code.until is None and "Sonstig" not in code.label


def test_no_example_says_the_opposite_of_its_name():
    opposite = {"Bestätigung": "Ablehnung", "Ablehnung": "Zustimmung"}
    checked = 0
    for name in filter(re.compile(r"p\d{5}").fullmatch, dir(fv2610)):
        module = getattr(fv2610, name)
        word = module.__doc__.split()[1]
        if word in opposite and module.CODES:
            code = answer_in(name[1:])
            assert not (code.cluster or code.label).startswith(opposite[word]), name
            checked += 1
    assert checked > 80


@pytest.mark.parametrize(
    ("key", "expected"),
    [
        (31002, r"LIN\+1\+\+\d-\d\d-\d-\d{3}:Z09'"),
        (33003, r"AJT\+\w+\+E_0406'"),
        (33004, r"AJT\+\w+\+E_0406'"),
        (55070, r"CCI\+Z28\+\+([^']+)'CCI\+Z29\+\+(?!\1)"),
        (55613, r"SEQ\+Z01\+1'.*SEQ\+Z98'"),
        (55670, r"SEQ\+Z01\+1'.*SEQ\+Z98'"),
        (13017, r"PIA\+5\+1-1\?:1\.8\.0:SRW'"),
        (31009, r"IMD\+\+KON'.*LIN\+1\+\+9991\d+-01:Z09'"),
        (31011, r"LIN\+1\+\+2-01-7-001:Z09'"),
        (13005, r"LOC\+237\+([^+]+)\+(?!\1)"),
        (13013, r"PIA\+5\+7-1\?:9\.98\.0:Z02'"),
        (13020, r"PIA\+5\+AUA:Z08'"),
    ],
)
def test_examples_are_what_a_partner_would_take(key, expected):
    assert re.search(expected, getattr(fv2610, f"p{key}").example().to_edifact())


@pytest.mark.parametrize(
    ("key", "count"), [(13003, 96), (13010, 4), (13012, 4), (13020, 96), (13023, 31 * 96)]
)
def test_a_series_has_quarter_hours_and_its_module_stays_small(key, count):
    module = getattr(fv2610, f"p{key}")
    columns = edi_energy.meter_table([module.example()]).columns
    spans = [end - start for start, end in zip(columns["start"], columns["end"], strict=True)]
    assert spans == [timedelta(minutes=15)] * count
    assert len(getsource(module.example).splitlines()) < 40
