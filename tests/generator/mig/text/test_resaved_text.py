"""A text guide gives one model, with its corrections, however its file was saved."""

import itertools
import json
import re

import pytest

from miggen.ahb.extract import extract_handbook
from miggen.documents.corrections import files_of_corrections
from miggen.documents.moved_lines import counted_line, locate
from miggen.documents.resaved_text import with_form_feeds
from miggen.documents.text_lines import split_lines
from miggen.errors import GuideError
from miggen.mig.extract import extract
from support.command import Project
from support.corpus import CORPUS, ROOT, needs_corpus
from support.guide_files import COVER, segment, write_corrections, write_docx, write_xml
from support.text_guides import ASSEMBLED_CONTRL

SHIPPED = [ROOT / "extracted"]
TEXT = re.sub(r"\n(?=\|)(?<=\n\n)", "\n\f", ASSEMBLED_CONTRL.read_text(encoding="utf-8"))
NAME = "Nachrichten-Referenznummer"


def marked(mark):
    def save(text):
        pages = itertools.count(2)
        return re.sub("\f", lambda _: mark.replace("N", str(next(pages))), text).encode()

    return save


SAVINGS = {
    "CRLF": lambda text: text.replace("\n", "\r\n").encode(),
    "CR": lambda text: text.replace("\n", "\r").encode(),
    "BOM": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "UTF-16 without a mark": lambda text: text.encode("utf-16-be"),
    "UTF-32": lambda text: text.encode("utf-32"),
    "Windows-1252": lambda text: text.encode("cp1252"),
    "DOS": lambda text: text.encode("cp850"),
    "Mac": lambda text: text.encode("mac_roman"),
    "encoded twice": lambda text: text.encode().decode("latin-1").encode(),
    "no marks": marked(""),
    "form feed alone": marked("\f\n"),
    "glued": lambda text: text.replace("\n\f", "\f").encode(),
    "dashes": marked("\n--- Page N ---\n\n"),
    "brackets": marked("[Seite N]\n"),
    "comment": marked("<!-- PageBreak -->"),
    "rule": marked("\n-----\n\n"),
    "LaTeX": marked("\\newpage\n"),
}
UNTRACEABLE = {"empty lines": marked("\n\n"), "unknown": marked("@@ Blatt @@\n")}
"""These move lines by marks that cannot be told from the text, so corrections need to count."""


@pytest.fixture
def guide(tmp_path):
    """With corrections as the first release knew them: by the SHA-256 alone."""
    path = tmp_path / "guide.md"
    path.write_bytes(TEXT.encode())
    write_corrections(
        tmp_path / "extracted",
        path,
        (f"line {first_line(NAME)}", NAME, "Laufnummer"),
        ("Nr 1 2.1 name", "Nachrichtentyp-Kennung", "Typ"),
    )
    return path


def first_line(part):
    return TEXT[: TEXT.index(part)].count("\n") + 1


@pytest.mark.parametrize("saving", SAVINGS)
def test_every_saving_gives_the_same_model(tmp_path, guide, saving):
    project = Project(tmp_path)
    folder = tmp_path / "extracted"
    project.succeed("extract", guide, "--extracted", folder)
    usual = extract(guide, [folder])
    assert segment(usual.guide, 1).elements[0].name == "Laufnummer"
    guide.write_bytes(SAVINGS[saving](TEXT))
    assert guide.read_bytes() != TEXT.encode()
    other = extract(guide, [folder])
    assert other.guide.children == usual.guide.children
    assert (other.guide.source.corrections, len(other.warnings)) == (2, len(usual.warnings))


@pytest.mark.parametrize("saving", ["CRLF", "UTF-16", "dashes", "glued"])
def test_the_hash_alone_finds_the_same_text_and_the_model_keeps_it(tmp_path, guide, saving):
    usual = extract(guide, [tmp_path / "extracted"]).guide
    guide.write_bytes(SAVINGS[saving](TEXT))
    assert extract(guide, [tmp_path / "extracted"]).guide == usual


def test_what_does_not_fit_an_edited_file_is_a_warning_in_every_build(tmp_path, guide):
    project = Project(tmp_path)
    command = ("extract", guide, "--extracted", tmp_path / "extracted", "-v")
    project.succeed(*command)
    for edit, lost in ((NAME, "'line "), ("Nachrichtentyp-Kennung", "'Nr 1 2.1 name'")):
        guide.write_bytes(TEXT.replace(edit, "Kennzeichen").encode())
        for _ in range(2):
            said = project.succeed(*command, "--no-cache").err
            assert "1 correction," in said
            assert re.search(f"warning: the correction of '{edit}' at {lost}.*guide.json", said)


def test_corrections_of_an_unknown_edition_are_named(tmp_path):
    guide = write_docx(tmp_path / "guide.docx")
    write_corrections(tmp_path, guide, ("Nr 1 name", "Kopf", "Anfang"), sha256="0" * 64)
    (warning,) = extract(guide, [tmp_path]).warnings
    assert "guide.json is not applied" in warning.text
    write_corrections(tmp_path, guide, sha256="0" * 64, source="PROBEN 2.0")
    assert extract(guide, [tmp_path]).warnings == ()


