"""Brackets, joins between groups and kinds of OBIS code, from the wording to messages."""

import pytest

from miggen.ahb.binding.conditions import Misfit, bind_rule
from miggen.ahb.conditions.compiler import compile_condition
from support.condition_cases import PRICAT, STROM, guide, truths

T, F, UNKNOWN = True, False, None
BUNDLE = "SG8 (Referenz auf die Lokationsbündelstruktur)"


@pytest.mark.parametrize(
    ("groups", "expected"),
    [
        ("SEQ+Z78+1 SEQ+Z58+1 SEQ+Z58+1", F),
        ("SEQ+Z78+1 SEQ+Z78+1", T),
        ("SEQ+ZC7+1 SEQ+Z58+1", F),
        ("SEQ+ZC7+1 SEQ+ZC8+1", UNKNOWN),
    ],
)
def test_a_bracket_names_the_group_that_is_counted(groups, expected):
    wording = f"Wenn mehr als ein {BUNDLE} vorhanden"
    assert truths(STROM, wording, f"*IDE+24+1 {groups}") == [expected]


@pytest.mark.parametrize(
    "wording",
    [
        "Wenn mehr als ein SG8 (Daten des Mondes) vorhanden",
        "Wenn in demselben Segment das DE1153 mit dem Code Z34 nachgelagerte Tranche vorhanden",
    ],
)
def test_a_name_that_the_mig_lacks_is_refused(wording):
    with pytest.raises(Misfit, match="call"):
        bind_rule(compile_condition(1, wording).rule, guide(STROM))


@pytest.mark.parametrize(
    "wording",
    [
        "Wenn SG4 DTM+92 (Beginn, nur Neuanlagen) vorhanden",
        "Wenn SG4 DTM+92 (ab 2025) vorhanden",
        "Wenn SG4 DTM+92 vorhanden (Neuanlage)",
        "Wenn SG8 SEQ+Z01 (mit RFF+Z18 und CCI+Z19) vorhanden",
        "Wenn SG4 DTM+92 (Beginn vorhanden",
        "Wenn SG4 DTM+92 Beginn) vorhanden",
        "Wenn SG4 DTM+92 vorhanden mit",
        "Wenn SG4 DTM+92 vorhanden ist, das",
        "Wenn SG4 STS+7++E01/",
        "Wenn in derselben SG27 LIN die Artikelnummer vorhanden ist",
        "Der Wert muss ≤ dem vorigen Wert im DTM+137 sein",
        "Der Wert muss ≤ der Summe aus MOA+9 sein",
        "Wert muss identisch mit DTM+92 der Anfrage sein",
        "Wenn im SG8 SEQ+Z03 mit derselben Qualität im DE1229 das RFF+Z14 vorhanden",
    ],
)
def test_no_word_that_matters_is_dropped(wording):
    assert compile_condition(1, wording).rule is None


@pytest.mark.parametrize(
    ("clean", "printed"),
    [
        ("Wenn SG4 STS+7++E01 vorhanden", "Wenn SG4 STS+7++E01 vorliegt"),
        ("Wenn SG4 DTM+92 nicht vorhanden", "Wenn SG4 DTM+92 fehlt"),
        ("Wenn STS+7+++ZW4 vorhanden", "Wenn STS+7++XXX+ZW4 vorhanden"),
        ("Wenn CAV+GAT/SOT/WNT vorhanden", "Wenn CAV+GAT/SO T/WNT vorhanden"),
        ("Wenn CCI+E03 CAV+E06 vorhanden", "Wenn CCI E03 (Ebene) CAV E06 vorhanden"),
        (
            "Wenn DTM+Z01 DE2380 an vierter Stelle M/Q/J",
            "Wenn DTM+Z01 DE2380 an vierter Stelle M, Q oder J",
        ),
    ],
)
def test_other_ways_to_say_it(clean, printed):
    assert compile_condition(1, clean).state == "compiled"
    assert compile_condition(1, printed) == compile_condition(1, clean)


