"""From rows to a model, and what is refused or reported on the way."""

import pytest

from miggen.documents.unwrap import join_lines, vocabulary
from miggen.errors import GuideError
from miggen.mig.interpret import split_examples
from support.guide_files import extraction, segment


def test_order_and_level_give_the_tree():
    result = extraction()
    unh, group, unt = result.guide.children
    assert (unh.tag, unt.tag) == ("UNH", "UNT")
    assert (group.tag, group.name, group.status) == ("SG2", "Absender der Nachricht", "R")
    assert [(s.nr, s.tag, s.max, s.page) for s in group.children] == [
        (2, "NAD", 1, 4),
        (3, "COM", 5, 5),
    ]
    assert (result.segments, result.elements, result.codes) == (4, 7, 2)
    assert (result.examples_checked, result.warnings) == (2, ())


def test_only_the_indent_tells_a_component():
    nad = segment(extraction().guide, 2)
    assert [(position, component, e.id) for position, component, _, e in nad.positions()] == [
        (1, 1, "3035"),
        (2, 1, "3039"),
        (2, 2, "1131"),
        (3, 1, "3207"),
    ]


def test_labels_are_whole_and_remarks_apart():
    nad = segment(extraction().guide, 2)
    assert nad.elements[0].name == "Beteiligter, Qualifier"
    assert [(code.value, code.label, code.remark) for code in nad.elements[0].codes] == [
        ("MS", "Aussteller bzw. -absender", "Gilt für Strom."),
        ("MR", "Empfänger", ""),
    ]
    assert nad.remark == "Wer die Nachricht sendet."


def test_a_head_repeated_inside_a_label_changes_nothing():
    page_break = "#0100|2|NAD|M|M|1|1|1|Absender\n|Qualifier"
    broken = extraction(("\n|Qualifier", "\n" + page_break))
    assert segment(broken.guide, 2) == segment(extraction().guide, 2)


def test_a_code_may_wrap():
    wrapped = "||||||GABi-|Kunde im\n||||||RLMmT|Tagesregime\n||||||Z1|Rest"
    guide = extraction(("||||||MR|Empfänger", wrapped), ("an..3|MS", "an..17|MS")).guide
    codes = segment(guide, 2).elements[0].codes[1:]
    assert [(code.value, code.label) for code in codes] == [
        ("GABi-RLMmT", "Kunde im Tagesregime"),
        ("Z1", "Rest"),
    ]


@pytest.mark.parametrize(
    ("lines", "label"),
    [
        (["MP-ID"], "MP-ID"),
        (["Angabe der Vorkommastelle"], "Angabe der Vorkommastelle"),
        (["Nummer des Marktpartners", "MP-ID Absender"], "MP-ID Absender"),
        (["Kennung der Anlage", "Sie wird vom Betreiber bestimmt."], "Kennung der Anlage"),
        (["Die Nummer muss wiederholt werden"], ""),
        (["Nummer, die der Betreiber seinem Kunden genannt hat am", "Tag des Einzugs"], ""),
        (["JJMMTT"], ""),
        (["Nicht benutzt"], ""),
    ],
)
def test_an_element_label_is_a_short_noun_phrase(lines, label):
    guide = extraction(("MP-ID", "\n|||||||".join(lines))).guide
    assert segment(guide, 2).elements[1].components[0].label == label


@pytest.mark.parametrize(
    ("usage", "is_open"),
    [
        ("XYZ|Beispielcode", True),
        ("|Weitere Werte stehen in der Codeliste.\n||||||DE|Deutschland", True),
        ("|ISO 3166-1 = Alpha-2-Code", True),
        ("|ISO 3166-1 = Alpha-2-Code\n||||||DE|Deutschland", False),
        ("|Nur zur Codeliste in DE1131.\n||||||DE|Deutschland", False),
    ],
)
def test_outside_lists_and_placeholders_are_open(usage, is_open):
    guide = extraction(("|ISO 3166-1 = Alpha-2-Code", usage)).guide
    assert segment(guide, 2).elements[2].open_codes is is_open


