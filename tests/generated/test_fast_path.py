"""The shortcuts of the fast path, such as reading long lists by columns, change no result."""

import gc
import random
from datetime import datetime, timedelta
from itertools import product

import pytest

import edi_energy
from edi_energy.mscons import v2_2b, v2_5
from ediwire import envelope, fast
from ediwire._codec import dispatch
from ediwire.codes import lenient_code
from ediwire.syntax import DEFAULT_SYNTAX

HEADER = (
    "UNH+1+MSCONS:D:04B:UN:2.5'BGM+Z48+M1+9'DTM+137:202402021250?+00:303'RFF+Z13:13025'"
    "NAD+MS+9900123456787::293'NAD+MR+4012345678901::9'UNS+D'NAD+DP'LOC+172+51234567895'"
    "LIN+1'PIA+5+1-1?:1.29.0:SRW'"
)


def moment(number):
    return f"{datetime(2024, 1, 1) + timedelta(minutes=15 * number):%Y%m%d%H%M}?+00:303'"


def profile(count, qualifiers=("163", "164")):
    return [
        f"QTY+{'220' if n % 7 else '67'}:{n}.5{':KWH' * (n % 5 == 0)}'"
        + "".join(f"DTM+{code}:{moment(n + step)}" for step, code in enumerate(qualifiers))
        for n in range(count)
    ]


def text_of(values):
    text = HEADER + "".join(values)
    count = text.count("'") + 1
    return f"{text}UNT+{count}+1'"


def read_both_ways(values):
    text = text_of(values)
    explained, findings = dispatch.decode_explaining(v2_5.Mscons, text, DEFAULT_SYNTAX)
    read = dispatch.decode_fast(v2_5.Mscons, text, DEFAULT_SYNTAX)
    assert read == (None if findings else explained)
    return read


@pytest.mark.parametrize("qualifiers", [("163", "164"), ("164", "163"), ("9",), ()])
def test_most_values_of_a_profile_are_read_as_a_series(qualifiers, monkeypatch):
    single, places = v2_5._read_sg10_26, []

    def counted(segments, at, number):
        places.append(at)
        return single(segments, at, number)

    monkeypatch.setattr(v2_5, "_read_sg10_26", counted)
    assert read_both_ways(profile(600, qualifiers))
    assert 0 < len(places) < 30


@pytest.mark.parametrize(
    ("old", "new", "valid"),
    [
        ("DTM+164", "DTM+7", True),
        ("DTM+164", "DTM+163", False),
        ("DTM+164", "DTM+999", False),
        ("DTM+164:", "", False),
        ("DTM+164:2024", "DTM+164:202", False),
        ("DTM+164:202401", "DTM+164:202413", False),
        (":303'DTM+164", ":304'DTM+164", False),
        ("?+00:303'DTM+164", "+00:303'DTM+164", False),
        ("QTY+", "STS+Z32++Z92'QTY+", True),
        ("QTY+", "LIN+2'PIA+5+1-1?:2.29.0:SRW'QTY+", True),
        ("QTY+", "QTY+220:1'QTY+", True),
        ("QTY+", "QTY+X", False),
        (".5", ".5e1", False),
        (".5", ",5", False),
    ],
)
def test_one_value_that_differs(old, new, valid):
    for index in (15, 16, 23, 24, 39, 59, *random.Random(1).sample(range(1, 60), 4)):
        values = profile(60)
        values[index] = values[index].replace(old, new)
        assert (read_both_ways(values) is not None) == valid, index


@pytest.mark.parametrize("qualifiers", [("163", "164"), ("163", "163", "164")])
def test_dates_that_a_guide_lets_repeat(qualifiers):
    old = HEADER.replace("2.5", "2.2b").replace("Z48", "7").replace("RFF+Z13:13025'", "")
    old = old.replace("51234567895", "51234567895::89")
    old = old.replace("?+00:303", ":203").replace("LIN+", f"DTM+163:{moment(0)}LIN+")
    text = old + "".join(profile(60, qualifiers)).replace(":KWH", "")
    count = text.count("'") + 1
    text += f"UNT+{count}+1'"
    explained, findings = dispatch.decode_explaining(v2_2b.Mscons, text, DEFAULT_SYNTAX)
    assert not findings
    assert dispatch.decode_fast(v2_2b.Mscons, text, DEFAULT_SYNTAX) == explained


