"""A release character too few or too many never changes a value unnoticed."""

import pytest

import edi_energy
from support.message_files import codes, interchange, mscons, remadv, respelled

SYNTAXES = pytest.mark.parametrize("characters", [":+.? '", "|*.# ~"])


def places(text):
    findings = edi_energy.parse(text, strict=False).findings
    return [(f.code, f.segment, f.element, f.component) for f in findings]


@SYNTAXES
@pytest.mark.parametrize(
    ("old", "new", "place"),
    [
        ("202402021250?+00", "202402021250+00", (3, 1, 2)),
        ("164:202401010015?+00", "164:202401010015+00", (14, 1, 2)),
    ],
)
def test_an_offset_without_release_is_refused(characters, old, new, place):
    text = respelled(interchange(mscons().replace(old, new)), characters)
    with pytest.raises(edi_energy.ParseError):
        edi_energy.parse(text)
    if "+" in characters:
        assert places(text) == [("unreleased-separator", *place)]


def test_an_obis_code_without_release_is_one_mistake():
    text = interchange(mscons().replace("1-1?:1", "1-1:1"))
    result = edi_energy.parse(text, strict=False)

    assert places(text) == [("unreleased-separator", 11, 2, 1)]
    assert "expected '?:' within a value, found a bare ':' in '1-1:1.29.0'" in str(*result.findings)
    assert isinstance(result.messages[0], edi_energy.Unparsed)


def test_a_separator_too_many_is_not_taken_for_data():
    result = edi_energy.parse(interchange(remadv("NAD+MS+", "NAD+MS++")), strict=False)
    assert result.findings and "unreleased-separator" not in codes(result.findings)


@pytest.mark.parametrize(("characters", "release"), [(":+.? '", "?"), ("|*.# ~", "#")])
def test_a_question_mark_that_is_not_doubled_gives_a_warning(characters, release):
    text = respelled(interchange(remadv()), characters).replace("AVIS-7", f"Wer{release} Ich")
    result = edi_energy.parse(text)

    (warning,) = result.findings
    assert (warning.severity, warning.code, warning.segment) == ("warning", "needless-release", 2)
    assert f"Wer{release} Ich" in warning.raw
    assert result.messages[0].dokumentennummer == "Wer Ich"
    assert not edi_energy.contrl_for(text.encode("latin-1")).findings


@SYNTAXES
@pytest.mark.parametrize(("tag", "segment"), [("DTM", 2), ("RFF", 3), ("QTY", 11)])
def test_a_lost_terminator_is_one_mistake(characters, tag, segment):
    text = respelled(interchange(mscons().replace(f"'{tag}", tag, 1)), characters)
    assert places(text) == [("missing-terminator", segment, None, None)]


@SYNTAXES
@pytest.mark.parametrize(
    "text",
    [
        mscons().replace("'BGM", "BGM"),
        mscons().replace("'BGM", "+REF+1:CBGM"),
        remadv().replace("'BGM", "BGM"),
        "UNH+1+CONTRL:D:3:UN:2.0bUCI+R+9900987654329:500+4012345678901:14+7'UNT+3+1'",
    ],
)
def test_unh_without_its_terminator_is_one_mistake(characters, text):
    assert places(respelled(interchange(text), characters)) == [
        ("missing-terminator", 1, None, None)
    ]
