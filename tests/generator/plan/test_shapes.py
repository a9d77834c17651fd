"""Layouts that guides may have, each as a tiny module that is generated, checked and run."""

import random
import subprocess
import sys
from datetime import UTC, datetime
from decimal import Decimal

import pytest
from msgspec.structs import replace

from ediwire._codec import dispatch
from ediwire.findings import ParseError
from ediwire.syntax import DEFAULT_SYNTAX
from miggen.errors import GuideError
from support.corpus import ROOT
from support.made_up import Maker
from support.tiny_guides import (
    composite,
    date,
    element,
    group,
    load,
    plan,
    reference,
    segment,
    text,
)

NASTY = 'Ende """ \\ <script> {x} \\N{DASH} "'
UNUSED = element("1131", status="N")


def characteristic(name, *elements, **options):
    return segment("CCI", name, *elements, status="M", **options)


def value(code, name, **options):
    return segment(
        "CAV", name, composite("C889", element("7111", code), element("7110")), **options
    )


def currency(status):
    parts = element("6347", "2"), element("6345", "EUR Euro", "CHF Franken"), element("5402")
    return composite("C504", *parts, status=status, name="Währungsangaben")


def reason(label, wording):
    parts = element("9013", f"A1 {wording}", "A2 Zwei"), element("7036", label=label)
    return composite("C556", *parts, status="D", name="Anlass")


GUIDES = {
    "flags": [
        segment("IMD", "Eilig", element("7077", "A")),
        segment("GEI", "Strich", element("9649", "Z01", name="Qualifier"), max=3),
        segment("UNS", "Abschnitt", element("0081", "S"), status="M"),
        group("Leer", segment("SEQ", "Leer", element("1229", "Z01"), status="M")),
    ],
    "empty": [
        reference("Z18", "Lokation", value_status="D"),
        reference("Z19", "Pflicht", value_status="D", status="R"),
        group("Hülle", characteristic("Hülle", element("7059", "Z01")), value("A", "Innen", max=2)),
    ],
    "twins": [
        group("Zähler", characteristic("Gerät", element("7059", "Z")), value("A", "Nummer")),
        group(
            "Wandler",
            characteristic("Gerät", element("7059", "Z")),
            value("B", "Faktor", status="R"),
        ),
    ],
    "later": [
        group("Mit", characteristic("Mit", element("7059", "Z1"), element("7036")), max=2),
        group("Ohne", characteristic("Ohne", element("7059", "Z1"), UNUSED), value("A", "Wert")),
        group("Länger", characteristic("Länger", element("7059", "Z12")), value("A", "Wert")),
    ],
    "composites": [
        segment(
            "NAD",
            "Partner",
            element("3035", "MS"),
            composite("C082", element("3039"), UNUSED, element("3055", "293"), status="D"),
            composite("C058", element("3124", status="D"), element("3164", status="D")),
            composite("C080", element("3036"), element("3036", status="D"), status="D"),
            composite("C819", element("3055", "9 GS1"), element("3228", status="D"), status="D"),
        ),
        segment("CUX", "Kurs", currency("R"), currency("D"), currency("D")),
        segment("STS", "Gründe", *[element("9013", "A1 Eins", "B:2 Zwei", status="D")] * 3),
    ],
    "reworded": [
        segment("STS", "Gründe", reason("Hinweis", "Eins"), reason("Bemerkung", "Erstens")),
        segment("GEI", "Kennungen", *(element("7365", f"A {w}", "B") for w in ("Eins", "Erstens"))),
        segment("QTY", "Menge", element("6060", format="n3"), element("6350", format="n2")),
    ],
    "dates": [
        date("137", "Stempel", "303", "304", status="R"),
        date("1", "Fremd", "999"),
        date("2", "Zeiten", "102", "610", max=2),
        date("21", "Noch eine"),
    ],
    "text": [
        segment(
            "FTX",
            NASTY,
            element("4451", f"A {NASTY}", 'B"{ class', "\\1 1. Mal", "% €", name=f"{NASTY}, X"),
            element("4440", name="import", label=NASTY),
            element("9999", name="list"),
            element("9998", '{"\\', name="Qualifier"),
        )
    ],
}


@pytest.fixture(scope="module")
def modules():
    return {name: load(plan(*children)) for name, children in GUIDES.items()}


def read(module, *segments):
    message = dispatch.decode_fast(module.Proben, text(*segments), DEFAULT_SYNTAX)
    assert (message, []) == dispatch.decode_explaining(
        module.Proben, text(*segments), DEFAULT_SYNTAX
    )
    return message


def codes(module, *segments):
    with pytest.raises(ParseError) as refusal:
        module.Proben.from_edifact(text(*segments))
    return [(finding.code, finding.element) for finding in refusal.value.findings]


@pytest.mark.parametrize("name", GUIDES)
def test_both_paths_agree_on_objects_made_by_chance(modules, name):
    cls = modules[name].Proben
    maker = Maker(random.Random(name), share=0.6)
    for _ in range(40):
        message = maker.message(cls)
        written = dispatch.encode_fast(message, message.reference, DEFAULT_SYNTAX)
        assert written == dispatch.encode_explaining(message, message.reference, DEFAULT_SYNTAX)
        assert dispatch.decode_fast(cls, written, DEFAULT_SYNTAX) == message
        assert dispatch.decode_explaining(cls, written, DEFAULT_SYNTAX) == (message, [])
        assert cls.from_dict(message.to_dict()) == message


