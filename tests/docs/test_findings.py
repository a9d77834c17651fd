"""The table of finding codes has every code of the runtime, and the docs are made from it."""

import re
import runpy

from ediwire._answers.finding_codes import FINDING_CODES, SECTIONS
from support.corpus import ROOT

RUNTIME = ROOT / "runtime" / "ediwire"
# Strings in the runtime that have the shape of a code.
ID_KINDS = {f"{kind}-id" for kind in ("device", "malo", "melo", "mp", "nelo", "sr", "tr")}
NO_CODES = {"date-time", "edi-energy", *ID_KINDS}
# Those in the AHB check also name tests on values, so only these count there.
OF_AHB = re.compile("ahb-.*|no-ahb|.*-use-case|outer-space")


def codes_in(path):
    source = path.read_text(encoding="utf-8")
    found = re.findall(r'"([a-z]{2,}(?:-[a-z]+)+)"|code="([a-z-]+)"', source)
    in_ahb = path.relative_to(RUNTIME).parts[0] == "ahb"
    codes = {named or bare for bare, named in found if named or not in_ahb or OF_AHB.match(bare)}
    return codes - NO_CODES


def test_every_code_is_listed_once_and_none_is_stale():
    paths = [path for path in RUNTIME.rglob("*.py") if path.name != "finding_codes.py"]
    assert set(FINDING_CODES) == set().union(*map(codes_in, paths))
    assert len(FINDING_CODES) == sum(map(len, SECTIONS.values()))


def test_the_page_is_up_to_date():
    script = runpy.run_path(str(ROOT / "scripts" / "finding_codes.py"))
    page = script["PAGE"].read_text(encoding="utf-8")
    assert page == script["page"](), "run `python scripts/finding_codes.py`"
