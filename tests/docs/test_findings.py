"""docs/findings.md lists every finding code of the runtime, with its CONTRL code."""

import re

from ediwire.market.contrl import ERROR_CODES
from support.corpus import ROOT

RUNTIME = ROOT / "runtime" / "ediwire"
# Strings in the runtime that have the shape of a code.
ID_KINDS = {f"{kind}-id" for kind in ("device", "malo", "melo", "mp", "nelo", "sr", "tr")}
NO_CODES = {"date-time", "edi-energy", *ID_KINDS}
OF_AHB = "ahb-|no-ahb|no-use-case"


def listed():
    page = (ROOT / "docs" / "findings.md").read_text(encoding="utf-8")
    return dict(re.findall(r"^\| `([a-z-]+)` \| ?(\d*) \|", page, re.M))


def codes_in(paths):
    source = "".join(path.read_text(encoding="utf-8") for path in paths)
    found = re.findall(r'"([a-z]{2,}(?:-[a-z]+)+)"|code="([a-z]+)"', source)
    return {hyphenated or plain for hyphenated, plain in found} - NO_CODES


def test_every_code_is_listed_and_none_is_stale():
    paths = [p for p in RUNTIME.rglob("*.py") if p.relative_to(RUNTIME).parts[0] != "ahb"]
    assert set(listed()) == {code for code in codes_in(paths) if not re.match(OF_AHB, code)}


def test_the_contrl_codes_are_those_in_use():
    assert {code: number for code, number in listed().items() if number} == ERROR_CODES
