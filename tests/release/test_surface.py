"""A program written against a release finds every name, parameter and flag that it used."""

import json
import lzma
import subprocess
import sys
from dataclasses import make_dataclass

import pytest

from .contents import lost
from .surface import described, flags, generated_names, newly_required

# Corrections of wrong results, each explained in CHANGELOG.md.
CORRECTED = {
    f"{module}.Interchange.().test.default: 'False' became 'None'"
    for module in ("edi_energy", "ediwire.interchange")
} | {
    "edi_energy.mscons.ahb_3_2.p13013.Vorgang.fields.uebermittlungsfolgenummer:"
    " 'int' became 'int | None'"
}


def breaks(stored, found, place):
    if found is None:
        return [f"{place} is missing"]
    return [*lost(stored, found, place), *newly_required(stored, found, place)]


def broken_names(release):
    names = json.loads((release / "stored/surface.json").read_bytes())
    return [
        line
        for path, stored in names.items()
        for line in breaks(stored, described(path, members="members" in stored), path)
        if line not in CORRECTED
    ]


def broken_generated_names(release, prefix="edi_energy"):
    modules = json.loads(lzma.decompress((release / "stored/generated-names.json.xz").read_bytes()))
    return [
        line
        for module, stored in modules.items()
        if module.startswith(prefix)
        for line in breaks(stored, generated_names(module), module)
        if line not in CORRECTED
    ]


def test_functions_and_classes(release):
    assert broken_names(release) == []


def test_classes_fields_and_members_of_the_shipped_modules(release):
    assert broken_generated_names(release) == []


def test_flags(release):
    for call, stored in json.loads((release / "stored/flags.json").read_bytes()).items():
        program, _, command = call.partition(" ")
        assert lost(stored, flags(program, command), call) == []


def test_the_command_that_derives_the_knowledge_of_the_text_reader():
    done = subprocess.run([sys.executable, "-m", "miggen.mend.learn"], capture_output=True)
    assert done.returncode != 0
    assert b"GUIDE..." in done.stderr


def test_a_moved_module_is_noticed(release, monkeypatch):
    monkeypatch.setitem(sys.modules, "ediwire.dates", None)
    assert broken_names(release) == ["ediwire.dates.as_datetime is missing"]


@pytest.mark.parametrize(
    ("changed", "expected"),
    [
        (lambda nr, cell, elements=(), note="": None, []),
        (lambda cell, nr, elements=(): None, [".().nr.at: 0 became 1", ".().cell.at: 1 became 0"]),
        (lambda nr, cell, items=(): None, [".().elements is missing"]),
        (lambda nr, cell, elements: None, [".().elements.default is missing"]),
        (lambda nr, cell, elements=(), *, note: None, [" requires note"]),
    ],
)
def test_only_an_optional_parameter_may_be_added(release, monkeypatch, changed, expected):
    path = "ediwire.ahb.rules.Segment"
    monkeypatch.setattr(path, changed)
    assert broken_names(release) == [path + line for line in expected]


def test_a_changed_generated_class_is_noticed(release, monkeypatch):
    module = "edi_energy.remadv.v2_9"
    changed = make_dataclass("Kommunikationsverbindung", [("adresse", int)], kw_only=True)
    changed.__module__ = module
    monkeypatch.setattr(f"{module}.Kommunikationsverbindung", changed)
    assert [line.removeprefix(module) for line in broken_generated_names(release, module)] == [
        ".Kommunikationsverbindung.().kanal is missing",
        ".Kommunikationsverbindung.fields.kanal is missing",
        ".Kommunikationsverbindung.fields.adresse: 'str' became 'int'",
    ]
