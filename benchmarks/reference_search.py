"""How long the HTML reference takes to answer a key, on the page of the largest version.

miggen docs && python benchmarks/reference_search.py    # needs Chromium on the PATH
"""

import argparse
import shutil
import sys
from pathlib import Path
from statistics import median

from playwright.sync_api import CDPSession, Page, sync_playwright

LIMIT = 100
"""Milliseconds."""
QUERIES = (
    "Marktlokation ID",
    "e",
    "RFF+Z13:55001",
    "vorgangs_identifikation[0].beginn_zum",
    "E_0622 A02",
    "55001 beginn_zum",
)
PAINTED = "new Promise(done => requestAnimationFrame(() => setTimeout(done)))"


def busy(session: CDPSession) -> float:
    """The CPU time of the page's thread so far, in ms: scripts, style, layout and paint."""
    metrics = session.send("Performance.getMetrics")["metrics"]
    return 1000 * float(next(each["value"] for each in metrics if each["name"] == "ThreadTime"))


def type_query(page: Page, address: str, query: str) -> tuple[float, list[float]]:
    """The time to open the page, and that of each key up to the frame that shows its answer."""
    session = page.context.new_cdp_session(page)
    session.send("Performance.enable")
    page.goto(address)
    page.evaluate(PAINTED)
    opening = busy(session)
    page.focus("#search")
    keys = []
    for key in query:
        before = busy(session)
        page.keyboard.type(key)
        page.evaluate(PAINTED)
        keys.append(busy(session) - before)
    if not page.locator(".result").count():
        sys.exit(f"nothing was found for {query}")
    return opening, keys


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, default=Path("reference"))
    largest = max(parser.parse_args().folder.glob("*.html"), key=lambda path: path.stat().st_size)
    chromium = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "chrome"))))
    print(f"{largest.name}, ms of CPU; each query is typed into a page that was just opened")
    print(f"{'query':40}{'opening':>9}{'first key':>11}{'median':>8}{'slowest':>9}")
    slowest = 0.0
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium)
        for query in QUERIES:
            with browser.new_page(offline=True) as page:
                opening, keys = type_query(page, largest.resolve().as_uri(), query)
            print(f"{query:40}{opening:9.0f}{keys[0]:11.0f}{median(keys):8.0f}{max(keys):9.0f}")
            slowest = max(slowest, *keys)
    print(f"The slowest key takes {slowest / LIMIT:.2f} of the {LIMIT} ms allowed.")
    sys.exit(slowest > LIMIT)


if __name__ == "__main__":
    main()
