"""One reference for all tests, opened in headless Chromium, from files, with the network off."""

import json
import shutil

import pytest

from support.command import Project, edition
from support.corpus import ROOT
from support.reference import MARKUP

CHROMIUM = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "chrome"))), None)
MIGS = "aperak/2.2 mscons/2.4b orders/1.3 orders/1.4b utilmd/5.0 utilmd/S2.1 utilmd/S2.2".split()


def handbook_with(name, *keys):
    """The tables that have these use cases, with markup as the wording of [10] (see --prose)."""
    model = json.loads((ROOT / name).read_bytes())
    (part,) = model["parts"]
    part["tables"] = [t for t in part["tables"] if any(c["id"] in keys for c in t["use_cases"])]
    next(each for each in part["conditions"] if each["number"] == 10)["wording"] = MARKUP
    return json.dumps(model).encode()


@pytest.fixture(scope="package")
def project(tmp_path_factory):
    project = Project(tmp_path_factory.mktemp("reference"))
    project.write("in/a.pdf", edition())
    edits = ("Grad Celsius", MARKUP), ("    = Z02 Windgeschwindigkeit\n", "")
    project.write("in/b.pdf", edition(*edits, version="1.1"))
    project.succeed("extract", "in")
    for name in MIGS:
        project.write(f"extracted/{name}.json", (ROOT / f"extracted/{name}.json").read_bytes())
    # Each handbook keeps a table that the other lacks, so that there are new and removed use cases.
    for version, other in (("2.1", "55022"), ("2.2", "55016")):
        name = f"extracted/ahb/utilmd_{version}_55001.json"
        project.write(name, handbook_with(name, "55001", "55002", "55003", other))
    project.succeed("docs")
    return project


@pytest.fixture(scope="module")
def browser():
    """Playwright runs an event loop, which must be gone before other tests start theirs."""
    if CHROMIUM is None:
        pytest.skip("no Chromium on the PATH")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM)


@pytest.fixture
def visit(browser, project):
    page = browser.new_page(offline=True)
    page.clock.set_fixed_time("2026-12-01T12:00:00Z")  # FV2610 is in force.
    faults = []
    for event in ("pageerror", "requestfailed", "dialog"):
        page.on(event, lambda fault: faults.append(fault))

    def visit(name, fragment=""):
        page.goto((project.root / "reference" / name).as_uri() + fragment)
        return page

    yield visit
    page.close()
    assert faults == []
