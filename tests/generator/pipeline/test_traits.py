"""A new use case gets its application, sector and series check without a change to the runtime."""

import json

import pytest

from edi_energy import message_class
from ediwire._codec.earlier_traits import earlier_traits
from ediwire._codec.traits import Traits, traits_of
from support.command import Project
from support.corpus import ROOT

WRITE_AND_CHECK = """
import edi_energy
from edi_energy.mscons.ahb_3_2 import p13029
message = p13029.example()
text = edi_energy.Interchange(messages=[message]).to_bytes().decode("latin-1")
values = text.split("QTY+")
with_gap = "QTY+".join(values[:2] + values[3:])
(received,) = edi_energy.parse(with_gap, strict=False).messages
print("++TL'" in text, len(values) > 3 and [finding.code for finding in received.check_ahb()])
"""


def renumbered(name):
    return json.loads((ROOT / "extracted" / name).read_text("utf-8").replace("13025", "13029"))


@pytest.fixture
def project(tmp_path):
    """With MSCONS 2.5 and one table of its handbook, in which 13025 has become 13029."""
    project = Project(tmp_path)
    handbook = renumbered("ahb/mscons_3.2_13002.json")
    (part,) = handbook["parts"]
    part["tables"] = [table for table in part["tables"] if "13029" in str(table["use_cases"])]
    project.write("extracted/ahb/mscons_3.2_13018.json", json.dumps(handbook).encode())
    project.write("extracted/mscons/2.5.json", json.dumps(renumbered("mscons/2.5.json")).encode())
    return project


def state(project, **fields):
    statement = {"source": "made up", "message_type": "MSCONS", "use_cases": ["13029"], **fields}
    content = {"format": 1, "statements": [statement]}
    project.write("extracted/traits.json", json.dumps(content).encode())


def test_a_new_load_profile_is_written_and_the_build_asks_for_its_series_check(project):
    said = project.succeed("generate", "-j1").err
    assert said.count("has no series check") == 1
    assert "MSCONS 13029 has no series check yet; say in traits.json" in said
    assert project.python(WRITE_AND_CHECK).startswith("True ")

    state(project, series="error")
    assert "series check" not in project.succeed("generate", "-j1").err
    assert project.python(WRITE_AND_CHECK) == "True ['ahb-series']"


@pytest.mark.parametrize("fields", [{"series": "yes"}, {"series_except": "("}, {"serie": "error"}])
def test_a_wrong_statement_is_named(project, fields):
    state(project, **fields)
    result = project.run("generate", "-j1")
    assert result.status != 0
    assert "traits.json: not a file of traits" in result.err and "statements[0]" in result.err


@pytest.mark.parametrize("version", ["2.2b", "2.4a", "2.4b", "2.4c", "2.5"])
def test_the_generated_traits_hold_all_that_earlier_packages_get(version):
    for key, facts in earlier_traits(version).items():
        if key.startswith("13"):
            found = traits_of(message_class("MSCONS", version), key)._asdict()
            assert facts.items() <= found.items(), key


def test_a_package_without_the_module_keeps_its_traits():
    earlier = type(
        "Mscons",
        (),
        {"__module__": "json.mscons.v2_4a", "message_type": "MSCONS", "version": "2.4a"},
    )
    assert traits_of(earlier, "13025") == Traits("TL", "Strom", "warning")
    assert traits_of(earlier, "13029") == Traits()
