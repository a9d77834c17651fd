"""Reading the Anwendungsübersicht, on small workbooks of our own."""

import io
import json
from datetime import date
from pathlib import Path

import openpyxl
import pytest

from miggen.base.kinds import load_model
from miggen.overview.pairs import Pairs
from support.command import Project

HEAD = [
    "Lfd. Nr.",
    "Beschreibung des Anwendungsfalls",
    "Prüfidentifikator",
    "Reaktion auf Prüfidentifikator",
    "Prozessbeschreibung",
    "Prozessschritt aus \nKapitel",
    "Bezeichnung aus Sequenzdiagramm",
    "Prozessschritt aus Sequenzdiagramm",
    "Kommunikation von",
    "Kommunikation an",
    "Zuordnung zu einem Objekt",
    "Zuordnung zu einem Geschäftsvorfall",
    "Sparte Strom",
    "Sparte \nGas",
]
TUPLES = [
    ["Tupel-Kenn-zeichnung", "Segmentangabe /\nParameter", "Nachrichtentyp"],
    ["ZG-T1", "SG6 RFF+TN DE1154", "UTILMD"],
    ["ZG-T21", "SG1 RFF+OI DE1154", "INVOIC"],
    ["ZG-T31", "SG5 DOC DE1004", "REMADV"],
    ["ZG-T45", "SG15 RFF+ACW DE1154, \nSG15 RFF+ADY DE1154", "IFTSTA"],
]
THERE, BACK = ("LF", "NB"), ("NB", "LF")


def row(step, use_case, roles, key="--", reacts="--", diagram="Umzug"):
    """A step that is text stands in a chapter, as those for gas do."""
    place = (f"Kap. B 1 Nr. {step}", None, None) if isinstance(step, str) else (None, diagram, step)
    return [7, "Titel", use_case, reacts, "GPKE", *place, *roles, "--", key, "X", "--"]


SIMPLE = [row(1, 55901, THERE), row(2, 55902, BACK, "ZG-T1")]


def workbook(rows, version="1.0", head=HEAD, tuples=TUPLES, above=()):
    book = openpyxl.Workbook()
    cover = [["Anwendungsübersicht der Prüfidentifikatoren"], [], ["Version:", None, version]]
    for line in [*cover, ["Publikationsdatum:", date(2020, 4, 1)]]:
        book.active.append(line)
    for name, lines in (("Tupel", tuples), ("Schritte", [*above, head, *rows])):
        sheet = book.create_sheet(name)
        for line in lines:
            sheet.append(line)
    book.save(content := io.BytesIO())
    return content.getvalue()


@pytest.fixture
def project(tmp_path):
    return Project(tmp_path)


def extract(project, content, version="1.0"):
    result = project.succeed("extract", project.write("pid.bin", content), "--verbose")
    return load_model(project.root / f"extracted/overview/{version}.json"), result.out + result.err


def pairs(model):
    return [f"{pair.request} {pair.answer} {pair.evidence}" for pair in model.pairs]


def correct(project, model, *corrections):
    keys = ("place", "old", "new", "reason")
    listed = [dict(zip(keys, (*each, "a test"), strict=True)) for each in corrections]
    file = {"format": 1, "sha256": model.source.sha256, "corrections": listed}
    project.write("extracted/overview/corrections/1.0.json", json.dumps(file).encode())


CASES = {
    "roles reversed": (SIMPLE, ["55901 55902 inferred"]),
    "the same direction": ([SIMPLE[0], row(2, 55902, THERE, "ZG-T1")], []),
    "another diagram": ([SIMPLE[0], row(2, 55902, BACK, "ZG-T1", diagram="Auszug")], []),
    "no reference": ([SIMPLE[0], row(2, 55902, BACK)], []),
    "a reference to another type": ([row(1, 17901, THERE), SIMPLE[1]], []),
    "a Storno": ([row(1, 33901, THERE), row(2, 31904, BACK, "ZG-T21")], []),
    "a request sent again": ([*SIMPLE, row(3, 55901, THERE, "ZG-T1")], ["55901 55902 inferred"]),
    "stated answers are all": (
        [*SIMPLE, row(3, 55903, BACK, "ZG-T1", reacts=55901)],
        ["55901 55903 stated"],
    ),
    "two requests and two answers": (
        [*SIMPLE, row(1, 55903, THERE), row(2, 55904, BACK, "ZG-T1")],
        [],
    ),
    "any invoice is paid or refused": (
        [
            *(row(1, invoice, BACK) for invoice in (31901, 31902)),
            *(row(2, advice, THERE, "ZG-T31") for advice in (33901, 33902)),
        ],
        [f"3190{request} 3390{answer} inferred" for request in "12" for answer in "12"],
    ),
    "a question inside another, in a chapter": (
        [
            row("1", 44901, THERE),
            row("3b", 44910, BACK),
            row("3d", 44911, ("LF", "NB [Verteiler]"), "ZG-T1"),
            row("10", 44902, BACK, "ZG-T1"),
        ],
        ["44901 44902 inferred", "44910 44911 inferred"],
    ),
}


