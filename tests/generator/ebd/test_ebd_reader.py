"""Reading a made-up EBD: its model, its refusals, labels, corrections and transcriptions."""

import json
from datetime import date
from xml.sax.saxutils import escape

import pytest

from miggen.base.kinds import load_model
from miggen.base.text_hash import text_hash
from miggen.ebd import notes
from miggen.tools.sync.listing import choose, read_listing
from support.command import Project
from support.corpus import CORPUS, needs_corpus
from support.nested_handbooks import word_file

# A line is a heading (#), a table row (|) or a paragraph. A ¶ starts a paragraph in a cell.
BODY = """\
1.1.1\tE_0001_Wunsch prüfen\t2
1.1.6\tG_0001_Ablehnung\t3
# Wetter
## AD: Regen bestellen
### E_0001_Wunsch prüfen
|Prüfende Rolle: NB|
|Nr.|Prüfschritt|Prüfergebnis|Code|Hinweis
|10|Kam er zu spät?|ja|A01|Cluster: Ablehnung¶Frist-über-schreitung
|||nein à 20||
Hier geht es weiter.
|20|Gibt es Wolken?|nein|A02|Cluster: Ablehnung¶Der Himmel ist blau.¶Hinweis: Warten.
|||ja \uf0e0 30||
|Je Wolke wird geprüft:
|30|Ist sie grau?|ja|A01|Cluster: Zustimmung¶Regen¶Nutzungsmöglichkeit Ende: 01.10.2030 00:00 Uhr
|||nein|A**|Hinweis: Mögliche Codes sind:¶A05\tNiesel
### E_0002_Zweiten Wunsch prüfen
Es ist das EBD E_0001 zu nutzen.
### E_0003 Dank prüfen
Derzeit ist kein Entscheidungsbaum notwendig.
### E_0004_Schnee prüfen
#### G_0001_Ablehnung
|Code|Nutzung|Bedingung|Name
|5|O [1]|[1] Wenn warm|Zu warm¶Es taut.
|Z01|X|--|Kein Frost
# Änderungshistorie
|1|E_0001|ja|A77|gestrichen
"""
TABLE = """\
tree,code,cluster,label
E_0001,A01,Ablehnung,Fristüberschreitung
E_0001,A02,Ablehnung,
E_0001,A01,Zustimmung,Regen
E_0001,A**,,Platzhalter für andere Codes
E_0001,A05,,Niesel
G_0001,5,,Zu warm
G_0001,Z01,,Kein Frost
"""
TITLE = "Entscheidungsbaum-Diagramme und Codelisten"


def paragraph(text, level=0):
    style = f'<w:pPr><w:pStyle w:val="berschrift{level}"/></w:pPr>' if level else ""
    runs = "</w:t><w:tab/><w:t>".join(map(escape, text.split("\t")))
    return f"<w:p>{style}<w:r><w:t>{runs}</w:t></w:r></w:p>"


def block(line):
    if not line.startswith("|"):
        return paragraph(line.lstrip("# "), len(line) - len(line.lstrip("#")))
    cells = ("".join(map(paragraph, cell.split("¶"))) for cell in line[1:].split("|"))
    return f"<w:tbl><w:tr>{''.join(f'<w:tc>{cell}</w:tc>' for cell in cells)}</w:tr></w:tbl>"


def ebd(old="", new="", version="9.0", stand="01.04.2030"):
    assert not old or BODY.count(old) == 1
    cover = [TITLE, f"Version: {version}", f"Stand: {stand}", "Autor: BDEW"]
    lines = [*cover, *BODY.replace(old, new).splitlines()]
    return word_file("".join(map(block, lines)).replace("</w:tbl><w:tbl>", ""))


@pytest.fixture
def project(tmp_path):
    return Project(tmp_path)


def extract(project, content, *options):
    return project.run("extract", project.write("ebd.docx", content), "-j1", *options)


def stored(project, version="9.0"):
    return load_model(project.root / f"extracted/ebd/{version}.json")


