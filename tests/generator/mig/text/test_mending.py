"""Each kind of damage is mended and logged, doubted, or refused with its line."""

from random import Random

import pytest

from miggen.errors import GuideError
from miggen.mig.read.text.mend.knowledge import shipped_knowledge
from miggen.mig.read.text.mend.spelling import Speller
from miggen.tools.learn_knowledge import learn
from support.text_guides import PLAIN, codes, damaged, element, extraction, line_of

CLEAN = extraction(PLAIN).guide
RFF_ROWS = (
    "C506 Referenz M M\n"
    "1153 Referenz, Qualifier M an..3 M an..3 MG Gerätenummer\n"
    "1154 Referenz, Identifikation C an..70 R an..70 Gerätenummer"
)
REASONS = "E02 Gerät zählt falsch\nE03 Straße gesperrt"

DAMAGE = {
    "tag in the structure": [("0050 5 AJT M M", "0050 5 AIT M M")],
    "tag too short": [("0050 5 AJT M M", "0050 5 AT M M")],
    "bracket and lost Nr": [("0050 5 AJT M M 1 1 1 ", "|: 0050 AJT M M 1 1 1 ")],
    "lost statuses": [("0060 6 RFF C D 9 3 2", "0060 6 RFF 9 3 2")],
    "lost number": [("0060 6 RFF C D 9 3 2", "0060 6 RFF C D 9 2")],
    "outvoted level": [("SG1 C R 99 20 1", "SG1 C R 99 20 7")],
    "cut name": [("1 Prüfung der Zähler", "1 Prüfung der Zä")],
    "lost structure row": [("0060 6 RFF C D 9 3 2 Referenz auf das Gerät\n", "")],
    "lost group row": [("0040 SG1 C R 99 20 1 Prüfung der Zähler\n", "")],
    "format": [("M an..14 M an..14", "M an.14 M an..14")],
    "specks": [("C506 Referenz M M", "¢506 ~— Referenz M M")],
    "status": [("C an..35 R an..35 Berichtsnummer", "c an..35 R an..35 Berichtsnummer")],
    "O for 0": [("E02 Gerät", "EO2 Gerät")],
    "O beside 0": [("E03 Straße", "EO03 Straße")],
    "2 for Z, by its list": [("Z72 Bericht", "272 Bericht")],
    "2 for Z, by the example": [("Z81 Ende", "281 Ende")],
    "example": [("BGM+Z71+B-1+9'", 'BGM+771+B-1+9"')],
    "codes torn from labels": [(REASONS, "E02\nE03\nGerät zählt falsch\nStraße gesperrt")],
    "table read by columns": [
        (
            RFF_ROWS,
            "C506\n1153\n1154\nReferenz\nReferenz, Qualifier\nReferenz, Identifikation\n"
            "M\nM an..3\nC an..70\nM\nM an..3\nR an..70\nMG Gerätenummer\nGerätenummer",
        )
    ],
    "cells below a wrapped name": [
        (
            "oder C an..35 R an..35\nZeitspanne, Wert",
            "oder\nZeitspanne, Wert\nC an..35 R an..35",
        )
    ],
}


@pytest.mark.parametrize("edits", DAMAGE.values(), ids=DAMAGE)
def test_damage_is_mended_and_logged(edits):
    result = extraction(damaged(PLAIN, *edits))
    assert result.guide == CLEAN
    assert result.warnings == ()
    assert result.repairs and all(note.line for note in result.repairs)


def test_clean_text_needs_no_repair():
    assert extraction(PLAIN).repairs == ()


def test_a_repair_names_line_change_and_evidence():
    text = damaged(PLAIN, ("Z81 Ende", "281 Ende"))
    assert list(map(str, extraction(text).repairs)) == [
        f"line {line_of(text, '281 Ende')}: code '281' read as 'Z81' (the example)"
    ]


@pytest.mark.parametrize(
    "head", ["oso 6 R F F c 9 D 3 2", "0060 68 RFF o] 9 D 3 2", "0060 6 RFF C 9 D 2", "RFF C 9"]
)
def test_the_structure_stands_in_for_a_damaged_head(head):
    result = extraction(damaged(PLAIN, ("0060 6 RFF C 9 D 3 2", head)))
    assert (result.guide, result.warnings) == (CLEAN, ())


def test_umlauts_come_back_in_a_guide_that_lost_them_all():
    text = PLAIN.translate(str.maketrans({"ä": "é", "ü": "ii", "ß": "B"}))
    assert extraction(text).guide == CLEAN


@pytest.mark.parametrize(
    ("seen", "meant"),
    [
        ("Giltigkeit", "Gültigkeit"),
        ("Z&hlpunktdaten", "Zählpunktdaten"),
        ("Anderung Uber die StraBe", "Änderung über die Straße"),
        ("Abteilungoder Bearbeiter", "Abteilung oder Bearbeiter"),
        ("MP-1D", "MP-ID"),
        ("Identitat", "Identität"),
        ("Beistellung (LP) Verteilnetz", "Beistellung (LP) Verteilnetz"),
    ],
)
def test_spelling(seen, meant):
    assert Speller(shipped_knowledge().words).mend(seen).text == meant


