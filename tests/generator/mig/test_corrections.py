import pytest

from miggen.documents.corrections import Correction, correct_text
from miggen.documents.identify import identify
from miggen.errors import GuideError
from miggen.mig.extract import extract
from support.command import SAMPLE
from support.corpus import ROOT
from support.guide_files import COVER, extraction, segment, write_corrections, write_docx


def correction(place, old, new):
    return Correction(place=place, old=old, new=new, reason="A test.")


@pytest.mark.parametrize(
    ("damage", "mending"),
    [
        (("COM|C|D", "COM|C|0"), ("Nr 3 status", "0", "D")),
        (("COM", "C0M"), ("Nr 3 tag", "C0M", "COM")),
        (("R|99|1|1", "R|99|l|1"), ("Nr 2 SG2 max", "l", "1")),
        (("M|n13", "M|nl3"), ("Nr 2 2.1 format", "nl3", "n13")),
        (("|Identifikation|", "|Ident|"), ("Nr 2 2 name", "Ident", "Identifikation")),
        (("|MS|", "|M5|"), ("Nr 2 1 code", "M5", "MS")),
        (("||||||MR|Empfänger\n", ""), ("Nr 2 1.1 code", "", "MR Empfänger")),
        (("Empfänger", "Empfänger\n||||||X|Fleck"), ("Nr 2 1 code", "X", "")),
        (("Empfänger", "Empfanger"), ("Nr 2 1 code MR label", "Empfanger", "Empfänger")),
        (("UNH+1'", "UNH+1+'"), ("Nr 1 example", "UNH+1+'", "UNH+1'")),
    ],
)
def test_a_correction_restores_the_guide(damage, mending):
    mended = extraction(damage, corrections=[correction(*mending)])
    assert mended.guide.children == extraction().guide.children
    assert (mended.guide.source.corrections, mended.warnings) == (1, ())


def test_a_list_can_be_opened():
    guide = extraction(corrections=[correction("Nr 2 1 open_codes", "false", "true")]).guide
    assert segment(guide, 2).elements[0].open_codes


@pytest.mark.parametrize(
    ("place", "old", "why"),
    [
        ("Nr 3 status", "M", "the guide has 'D'"),
        ("Nr 8 status", "M", "has no Nr 8"),
        ("Nr 3 SG2 name", "x", "Nr 3 does not open SG2"),
        ("Nr 2 4 name", "x", "the segment has 3 elements"),
        ("Nr 2 2.3 name", "x", "C082 has 2 components"),
        ("Nr 2 1 code", "ZZ", "DE3035 has the codes"),
        ("Nr 2 1 open_codes", "true", "must be 'false' and 'true'"),
        ("Nr 2 colour", "x", "no place"),
        ("line 3", "x", "no place in a guide of this form"),
    ],
)
def test_a_correction_that_does_not_apply_is_an_error(place, old, why):
    with pytest.raises(GuideError, match=f"at '{place}' does not apply: .*{why}"):
        extraction(corrections=[correction(place, old, "y")])


def test_lines_of_text_are_corrected_where_the_place_is_certain():
    text = "225 eins\n225 und 225\n"
    assert correct_text(text, [correction("line 1", "225", "Z25")]) == "Z25 eins\n225 und 225\n"
    for place in ("line 0", "line 2", "line 9"):
        with pytest.raises(GuideError, match="must occur once"):
            correct_text(text, [correction(place, "225", "Z25")])


def test_corrections_belong_to_one_file(tmp_path):
    first = write_docx(tmp_path / "first.docx")
    second = write_docx(tmp_path / "second.docx", ("|Ende", "|Schluss"))
    own, shipped = tmp_path / "own", tmp_path / "shipped"
    write_corrections(shipped, first, ("Nr 1 name", "Kopf", "Anfang"))
    assert segment(extract(first, [own, shipped]).guide, 1).name == "Anfang"
    assert segment(extract(second, [own, shipped]).guide, 1).name == "Kopf"
    write_corrections(own, first, ("Nr 1 name", "Kopf", "Beginn"))
    assert segment(extract(first, [own, shipped]).guide, 1).name == "Beginn"


def test_a_correction_supplies_what_the_cover_lacks(tmp_path):
    guide = write_docx(tmp_path / "guide.docx", cover=COVER[:2])
    with pytest.raises(GuideError, match=r"no usable edition.*'cover edition'"):
        identify(guide)
    write_corrections(tmp_path, guide, ("cover edition", "", "2025-10-01"))
    assert extract(guide, [tmp_path]).guide.source.edition == "2025-10-01"


@pytest.mark.parametrize(
    ("fields", "cause"), [({"format": 2}, "has format 2"), ({"corections": []}, "unknown field")]
)
def test_a_damaged_file_of_corrections_is_named(tmp_path, fields, cause):
    guide = write_docx(tmp_path / "guide.docx")
    write_corrections(tmp_path, guide, **fields)
    with pytest.raises(GuideError, match=rf"guide\.json: .*{cause}"):
        extract(guide, [tmp_path])


def test_the_example_in_the_docs_applies_to_the_sample_guide(tmp_path):
    page = (ROOT / "docs/internals/guides.md").read_text(encoding="utf-8")
    example = page.partition("```json")[2].partition("```")[0]
    path = tmp_path / "wetter" / "corrections" / "1.0.json"
    path.parent.mkdir(parents=True)
    path.write_text(example.replace("<the output of sha256sum>", identify(SAMPLE).sha256))
    bgm = segment(extract(SAMPLE, [tmp_path]).guide, 2)
    assert bgm.elements[0].components[0].codes[0].label == "Wettermeldung"
