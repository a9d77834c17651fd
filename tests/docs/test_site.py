"""The site's API reference shows every exported name with its parameters."""

import inspect
import subprocess
import sys

import pytest
from lxml import html

import edi_energy
from edi_energy.fv2610 import p55012
from support.corpus import ROOT

pytestmark = pytest.mark.xdist_group("site")


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    pytest.importorskip("mkdocs")
    folder = tmp_path_factory.mktemp("site")
    command = [sys.executable, "-m", "mkdocs", "build", "--strict", "--site-dir", folder]
    result = subprocess.run(command, cwd=ROOT, capture_output=True, encoding="utf-8")
    assert result.returncode == 0, result.stderr
    return folder


def entries(page):
    """For each name on a page, the words in its signature."""
    found = {}
    for heading in html.parse(page).xpath("//h3[contains(@class, 'doc-heading')]"):
        words = heading.xpath("following-sibling::div[contains(@class, 'doc-signature')]//text()")
        found[heading.get("id").rpartition(".")[2]] = {word.strip() for word in words}
    return found


def parameters(value):
    """Those that a user passes. An enum's members are looked up, and nobody constructs them."""
    if inspect.isclass(value):
        value = value.__init__
        if not inspect.isfunction(value) or value.__module__ == "enum":
            return set()
    names = inspect.signature(value).parameters if callable(value) else ()
    return {name for name in names if name != "self" and not name.startswith("_")}


@pytest.mark.parametrize(
    ("page", "module"), [("api.html", edi_energy), ("use-case-module.html", p55012)]
)
def test_every_export_stands_with_its_parameters(site, page, module):
    shown = entries(site / "reference" / page)
    assert set(shown) == set(module.__all__)
    missing = {name: parameters(getattr(module, name)) - shown[name] for name in shown}
    assert {name: lacking for name, lacking in missing.items() if lacking} == {}


def test_no_page_loads_anything_from_another_host(site):
    loaded = "//@src | //link[@rel != 'canonical']/@href"
    addresses = {each for page in site.rglob("*.html") for each in html.parse(page).xpath(loaded)}
    assert addresses and not [each for each in addresses if "//" in each]


def test_a_file_outside_the_manual_becomes_a_page(site):
    assert "project/changelog.html" in html.parse(site / "index.html").xpath("//article//@href")
    assert "empty_inbox" in (site / "project/examples/inbox.py.html").read_text("utf-8")