@pytest.mark.parametrize("case", CASES)
def test_which_steps_are_a_pair(project, case):
    rows, due = CASES[case]
    assert pairs(extract(project, workbook(rows))[0]) == due


def test_columns_go_by_their_headings(project):
    plain, _ = extract(project, workbook(SIMPLE))
    head = [*reversed([heading.upper() for heading in HEAD]), "EBD-Nummer", "Farbe"]
    first, second = ([*map(str, reversed([cell or "" for cell in each]))] for each in SIMPLE)
    rows = [first, [], head, [*second, "E_0624\nG_0011", "rot"], ["Eine Fußnote"]]
    model, report = extract(project, workbook(rows, 2, head, above=[["Tabelle 1"], []]), "2.0")
    assert (model.steps[0], model.pairs) == (plain.steps[0], plain.pairs)
    assert [step.trees for step in model.steps] == [(), ("E_0624", "G_0011")]
    assert model.references[-1].places == ("SG15 RFF+ACW DE1154", "SG15 RFF+ADY DE1154")
    assert "the column 'Farbe' is unknown" in report
    assert "sheet 'Schritte', row 8 is left out" in report


@pytest.mark.parametrize(
    ("content", "error"),
    [
        (workbook([row(1, 5590, THERE)]), "row 2: expected a Prüfidentifikator, found '5590'"),
        (workbook(SIMPLE, head=[*HEAD[:8], "Von", *HEAD[9:]]), "expected one column for sender"),
        (workbook(SIMPLE, tuples=[]), "no sheet has the table of tuples"),
        (workbook(SIMPLE)[:-200], "the XLSX is cut off or damaged"),
        (workbook(SIMPLE, version=None), "an Excel file, but no Anwendungsübersicht"),
    ],
    ids=range(5),
)
def test_what_cannot_be_read_gives_no_model(project, content, error):
    result = project.run("extract", project.write("pid.xlsx", content))
    assert result.status == 1
    assert error in result.out + result.err
    assert not Path(project.root, "extracted/overview").exists()


def test_corrections_are_carried_and_a_new_use_case_without_request_needs_a_person(project):
    rows = [*SIMPLE, row(3, 55903, BACK, "ZG-Z1"), row(4, 55904, THERE, "ZG-T21")]
    model, report = extract(project, content := workbook(rows))
    assert "55903 cites ZG-Z1" in report
    correct(project, model, ("pair 55901 55902", "", "ZG-T1"))
    assert "it has 'ZG-T1'" in project.run("extract", "pid.bin").err
    correct(
        project,
        model,
        ("use case 55903 to_transaction", "ZG-Z1", "ZG-T1"),
        ("pair 55901 55902", "ZG-T1", ""),
        ("pair 55800 55801", "", "SG4 RFF+AAV DE1154"),
    )
    old, _ = extract(project, content)
    assert pairs(old) == ["55800 55801 correction", "55901 55903 inferred"]
    assert Pairs([old]).places_of(old.pairs[0]) == ("SG4 RFF+AAV DE1154",)

    later = [*rows, row(1, 55905, BACK, "ZG-T1", diagram="Neu"), row(5, 55906, BACK, "ZG-T1")]
    new, report = extract(project, workbook(later, "1.1"), "1.1")
    assert pairs(new) == [*pairs(old), "55904 55906 inferred"]
    assert "no request is known for 55905, in" in report.partition("Needs a person")[2]
    paths = [f"extracted/overview/{version}.json" for version in ("1.0", "1.1")]
    assert "answered by 55906" in project.run("diff", *paths).out
    assert project.succeed("table", paths[1]).out.splitlines()[-1].endswith(",55904")


def test_a_pair_outlives_its_use_cases_but_not_a_new_pairing(project):
    dropped = [row(1, 55801, THERE, diagram="Alt"), row(2, 55802, BACK, "ZG-T1", diagram="Alt")]
    old, _ = extract(project, workbook([*SIMPLE, *dropped]))
    rows = [SIMPLE[0], row(2, 55902, BACK), row(2, 55903, BACK, "ZG-T1")]
    new, _ = extract(project, workbook(rows, "1.1"), "1.1")
    both = Pairs([new, old])
    assert [pair.answer for pair in both.answers_to("55901")] == ["55903"]
    assert [pair.request for pair in both.requests_of("55802")] == ["55801"]
