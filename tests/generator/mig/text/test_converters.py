"""Text as common converters write it: word processors, pdftotext, pandoc and the like."""

import re

import pytest

from miggen.base.jsonfile import compact_json
from miggen.errors import GuideError
from miggen.mig import store
from support.text_guides import (
    COVER,
    LAYOUTS,
    MARKDOWN,
    PLAIN,
    STRUCTURE,
    codes,
    damaged,
    extraction,
)

CLEAN = extraction(MARKDOWN).guide
ENTRIES = [line.split("|") for line in STRUCTURE.split("\n")]
HEADER = ["Bez", "Name", "St", "Format", "St", "Format", "Anwendung / Bemerkung"]
LAST_CODE = "E04 Sonstiges"


def tables(guide):
    return re.sub(r'"page": \d+, ', "", compact_json(store.without_prose(guide).children))


def layouts():
    """Each segment's heads, element rows and example. A line of a row is (code, text)."""
    for entry in (entry for entry in ENTRIES if entry[1]):
        elements, example = LAYOUTS[entry[1]]
        rows = []
        for element in elements.split("\n"):
            id, name, standard, bdew, usage = element.split("|")
            name = re.split(r"(?<=oder)/|(?<=des)/|(?<=der)/|(?<=einer)/", name)
            lines = [u.split(" ", 1) if " " in u else ["", u] for u in usage.split(";") if u]
            rows.append((id, name, standard.split(), bdew.split(), lines))
        heads = [ENTRIES[4], entry] if entry[1] in "56" else [entry]
        yield [(h[:2], h[2], [h[3], h[5], h[4], h[6], h[7]], h[8]) for h in heads], rows, example


def saved_as_text():
    """A cell on each line, and no headings, since they stand in the pages' running heads."""
    lines = [COVER, "\tZähler\tNr\tBez\tSta\tBDEW\tSta\tBDEW\tEbene\tInhalt"]
    lines += ["\t" + "\t".join(filter(None, entry)) for entry in ENTRIES]
    for heads, rows, example in layouts():
        lines += ["\tStandard\tBDEW", "\tZähler\tNr\tBez\tSt\tMaxWdh\tSt\tMaxWdh\tEbene\tName"]
        for numbers, tag, cells, name in heads:
            lines += ["\t" + "\t".join(numbers), f"\t{tag}", "\t".join(cells), name]
        lines += ["\tStandard", "BDEW", *HEADER, tag]
        for id, name, standard, bdew, usage in rows:
            lines += [id, *name, *standard, f"\t{bdew[0]}", *bdew[1:]]
            lines += [f"\t{code}\t{text}" if code else text for code, text in usage]
        lines += ["Bemerkung:", "Beispiel:", example]
    return "\n".join([*lines, "Änd-ID", "Ort", "0010 1 UNH M 1 M 1 0 Bisher"])


def from_docx(row, bold, cell):
    """Everything is a table row, and a code is bold apart from its label."""
    title = f"{bold('Status')} {bold('MaxWdh')}"
    lines = [COVER, row(cell([title, "Zähler Nr Bez Sta BDEW Sta BDEW Ebene Inhalt"]), "")]
    lines += [row("", " ".join(filter(None, entry))) for entry in ENTRIES]
    for heads, rows, example in layouts():
        lines += [row(cell(["Standard BDEW", "Zähler Nr Bez St MaxWdh St MaxWdh Ebene Name"]), "")]
        lines += [row(" ".join(n), bold(tag), " ".join(c), name) for n, tag, c, name in heads]
        lines += [row(*HEADER), row(heads[-1][1], "", "")]
        for id, name, standard, bdew, usage in rows:
            texts = [f"{bold(code)} {bold(text)}" if code else text for code, text in usage]
            lines += [row(id, cell(name), *standard, *bdew, cell(texts[:3]))]
            lines += [row(*[""] * 6, text) for text in texts[3:]]  # after a page break
        lines += [row(text, "", "") for text in (bold("Bemerkung:"), bold("Beispiel:"), example)]
    return "\n".join(lines)


MARKDOWNIFIED = from_docx(lambda *cells: f"| {' | '.join(cells)} |", "**{}**".format, "  ".join)
HTML = from_docx(
    lambda *cells: "<tr>\n" + "\n".join(f"<td>{cell}</td>" for cell in cells) + "\n</tr>",
    "<strong>{}</strong>".format,
    lambda lines: "\n".join(f"<p>{line}</p>" for line in lines),
)


@pytest.mark.parametrize("text", [saved_as_text(), MARKDOWNIFIED, HTML], ids=["txt", "md", "html"])
def test_a_converted_docx_gives_the_same_tables(text):
    result = extraction(text)
    assert tables(result.guide) == tables(CLEAN)
    assert result.warnings == ()


def test_only_a_tab_makes_a_code_in_text_from_a_word_processor():
    text = damaged(saved_as_text(), ("\tSonstiges", "\tSonstiges nach\nE05 Anlage 2"))
    assert codes(extraction(text).guide, 5, "4465")["E04"] == "Sonstiges nach E05 Anlage 2"


def test_columns_tell_labels_and_remarks_from_codes():
    lines = [
        "      E04 Meldung eines Dienstleisters",
        "          E99 Anlage",
        "Gilt bei mehr als sechs Tagen.",
        "E98 Sonderfall bleibt frei.",
        "\n\n\n970 Rest der Seite davor.",
        "      E05 Neu",
    ]
    indented = "\n".join(re.sub(r"(?m)^(?=.)", " " * 40, line) for line in lines)
    found = codes(extraction(damaged(PLAIN, (LAST_CODE, indented))).guide, 5, "4465")
    assert list(found) == ["E01", "E02", "E03", "E04", "E05"]
    assert found["E04"] == "Meldung eines Dienstleisters E99 Anlage"


def test_a_short_code_line_of_a_torn_table_is_no_scrap():
    row = "4465 Anpassungsgrund, Code M an..3 M an..3 E01"
    text = damaged(PLAIN, (row, row.replace("Code ", "Code\n")), (LAST_CODE, "EM E-Mail"))
    assert codes(extraction(text).guide, 5, "4465")["EM"] == "E-Mail"


def test_a_tag_may_stand_above_its_head():
    text = PLAIN.replace("0060 6 RFF C 9 D 3 2", "RFF\n0060 6 C 9 D 3 2")
    assert text != PLAIN
    result = extraction(text)
    assert (tables(result.guide), result.repairs) == (tables(CLEAN), extraction(PLAIN).repairs)


@pytest.mark.parametrize("hyphen", "\xad\u2011\ufffe")
def test_hyphens_of_converters(hyphen):
    text = PLAIN.replace("Nachrichten-Kopf", f"Nachrichten{hyphen}Kopf")
    assert extraction(text).guide.children[0].name == "Nachrichten-Kopfsegment"


def test_tables_read_column_by_column_are_refused_with_the_remedy():
    with pytest.raises(GuideError, match=r"column by column.*pdftotext -layout"):
        extraction(re.sub(r" ([MCRD] a?n\.\.\d+)", r"\n\1\n", PLAIN))