def test_a_word_that_is_right_either_way_is_doubted():
    speller = Speller({"Zahler": 2, "Zähler": 9})
    spelling = speller.mend("Zahler")
    assert spelling.text == "Zähler"
    assert "'Zahler' may be right" in spelling.doubts[0]
    assert speller.mend("Zahler", trusting=True).text == "Zahler"


DOUBTS = {
    "two readings": ("0060 6 RFF C D 9 3 2", "0060 6 RFF C R 9 3 2", "status of RFF is D in line"),
    "lost status": ("C an..70 R an..70", "C an..70", "1154 lost BDEW's cells; took D an..70"),
    "bare code": ("E04 Sonstiges", "E04", "E04 stands without a label"),
    "lost qualifier": ("M an..3 MG Gerätenummer", "M an..3", "the example has MG"),
    "code twice": ("E04 Sonstiges", "EO3 Sonstiges", "E03 is listed twice"),
}


@pytest.mark.parametrize(("old", "new", "doubt"), DOUBTS.values(), ids=DOUBTS)
def test_what_stays_uncertain_is_reported_until_a_correction_settles_it(old, new, doubt):
    text = damaged(PLAIN, (old, new))
    line = line_of(PLAIN, old)
    notes = [note for note in extraction(text).warnings if note.text.startswith("uncertain")]
    assert [(note.line, doubt in note.text) for note in notes] == [(line, True)]
    assert not any("uncertain" in note.text for note in extraction(text, {line}).warnings)


def test_a_number_that_the_standard_has_stays_a_number():
    guide = extraction(damaged(PLAIN, ("Z72 Bericht über Wandler", "270 Lieferschein"))).guide
    assert list(codes(guide, 2, "1001")) == ["Z71", "270"]


def test_a_lost_element_row_is_refused_since_it_would_shift_the_rest():
    text = damaged(PLAIN, ("0051 Verwaltende Organisation M an..2 M an..2 UN UN/CEFACT\n", ""))
    with pytest.raises(GuideError) as error:
        extraction(text)
    line = line_of(text, "0057 ")
    assert error.value.problems == (f"line {line}: S009 has 0051 before 0057: a row is lost",)


def test_a_cell_that_is_readable_nowhere_is_refused():
    text = damaged(PLAIN, ("6 RFF C D 9 3 2", "6 RFF"), ("6 RFF C 9 D 3 2", "6 RFF C"))
    with pytest.raises(GuideError, match=f"line {line_of(text, '0060 6')}: the status of RFF"):
        extraction(text)


@pytest.mark.parametrize(
    ("example", "place"), [("RFF+MG:4711:X'", (1, 3)), ("RFF+MG:4711+X'", (2, 1))]
)
def test_the_example_places_an_element_that_no_clean_guide_has(example, place):
    text = damaged(
        PLAIN,
        (RFF_ROWS, RFF_ROWS + "\n9991 Prüfzeichen C an..9 D an..9"),
        ("RFF+MG:4711'", example),
    )
    rff = extraction(text).guide.children[4].children[1]
    assert [(p, c) for p, c, _, found in rff.positions() if found.id == "9991"] == [place]
    assert element(extraction(text).guide, 6, "9991").name == "Prüfzeichen"


def test_text_guides_teach_words_and_codes_but_no_composites():
    knowledge = learn([CLEAN])
    assert knowledge.element("4465").codes["E03"] == ("Straße gesperrt",)
    assert knowledge.words["gesperrt"] == 1
    assert knowledge.parts == {}


@pytest.mark.parametrize(
    ("old", "new", "problem"),
    [
        ("1154 Referenz,", "l?s4 Referenz,", "this row has no readable ID"),
        ("S009 Nachrichten-Kennung M M\n", "", "UNH has 0065 inside S009"),
    ],
)
def test_a_row_that_cannot_be_placed_is_refused(old, new, problem):
    with pytest.raises(GuideError, match=f"line {line_of(PLAIN, old)}: {problem}"):
        extraction(damaged(PLAIN, (old, new)))


def test_random_damage_raises_nothing_but_guide_errors():
    random = Random(3)
    refused = 0
    for _ in range(60):
        lines = PLAIN.split("\n")
        for index in random.sample(range(len(lines)), 3):
            cut = random.randrange(len(lines[index]) + 1)
            head, tail = lines[index][:cut], lines[index][cut:]
            lines[index] = random.choice([head, tail, f"{head}\n{tail}", ""])
        try:
            extraction("\n".join(lines))
        except GuideError:
            refused += 1
    assert 0 < refused < 60