def test_all_pass_ruff_and_strict_mypy(modules, tmp_path):
    for name, module in modules.items():
        (tmp_path / f"tiny_{name}.py").write_text(module.source, encoding="utf-8")
    ruff = ["ruff", "check", "--config", "pyproject.toml", "--ignore", "E501,RUF012"]
    for command in (ruff, ["mypy", "--strict", "--follow-imports=silent"]):
        run = [sys.executable, "-m", *command, tmp_path]
        result = subprocess.run(run, cwd=ROOT, capture_output=True, text=True)
        assert result.returncode == 0, result.stdout


def test_pure_syntax_is_a_flag_or_no_field(modules):
    message = read(modules["flags"], "IMD+A", "GEI+Z01", "GEI+Z01", "UNS+S")
    assert (message.eilig, len(message.strich), message.leer) == (True, 2, False)
    assert modules["flags"].Proben().to_edifact() == text("UNS+S")


def test_present_but_empty_is_not_absent(modules):
    module = modules["empty"]
    assert read(module, "RFF+Z19").lokation is None
    assert read(module, "RFF+Z19", "RFF+Z18").lokation == module.Lokation(referenz=None)
    assert read(module, "RFF+Z19", "CCI+Z01").huelle == module.Huelle(innen=[])
    assert module.Proben().to_edifact() == text("RFF+Z19")


def test_the_following_segments_tell_twins_apart(modules):
    message = read(modules["twins"], "CCI+Z", "CAV+B:40", "CCI+Z", "CAV+A:1")
    assert (message.zaehler.nummer, message.wandler) == ("1", "40")


def test_an_unused_element_and_a_longer_code_tell_variants_apart(modules):
    message = read(modules["later"], "CCI+Z12", "CAV+A:2", "CCI+Z1", "CAV+A:1", "CCI+Z1+x")
    assert (message.mit, message.ohne.wert, message.laenger.wert) == (["x"], "1", "2")


def test_variants_that_cannot_be_told_apart_are_reported():
    (warning,) = plan(reference("Z1", "Eine"), reference("Z1|Z2", "Andere")).warnings
    assert "Nr 2 RFF+Z1 (Eine) cannot always be told from Nr 3 (Andere)" in warning
    assert not any(plan(*children).warnings for children in GUIDES.values())


def test_an_optional_composite_is_checked_as_a_whole(modules):
    module = modules["composites"]
    assert read(module, "NAD+MS++:Bonn").partner.id is None
    assert codes(module, "NAD+MS+99+:Bonn") == [("missing-element", 2)]
    assert codes(module, "NAD+MS+99::293") == [("missing-element", 3)]
    assert codes(module, "NAD+MS+99:X:293+:Bonn") == [("unused-element", 2)]


def test_repeated_composites_are_a_tuple_with_gaps(modules):
    message = read(modules["composites"], "CUX+2:EUR:1++2:CHF:0.95", "STS++B?:2")
    first, gap, last = message.kurs
    assert (first.waehrung, gap, last.wert) == ("EUR", None, Decimal("0.95"))
    assert message.gruende.anlass == (None, "B:2")


def test_the_format_is_a_field_where_the_type_cannot_say_it(modules):
    message = read(modules["dates"], "DTM+137:20240101000000?+00:304", "DTM+1:x:999")
    assert (message.stempel.wert, message.stempel.format) == (
        datetime(2024, 1, 1, tzinfo=UTC),
        "304",
    )
    assert (message.created, message.fremd) == (message.stempel.wert, "x")


def test_the_guides_text_stays_text(modules):
    message = read(modules["text"], 'FTX+A+x+y+{"\\')
    (holder,) = (getattr(message, name) for name in message.to_dict() if name.startswith("ende"))
    assert holder.qualifier.label == NASTY
    assert NASTY in type(holder).__doc__
    assert [code.value for code in type(holder.qualifier)] == ["A", 'B"{', "\\1", "%"]


def test_repetitions_that_are_worded_differently_share_their_types(modules):
    message = read(modules["reworded"], "STS+A1:x+A1:y", "GEI+A+A")
    first, second = message.gruende.anlass
    assert (first.hinweis, second.hinweis) == ("x", "y")
    assert first.anlass is second.anlass
    assert message.kennungen[0] is message.kennungen[1]


def test_numbers_of_fixed_length_keep_their_zeros(modules):
    for segment_text in ("QTY+007+01", "QTY+-00.5+00"):
        assert read(modules["reworded"], segment_text).to_edifact() == text(segment_text)


def test_an_element_without_any_format():
    bare = replace(element("4440", format=""), standard_format="")
    with pytest.raises(GuideError, match="Nr 2 FTX DE4440: expected a format"):
        plan(segment("FTX", "Text", bare))


def test_a_following_segment_that_fits_either_way_tells_nothing_apart():
    note = segment("FTX", "Text", element("4440"), status="R", max=2)
    outer = group("Außen", reference("A", "Erste"), reference("A", "Zweite"), note, max=2)
    assert not plan(outer).warnings

    inner = group("Innen", reference("A", "Zweite"), note)
    after = replace(note, status="D", counter="later")
    warnings = plan(group("Außen", reference("A", "Erste"), inner, after, max=2)).warnings
    assert "Nr 3 RFF+A (Innen) cannot always be told from Nr 2" in warnings[-1]


def test_values_that_could_be_one_segment_or_several_are_not_guessed():
    def version(most):
        return load(plan(segment("FTX", "Text", *[element("4440")] * 2, max=most))).Proben

    old, new = version(1), version(2)
    with pytest.raises(ParseError, match="text: expected an array of arrays"):
        new.from_dict(old(text=("a", "b")).to_dict())
    assert new.from_dict({"text": [["a", "b"]]}).text == [("a", "b")]