def test_a_series_keeps_the_limit_of_its_list():
    values = profile(1, ()) * 9999
    assert dispatch.decode_fast(v2_5.Mscons, text_of(values), DEFAULT_SYNTAX)
    for excess in (1, 600):
        text = text_of(values + values[:excess])
        assert dispatch.decode_fast(v2_5.Mscons, text, DEFAULT_SYNTAX) is None


def test_the_values_of_a_series_share_no_list():
    (place,) = read_both_ways(profile(100)).liefer_bzw_bezugsort
    (position,) = place.wert_und_erfassungsangaben_zum_objekt.positionsdaten
    assert len({id(v.plausibilisierungshinweis) for v in position.mengen_und_statusangaben}) == 100


def test_a_pattern_judges_alike_before_and_after_it_is_frequent():
    pattern = fast.Pattern(head="RFF+A.:", source=r"([0-9]{1,3})(?::([^:+]{0,2})|)")
    for number in range(400):
        assert pattern.values(f"RFF+A.:{number}") == (str(number), "")
        assert pattern.known[f"RFF+A.:{number}:x"] == (str(number), "x")
        for wrong in ("RFF+AB:1", "RFF+A.:1234", "RFF+A.:1:xyz", "RFF+A.:", "1"):
            assert pattern.match(wrong) is None
            with pytest.raises(fast.Mismatch):
                pattern.known[wrong]
    assert len(pattern.known) < 400


@pytest.mark.parametrize("code", ["999", "KWH"])
def test_a_code_outside_its_list_is_neither_read_nor_written(code):
    assert read_both_ways([f"QTY+{code}:1'"]) is None
    message = read_both_ways(profile(1))
    (position,) = message.liefer_bzw_bezugsort[
        0
    ].wert_und_erfassungsangaben_zum_objekt.positionsdaten
    (value,) = position.mengen_und_statusangaben
    for unknown in (code, lenient_code(type(value.qualifier), code)):
        value.qualifier = "67"
        assert "QTY+67:" in dispatch.encode_fast(message, "1", DEFAULT_SYNTAX)
        value.qualifier = unknown
        assert dispatch.encode_fast(message, "1", DEFAULT_SYNTAX) is None


def test_the_usual_unb_is_read_as_any_other():
    unb = "UNB+UNOC:3+9900123456787:500+4012345678901:14+240202:1250+B234567890123a++TL"
    changed = [
        unb[:at] + new + unb[at + dropped :]
        for at, new, dropped in product(range(len(unb) + 1), ("", *"0a+:?ä "), (0, 1, 99))
    ]
    usual = {raw: found for raw in changed if (found := envelope._usual_unb(raw, DEFAULT_SYNTAX))}
    assert len(usual) > 50
    for raw, found in usual.items():
        assert found == envelope._check("UNB", envelope._UNB, raw, DEFAULT_SYNTAX), raw


def test_masking_agrees_with_the_syntax_on_every_short_text():
    for length in range(6):
        for text in map("".join, product("?+:'a", repeat=length)):
            text = f"A+{text}a'"
            if DEFAULT_SYNTAX.needless_release(text):
                with pytest.raises(fast.Mismatch):
                    fast.mask(text, DEFAULT_SYNTAX)
                continue
            cut = [
                [list(map(fast.get_text, element.split(":"))) for element in segment.split("+")]
                for segment in fast.mask(text, DEFAULT_SYNTAX)[:-1]
            ]
            assert cut == list(map(DEFAULT_SYNTAX.elements, DEFAULT_SYNTAX.segments(text)))


def test_meter_table_takes_every_message_across_its_pauses():
    messages = "".join(text_of(profile(count)) for count in range(1, 41))
    unb = "UNB+UNOC:3+9900123456787:500+4012345678901:14+240202:1250+B1++TL'"
    assert len(edi_energy.meter_table(f"{unb}{messages}UNZ+40+B1'".encode())) == sum(range(41))
    assert gc.isenabled()
