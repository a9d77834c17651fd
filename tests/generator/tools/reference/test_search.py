"""The search of the reference, in a browser."""

import pytest

from support.reference import MARKUP, P55001, in_view, words

FIRST = {
    "RFF+Z13:55001": "RFF+Z13 Prüfidentifikator segment UTILMD S2.2",
    "STS+7++E01": "STS+7 Transaktionsgrund",
    "CCI+++Z15": "Gruppenzuordnung (nach EnWG) segment",
    "SG4 dtm+92:202701010500?+00:303'": "DTM+92 Beginn zum segment",
    "NAD+Z09": "Kunde des Lieferanten segment",
    "vorgangs_identifikation[0].beginn_zum": "DTM+92 Beginn zum segment",
    "message.vorgangs_identifikation[12].kunde_des_lieferanten[1].name.titel": "DE3036",
    "Marktlokation ID": "DE3225 ID der Marktlokation element UTILMD S2.2 › LOC+Z16",
    "55001": "55001 Anmeldung verb. MaLo use case",
    "mscons": "MSCONS 2.4b message",
    "pro sekunde": "MTS Meter pro Sekunde code",
    "onerror": MARKUP,
}


def matches(page, query):
    page.fill("#search", query)
    return page.locator(".result").evaluate_all("""all => all.map(
        each => [...each.children].map(part => part.textContent.trim()).join(" "))""")


def test_the_best_match_is_first_and_in_view(visit):
    page = visit("index.html")
    for query, expected in FIRST.items():
        assert expected in matches(page, query)[0], query
        assert in_view(page, ".result .title")


def test_a_value_in_the_wrong_place_is_no_match(visit):
    page = visit("index.html")
    for query in ("CCI+Z15", "STS+7+E01", "RFF+Z13:55999", "RFF+Z13+55001", "nirgendwo", "++"):
        assert (matches(page, query), page.inner_text("#found")) == ([], "No matches"), query


def test_a_whole_qualifier_hides_those_that_only_begin_so(visit):
    page = visit("index.html")
    assert {each.split()[0] for each in matches(page, "DTM+9")} == {"DTM+9"}
    assert {"DTM+163", "DTM+164"} <= {each.split()[0] for each in matches(page, "DTM+16")}


def test_umlauts_may_be_spelled_in_any_way(visit):
    page = visit("index.html")
    found = matches(page, "Zählzeit")
    assert "Zählzeit" in found[0]
    assert matches(page, "zaehlzeit") == matches(page, "ZAHLZEIT") == found


def test_the_keyboard_picks_a_match_on_the_page_at_hand(visit):
    page = visit("mscons-2.4b.html")
    page.keyboard.type("/DTM+163")
    page.keyboard.press("Escape")
    assert not page.is_visible("#results")
    for key in ("ArrowDown", "ArrowDown", "Enter"):
        page.keyboard.press(key)
    page.wait_for_selector(":target[open]")
    assert words(page.locator(":target > summary")).endswith(".beginn_messperiode datetime | None")
    assert in_view(page, ":target > summary")
    assert not page.is_visible("#results")


@pytest.mark.parametrize(
    ("name", "query", "target"),
    [
        ("mscons-2.4b.html", "z48", "Z48 Lastgang Marktlokation, Tranche"),
        (P55001, "DTM+92", "DTM+92 Beginn zum Muss"),
    ],
)
def test_a_link_to_a_search_finds_the_row_of_its_own_page(visit, name, query, target):
    page = visit(name, f"#q={query}")
    page.locator(".result").first.click()
    assert words(page.locator(":target")).startswith(target)
    assert f"{name}#nr" in page.url
