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


EARLIER_PROGRAM = """
from edi_energy.fv2604 import ebd, p31002, p33003
from edi_energy.fv2610 import p31002 as later
for module in (p31002, later):
    message = module.example()
    vorgang = p33003.answer(module.read(message)[0], code=ebd.E_0406.A01)
    print(module.__name__, *p33003.message(vorgang, reply_to=message).transactions[0].references)
"""


@pytest.mark.slow
def test_a_handbook_in_two_format_versions_answers_the_requests_of_both(tmp_path):
    project, earlier = Project(tmp_path), HANDBOOK.replace("1.0b", "1.0a")
    project.write(earlier, (ROOT / earlier).read_bytes())
    project.succeed("generate", "--with-shipped", "--only", "INVOIC", "--use-cases", "-j1")
    assert project.python(EARLIER_PROGRAM).splitlines() == [
        "edi_energy.invoic.ahb_1_0a.p31002 RECHNUNG0001",
        "edi_energy.invoic.ahb_1_0b.p31002 RECHNUNG0001",
    ]
