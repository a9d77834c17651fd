"""UNH picks the module, and nothing is imported before it is needed."""

import subprocess
import sys

import pytest

import edi_energy
from edi_energy.remadv import v2_9
from ediwire.catalog import Catalog, CatalogEntry
from support.message_files import PARTIES, file_of, interchange, message, remadv


def test_only_the_module_in_use_is_imported():
    script = f"""
import sys
before = set(sys.modules)
import edi_energy
print(*sorted(m for m in sys.modules if m.startswith(("edi_energy.", "ediwire."))))
edi_energy.parse({file_of(remadv())!r})
print(*sorted(m for m in sys.modules if m.startswith("edi_energy.")))
heavy = "gzip zlib argparse json zoneinfo tempfile pathlib csv miggen"
heavy += " ediwire.market ediwire._answers ediwire._load_profiles ediwire.ahb"
print(*(set(sys.modules) - before).intersection(heavy.split()))
"""
    result = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert result.stdout.splitlines() == [
        "ediwire.catalog ediwire.findings",
        "edi_energy.remadv edi_energy.remadv.v2_9",
        "",
    ], result.stderr


def test_every_public_name_exists():
    assert [name for name in edi_energy.__all__ if not hasattr(edi_energy, name)] == []
    assert set(edi_energy.__all__) <= set(dir(edi_energy))
    assert not hasattr(edi_energy, "raed")


def utilmd_5_1c(document_type):
    body = f"BGM+{document_type}+D1+9'DTM+137:201410011200:203'{PARTIES}"
    return interchange(message(body, "UTILMD:D:11A:UN:5.1c"))


@pytest.mark.parametrize("expected", [False, True])
def test_tsimsg_is_told_from_other_utilmd_by_its_document_type(expected):
    expect = edi_energy.message_class("TSIMSG", "5.2b") if expected else None
    refusals = {"unknown-version", "unexpected-message"}
    for document_type in ("Z01", "Z02"):
        result = edi_energy.parse(utilmd_5_1c(document_type), expect=expect, strict=False)
        assert not refusals & {finding.code for finding in result.findings}
        assert result.messages[0].message_type == "TSIMSG"
    (other,) = edi_energy.parse(utilmd_5_1c("E01"), expect=expect, strict=False).messages
    assert (type(other), other.message_type) == (edi_energy.Unparsed, "UTILMD")
    (finding,) = other.findings
    assert finding.code in refusals
    assert "UTILMD 5.1c" in finding.text
    assert "Z01, Z02, and BGM has E01" in finding.text


def test_message_class():
    assert edi_energy.message_class("REMADV", "2.9") is v2_9.Remadv
    assert edi_energy.message_class("CONTRL").message_type == "CONTRL"
    with pytest.raises(edi_energy.EdifactError, match=r"no module for REMADV 1\.0, only for 2\.9"):
        edi_energy.message_class("REMADV", "1.0")


def test_versions_sort_by_number():
    versions = ["2.9", "2.9a", "2.9b", "2.10", "3.0"]
    entries = [CatalogEntry("X", v, ("X", "D", "1", "UN", v), "", "") for v in reversed(versions)]
    assert [entry.version for entry in Catalog("mine", entries).versions("X")] == versions


def test_a_package_without_the_module_says_how_to_build_it():
    with pytest.raises(edi_energy.EdifactError, match="miggen build GUIDE --package mine"):
        Catalog("mine", []).newest("CONTRL")
