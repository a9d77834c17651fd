"""Statuses in another case, and the use cases that BDEW's XML marks as retired."""

import re

import pytest

from miggen.ahb.cell_expression import parse_cell
from miggen.ahb.extract import extract_handbook
from support.handbooks import BODY, USE_CASE, as_docx, as_markdown, as_pdf, as_xml

ROW = "|BGM|00002||Muss [1]|Kann|[1] Wenn es regnen kann|\n|BGM|1004|Nummer|X|X||"


def read(tmp_path, content):
    (tmp_path / "handbook").write_bytes(content)
    return extract_handbook(tmp_path / "handbook")


@pytest.mark.parametrize(
    ("odd", "usual"),
    [("x", "X"), ("MUSS [1] soll[2]", "Muss [1] Soll [2]"), ("x [1] x [2]", "X [1] ⊻ [2]")],
)
def test_a_status_is_parsed_in_any_case(odd, usual):
    assert parse_cell(odd) == parse_cell(usual)


@pytest.mark.parametrize("case", [str.lower, str.upper])
@pytest.mark.parametrize(
    ("write", "text"), [(as_docx, BODY), (as_pdf, BODY), (as_markdown, ROW), (as_xml, USE_CASE)]
)
def test_every_form_stores_the_usual_case(tmp_path, write, text, case):
    odd = re.sub(r"\b(Muss|Soll|Kann|X)\b", lambda status: case(status[0]), text)
    assert read(tmp_path, write(odd)).handbook.parts == read(tmp_path, write(text)).handbook.parts


def test_a_retired_use_case_is_passed_over_with_a_note(tmp_path):
    result = read(tmp_path, as_xml(ids=("##alt## 25004", "90001", "##alt##")))
    assert result.handbook.parts == read(tmp_path, as_xml()).handbook.parts
    first, second = (text for text in result.warnings if "retired" in text)
    assert "line 1: the retired use case '##alt## 25004'" in first
    assert "'##alt##'" in second
