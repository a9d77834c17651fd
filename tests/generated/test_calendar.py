"""The shipped package against the calendar, and the packages of the format versions."""

import csv
import subprocess
import sys
from datetime import date
from importlib import import_module

import pytest

from edi_energy import format_version, message_class
from edi_energy._calendar import FORMAT_VERSIONS
from ediwire.ahb._plain.handbooks import use_cases_for
from support.corpus import CORPUS, needs_corpus

COMPLETE = [format_version(date(2026, 4, 1)), format_version(date(2026, 10, 1))]


@needs_corpus
def test_the_calendar_has_the_facts_of_the_reference():
    with (CORPUS / "calendar.tsv").open(encoding="utf-8") as file:
        expected = {
            (name, start, f"{type_} {part}".strip(), kind, version)
            for name, start, type_, part, kind, version, _ in list(csv.reader(file, "excel-tab"))[
                1:
            ]
        }
    assert expected == {
        (fv.name, str(fv.start), title, kind, version)
        for fv in FORMAT_VERSIONS
        for kind, guides in (("MIG", fv.versions), ("AHB", fv.handbooks))
        for title, version in guides.items()
    }


@pytest.mark.parametrize("fv", COMPLETE, ids=lambda fv: fv.name)
def test_every_mig_ships_and_is_checked_by_the_ahb_of_its_time(fv):
    package = import_module(f"edi_energy.{fv.name.lower()}")
    assert len(package.__all__) == 18 and fv.handbooks.keys() == fv.versions.keys()
    for title, version in fv.versions.items():
        message_type, _, sector = title.partition(" ")
        cls = message_class(message_type, on=fv.start, sector=sector or None)
        assert cls.version == version
        name = title.lower().replace(" ", "_")
        module = sys.modules[cls.__module__]
        assert getattr(package, name) is import_module(f"{package.__name__}.{name}") is module
        books = {
            book.handbook.name for book, _ in use_cases_for(cls.__new__(cls), fv.start).values()
        }
        assert [name.partition(" of ")[0] for name in books] == [
            f"{message_type} AHB {fv.handbooks[title]}"
        ]


def test_a_format_version_that_lacks_a_mig_has_no_package():
    with pytest.raises(ModuleNotFoundError):
        import_module("edi_energy.fv2410")


def test_a_format_versions_package_loads_only_what_is_asked_for():
    program = """
import sys
loaded = lambda: sorted(n for n in sys.modules if n.startswith("edi_energy.") or "format_v" in n)
import edi_energy.fv2610 as fv
assert loaded() == ["edi_energy.fv2610"], loaded()
from edi_energy.fv2610.mscons import Mscons
assert Mscons.__module__ == fv.mscons.__name__ == "edi_energy.mscons.v2_5"
assert len(loaded()) == 4, loaded()
assert not hasattr(fv, "utilmd") and "utilmd_gas" in dir(fv)
"""
    run = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert run.returncode == 0, run.stderr
