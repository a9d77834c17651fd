"""Wordings that are put together from the grammar's parts; most stand in no handbook."""

import pytest

from ediwire.ahb._plain.conditions.evaluate import Evaluator
from ediwire.ahb._plain.conditions.in_english import describe
from ediwire.ahb.facts import Facts
from miggen.ahb.binding.conditions import without_its_key
from miggen.ahb.conditions.compiler import compile_condition
from support.condition_cases import PRICAT, STROM, UTILMD, guide, rule, tree, truths

T, F, UNKNOWN = True, False, None


@pytest.mark.parametrize(
    ("wording", "expected"),
    [
        ("Wenn LIN DE7140 in der letzten Stelle eine 2 enthält", "last character of DE7140 is 2"),
        ("Wenn LIN DE7140 an vierter Stelle > 3 ist", "fourth character of DE7140 is more than 3"),
        ('Wenn der Teil vor dem "-" in LIN DE7140 von 17 abweicht', "hyphen of DE7140 is not 17"),
        ("Der Wert muss im Format n1-n2 sein", "the value has the form n1-n2"),
        ("Wenn BGM+Z32 vorhanden, muss der Wert 13 Stellen sein", ", the value has 13 characters"),
        ("Wenn BGM+Z32 vorhanden, ist der Code Z01 anzugeben", ", the value is Z01"),
        (
            "Wenn BGM+Z32 vorhanden, muss der Zeitpunkt ≥ dem Wert im DE2380 des DTM+137 sein",
            ", the value is at or after DE2380 of DTM+137",
        ),
    ],
)
def test_a_part_of_a_value_and_a_demand_go_with_any_test(wording, expected):
    assert describe(rule(PRICAT, wording)).endswith(expected)


@pytest.mark.parametrize(
    "wording",
    [
        "Wenn LIN DE7140 in der letzten Stelle vorhanden",
        "Wenn LIN DE7140 in den letzten Stellen 01 enthält",
        "Der Code Z01 ist möglich",
        "Wenn BGM+Z32 vorhanden, muss der Wert in DTM+137 ≥ 01.01.2024 sein",
        "Wenn ein weiteres LIN vorhanden ist, in dem DE7140 größer ist als DE7140",
        "Wenn ein weiteres LIN vorhanden ist, in dem DE7140 größer ist als DE7140 der SG17",
    ],
)
def test_parts_that_do_not_add_up(wording):
    assert compile_condition(1, wording).rule is None


def positions(*articles):
    return " ".join(f"*LIN+{n}++{article}:Z09" for n, article in enumerate(articles, 1))


@pytest.mark.parametrize(
    ("likeness", "expected"),
    [
        ("größer ist als", [T, T, F, F]),
        ("kleiner ist als", [F, T, T, F]),
        ("um eins größer ist als", [T, F, F, F]),
        ("um eins kleiner ist als", [F, T, F, F]),
    ],
)
def test_another_position_of_the_same_article(likeness, expected):
    wording = (
        'Wenn ein weiteres LIN vorhanden ist, in dem der Teil vor dem "-" des DE7140 mit dem des'
        f' LIN dieser SG36 identisch ist und in dem die Zahl nach dem "-" {likeness} in dieser SG36'
    )
    assert truths(PRICAT, wording, positions("7-01", "7-02", "7-04", "8-03")) == expected


def test_a_position_that_differs_in_one_part_only():
    wording = (
        "Wenn eine weitere SG36 vorhanden ist, bei der sich LIN DE7140 dieser SG36 nur in der"
        ' Ziffer nach dem letzten "-" unterscheidet und die Ziffer dort größer ist als in'
        " dieser SG36"
    )
    assert truths(PRICAT, wording, positions("1-08-1", "1-08-2", "1-09-1")) == [T, F, F]


