"""The handbook that applies where a MIG has had several."""

from datetime import UTC, date, datetime

import pytest

import edi_energy
from ediwire.ahb._plain import handbooks as plain_handbooks
from ediwire.command import run
from support.ahb_messages import load_profile


def applied(message, **arguments):
    """The finding for a use case that no handbook has names the one that was searched."""
    (finding,) = (f for f in message.check_ahb(**arguments) if f.code == "no-ahb")
    return finding.text.partition(" AHB 3")[2][:3]


def unknown_use_case(created):
    message = load_profile(("DTM+137:202402050830", f"DTM+137:{created}"))
    message.pruefidentifikator = "13999"
    return message


@pytest.mark.parametrize(
    ("created", "version"),
    [
        ("201001010000", ".1f"),
        ("202603312159", ".1f"),
        ("202603312200", ".1g"),
        ("203001010000", ".1g"),
    ],
)
def test_the_messages_date_picks_the_handbook(created, version):
    assert applied(unknown_use_case(created)) == version


def test_a_given_day_goes_before_the_messages():
    message = unknown_use_case("202402050830")
    assert applied(message, on=date(2026, 4, 1)) == ".1g"
    assert applied(message, on=datetime(2026, 3, 31, 21, tzinfo=UTC)) == ".1f"
    with pytest.raises(ValueError, match="on: expected a date, or a datetime with a time zone"):
        message.check_ahb(on=datetime(2026, 4, 1))


def test_a_use_case_is_not_taken_from_the_handbook_of_another_time(monkeypatch):
    message = load_profile()
    earlier, _ = plain_handbooks.use_cases_over_time(type(message))
    monkeypatch.delitem(earlier, "13025")
    for named in (None, "13025"):
        assert [finding.code for finding in message.check_ahb(use_case=named)] == ["no-ahb"]
    assert "no-ahb" not in {finding.code for finding in message.check_ahb(on=date(2026, 4, 1))}


@pytest.mark.parametrize("day", [date(2023, 1, 1), date(2026, 10, 1)])
@pytest.mark.parametrize("name", ["Syntaxfehler -meldung", "Syntaxfehlermeldung"])
def test_a_use_case_keeps_its_name_however_a_handbook_breaks_it(day, name):
    answer = edi_energy.contrl_for(edi_energy.Interchange(messages=[load_profile()]).to_bytes())
    findings = answer.messages[0].check_ahb(use_case=f"{name} in der Nachricht", on=day)
    assert "ahb-code" in {finding.code for finding in findings}


def test_the_command_takes_the_day(tmp_path, capsys, monkeypatch):
    path = tmp_path / "profile.edi"
    path.write_bytes(edi_energy.Interchange(messages=[load_profile()]).to_bytes())
    earlier, _ = plain_handbooks.use_cases_over_time(type(load_profile()))
    monkeypatch.delitem(earlier, "13025")
    for day, unchecked in (("2026-03-31", True), ("2026-04-01", False)):
        run(edi_energy._catalog, ["check", "--ahb", "--on", day, str(path)])
        assert ("not checked against an AHB" in capsys.readouterr().out) is unchecked


@pytest.mark.parametrize(("hour", "version"), [(21, "2.1i"), (22, "2.2")])
def test_an_aperak_has_the_version_in_force_when_it_is_created(hour, version):
    message = load_profile(("QTY+220:0.125", "QTY+220:0.1255"))
    created = datetime(2026, 9, 30, hour, tzinfo=UTC)
    answer = edi_energy.aperak_for(message, message.check_ahb(), created=created)
    assert answer.messages[0].version == version
