"""What users stored with a release opens, whole, with today's code."""

import json
import pickle
import shutil
import typing

import jsonschema
import pytest

import edi_energy

from .contents import contents, lost


def load(path):
    return json.loads(path.read_bytes())


def unpickled(release, name):
    return pickle.loads((release / f"stored/{name}.pickle").read_bytes())


def test_pickles_hold_all_they_held(release):
    names = [path.stem for path in release.glob("stored/*.pickle")]
    assert len(names) >= 13
    for name in names:
        stored, value = load(release / f"stored/{name}.contents.json"), unpickled(release, name)
        assert lost(stored, contents(value), name) == []
        assert lost(stored, contents(pickle.loads(pickle.dumps(value))), name) == []


def test_unpickled_messages_can_be_worked_with(release, package):
    for name, file, door in [
        ("wetter", "wetter", package),
        ("remadv", "avis", edi_energy),
        ("mscons", "mscons", edi_energy),
    ]:
        stored, fresh = unpickled(release, name), door.read(release / f"inputs/{file}.edi")
        assert stored.messages == fresh.messages
        assert stored.to_bytes() == fresh.to_bytes()
        assert stored.messages[0].check_ahb() == fresh.messages[0].check_ahb()
    rows = edi_energy.meter_values(unpickled(release, "mscons"))
    assert list(rows) == unpickled(release, "meter_values")
    assert "999" in str(unpickled(release, "lenient_remadv").messages[0].findings[0])
    assert "202313282300" in str(unpickled(release, "parse_error"))


@pytest.mark.parametrize("name", ["wetter", "remadv", "mscons"])
def test_data_of_to_dict(release, name):
    (message,) = unpickled(release, name).messages
    data = load(release / f"stored/{name}.dict.json")
    assert type(message).from_dict(data) == message
    assert lost(data, message.to_dict()) == []


@pytest.mark.parametrize("name", ["wetter", "avis", "mscons"])
def test_output_of_the_json_command(release, package, run, name):
    command = package.__name__ if name == "wetter" else "edi_energy"
    written = run(command, "edifact", f"stored/{name}.file.json")
    original = (release / f"inputs/{name}.edi").read_bytes()
    assert written.replace(b"\n", b"") == original.replace(b"\n", b"")


@pytest.fixture
def extracted(release, tmp_path):
    return shutil.copytree(release / "extracted", tmp_path / "extracted")


def assert_nothing_lost(release, extracted):
    for path in (release / "extracted").rglob("*.json"):
        name = path.relative_to(release / "extracted")
        assert lost(load(path), load(extracted / name), str(name)) == []


def test_models_and_the_ledger_generate_the_same_names_and_rules(release, extracted, run, tmp_path):
    # Over the released package, whose list of generated files has to be read first.
    shutil.copytree(release / f"wetter_{release.name}", tmp_path / "again")
    run("miggen", "generate", "--out", ".", "--package", "again", "-j1", cwd=tmp_path)
    assert_nothing_lost(release, extracted)
    file = release / "inputs/wetter.edi"
    document = json.loads(run("again", "json", file, cwd=tmp_path))
    assert lost(load(release / "stored/wetter.file.json"), document) == []
    (tmp_path / "faulty.edi").write_bytes(file.read_bytes().replace(b"21.4", b"21.45"))
    check = ["check", "--ahb", "--use-case=90001", "faulty.edi"]
    assert b"[912]" in run("again", *check, cwd=tmp_path, status=1)


def test_corrections_apply_as_they_did(release, extracted, run, tmp_path):
    for model in [extracted / "wetter/1.0.json", *extracted.glob("ahb/*.json")]:
        model.unlink()
    run("miggen", "extract", *release.glob("inputs/WETTER*"), "-j1", cwd=tmp_path)
    assert_nothing_lost(release, extracted)


def test_diff_and_table_say_what_they_said(release, run):
    model = "extracted/wetter/1.0.json"
    diff = run("miggen", "diff", model, "stored/changed-model.json", "--format", "json")
    assert lost(load(release / "stored/diff.json"), json.loads(diff)) == []
    table = (release / "stored/table.csv").read_bytes()
    assert run("miggen", "table", model).splitlines() == table.splitlines()


def test_a_released_package_has_type_hints_and_a_schema(release, package):
    (message,) = unpickled(release, "wetter").messages
    assert typing.get_type_hints(type(message))["envelope"] == edi_energy.Envelope | None
    jsonschema.validate(message.to_dict(), message.json_schema())