def test_every_meaning_of_every_code_is_read(project):
    assert "0 warnings" in extract(project, ebd()).err
    assert project.succeed("table", "extracted/ebd/9.0.json").out == TABLE
    first, second, third, fourth, flat = stored(project).all()
    assert (first.title, first.process) == ("Wunsch prüfen", "Wetter / Regen bestellen")
    assert first.role == "NB"
    assert [(c.steps, c.until) for c in first.codes if c.code == "A01"] == [
        (("10",), ""),
        (("30",), "2030-09-30"),
    ]
    assert [(tree.no_table, tree.see) for tree in (second, third, fourth)] == [
        ("elsewhere", ("E_0001",)),
        ("not needed", ()),
        ("elsewhere", ("G_0001",)),
    ]
    assert [code.usage for code in flat.codes] == ["O", "X"]


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (
            "|Nr.|Prüfschritt|Prüfergebnis|Code|Hinweis",
            "|Nr|Prüfschritte|Prüfergebnis|CODE|Hinweise",
        ),
        ("# Änderungshistorie", "# 9 Änderungshistorie zur Version 9.0"),
        ("### E_0004_", "# Änderungshistorie\n|1|E_0001|ja|A78|neu\n# Anhang\n### E_0004_"),
        ("#### G_0001_", "1.1.6 G_0001_"),
    ],
)
def test_another_spelling_or_order_gives_the_same_codes(project, old, new):
    assert "0 warnings" in extract(project, ebd(old, new)).err
    assert project.succeed("table", "extracted/ebd/9.0.json").out == TABLE


def test_sentences_and_questions_are_kept_only_with_prose(project):
    prose = ("Der Himmel ist blau", "Gibt es Wolken?", "Es taut", "Wenn warm")
    for options in ((), ("--prose",)):
        extract(project, ebd(), *options)
        text = (project.root / "extracted/ebd/9.0.json").read_text("utf-8")
        assert [each in text for each in prose] == [bool(options)] * 4


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("|||nein à 20||\n", "", "E_0001, about page 1: step 10 has the results ['ja']"),
        ("|||nein à 20||", "|||nein à 20|", "E_0001, about page 1: cannot read the row"),
        ("nein à 20", "vielleicht", "cannot read the row"),
        ("|A02|", "|A 02|", "expected a code such as A01, found 'A 02'"),
        ("01.10.2030 00:00 Uhr", "bald", "the end of use of A01"),
        ("01.10.2030", "31.02.2030", "the end of use of A01"),
        ("### E_0001_", "### ", "the table of a tree has no heading"),
        ("|Z01|X|", "|Z01|Y|", "expected X or O as the Nutzung of Z01"),
        ("|Code|Nutzung|Bedingung|Name\n", "", "G_0001, about page 1: cannot read the row"),
        ("### E_0003", "|Grund|A09\n### E_0003", "E_0002, about page 1: an unknown table"),
        (BODY[BODY.index("#### G_") :], "", "the table of contents lists G_0001"),
    ],
)
def test_a_document_that_cannot_be_read_whole_gives_no_model(project, old, new, cause):
    result = extract(project, ebd(old, new))
    assert (result.status, cause in result.err) == (1, True), result.err
    assert not list(project.root.glob("extracted/ebd/*"))


@pytest.mark.parametrize(
    ("old", "new", "doubt"),
    [
        ("Cluster: Zustimmung", "Cluster: Ablehnung auf Probe", "is a new cluster"),
        ("nein à 20", "nein à 25", "leads to step 25, which is missing"),
        ("Es ist das EBD E_0001 zu nutzen.", "", "E_0002 has no table, and does not say why"),
        ("1.1.6", "1.1.5\tE_0009_Alt\t3\n1.1.6", "the table of contents lists E_0009"),
    ],
)
def test_a_doubt_is_a_warning(project, old, new, doubt):
    result = extract(project, ebd(old, new))
    assert (result.status, doubt in result.err) == (0, True), result.err


@pytest.mark.parametrize(
    ("text", "cluster", "designation"),
    [
        ("Cluster: Keine Änderung der Daten\nGleich", "keine Änderung der Daten", "Gleich"),
        ("Cluster Ablehnung\n\nSonstiges\nHinweis: Warum?", "Ablehnung", "Sonstiges"),
        ("Cluster: Ablehnung auf Kopfebene Zu spät", "Ablehnung auf Kopfebene", "Zu spät"),
        ("Cluster: Ablehnung:\nZu spät Nutzungsmöglichkeit Ende: offen", "Ablehnung", "Zu spät"),
        ("Ablehnung Sonstiges", "", "Ablehnung Sonstiges"),
    ],
)
def test_the_spellings_of_a_note(text, cluster, designation):
    assert notes.parse(text) == (cluster, designation, "")


