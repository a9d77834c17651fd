"""A cell that has no row or is no expression gives no model until it is corrected."""

import pytest

from miggen.ahb.extract import extract_handbook
from miggen.errors import GuideError
from support.guide_files import write_corrections
from support.handbooks import BODY, as_docx, as_markdown, as_pdf, as_xml

BGM = "BGM             ||                      | Muss       | Muss     |\n"
ADD_BGM = ("use case 90001, 90002 BGM", "", "Muss")


def edited(old, new):
    assert old in BODY
    return BODY.replace(old, new)


def refused_until_corrected(folder, content, problem, *corrections):
    """The rows that the corrected handbook has."""
    path = folder / "handbook"
    path.write_bytes(content)
    with pytest.raises(GuideError, match=problem):
        extract_handbook(path)
    write_corrections(folder, path, *corrections)
    return rows_of(path, folder)


def rows_of(path, *corrections):
    [part] = extract_handbook(path, corrections).handbook.parts
    return [(row.tag, row.element, row.code, row.cells) for row in part.tables[0].rows]


@pytest.mark.parametrize(
    ("content", "place", "cell"),
    [
        (as_docx(edited("| Kann ", "| Station ")), "90002 SG1 QTY group", "Soll [1] Station"),
        (as_pdf(edited("| Kann ", "| Station ")), "90002 SG1 QTY group", "Soll [1] Station"),
        (as_markdown("|BGM|00002||Muss [1] ∧|Kann||"), "90001 BGM", "Muss [1] ∧"),
        (as_xml().replace(b'"Ende" AHB_Status="Muss', b'"Ende" AHB_Status="Ja'), "90001 UNT", "Ja"),
    ],
    ids=["docx", "pdf", "markdown", "xml"],
)
def test_a_cell_that_is_no_expression(tmp_path, content, place, cell):
    problem = f"use case {place[:5]}, .*: the expression '{cell[:4]}"
    rows = refused_until_corrected(tmp_path, content, problem, (f"use case {place}", cell, "Soll"))
    assert sum("Soll" in cells for *_, cells in rows) == 1


@pytest.mark.parametrize("form", [as_docx, as_pdf])
@pytest.mark.parametrize(
    ("body", "problem", "corrections"),
    [
        (edited(BGM, ""), r"page \d: use case 90001, BGM DE1001 .*segment has no row", [ADD_BGM]),
        (
            edited(BGM, BGM.replace("BGM", "B6M")),
            r"page \d: the cells 'B6M \| Muss \| Muss' have no row",
            [("cells without a row", "B6M | Muss | Muss", ""), ADD_BGM],
        ),
        (
            "||| Kann ||" + BODY,
            "the cells 'Kann' have no row",
            [("cells without a row", "Kann", "")],
        ),
    ],
    ids=["lost", "misprinted", "above the first row"],
)
def test_a_cell_without_a_row(tmp_path, form, body, problem, corrections):
    (tmp_path / "sound").write_bytes(form(BODY))
    rows = refused_until_corrected(tmp_path, form(body), problem, *corrections)
    assert rows == rows_of(tmp_path / "sound")


def test_a_correction_of_stray_cells_must_quote_them(tmp_path):
    correction = ("cells without a row", "Muss", "")
    with pytest.raises(GuideError, match="does not apply"):
        refused_until_corrected(tmp_path, as_docx("||| Kann ||" + BODY), "no row", correction)


def test_a_package_whose_precondition_is_no_expression(tmp_path, monkeypatch):
    monkeypatch.setattr("support.handbooks.PACKAGES", [("[1P]", "--", ""), ("[2P]", "[3] ∧", "")])
    correction = ("package 2P", "[3] ∧", "[3]")
    assert refused_until_corrected(tmp_path, as_docx(), "package 2P: .*ends too early", correction)
