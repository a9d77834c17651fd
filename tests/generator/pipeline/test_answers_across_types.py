"""An answer whose request is of another message type: a REMADV answers an INVOIC."""

import pytest

from miggen.pipeline import generation
from support.command import Project
from support.corpus import ROOT

HANDBOOK = "extracted/ahb/invoic_1.0b_31001.json"
PROGRAM = (
    "from edi_energy.remadv.ahb_1_0a import p33001;"
    "print('31002' in p33001.REQUESTS, hasattr(p33001, 'answer'))"
)


@pytest.mark.slow
def test_a_changed_request_makes_its_answers_anew(tmp_path, monkeypatch):
    project, made = Project(tmp_path), []
    files_of = generation.files_of
    monkeypatch.setattr(
        generation, "files_of", lambda p: made.append(p.modules[0].message_type) or files_of(p)
    )
    project.succeed("generate", "--with-shipped", "--only", "INVOIC", "-j1")
    assert project.python(PROGRAM) == "True True"
    content = (ROOT / HANDBOOK).read_bytes()
    assert b'"Abschlagsrechnung"' in content
    project.write(HANDBOOK, content.replace(b'"Abschlagsrechnung"', b'"Abschlag"'))
    made.clear()
    project.succeed("generate", "--with-shipped", "-j1")
    assert made == ["INVOIC", "REMADV"]


def test_an_answer_works_without_the_type_of_its_requests(tmp_path):
    project = Project(tmp_path)
    project.succeed("generate", "--with-shipped", "--only", "REMADV", "-j1")
    assert project.python(PROGRAM) == "True False"
    example = "import edi_energy.fv2610.p33003 as p; print(len(p.read(p.example())))"
    assert project.python(example) == "1"