@pytest.mark.parametrize(("verb", "expected"), [("", [T, F, F]), ("nicht", [F, T, UNKNOWN])])
def test_the_group_of_the_same_period(verb, expected):
    wording = (
        "Wenn im SG8 SEQ+Z01 mit identischer Zeitraum-ID im DE1050 wie in dieser SG8, "
        f"das SG10 CCI+++ZA6 {verb} vorhanden"
    )
    body = "IDE+24+1 SEQ+Z01+1 CCI+++ZA6 SEQ+Z01+2 CCI+++ZC0 " + " ".join(
        f"*SEQ+Z02+{period} PIA+5+1-1?:1.9.0:SRW" for period in (1, 2, 3)
    )
    assert truths(STROM, wording, body) == expected


def test_a_key_in_another_element():
    wording = (
        "Wenn SG8 SEQ+Z78 mit derselben Zeitraum-ID im DE1050 "
        "wie im DE3224 dieses Segments vorhanden"
    )
    body = "IDE+24+1 *LOC+Z16+51234567895:::1 *LOC+Z16+51234567895:::2 SEQ+Z78+2"
    assert truths(STROM, wording, body) == [F, T]


def test_a_value_that_recurs_in_another_group():
    wording = (
        "Wenn der Objektcode im RFF+Z33 im DE1154 derselben SG8 SEQ+Z58/ZC9 in einem weiteren "
        "SG8 SEQ+Z58/ZC9 mit derselben Zeitraum-ID sowie mit identischem Code im DE1229 vorhanden"
    )
    groups = [("Z58+1", "A"), ("Z58+1", "A"), ("Z58+2", "A"), ("ZC9+1", "A"), ("Z58+1", "B")]
    body = "IDE+24+1 " + " ".join(f"*SEQ+{seq} RFF+Z18:M RFF+Z33:{code}" for seq, code in groups)
    assert truths(STROM, wording, body) == [T, T, F, F, F]


def test_the_start_of_the_period_that_a_group_refers_to():
    wording = (
        "Wenn die Zeitraum-ID im DE1050 dieser SG8 SEQ mit der Zeitraum-ID einer SG6 RFF+Z49 "
        "identisch ist und in deren SG das SG6 DTM+Z25 im DE2380 ≥ 1.1.2023 ist"
    )
    body = (
        "IDE+24+1 RFF+Z49::1 DTM+Z25:202112312300?+00:303 RFF+Z49::2 DTM+Z25:202312312300?+00:303 "
        "*SEQ+Z01+1 *SEQ+Z01+2"
    )
    assert truths(STROM, wording, body) == [F, T]


def test_the_device_with_this_number():
    wording = (
        "Wenn im SG8 SEQ+Z03 für die in diesem RFF DE1154 genannte Gerätenummer "
        "das RFF+Z14 nicht vorhanden"
    )
    body = (
        "IDE+24+1 SEQ+Z03 RFF+Z14:G CCI+++E13 CAV+Z30:::A SEQ+Z03 CCI+++E13 CAV+Z30:::B "
        "SEQ+Z20 *RFF+MG:A SEQ+Z20 *RFF+MG:B SEQ+Z20 *RFF+MG:C"
    )
    assert truths(STROM, wording, body, (1, 2)) == [F, T, UNKNOWN]


def test_periods_are_numbered_among_those_named():
    wording = (
        "Es ist der Wert einzutragen, der sich aus der Wiederholungshäufigkeit "
        "des SG6 RFF+Z47/Z54 ergibt"
    )
    body = "IDE+24+1 RFF+Z48::1 RFF+Z48::2 *RFF+Z47::1 *RFF+Z54::2 *RFF+Z47::7"
    assert truths(STROM, wording, body, (1, 3)) == [T, T, F]


