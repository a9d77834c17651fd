"""The shipped models of the code lists, against their PDFs' plain text and a second reading."""

import json
import re
from contextlib import closing

import pypdfium2
import pytest

from miggen.base.kinds import load_model
from support.corpus import CORPUS, ROOT, needs_corpus

SHOWN = {
    "obis": r"\b\d-\w+:\d+\.\d+\.(?:\d+|e\w?)|\b[A-Z]{3}(?=\s+130\d\d)",
    "konfigurationen": r"9991\s+00000\s+\d{3}\s+\d",
    "artikel": r"9990001 \d{5} \d|\b\d-\d\d-\d(?:-\d{3}|(?:-[A-Z]+)*)|\w+produkt-Code-\d\d",
    "laendercodes": r"(?m)^[A-Z]{2}(?= [A-ZÖ])",
    "zeitreihentypen": r"(?m)^[A-Z]{2}[A-ZÜ\d](?= [^=]|\r)",
}
"""How a code looks in the text of a page, which knows nothing of tables."""


def shipped(kind):
    [path] = ROOT.glob(f"extracted/{kind}/*.json")
    return load_model(path)


def codes_of(kind):
    return {row.code for _, row in shipped(kind).rows()} - {""}


@needs_corpus
@pytest.mark.parametrize("kind", SHOWN)
def test_a_list_has_the_codes_that_its_text_shows(kind):
    [path] = (p for p in CORPUS.glob("guides/lists/*.pdf") if p.name.lower().startswith(kind))
    with closing(pypdfium2.PdfDocument(path)) as pdf:
        text = "\n".join(page.get_textpage().get_text_range() for page in pdf)
    text = text[: text.rindex("Änderungshistorie")].replace("\ufffe", "-")
    shown = {"".join(code.split()) for code in re.findall(SHOWN[kind], text)}
    misprinted = {"1-1:2.29.0"} if kind == "obis" else set()
    assert codes_of(kind) == shown | misprinted


@pytest.mark.parametrize("kind", SHOWN)
def test_each_code_has_a_label_and_no_cell_keeps_a_footnote_mark(kind):
    rows = [row for _, row in shipped(kind).rows() if row.code]
    assert [row.code for row in rows if not row.label] == []
    assert [cell for row in rows for cell in row.cells if re.fullmatch(r"(X|--)\d+", cell)] == []


@needs_corpus
def test_the_codes_of_a_second_reading_of_the_next_editions_are_there():
    theirs = json.loads((CORPUS / "oracles/code-lists-2026.json").read_text("utf-8"))
    names = {"artikelnummern": "artikel", "artikelIds": "artikel"}
    names |= {"konfigurationen_202604": "konfigurationen"}
    names |= {kind: kind for kind in ("obis", "laendercodes", "zeitreihentypen")}
    lacking = {
        c for name, kind in names.items() for c in set(theirs[name]["codes"]) - codes_of(kind)
    }
    in_no_table = {"1-b:1.x.y", "1-b:2.x.y", "9991000000044", "9991000002826"}
    not_in_our_editions = {"7-0:33.47.0", "4-02-0-024", "9991000003030", "9991000003212"}
    assert lacking == in_no_table | not_in_our_editions


@needs_corpus
def test_the_marks_of_the_article_ids_are_those_of_the_second_reading():
    """That reading leaves out `SOR`, and has no marks for some IDs."""
    theirs = json.loads((CORPUS / "oracles/code-lists-2026.json").read_text("utf-8"))
    marks = {code: each["flags"] for code, each in theirs["artikelIds"]["codes"].items()}
    ours = {
        row.code: [cell for cell in row.cells[1:] if cell not in ("", "SOR")]
        for _, row in shipped("artikel").rows()
        if marks.get(row.code)
    }
    assert len(ours) > 200
    assert ours == {code: marks[code] for code in ours}