@pytest.mark.parametrize(("start", "expected"), [("100", T), ("100.0", T), ("101", F)])
def test_a_zone_starts_where_another_of_its_article_ends(start, expected):
    wording = (
        "Wenn in dieser SG36 die letzte Ziffer von LIN DE7140 > 1 ist, muss es eine SG36 geben, bei"
        " der sich LIN DE7140 von dem in dieser SG36 nur in der letzten Ziffer unterscheidet und in"
        " der RNG DE6152 mit dem Wert dieses DE6162 übereinstimmt"
    )
    zone = "LIN+1++{}:Z09 PRI+CAL:1 *RNG+10+KWH:{}".format
    body = f"{zone('1-08-1', '0:100')} {zone('1-08-2', start)} {zone('1-09-1', '0:101')}"
    assert truths(PRICAT, wording, body, position=(2, 2)) == [T, expected, T]


@pytest.mark.parametrize(
    ("body", "expected"),
    [("LOC+Z15+1", T), ("LOC+Z15+1 SEQ+Z24", F), ("SEQ+Z24", F), ("", UNKNOWN)],
)
def test_a_case_for_an_id(body, expected):
    wording = "Für die ID im SG5 LOC+Z15 DE3225, wenn SG8 SEQ+Z24 nicht vorhanden"
    assert truths(STROM, wording, f"*IDE+24+1 {body}") == [expected]


def test_all_codes_of_a_list_but_one():
    wording = "Bis auf den Code A30 sind alle Codes aus EBD E_0624 erlaubt"
    body = "IDE+24+1 *STS+E01++A30:E_0624 *STS+E01++A31:E_0624"
    assert truths(STROM, wording, body, position=(3, 1)) == [F, UNKNOWN]


@pytest.mark.parametrize(
    ("bound", "expected"),
    [("muss mindestens", [F, UNKNOWN, UNKNOWN]), ("darf maximal", [T, T, UNKNOWN])],
)
def test_ten_working_days_are_at_least_ten_days(bound, expected):
    """The message is of 10 March."""
    wording = f"Wert {bound} 10 WT nach Wert aus DTM+137 DE2380 liegen"
    body = " ".join(f"IDE+24+1 *DTM+92:202403{day}2300?+00:303" for day in (18, 19, 20))
    assert truths(STROM, wording, body, position=(1, 2)) == expected
    assert compile_condition(1, wording).state == "outside"


@pytest.mark.parametrize(("year", "expected"), [("2025", T), ("2024", UNKNOWN), ("2023", UNKNOWN)])
def test_a_date_from_two_segments_is_late_enough_in_a_later_year(year, expected):
    wording = "Sich ergebendes Datum aus DTM+Z21 und DTM+Z09 muss >= DTM+92 (Beginn zum) sein"
    body = f"IDE+24+1 DTM+92:202406010400?+00:303 RFF+Z13:44002 RFF+Z18:1 *DTM+Z09:{year}:602"
    assert truths(UTILMD, wording, body, position=(1, 2)) == [expected]
    assert compile_condition(1, wording).state == "uncompiled"


def test_what_a_group_holds():
    body = "IDE+24+1 *SEQ+Z15 *SEQ+Z15 RFF+Z20:1 *SEQ+Z15 CCI+Z19++1"
    assert truths(STROM, "Wenn ein Segment innerhalb der SG vorhanden", body) == [F, T, F]
    assert truths(STROM, "Wenn eine untergeordnete SG vorhanden", body) == [F, F, T]


@pytest.mark.parametrize(("tranche", "expected"), [("", T), ("SEQ+Z15", UNKNOWN)])
def test_a_key_that_the_mig_lacks_matters_only_if_there_is_something_to_join(tranche, expected):
    wording = "Wenn kein SG8 SEQ+Z15 auf die gleiche ID mit dem RFF+Z18 referenziert wie dieses SG8"
    loose = without_its_key(compile_condition(1, wording).rule, guide(STROM))
    root, (own,) = tree(STROM, f"IDE+24+1 *SEQ+Z01 RFF+Z18:1 {tranche}")
    assert Evaluator(root, Facts()).truth(loose, own.parent) is expected
