"""The search of the reference, in a browser."""

import pytest

from support.reference import MARKUP, P55001, in_view, words

FIRST = {
    "RFF+Z13:55001": "RFF+Z13 Prüfidentifikator: 55001 GPKE",
    "STS+7++E01": "STS+7 Transaktionsgrund",
    "CCI+++Z15": "Gruppenzuordnung (nach EnWG): Z15 Haushaltskunde gem. EnWG segment",
    "SG4 dtm+92:202701010500?+00:303'": "DTM+92 Beginn zum segment",
    "NAD+Z09": "Kunde des Lieferanten: Z09 Kunde des LF segment",
    "vorgangs_identifikation[0].beginn_zum": "DTM+92 Beginn zum segment",
    "message.vorgangs_identifikation[12].kunde_des_lieferanten[1].name.titel": "DE3036",
    "Marktlokation ID": "DE3225 ID der Marktlokation element UTILMD S2.2 › LOC+Z16",
    "55001": "55001 Anmeldung verb. MaLo use case",
    "mscons": "MSCONS 2.4b message",
    "pro sekunde": "MTS Meter pro Sekunde code",
    "onerror": MARKUP,
    "Prüfidentifikator 55002": "55002 Bestätigung Anmeldung verb. MaLo use case UTILMD S2.2",
    "PID: 55001": "55001 Anmeldung verb. MaLo use case UTILMD S2.2",
    "55001 FV2604": "55001 Anmeldung verb. MaLo use case UTILMD S2.1",
    "fv2604 DTM+92": "DTM+92 Beginn zum segment UTILMD S2.1",
    "FV2604": "FV2604 Format version",
    "Z29": "code APERAK 2.2 › ERC",
    "E03": "code UTILMD S2.2",
    "Anmeldung": "55001 Anmeldung verb. MaLo use case UTILMD S2.2",
    "UTILMD 5.0": "UTILMD 5.0 message",
    "E_0622": "E_0622 Prüfen, ob Anmeldung direkt ablehnbar tree EBD 4.3",
    "STS+E01++A02:E_0622": "E_0622 A02 Ablehnung",
    "E_0622 A02 FV2604": "answer code EBD 4.2",
    "1-1:1.8.0": "listed code OBIS 2.5b",
    "9991000002082": "9991000002082 Bilanzkreis listed code",
}


def matches(page, query):
    page.fill("#search", query)
    return page.locator(".result").evaluate_all("""all => all.map(
        each => [...each.children].map(part => part.textContent.trim()).join(" "))""")


def test_the_best_match_is_first_and_in_view(visit):
    page = visit("index.html")
    first = {query: matches(page, query)[0] for query in FIRST}
    assert {query: found for query, found in first.items() if FIRST[query] not in found} == {}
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
    for key in ("ArrowDown", "Enter"):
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


def open_first(page, query):
    page.fill("#search", query)
    page.keyboard.press("Enter")
    page.wait_for_selector(":target")
    page.wait_for_load_state()


def test_what_is_in_force_goes_by_the_day(visit):
    page = visit("index.html")
    page.clock.set_fixed_time("2026-09-29T12:00:00Z")
    page.reload()
    assert "use case UTILMD S2.1" in matches(page, "55001")[0]


def test_an_answer_code_leads_to_its_meaning(visit):
    page = visit("index.html")
    open_first(page, "E_0622 A02")
    assert page.url.endswith("ebd-4.3/E_0622.html#code-A02")
    assert "A02 Ablehnung Marktlokation ohne Marktkommunikation" in words(page.locator(":target"))
    assert in_view(page, ":target .tag")


@pytest.mark.parametrize(
    ("name", "query", "key", "target"),
    [
        ("index.html", "vorgaenge[0].beginn_zum", "55001", "DTM+92 Beginn zum Muss"),
        ("index.html", "p55002.Vorgang.beginn_zum", "55002", "DTM+92 Beginn zum Muss"),
        (P55001.replace("55001", "55002"), "vorgaenge[3].beginn_zum", "55002", "DTM+92 Beginn zum"),
        ("index.html", "EnfgGrundlage", "55001", "class EnfgGrundlage"),
    ],
)
def test_a_field_or_class_of_a_use_case_leads_to_its_row(visit, name, query, key, target):
    page = visit(name)
    open_first(page, query)
    assert f"{P55001.replace('55001', key)}#" in page.url
    assert words(page.locator(":target")).startswith(target)


def test_a_segment_with_a_code_brings_that_code_into_view(visit):
    page = visit(P55001)
    open_first(page, "RFF+Z13:55672")
    assert words(page.locator(":target")).startswith("55672 GPKE")
    assert in_view(page, ":target .tag")


@pytest.mark.parametrize("has_focus", [True, False])
def test_escape_gives_back_the_link_and_the_focus(visit, has_focus):
    page = visit(P55001, "#nr20")
    link = page.locator("#nr20-1-2 .tag" if has_focus else "#nr20 .tag")
    if has_focus:
        link.focus()
    address, height = page.url, page.evaluate("scrollY")
    page.keyboard.type("/kunde")
    assert page.evaluate("location.hash") == "#q=kunde"
    page.keyboard.press("Escape")
    assert not page.is_visible("#results")
    assert page.evaluate("[location.href, scrollY]") == [address, height]
    assert link.evaluate("link => link === document.activeElement")