@pytest.mark.parametrize(
    ("edition", "name"),
    [("2025-04-01, docx", "Anfang"), ("2025-04-01, pdf", "Kopf"), ("2025-10-01, docx", "Kopf")],
)
def test_corrections_belong_to_one_edition_in_one_form(tmp_path, edition, name):
    guide = write_docx(tmp_path / "guide.docx")
    label = f"PROBEN Nachrichtenbeschreibung, 1.0a, {edition}"
    path = write_corrections(tmp_path, guide, ("Nr 1 name", "Kopf", "Anfang"), sha256="0" * 64)
    path.write_text(json.dumps(json.loads(path.read_text()) | {"guide": label}))
    assert segment(extract(guide, [tmp_path]).guide, 1).name == name


def test_xml_keeps_its_corrections_too(tmp_path):
    guide = write_xml(tmp_path / "guide.xml")
    write_corrections(tmp_path, guide, ("Nr 1 name", segment(extract(guide).guide, 1).name, "A"))
    guide.write_bytes(SAVINGS["BOM"](guide.read_text(encoding="utf-8") + "\n"))
    assert segment(extract(guide, [tmp_path]).guide, 1).name == "A"


def test_moved_lines_are_found_only_on_evidence():
    wanted = {1: ["eins"], 2: ["zwei"], 3: ["drei"]}
    assert locate("neu\neins\nzwei\ndrei", wanted) == {1: 2, 2: 3, 3: 4}
    assert locate("1\n2\n3\neins", wanted) == {}
    assert locate("\fa\nb\nb", {2: ["b"]}) == {}
    assert counted_line("b\n\na\nb", "b", (2, 2)) == 4
    assert counted_line("b\n\na\nb", "b", (2, 3)) is None


@pytest.mark.parametrize("line", ["Seite 3 von 58", "**Seite 3**", "Seite: 2 / 74", "[3]", "Page"])
def test_a_footer_is_no_page_mark(line):
    assert with_form_feeds(line) == line


def test_each_shipped_file_of_corrections_names_its_edition():
    assert [path for path, file in files_of_corrections(*SHIPPED).items() if not file.guide] == []


@pytest.mark.parametrize("line", ["Variante: 01.04.2022", "Gültig ab 1. April 2022"])
def test_the_only_date_of_a_cover_is_taken_with_a_warning(tmp_path, line):
    guide = write_docx(tmp_path / "guide.docx", cover=(*COVER[:2], line))
    result = extract(guide)
    assert result.guide.source.edition == "2022-04-01"
    assert [line in warning.text for warning in result.warnings] == [True]
    write_corrections(tmp_path, guide, ("cover edition", "", "2022-05-01"))
    result = extract(guide, [tmp_path])
    assert (result.guide.source.edition, result.warnings) == ("2022-05-01", ())


def test_of_two_dates_under_odd_labels_none_is_guessed(tmp_path):
    cover = (*COVER[:2], "Von: 01.04.2022", "Bis: 01.10.2022")
    with pytest.raises(GuideError, match="no usable edition"):
        extract(write_docx(tmp_path / "guide.docx", cover=cover))


@needs_corpus
@pytest.mark.parametrize(
    ("name", "savings"),
    [
        ("UTILMD_5.0.txt", ["CRLF", "empty lines"]),
        (
            "TSIMSG_5.2b.txt",
            ["UTF-16", "no marks", "dashes", "glued", "comment", "rule", "unknown"],
        ),
    ],
)
def test_real_texts_keep_their_corrections(tmp_path, name, savings):
    path = CORPUS / "guides" / "mig" / name
    usual = extract(path, SHIPPED)
    for saving in savings:
        (tmp_path / name).write_bytes((SAVINGS | UNTRACEABLE)[saving](path.read_text("utf-8")))
        other = extract(tmp_path / name, SHIPPED)
        assert other.guide.children == usual.guide.children, saving
        assert len(other.corrections) == len(usual.corrections) > 0, saving
        assert len(other.warnings) == len(usual.warnings), saving


@pytest.mark.slow
@needs_corpus
def test_a_real_handbook_keeps_its_corrections(tmp_path):
    path = CORPUS / "guides" / "ahb" / "MSCONS_3.1f.md"
    text = re.sub(r"(Seite \d+ von 158\n)", "\\1\f", path.read_text(encoding="utf-8"))
    (tmp_path / path.name).write_bytes(SAVINGS["dashes"](text).replace(b"\n", b"\r\n"))
    usual, other = (extract_handbook(each, SHIPPED) for each in (path, tmp_path / path.name))
    assert other.handbook.parts == usual.handbook.parts
    assert (other.handbook.source.corrections, len(other.warnings)) == (7, len(usual.warnings))


def test_a_nul_after_a_word_is_no_part_of_it():
    assert [line.text for line in split_lines("Z01 Zähler\0\n")] == ["Z01 Zähler"]


def test_no_break_spaces_are_spaces():
    text = "0062 Nummer    Man..14\n"
    assert split_lines(text.replace(" ", "\xa0")) == split_lines(text)
