"""A package that a release generated works on today's runtime."""

import io
from decimal import Decimal
from importlib import import_module

import pytest


@pytest.fixture
def data(release):
    return (release / "inputs/wetter.edi").read_bytes().replace(b"\n", b"")


def test_every_export_is_there(package):
    assert [getattr(package, name).__name__ for name in package.__all__] == package.__all__


def test_it_reads_and_writes(package, data):
    interchange = package.parse(data)
    (report,) = interchange.messages
    assert type(report) is package.message_class("WETTER", "1.0")
    assert report.wetterstation[0].station_id == "BROCKEN"
    assert [each.menge for each in report.wetterstation[0].messung] == [-3.5, Decimal("21.4")]
    assert list(package.iter_messages(io.BytesIO(data))) == [report]
    assert type(report).from_edifact(report.to_edifact()) == report
    assert interchange.to_bytes() == data


def test_it_checks_against_the_mig(package, data):
    with pytest.raises(package.ParseError) as caught:
        package.parse(data.replace(b"CEL", b"KEL"))
    assert [(each.code, each.tag) for each in caught.value.findings] == [("invalid-code", "QTY")]
    report = package.parse(data).messages[0]
    report.dokumentennummer = "x" * 36
    assert [(each.code, each.tag) for each in report.validate()] == [("too-long", "BGM")]


@pytest.mark.parametrize(
    ("old", "new", "tags"),
    [
        (b"", b"", []),
        (b"21.4", b"21.45", ["QTY"]),
        (b"0700?+00", b"0700?+01", ["DTM"]),
        (b"MTS", b"D54", ["QTY"]),
    ],
)
def test_it_checks_against_the_ahb(package, data, old, new, tags):
    findings = package.parse(data.replace(old, new)).messages[0].check_ahb(use_case="90001")
    assert [each.tag for each in findings if each.severity == "error"] == tags


def test_its_conditions_ask_the_message_and_the_facts(package, data):
    def errors(data, facts):
        report = package.parse(data).messages[0]
        report.hinweis = []
        findings = report.check_ahb(use_case="90001", facts=facts)
        return [each.tag for each in findings if each.severity == "error"]

    calm = data.replace(b"QTY+Z02", b"QTY+Z01")
    assert errors(data, {2: False}) == errors(calm, {2: True}) == ["FTX"]
    assert errors(calm, {2: False}) == []


def test_it_runs_as_a_command(package, run):
    name = package.__name__
    assert b"1 WETTER 1.0" in run(name, "check", "--ahb", "--use-case=90001", "inputs/wetter.edi")
    assert b"REMADV" in run(name, "check", "inputs/avis.edi", status=1)


@pytest.mark.parametrize(
    ("name", "old", "new", "tag"),
    [("avis", b"BGM+481", b"BGM+239", "BGM"), ("mscons", b"1.50", b"1.5005", "QTY")],
)
def test_real_modules_of_the_release(release, monkeypatch, name, old, new, tag):
    monkeypatch.syspath_prepend(release / "stored/shipped.zip")
    shipped = import_module(f"shipped_{release.name}")
    data = (release / f"inputs/{name}.edi").read_bytes().replace(b"\n", b"")
    interchange = shipped.parse(data)
    (message,) = interchange.messages
    assert type(message).__module__.startswith("shipped_")
    assert interchange.to_bytes() == data
    assert type(message).from_dict(message.to_dict()) == message

    def errors(data):
        findings = shipped.parse(data).messages[0].check_ahb()
        return {each.tag for each in findings if each.severity == "error"}

    assert errors(data.replace(old, new)) - errors(data) == {tag}


def test_its_messages_have_transactions(package, data):
    (report,) = package.parse(data).messages
    (whole,) = report.transactions
    assert (whole.number, whole.use_case, whole.path) == ("WB-0001", None, "")
    assert whole.data is report and report.use_cases == []
