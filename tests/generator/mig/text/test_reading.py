"""The three kinds of text give one model, however they were saved."""

import re

import pytest

from miggen.errors import GuideError
from miggen.mig.extract import extract
from support.text_guides import (
    ASSEMBLED_CONTRL,
    FOOT,
    MARKDOWN,
    PLAIN,
    TABBED,
    codes,
    damaged,
    element,
    extraction,
    line_of,
)

CLEAN = extraction(MARKDOWN).guide


def test_markdown_gives_tree_elements_codes_and_pages():
    result = extraction(MARKDOWN)
    assert result.warnings == ()
    assert [entry.tag for entry in CLEAN.children] == ["UNH", "BGM", "DTM", "DTM", "SG1", "UNT"]
    group = CLEAN.children[4]
    assert (group.name, group.status, group.standard_max, group.max) == (
        "Prüfung der Zähler",
        "R",
        99,
        20,
    )
    assert [(child.tag, child.max, child.page) for child in group.children] == [
        ("AJT", 1, 7),
        ("RFF", 3, 8),
    ]
    places = [(p, c, found.id) for p, c, _, found in CLEAN.children[1].positions()]
    assert places == [(1, 1, "1001"), (2, 1, "1004"), (3, 1, "1225")]
    assert codes(CLEAN, 2, "1225") == {"9": "Original", "1": "Storno"}
    assert element(CLEAN, 2, "1004").label == "Berichtsnummer"
    assert element(CLEAN, 3, "2380").name == "Datum oder Uhrzeit oder Zeitspanne, Wert"
    assert group.children[1].examples == ("RFF+MG:4711'",)


def as_html(markdown):
    def row(found):
        return "<tr>" + "".join(f"\n<td>{cell}</td>" for cell in found[1].split("|")) + "\n</tr>"

    return re.sub(r"^\|(.*)\|$", row, markdown, flags=re.MULTILINE)


@pytest.mark.parametrize(
    "text",
    [
        PLAIN,
        TABBED,
        as_html(MARKDOWN),
        MARKDOWN.replace("\\*", "*").replace("|", " | "),
        MARKDOWN.replace("\\*", ""),
        PLAIN.replace("\n", "\r\n"),
        PLAIN.replace("\n", "\r"),
        PLAIN.replace("\n", "\n\n").replace(" ", "   "),
        PLAIN.replace(" ", "\u00a0"),
        PLAIN.replace("ü", "u\u0308"),
        PLAIN.replace("Segmentlayout", "\fSegmentlayout"),
    ],
    ids="plain tabs html spaced no-bold crlf cr spread nbsp decomposed form-feeds".split(),
)
def test_other_kinds_of_text_give_the_same_model(text):
    result = extraction(text)
    assert result.guide == CLEAN
    assert result.warnings == ()


def test_a_label_that_wraps_over_a_page_break_stays_whole():
    page_break = (
        f"|\n{FOOT.format(7)}\nPRUEFE MIG\n![logo](image)\n# Segmentlayout\n"
        "|Bez|Name|St Format|St Format|Anwendung / Bemerkung|\n|-|-|-|-|-|\n|||||"
    )
    text = damaged(MARKDOWN, ("zählt falsch", rf"zählt\*\*{page_break}\*\*falsch"))
    assert codes(extraction(text).guide, 5, "4465") == codes(CLEAN, 5, "4465")


def test_plain_text_tells_a_wrapped_label_from_its_explanation():
    lines = (
        "E02 Gerät zählt falsch oder ist nicht mehr mit dem\n"
        f"Netz verbunden\n{FOOT.format(7)}\nSegmentlayout\n"
        "Der Prüfer meldet das Ergebnis seiner Prüfung zunächst dem\n"
        "NB und danach dem Lieferanten."
    )
    result = extraction(damaged(PLAIN, ("E02 Gerät zählt falsch", lines)))
    found = codes(result.guide, 5, "4465")
    assert list(found) == ["E01", "E02", "E03", "E04"]
    assert found["E02"] == "Gerät zählt falsch oder ist nicht mehr mit dem Netz verbunden"


def test_codes_that_run_on_in_one_cell_are_cut_apart():
    text = damaged(TABBED, ("<b>102 CCYYMMDD</b> <b>610 CCYYMM</b>", "102 CCYYMMDD 610 CCYYMM"))
    assert extraction(text).guide == CLEAN


@pytest.mark.parametrize("label", ['Gerät """x"""', "Gerät a\\b", "Gerät <script>", "kW*h, 2 * 3"])
@pytest.mark.parametrize("text", [PLAIN, MARKDOWN, TABBED], ids=["plain", "markdown", "tabs"])
def test_a_label_stays_text(text, label):
    guide = extraction(damaged(text, ("Gerät fehlt", label))).guide
    assert codes(guide, 5, "4465")["E01"] == label


def test_an_upright_label_wins_over_an_italic_explanation():
    text = damaged(MARKDOWN, ("Berichtsnummer", r"Berichtsnummer<br/>\*Nummer vom Absender\*"))
    assert element(extraction(text).guide, 2, "1004").label == "Berichtsnummer"


def test_a_label_that_starts_with_capitals_is_no_code():
    for text in (PLAIN, MARKDOWN):
        found = element(
            extraction(damaged(text, ("Berichtsnummer", "ID Bericht"))).guide, 2, "1004"
        )
        assert (found.label, found.codes) == ("ID Bericht", ())


def test_the_history_is_not_read_as_layout():
    history = "\nÄnderungshistorie\n1153 Referenz, Qualifier M an..3 M an..3 Z99 Neu\n"
    assert extraction(PLAIN + history).guide == CLEAN


def test_a_text_that_is_cut_off_names_the_segments_without_layout():
    with pytest.raises(GuideError) as error:
        extraction(PLAIN[: PLAIN.rindex("Segmentlayout")])
    assert error.value.problems == (f"line {line_of(PLAIN, '0070 7 UNT')}: Nr 7 UNT has no layout",)


@pytest.mark.parametrize("heading", ["Nachrichtenstruktur", "Segmentlayout"])
def test_a_text_without_a_table_says_which(heading):
    with pytest.raises(GuideError, match=heading):
        extraction(PLAIN[: PLAIN.index(heading)])


def test_an_assembled_guide_is_read_and_marked():
    result = extract(ASSEMBLED_CONTRL)
    assert result.guide.source.assembled
    assert (result.warnings, result.repairs, result.examples_checked) == ((), (), 9)
    uci = [(p, c, found.id) for p, c, _, found in result.guide.children[1].positions()]
    assert uci[-5:] == [
        (4, 1, "0083"),
        (5, 1, "0085"),
        (6, 1, "0013"),
        (7, 1, "0098"),
        (7, 2, "0104"),
    ]
