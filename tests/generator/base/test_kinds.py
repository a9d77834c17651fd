"""The table of document kinds: a made-up code list is a reader, a model, an output and one row."""

import json
from datetime import date

import pytest

from miggen import render
from miggen.base import calendar, jsonfile
from miggen.base.kinds import KINDS, DocumentKind, Handler, Reading, titled
from miggen.base.source import Source
from miggen.documents.identify import open_document
from miggen.tools.sync.calendar import extended
from miggen.tools.sync.listing import read_listing
from support.command import SAMPLE, Project
from support.corpus import ROOT


class Colours(jsonfile.Record, frozen=True, kw_only=True):
    format: int
    kind: str
    source: Source
    labels: dict[str, str]


class ColoursHandler(Handler):
    def read(self, path, options):
        document = open_document(path, options.corrections)
        labels = dict(line.split("=") for line in document.text().splitlines() if "=" in line)
        source = document.identity.source(())
        model = Colours(format=1, kind=document.identity.kind, source=source, labels=labels)
        return Reading(model, [f"{len(labels)} codes"])

    def load(self, path):
        return jsonfile.load(path, Colours, 1, "a list of colours")

    def table(self, model):
        return [("code", "label"), *model.labels.items()]


def colour_files(package):
    labels = {model.source.version: model.labels for model in package.of_kind("colours")}
    yield render.File("colours.py", lambda: f"LABELS = {labels!r}\n")


def colours(version, edition, *codes):
    lines = ["Codeliste der Farben", f"Version: {version}", f"Stand: {edition}", "Autor: X", *codes]
    return "\n".join(lines).encode()


@pytest.fixture
def project(tmp_path, monkeypatch):
    title = "Codeliste der Farben"
    row = DocumentKind("Farben", titled(title), title, f"{__name__}:ColoursHandler", "colours")
    monkeypatch.setitem(KINDS, "colours", row)
    monkeypatch.setattr(render, "_FOR_THE_PACKAGE", (*render._FOR_THE_PACKAGE, colour_files))
    project = Project(tmp_path)
    project.write("in/a.txt", colours("1.0", "01.04.2025", "R=rot"))
    project.write("in/b.txt", colours("1.0", "01.05.2025", "R=rot", "G=gelb"))
    project.write("in/c.txt", colours("1.1", "01.10.2025", "R=rot", "B=blau"))
    return project


def test_a_new_kind_is_built_tabulated_and_compared(project):
    said = project.succeed("build", "in", SAMPLE, "-j1").err
    assert "in/a.txt (edition 2025-04-01, text): passed over for in/b.txt" in said
    assert "Farben 1.1 (edition 2025-10-01, text), from in/c.txt\n  2 codes, 0 warnings" in said
    found = project.python("from edi_energy.colours import LABELS; print(LABELS)")
    assert found == "{'1.0': {'R': 'rot', 'G': 'gelb'}, '1.1': {'R': 'rot', 'B': 'blau'}}"
    for given in ("in/c.txt", "extracted/colours/1.1.json"):
        assert project.succeed("table", given).out == "code,label\nR,rot\nB,blau\n"
    project.succeed("extract", "in/b.txt", "--extracted", "before")
    for pair in (("in/b.txt", "extracted/colours/1.1.json"), ("before", "extracted")):
        changes = project.succeed("diff", *pair).out
        assert "removed: G, gelb" in changes and "added: B, blau" in changes
        assert "rot" not in changes
    assert "give two of a kind" in project.run("diff", "in/b.txt", SAMPLE).err


def test_the_portal_brings_a_new_kind_into_the_calendar(project):
    entries = [
        {"title": f"Codeliste der Farben {version}", "isFree": True, "fileId": 1}
        | {"validFrom": f"{day}T00:00:00", "fileType": "application/pdf"}
        for version, day in (("1.0", "2027-04-01"), ("1.1", "2027-10-01"))
    ]
    documents, _ = read_listing(json.dumps({"data": entries}).encode())
    known = extended(calendar.calendar_for(project.root), documents, date(2027, 1, 1))
    project.write("extracted/calendar.json", calendar.dump(known))
    last = calendar.calendar_for(project.root / "extracted").format_versions[-1]
    assert (last.name, list(map(str, last.of_kind("Farben")))) == ("FV2710", ["Farben 1.1"])
    project.succeed("extract", "in", "-j1")
    assert "added: B, blau" in project.succeed("diff", "FV2704", "FV2710").out


@pytest.mark.parametrize("kind", KINDS.values(), ids=KINDS)
def test_each_kind_finds_its_shipped_models_where_it_stores_them(kind):
    path = kind.handler.paths_in(ROOT / "extracted")[0]
    model = kind.handler.load(path)
    assert KINDS[model.kind] is kind
    assert ROOT / "extracted" / kind.handler.path_of(model) == path
    assert kind.handler.dump(model) == path.read_bytes()