@pytest.mark.parametrize(
    ("old", "new", "problem"),
    [
        ("\n0110|3|COM|C|D|9|5|2|Kontakt", "", "page 5: Nr 3 COM is not in the Nachrichtenstr"),
        ("#0110|3|", "#0110|7|", "page 2: Nr 3 COM has no Segmentlayout"),
        ("#0110|3|COM", "#0110|3|CTA", "page 5: Nr 3 COM has the layout of CTA"),
        ("#0900|4|UNT", "#0900|1|UNT", "page 6: Nr 1 has a second layout"),
        ("\n0900|4|UNT|M|M|1|1|0|Ende", "", "does not end with UNT"),
        ("\n0100|2|NAD|M|M|1|1|1|Absender\n0110|3|COM|C|D|9|5|2|Kontakt", "", "not begin with a"),
        ("M|n13", "M|nl3", "page 4: Nr 2 NAD DE3039: 'nl3' is no format"),
        ("3207|Land|C|an..3|D", "3207|Land|C|an..3|", "DE3207: the status is missing"),
        ("3148|", ".3148|", "page 5: the row '3148 Adresse M an..512 M an..512' of Nr 3 is ind"),
        ("3207|Land", "|Land", "of Nr 2 belongs to no data element"),
        (".3039", "3039", "Nr 2 NAD C082 has no components"),
    ],
)
def test_a_guide_that_cannot_be_read_whole_is_refused(old, new, problem):
    with pytest.raises(GuideError) as refusal:
        extraction((old, new))
    assert problem in str(refusal.value)


@pytest.mark.parametrize(
    ("old", "new", "warning"),
    [
        ("#0110|3|COM|C|D", "#0110|3|COM|C|R", "page 5: Nr 3 COM has the status 'R' in the layout"),
        ("|MR|", "|MS|", "page 4: Nr 2 NAD DE3035 lists MS again"),
        ("|MR|", "|MRXX|", "is an..3, but lists the code 'MRXX'"),
        ("|9|5|2|", "|9|50|2|", "repeats more often than the standard allows"),
        ("|9|5|2|", "|9|5|1|", "stands in no group by the Nachrichtenstruktur, but in SG2"),
        ("NAD+MS+", "NAD+ZZ+", "DE3035 has no code 'ZZ'"),
        ("787+DE", "78+DE", "DE3039 is n13, but holds '990012345678'"),
        ("787+DE", "787:X+DE", "DE1131 is unused, but holds 'X'"),
        ("787+DE", "787::9+DE", "C082 has no component 3"),
        ("+9900123456787+DE", "", "C082 is required"),
        ("UNH+1'", "UNH+1+2'", "the layout has no element 2"),
    ],
)
def test_contradictions_are_warnings(old, new, warning):
    [found] = extraction((old, new)).warnings
    assert warning in str(found)


def test_a_name_cut_off_in_the_structure_is_taken_from_the_layout():
    result = extraction(("||||||||Nachricht\n", ""))
    assert result.guide == extraction().guide
    assert [note.page for note in result.warnings if "is cut off" in note.text] == [2]


def test_examples_are_told_from_their_explanation():
    long = "FTX+ACB+++" + "x" * 80
    lines = ["FTX+A?'s'", "Zusammen mit", "FTX+B ergibt das Sinn.", long, "y:z’ Zwei Teile."]
    assert split_examples(lines, "FTX") == (
        ["FTX+A?'s'", long + "y:z'"],
        ["Zusammen mit", "FTX+B ergibt das Sinn.", "Zwei Teile."],
    )


@pytest.mark.parametrize(
    ("wrapped", "whole"),
    [
        ("Dokumenten-/|Nachrichtenname", "Dokumenten-/Nachrichtenname"),
        ("Zuordnungs-|Referenz", "Zuordnungs-Referenz"),
        ("Energie-|und Wasserwirtschaft", "Energie- und Wasserwirtschaft"),
        ("Self-|billed", "Self-billed"),
        ("Liefer-|stelle", "Lieferstelle"),
        ("Tagesregime -|Exit", "Tagesregime - Exit"),
        ("Zeitintervall /|Zeitpunkt", "Zeitintervall / Zeitpunkt"),
        ("bis 50.|000 kWh", "bis 50.000 kWh"),
        ("Segment- bzw.|Gruppe", "Segment- bzw. Gruppe"),
        ("Austauschvereinbarungskennu|ng", "Austauschvereinbarungskennung"),
        ("Netznutzungsabrechnungsintervall|des NB", "Netznutzungsabrechnungsintervall des NB"),
    ],
)
def test_wrapped_lines_are_joined(wrapped, whole):
    assert join_lines(wrapped.split("|"), vocabulary(["an der Lieferstelle."])) == whole
