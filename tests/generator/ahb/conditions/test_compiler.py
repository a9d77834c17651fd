"""What the grammar takes, what it refuses, and how the rest is classed."""

import random
import re

import msgspec
import pytest

from ediwire.ahb._plain.conditions.in_english import describe
from miggen.ahb.binding.conditions import Misfit, bind_rule
from miggen.ahb.conditions.compiler import compile_condition
from miggen.ahb.conditions.model import Meaning
from support.condition_cases import UTILMD, guide, rule
from support.corpus import ROOT


@pytest.mark.parametrize(
    ("clean", "printed"),
    [
        (
            "Wenn SG4 STS+7++E01/E02 vorhanden",
            "wenn das SG4 STS+7++E01/ E02 (Ein-/Auszug) vorhanden ist.",
        ),
        ("Wenn SG4 STS+7++E01 vorhanden", "Sofern DG4 STS+ 7++E01 vorhan-\nden"),
        ("Wenn SG4 STS+7+++ZW4 vorhanden", "Wenn SG4 STS+7++xxx+ZW4 (Ergänzung) vorhanden"),
        (
            "Wenn SG9 PIA+5+7-0?:52.0.22/7-0?:54.0.16",
            "Wenn SG9 PIA+5+7- 0?: 52.0. 22 / 7-0:54. 0.16",
        ),
        (
            "Wenn in dieser SG8 das RFF+Z14 vorhanden",
            "Wenn ein RFF+Z14 in der selben SG8 gefüllt ist",
        ),
        (
            "Wenn in diesem COM DE3155 = TE/FX",
            "Wenn im DE3155 des selben COM der Code TE oder FX genannt ist",
        ),
        ("Wenn DTM+92 oder DTM+93 vorhanden", "Wenn DTM+92 / DTM+93 vorhanden"),
        ("Wenn DTM+137 >= 01.12.2019", "[Wenn DTM+137 (Nachrichtendatum ≥ 1. 12.2019"),
        (
            "Wenn in diesem PIA DE7140 mit 1-07-1/1-07-2 beginnt",
            "Wenn in diesem PIA der Code mit 1-07- 1/2 beginnt",
        ),
        ("Wenn SG29 LIN DE1229 = Z27", "Wenn eine SG29 mit Z27 in LIN DE1229 vorhanden"),
        (
            "Wenn SG8 SEQ+Z01 CCI+++ZA6 vorhanden oder SG8 SEQ+Z01 CCI+++ZC0 vorhanden",
            "Wenn SG8 SEQ+Z01 CCI+++ZA6 oder CCI+++ZC0 vorhanden",
        ),
    ],
)
def test_the_way_it_is_printed_does_not_matter(clean, printed):
    expected = compile_condition(1, clean)
    assert expected.state == "compiled"
    assert compile_condition(499, printed) == expected


@pytest.mark.parametrize(
    "wording",
    [
        "Wenn DTM+92 oder DTM+93 nicht vorhanden",
        "Wenn kein DTM+92 oder DTM+93 vorhanden",
        "Wenn DTM+92 und DTM+93 oder DTM+471 vorhanden",
        "Wenn DTM+92, LOC+172 oder DTM+93 vorhanden",
        "Wenn DTM+92, DTM+93 vorhanden",
        "Wenn SG8 SEQ+Z01 oder SG8 SEQ+Z98 CCI+++ZA6 vorhanden",
        "Wenn nur DTM+92 vorhanden",
        "Wenn DTM+92 (außer bei Neuanlage) vorhanden",
        "Wenn DTM+92 vorher vorhanden",
        'Wenn FTX+ACB DE4440 mit "ohne Angabe" vorhanden',
        "Wenn in QTY+220 DE6060 mehr als 5 enthalten ist",
        "Wenn QTY+220 DE6060 > 1.000",
        "Wenn DTM+137 > 31.02.2024",
        "Wenn SG8 SEQ+Z01 SG10",
        "Wenn DTM+156",
        "Wenn " + "DTM+92 oder " * 300 + "DTM+93 vorhanden",
    ],
    ids=lambda wording: wording[:60],
)
def test_what_is_cut_off_or_has_two_readings_is_not_compiled(wording):
    assert compile_condition(1, wording) == Meaning(state="uncompiled")


