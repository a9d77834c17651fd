"""The shipped corrections follow the transcriptions to later editions and versions."""

import copy
import json
import re

import pytest
from lxml import etree

from miggen.documents.corrections import files_of_corrections
from support.command import Project
from support.corpus import ROOT, TRANSCRIBED, needs_corpus
from support.successors import as_published

pytestmark = needs_corpus

ORDERS = (TRANSCRIBED / "mig/ORDERS_1.4c.xml", TRANSCRIBED / "ahb/ORDERS_1.1b.xml")
MODELS = ("orders/1.4c.json", "ahb/orders_1.1b_17001.json")


@pytest.fixture
def project(tmp_path):
    return Project(tmp_path, cache=tmp_path.parent / "cache")


def stored(folder, name):
    return json.loads((folder / "extracted" / name).read_bytes())


def without_source(folder, name):
    return stored(folder, name) | {"source": None}


def published(project, *paths):
    return [project.write(f"{p.parent.name}_{p.name}", as_published(p)) for p in paths]


def with_inserted_segment(content):
    """A next version with one more DTM at the top, so that all later segments have a new Nr."""
    root = etree.fromstring(content)
    root.set("Versionsnummer", "9.9" if root.get("Versionsnummer")[0].isdigit() else "S9.9")
    for message in [node for node in root.iter() if node.tag.startswith("M_")]:
        first = message.find("S_DTM")
        at = int(first.get("Number"))
        added = copy.deepcopy(first)
        for node in message.iter():
            if int(node.get("Number", 0)) > at:
                node.set("Number", f"{int(node.get('Number')) + 1:05}")
        added.attrib.update({"Number": f"{at + 1:05}", "Name": "Prüfdatum"})
        if "Example" in added.attrib:
            added.attrib.update({"Example": "", "Status_Specification": "D"})
        added.find(".//D_2005/Code").text = "Z99"
        first.addnext(added)
    return etree.tostring(root)


def test_the_published_orders_keep_all_corrections_of_their_transcriptions(project):
    result = project.succeed("extract", *published(project, *ORDERS))
    due = sum(stored(ROOT, name)["source"]["corrections"] for name in MODELS)
    assert due >= 41
    assert len(re.findall(r"- ORDERS (AHB )?1\.\w+: carried ", result.err)) == due
    assert ": dropped " not in result.err
    for name in MODELS:
        assert without_source(project.root, name) == without_source(ROOT, name)


def test_a_next_utilmd_with_an_inserted_segment_differs_in_that_alone(project):
    content = with_inserted_segment(as_published(TRANSCRIBED / "mig/UTILMD_S2.2.xml"))
    result = project.succeed("extract", project.write("next.xml", content))
    count = stored(ROOT, "utilmd/S2.2.json")["source"]["corrections"]
    assert f"{count} corrections carried, 0 settled, 0 dropped" in result.err
    assert "carried Nr 100 3 status: 'R' → 'D'" in result.err
    models = ROOT / "extracted/utilmd/S2.2.json", "extracted/utilmd/S9.9.json"
    diff = project.succeed("diff", *models).out
    assert "1 change, none breaking" in diff and "+ DTM+Z99 Prüfdatum" in diff


@pytest.mark.parametrize(
    ("name", "model"),
    [
        pytest.param("ORDERS_1.1b", "orders_{}_17001", marks=pytest.mark.slow),
        ("INVOIC_1.0b", "invoic_{}_31001"),
        pytest.param("UTILMD_Strom_2.2", "utilmd_{}_55001", marks=pytest.mark.slow),
    ],
)
def test_a_next_handbook_with_an_inserted_segment_has_the_same_cells(project, name, model):
    def rows(folder, version):
        (part,) = stored(folder, f"ahb/{model.format(version)}.json")["parts"]
        for table in part["tables"]:
            is_added = False
            for row in table["rows"]:
                if "element" not in row:
                    is_added = row.get("name") == "Prüfdatum"
                if not is_added:
                    yield table["use_cases"], row | {"nr": None}

    content = with_inserted_segment(as_published(TRANSCRIBED / f"ahb/{name}.xml"))
    result = project.succeed("extract", project.write("next.xml", content))
    assert "carried, 0 settled, 0 dropped" in result.err
    assert list(rows(project.root, "9.9")) == list(rows(ROOT, name.rpartition("_")[2]))


def test_no_shipped_file_of_corrections_is_added_to_when_its_model_is_rebuilt():
    files = files_of_corrections(ROOT / "extracted")
    assert files and [path for path, file in files.items() if file.inherits] == []
