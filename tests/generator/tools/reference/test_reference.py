"""The files that `miggen docs` writes."""

import re
from functools import cache
from html import unescape

import pytest

from support.command import Project, edition
from support.corpus import ROOT
from support.reference import P55001


@pytest.fixture
def small(tmp_path):
    project = Project(tmp_path)
    project.write("a.pdf", edition())
    project.succeed("extract", "a.pdf")
    return project


def test_the_pages_of_a_small_build_and_a_second_run(small):
    small.succeed("docs", "--package", "own")
    before = small.snapshot()
    assert sorted(path.name for path in (small.root / "reference").rglob("*.html")) == [
        "index.html",
        "wetter-1.0-classes.html",
        "wetter-1.0.html",
    ]
    assert b"from own.wetter.v1_0 import Wetter" in small.contents()["reference/wetter-1.0.html"]
    assert small.succeed("docs", "--package", "own").err.startswith("0 files changed")
    assert small.snapshot() == before


def test_someone_else_s_index_is_not_overwritten(small):
    small.write("site/index.html", b"mine")
    assert small.run("docs", "--out", "site").status == 1
    assert [path.read_bytes() for path in (small.root / "site").iterdir()] == [b"mine"]


def test_a_handbook_without_its_mig_is_named_and_after_with_shipped_gets_pages(small):
    name = "extracted/ahb/contrl_1.0_empfangsbestaetigung.json"
    small.write(name, (ROOT / name).read_bytes())
    assert "CONTRL AHB 1.0 is left out: no MIG CONTRL 2.0b" in small.succeed("docs").err
    small.write("extracted/with-shipped.json", b'{"format": 1}\n')
    assert "left out" not in small.succeed("docs").err
    page = small.root / "reference/contrl-ahb-1-0/case-syntaxfehlermeldung_in_der_nachricht.html"
    # This column lists the code twice.
    assert page.read_text("utf-8").count(' id="nr3-2-1-INVOIC"') == 1


def test_a_use_case_shows_its_changes_since_the_handbook_in_force_before(small):
    for name in ("aperak/2.1i", "aperak/2.2", *(f"ahb/aperak_1.{n}_fehlermeldung" for n in "01")):
        small.write(f"extracted/{name}.json", (ROOT / f"extracted/{name}.json").read_bytes())
    small.succeed("docs")
    old, new = (
        (small.root / f"reference/aperak-ahb-1-{n}/case-fehlermeldung.html").read_text("utf-8")
        for n in "01"
    )
    assert 'id="changes"' not in old
    section = new.partition('<h2 id="changes">')[2]
    assert 'href="../aperak-ahb-1-0/case-fehlermeldung.html"' in section
    text = " ".join(re.sub("<[^>]*>", " ", section).split())
    assert text.startswith("Changes 3 changes, 2 breaking Since APERAK 2.1i, AHB 1.0")
    assert "removed CTA+IC Ansprechpartner: Kann breaking refused" in text


@pytest.mark.parametrize("name", ["wetter-1.1.html", "wetter-1.1-changes.html", P55001])
def test_a_guide_s_text_with_markup_is_escaped(project, name):
    html = (project.root / "reference" / name).read_bytes()
    assert b"&lt;img src=x onerror=alert(1)&gt;&amp;amp;" in html
    assert b"<img" not in html


def test_every_link_leads_to_one_place(project):
    @cache
    def anchors(path):
        found = re.findall(r' id="([^"]*)"', path.read_text("utf-8"))
        assert len(found) == len(set(found)), path
        return {"", *found}

    broken, count = [], 0
    for path in (project.root / "reference").rglob("*.html"):
        for link in set(re.findall(r'<a [^>]*href="([^"]*)"', path.read_text("utf-8"))):
            file, _, anchor = unescape(link).partition("#")
            count += 1
            if not anchor.startswith("q=") and anchor not in anchors(path.parent / (file or path)):
                broken.append((path.name, link))
    assert broken == []
    assert count > 5000
