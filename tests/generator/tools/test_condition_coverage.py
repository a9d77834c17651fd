"""The shares of the committed handbooks, and the command that prints them."""

import re
from collections import Counter
from datetime import date
from functools import cache

import pytest

from miggen.ahb.conditions.compiler import compile_condition
from miggen.ahb.model import Condition
from miggen.errors import MiggenError
from miggen.tools import condition_coverage
from miggen.tools.condition_coverage import report, sections_of, verdict_of
from miggen.tools.condition_wordings import side_by_side
from support.condition_cases import UTILMD, guide
from support.corpus import ROOT
from support.handbooks import as_docx

EXTRACTED = ROOT / "extracted"
pytestmark = pytest.mark.xdist_group("coverage")
_sections_of = cache(sections_of)


@pytest.fixture(autouse=True)
def bound_once(monkeypatch):
    """Binding all the handbooks takes many seconds."""
    monkeypatch.setattr(condition_coverage, "sections_of", _sections_of)


def test_the_bound_handbooks_are_mostly_compiled():
    verdicts = [
        v for section in _sections_of(EXTRACTED) if section.guides for v in section.verdicts
    ]
    states = Counter(v.state for v in verdicts if v.kind == "requirement")
    assert states["compiled"] >= 0.45 * states.total() > 0
    assert [v for v in verdicts if v.kind == "format" and v.state == "not compiled"] == []


def test_the_docs_give_the_commands_figures():
    page = (ROOT / "docs/reference/quality.md").read_text(encoding="utf-8")
    printed = report(EXTRACTED, on=date(2026, 10, 1))
    needs = re.search(r"### What the others in force need\n\n.*\n.*\n((?:\|.*\n)+)", printed)
    assert needs[1] in page
    printed = printed.replace(needs[0], "")
    totals = re.findall(r"^### (.*?)$.*?^\| \*\*All[^0-9]*(.*?)$", printed, re.M | re.S)
    assert totals[0][0] == "In force (FV2610)"
    for heading, figures in totals:
        assert f"| {heading} | {figures}\n" in page


def test_most_conditions_on_a_code_list_have_a_whole_rule():
    sentence = re.search(
        r"Of the \d+ requirements on a code list, (\d+) have a whole rule.",
        report(EXTRACTED, on=date(2026, 10, 1)),
    )
    assert int(sentence[1]) >= 110
    assert sentence[0] in (ROOT / "docs/reference/quality.md").read_text(encoding="utf-8")


def test_the_listing_words_each_rule():
    listing = report(EXTRACTED, listing=True)
    assert "| compiled | the value is at or before DE2380 of DTM+137 |" in listing
    assert "| outside | needs the market's calendar, to count 10 working days: " in listing


def test_a_rule_that_does_not_fit_the_mig_is_not_compiled():
    condition = Condition(number=1, meaning=compile_condition(1, "Wenn BGM+999 vorhanden"))
    assert verdict_of(condition, []).state == "compiled"
    verdict = verdict_of(condition, [guide(UTILMD)])
    assert (verdict.state, verdict.detail) == (
        "not compiled",
        "the MIG has no BGM with 999 at 1:1 there",
    )


def test_a_folder_without_handbooks(tmp_path):
    with pytest.raises(MiggenError, match="holds no AHB"):
        report(tmp_path)


def test_a_guides_wordings_stand_beside_their_rules(tmp_path):
    (tmp_path / "ahb.docx").write_bytes(as_docx())
    printed = side_by_side(tmp_path / "models", [tmp_path])
    assert "[2] Wenn BGM+Z02 nicht vorhanden\n    compiled" in printed
    assert not (tmp_path / "models").exists()