def test_a_missing_label_needs_a_person_and_then_follows_its_text(project):
    key = text_hash("Der Himmel ist blau.")
    to_settle = extract(project, ebd()).err.partition("Needs a person:")[2]
    assert "E_0001 A02" in to_settle and key in to_settle
    labels = {"format": 1, "labels": {key: "Keine Wolken"}}
    project.write("extracted/answer_labels.json", json.dumps(labels).encode())
    later = ebd("Himmel ist blau.", "Him-mel ist¶blau", version="9.1")
    for version, content in (("9.0", ebd()), ("9.1", later)):
        assert "Needs a person" not in extract(project, content).err
        assert stored(project, version).trees[0].codes[1].label == "Keine Wolken"


def test_corrections_apply_and_are_carried_to_the_next_version(project):
    extract(project, ebd())
    corrections = [
        {"place": "E_0001 A02 note", "old": "Ablehnung", "new": "Abweisung"},
        {"place": "E_0001 step 10 nein code", "old": "", "new": "A07"},
        {"place": "G_0001 Z01 code", "old": "Z01", "new": "Z02"},
    ]
    file = {"format": 1, "sha256": stored(project).source.sha256}
    file["corrections"] = [each | {"reason": "A slip."} for each in corrections]
    project.write("extracted/ebd/corrections/9.0.json", json.dumps(file).encode())
    assert extract(project, ebd()).status == 0
    said = extract(project, ebd("|Z01|", "|Z02|", "9.1", "01.10.2030")).err
    assert "2 corrections carried, 1 settled, 0 dropped" in said
    for version in ("9.0", "9.1"):
        table = project.succeed("table", f"extracted/ebd/{version}.json").out
        assert all(row in table for row in ("A02,Abweisung", "E_0001,A07", "G_0001,Z02"))
    file["corrections"][0]["old"] = "Zustimmung"
    project.write("extracted/ebd/corrections/9.0.json", json.dumps(file).encode())
    assert "at 'E_0001 A02 note' does not apply" in extract(project, ebd()).err


def test_a_published_file_replaces_the_transcription_and_stays(project):
    def result(answer, code):
        check = {"result": answer, "subsequent_step_number": None}
        return {"check_result": check, "result_code": code, "note": "Cluster: Ablehnung\nNebel"}

    about = {"ebd_code": "E_0001", "ebd_name": "E_0001_Wunsch prüfen", "role": "NB"}
    about |= {"chapter": "Wetter", "section": "1.1.1: AD: Regen bestellen"}
    about["release_information"] = {"version": "9.1", "release_date": "2030-12-01"}
    results = [result(True, "A08"), result(False, None)]
    step = {"step_number": "10", "description": "Neblig?", "sub_rows": results}
    project.write("trees/E_0001.json", json.dumps({"metadata": about, "rows": [step]}).encode())
    extract(project, ebd())
    project.succeed("import-ebd", "trees", "--by", "Wetterdienst")
    model = stored(project, "9.1")
    assert (model.source.transcribed.by, model.lists_from.version) == ("Wetterdienst", "9.0")
    changes = project.succeed("diff", "extracted/ebd/9.0.json", "extracted/ebd/9.1.json").out
    assert "added: E_0001, A08, Ablehnung, Nebel" in changes and "G_0001, " not in changes
    assert "removed: E_0001, A01, Zustimmung, Regen, until 2030-09-30" in changes
    extract(project, ebd(version="9.1", stand="01.10.2030"))
    assert "passed over" in project.succeed("import-ebd", "trees", "--by", "Wetterdienst").err
    assert stored(project, "9.1").source.transcribed is None
    project.write("trees/E_0002.json", b"{}")
    assert "E_0002.json: not the transcription" in project.run("import-ebd", "trees", "--by=X").err


@needs_corpus
def test_sync_takes_the_word_file_of_the_edition_in_force():
    documents, _ = read_listing((CORPUS / "portal/documents.json").read_bytes())
    [found] = [each for each in choose(documents, date(2026, 4, 1)) if each.kind == "EBD"]
    assert (found.version, found.stand, found.form) == ("4.2", date(2025, 12, 11), "docx")