@pytest.mark.parametrize(
    ("wording", "needs", "demand"),
    [
        ("Wenn der Kunde umzieht", "business", False),
        ("Wenn vorhanden", "business", False),
        ("Wenn SG4 DTM+92 in der Anfrage vorhanden", "business", False),
        ("Wenn PIA+5 DE7140 einen Code aus der Codeliste der Produkte enthält", "code-list", False),
        ("Es sind nur Codes aus dem Cluster Zustimmung erlaubt", "code-list", True),
        ("Wert muss 5 WT nach DTM+137 liegen", "calendar", True),
        ("Wenn eine zweite Nachricht in der Übertragungsdatei steht", "interchange", False),
        ("Wenn MP-ID in NAD+MR in der Rolle LF", "role", False),
        ("Nur MP-ID aus Sparte Strom", "sector", True),
    ],
)
def test_outside_facts(wording, needs, demand):
    meaning = compile_condition(1, wording)
    assert (meaning.state, meaning.needs, meaning.demand) == ("outside", needs, demand)


def test_a_hint_is_never_a_rule():
    assert compile_condition(500, "Wenn BGM+7 vorhanden") == Meaning(state="hint")


def test_the_stored_form():
    stored = (
        b'{"state":"compiled","rule":{"is":"not","of":{"is":"present",'
        b'"path":{"steps":[{"tag":"RFF",'
        b'"values":[{"is":"value","field":{"position":[1,1]},"op":"in","values":["Z14"]}]}],'
        b'"within":"SG8"}}}}'
    )
    meaning = compile_condition(1, "Wenn in dieser SG8 das RFF+Z14 nicht vorhanden")
    assert msgspec.json.encode(meaning) == stored
    assert msgspec.json.decode(stored, type=Meaning) == meaning


@pytest.mark.parametrize(
    ("wording", "reason"),
    [
        ("Wenn SG4 DTM+999 vorhanden", "no SG4 DTM with 999 at 1:1"),
        ("Wenn SG5 DTM+92 vorhanden", "no SG5 DTM with 92"),
        ("Wenn in dieser SG77 RFF+Z13 vorhanden", "no SG77"),
        ("Wenn in dieser SG8 DTM+92 vorhanden", "no SG8 DTM"),
        ("Wenn SG8 SEQ+Z02 CCI+++Z88 vorhanden", "no CCI with Z88 at 3:1"),
        ("Wenn SG5 LOC+172 DE2380 vorhanden", "DE2380"),
        ("Wenn DE3055 vorhanden", "several segments"),
    ],
)
def test_a_path_that_the_mig_lacks_is_refused(wording, reason):
    with pytest.raises(Misfit, match=reason):
        bind_rule(compile_condition(1, wording).rule, guide(UTILMD))


def test_a_miscounted_plus_is_mended_where_the_mig_leaves_no_doubt():
    assert describe(rule(UTILMD, "Wenn CCI+Z88 vorhanden")) == "there is CCI+++Z88"


def test_the_examples_of_the_docs():
    page = (ROOT / "docs/internals/ahb-conditions.md").read_text(encoding="utf-8")
    table = page.partition("### Brackets")[0]
    examples = re.findall(r"^\| [^|]+ \| `([^`]+)` \| ([^|]+) \|$", table, re.MULTILINE)
    assert len(examples) > 10
    for wording, text in examples:
        number = 901 if wording.startswith("Format") else 2001 if "anzugeben" in wording else 1
        assert describe(rule(UTILMD, wording, number)) == text
    stored = re.search(r"```json\n(.*?)```", page, re.DOTALL)[1]
    meaning = compile_condition(1, "Wenn in dieser SG8 das RFF+Z19 nicht vorhanden")
    assert msgspec.json.decode(stored, type=Meaning) == meaning


def test_no_jumble_of_words_raises():
    words = (
        "Wenn in dieser derselben SG8 SEQ+Z01 SG4 STS+7++E01 RFF+MG DTM+137 PIA DE1154 DE2380 Wert "
        "nicht vorhanden und oder mit eine weitere genau einmal je anzugeben muss < = 0 Z01 "
        '1.1.2024 Format: max. Stellen ( ) " + / ?: Nachricht Segment'
    ).split(" ")
    chance, bound = random.Random(5), 0
    for _ in range(300):
        wording = " ".join(["Wenn", *chance.choices(words, k=chance.randint(1, 6)), "vorhanden"])
        meaning = compile_condition(chance.choice((1, 1, 1, 901, 2001)), wording)
        try:
            bound += bool(meaning.rule and describe(bind_rule(meaning.rule, guide(UTILMD))))
        except Misfit:
            continue
    assert bound > 5
