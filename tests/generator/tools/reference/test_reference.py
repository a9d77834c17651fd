"""`miggen docs`. The pages are opened in headless Chromium, from files, with the network off."""

import shutil

import pytest

from support.command import Project, edition
from support.corpus import ROOT

MARKUP = "<img src=x onerror=alert(1)>&amp;"
CHROMIUM = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "chrome"))), None)


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    project = Project(tmp_path_factory.mktemp("reference"))
    project.write("in/a.pdf", edition())
    edits = ("Grad Celsius", MARKUP), ("    = Z02 Windgeschwindigkeit\n", "")
    project.write("in/b.pdf", edition(*edits, version="1.1"))
    project.succeed("extract", "in")
    project.write("extracted/mscons/2.4b.json", (ROOT / "extracted/mscons/2.4b.json").read_bytes())
    project.succeed("docs")
    return project


@pytest.fixture(scope="module")
def browser():
    if CHROMIUM is None:
        pytest.skip("no Chromium on the PATH")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM)


@pytest.fixture
def visit(browser, project):
    page = browser.new_page(offline=True)
    faults = []
    for event in ("pageerror", "requestfailed", "dialog"):
        page.on(event, lambda fault: faults.append(fault))

    def visit(name, fragment=""):
        page.goto((project.root / "reference" / name).as_uri() + fragment)
        return page

    yield visit
    page.close()
    assert faults == []


def hits(page):
    return [" ".join(text.split()) for text in page.locator(".hit > .row").all_inner_texts()]


def test_the_pages_and_a_second_run(project):
    before = project.snapshot()
    assert sorted(path.name for path in (project.root / "reference").glob("*.html")) == [
        "index.html",
        "mscons-2.4b.html",
        "wetter-1.0.html",
        "wetter-1.1-changes.html",
        "wetter-1.1.html",
    ]
    assert project.succeed("docs").err.startswith("0 files changed")
    assert project.snapshot() == before


@pytest.mark.parametrize("name", ["wetter-1.1.html", "wetter-1.1-changes.html"])
def test_a_label_with_markup_is_escaped(project, name):
    html = project.contents()[f"reference/{name}"]
    assert b"&lt;img src=x onerror=alert(1)&gt;&amp;amp;" in html
    assert b"<img" not in html


def test_someone_else_s_index_is_not_overwritten(project):
    project.write("site/index.html", b"mine")
    assert project.run("docs", "--out", "site").status == 1
    assert [path.read_bytes() for path in (project.root / "site").iterdir()] == [b"mine"]


def test_a_tag_with_its_qualifier_finds_the_attribute(visit):
    page = visit("mscons-2.4b.html")
    page.keyboard.type("DTM+163")
    whole, single = hits(page)
    assert whole.startswith("DTM+163 Beginn Messperiode Übertragungszeitraum D 1× 18, p. ")
    assert single.endswith("[].beginn_messperiode datetime | None")
    assert page.inner_text("#found") == "2 matches"
    assert not page.get_by_text("DTM+164").first.is_visible()


def test_a_code_finds_its_attribute_and_member(visit):
    page = visit("mscons-2.4b.html", "#q=z48")
    assert hits(page) == [
        "Z48 Lastgang Marktlokation, Tranche Dokumentenart.LASTGANG_MARKTLOKATION_TRANCHE"
    ]
    element = page.locator(".element:has(> .hit) > .row")
    assert element.is_visible()
    assert "dokumentenart Dokumentenart" in element.inner_text()


def test_words_and_attributes_are_found_and_clearing_restores_the_tree(visit):
    page = visit("wetter-1.0.html")
    before = page.inner_text("#tree")
    page.fill("#search", "pro sekunde")
    assert hits(page) == ["MTS Meter pro Sekunde Einheit.METER_PRO_SEKUNDE"]
    page.fill("#search", "stationskennung")
    assert hits(page) == ["3225 Stationskennung R an..35 wetterstation[].stationskennung str"]
    page.fill("#search", "nirgends")
    assert (page.inner_text("#found"), page.inner_text("#tree").strip()) == ("No matches", "")
    page.fill("#search", "")
    assert page.inner_text("#tree") == before


def test_the_tree_folds(visit):
    page = visit("wetter-1.1.html")
    label = page.get_by_text(MARKUP)
    assert not label.is_visible()
    page.click("#expand")
    assert label.is_visible()
    page.locator("summary", has_text="SG6 Messung").click()
    assert not label.is_visible()


def test_the_index_leads_to_the_changes(visit):
    page = visit("index.html")
    page.click("text=since 1.0")
    assert page.inner_text("h1") == "WETTER 1.0 → 1.1 3 changes, 1 breaking"
    assert "Messgroesse.WINDGESCHWINDIGKEIT" in page.inner_text("td:has(.breaking)")