def test_a_period_of_another_kind_has_no_smaller_id():
    wording = (
        "Wenn im selben SG6 RFF+Z47/Z54 im DE1156 eine Zeitraum ID genannt ist, "
        "die kleiner ist als in einem anderen SG6 RFF+Z47/Z54 DE1156"
    )
    assert truths(STROM, wording, "IDE+24+1 *RFF+Z48::1 *RFF+Z47::1 *RFF+Z47::2") == [F, T, F]


def test_alternatives_of_code_and_list():
    wording = "Wenn SG4 STS+E01++A04:E_0017 bzw. A03:E_0052 nicht vorhanden"
    body = "*IDE+24+1 STS+E01++A03:E_0052 *IDE+24+2 STS+E01++A03:E_0017"
    assert truths(STROM, wording, body) == [F, T]


@pytest.mark.parametrize(
    ("kind", "expected"),
    [
        ("für Wirkarbeit und kumuliert", [T, F, F, F]),
        ("für Wirkarbeit und 1/4 Stunde", [F, T, F, F]),
        ("für Wirkarbeit und höchste 1/4 Stunde im Monat", [F, F, T, F]),
        ("für Blindarbeit", [F, F, F, T]),
        ('der Werteart "Zählerstand"', [F, F, F, T]),
        ("für Energiemenge", [T, UNKNOWN, F, F]),
    ],
)
def test_kinds_of_obis_code(kind, expected):
    wording = f"Wenn in derselben SG8 eine OBIS-Kennzahl {kind} im PIA+5 vorhanden"
    codes = ("1.9.0", "2.29.0", "1.6.0", "3.8.1")
    body = "IDE+24+1 " + " ".join(f"*SEQ+Z02 PIA+5+1-1?:{code}:SRW" for code in codes)
    assert truths(STROM, wording, body) == expected


def test_the_message_decides_its_part_of_a_mixed_condition():
    body = "*IDE+24+1 STS+7++E01 *IDE+24+2 STS+7++E03"
    wording = "Wenn SG4 STS+7++E01 vorhanden und der Termin bekannt ist"
    assert truths(STROM, wording, body) == [UNKNOWN, F]
    assert compile_condition(1, wording + " oder wird").rule is None


@pytest.mark.parametrize(
    ("wording", "expected"),
    [
        (
            'Wenn in dieser SG36 der Teil des Codes in LIN DE7140 nach dem "-" von "01" abweicht',
            [F, T],
        ),
        (
            'Wenn in dieser SG36 LIN DE7140 die letzten beiden Stellen mit dem Wert "01" vorhanden',
            [T, F],
        ),
    ],
)
def test_the_end_of_an_article_id(wording, expected):
    body = "*LIN+1++9991000003030-01:Z09 *LIN+2++9991000003030-02:Z09"
    assert truths(PRICAT, wording, body) == expected


def test_the_first_of_a_month():
    body = "IDE+24+1 *DTM+92:202406302200?+00:303 IDE+24+2 *DTM+92:202407010000?+00:303"
    wording = "Es ist ein Monatserster 0 Uhr (gem. deutscher Zeit) anzugeben"
    assert truths(STROM, wording, body, (1, 2)) == [T, F]


@pytest.mark.parametrize(
    ("wording", "source"),
    [
        (
            "Code aus Kapitel 2.1 der Codeliste der Konfigurationen",
            "BDEW's Codeliste der Konfigurationen, chapter 2.1",
        ),
        (
            "Alle Codes aus EBD E_0624 sind erlaubt",
            "the cluster of the code in the decision tree E_0624",
        ),
        ("Wenn in Ursprungsrechnung vorhanden", "the original invoice"),
        ("Nummer aus BGM DE1004 der UTILTS", "the earlier UTILTS"),
        ("Wenn der Kunde umzieht", ""),
    ],
)
def test_an_open_condition_names_its_source(wording, source):
    assert compile_condition(1, wording).source == source
