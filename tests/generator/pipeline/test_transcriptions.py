"""A transcribed guide says what it is, and gives way to the published one without a break."""

import json
import re

import pytest

from miggen.documents.identify import identify
from miggen.pipeline import request as request_module
from support.command import Project
from support.corpus import CORPUS, ROOT, TRANSCRIBED, needs_corpus
from support.successors import MARKS

pytestmark = needs_corpus


@pytest.fixture
def project(tmp_path):
    return Project(tmp_path, cache=tmp_path.parent / "cache")


def source(project, pattern):
    (path,) = project.root.glob(f"extracted/{pattern}")
    return json.loads(path.read_bytes())["source"]


def public_names(project, module):
    return project.python(f"""
import dataclasses, enum
from edi_energy.{module.replace(".", " import ")} as module
for name in module.__all__:
    thing = getattr(module, name)
    if issubclass(thing, enum.Enum):
        print(*(f"{{name}}.{{member.name}}={{member.value}}" for member in thing), sep="\\n")
    else:
        print(*(f"{{name}}.{{f.name}}: {{f.type}}" for f in dataclasses.fields(thing)), sep="\\n")
""").splitlines()


@pytest.mark.parametrize(
    ("name", "module"),
    [
        ("APERAK_2.1i", "aperak.v2_1i"),
        ("INVOIC_2.8e", "invoic.v2_8e"),
        ("MSCONS_2.4c", "mscons.v2_4c"),
        ("ORDERS_1.4b", "orders.v1_4b"),
        pytest.param("UTILMD_S2.1", "utilmd.vs2_1", marks=pytest.mark.slow),
    ],
)
def test_the_published_guide_replaces_its_twin(project, monkeypatch, tmp_path, name, module):
    """Without the shipped names, which would make the two agree."""
    monkeypatch.setattr(request_module, "data_folder", lambda _: tmp_path / "nothing")
    kind, version = name.lower().partition("_")[0], name.partition("_")[2]
    for path in (ROOT / "extracted" / kind).glob("corrections/*.json"):
        project.write(path.relative_to(ROOT), path.read_bytes())
    twin, model = TRANSCRIBED / "twins" / f"{name}.xml", f"{kind}/{version}.json"
    project.succeed("build", twin)
    assert source(project, model)["transcribed"]["original"].endswith(".pdf")
    before = public_names(project, module)

    project.succeed("build", *(CORPUS / "guides/mig").glob(f"{name}*"))
    assert "transcribed" not in source(project, model)
    assert set(before) <= set(public_names(project, module))

    built = project.snapshot()
    assert "passed over for the model" in project.succeed("build", twin).err
    assert project.snapshot() == built


def test_model_and_headers_name_the_pdf_and_both_readers(project):
    project.succeed("build", *TRANSCRIBED.glob("*/CONTRL_*.xml"))
    for module, kind in [("v2_0b", "MIG_2.0b"), ("v2_0b_ahb", "AHB_1.0")]:
        header = project.python(f"from edi_energy.contrl import {module} as m; print(m.__doc__)")
        assert re.search(rf"transcribed\s+from\s+CONTRL_{kind}\S+\.pdf", header)
        assert "mako" in header and "EdifactGenerator" in header
    assert len(source(project, "ahb/*.json")["transcribed"]["sha256"]) == 64


@pytest.mark.parametrize(("kind", "model"), [("mig", "contrl/2*.json"), ("ahb", "ahb/*.json")])
@pytest.mark.parametrize("together", [True, False])
def test_of_one_edition_the_published_guide_is_taken(project, kind, model, together):
    (transcription,) = TRANSCRIBED.glob(f"{kind}/CONTRL_*.xml")
    published = project.write("transcribed.xml", MARKS.sub(b"", transcription.read_bytes()))
    if together:
        project.succeed("extract", published, transcription)
    else:
        for guide in (transcription, published, transcription):
            project.succeed("extract", guide)
    assert "transcribed" not in source(project, model)


def test_a_date_is_estimated_where_the_original_has_no_stand():
    stated, estimated = (identify(TRANSCRIBED / f"mig/ORDCHG_{v}.xml") for v in ("1.1", "1.2"))
    assert estimated.transcribed.edition_estimated and not stated.transcribed.edition_estimated
