"""Each DOCX handbook against the PDF that LibreOffice renders from it.

Rendering UTILMD Strom takes many minutes. MIGGEN_RENDERED may name a folder that keeps the PDFs.
"""

import os
import re
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest
from msgspec.structs import replace

from miggen.ahb import store
from miggen.ahb.extract import extract_handbook
from support.corpus import CORPUS, needs_corpus
from support.nested_handbooks import LAYOUTS, as_nested, made_up, without_pages


def has_calibri():
    """Or Carlito, which has its widths. In a wider font, the tables' text leaves its columns."""
    if not shutil.which("fc-match"):
        return False
    return (
        subprocess.check_output(["fc-match", "Calibri"])
        .lower()
        .startswith((b"calibri", b"carlito"))
    )


pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(not shutil.which("soffice"), reason="needs LibreOffice"),
    pytest.mark.skipif(not has_calibri(), reason="needs the font Calibri or Carlito"),
]

EXTRACT = """
import resource, sys, time
from pathlib import Path
from miggen.ahb import store
from miggen.ahb.extract import extract_handbook

handbook = extract_handbook(Path(sys.argv[1]), prose=True).handbook
Path(sys.argv[2]).write_bytes(store.dump(handbook))
assert not resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss, "a second process took part"
peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
print(peak * (1 if sys.platform == "darwin" else 1024), time.process_time())
"""


def on_wide_paper(docx, copy):
    """LibreOffice 7.4 sets two landscape tables upright, and leaves out what is off the page."""
    with zipfile.ZipFile(docx) as source, zipfile.ZipFile(copy, "w") as target:
        for name in source.namelist():
            target.writestr(
                name, source.read(name).replace(b'pgSz w:w="11906"', b'pgSz w:w="16838"')
            )
    return copy


def rendered(docx, scratch):
    pdf = Path(os.environ.get("MIGGEN_RENDERED", scratch)) / f"{docx.stem}.pdf"
    if not pdf.exists():
        if "Strom" in docx.name:
            docx = on_wide_paper(docx, scratch / docx.name)
        profile = f"-env:UserInstallation={(scratch / 'profile').as_uri()}"
        command = ["soffice", profile, "--headless", "--convert-to", "pdf", str(docx)]
        subprocess.run(command, cwd=pdf.parent, check=True, capture_output=True)
    return pdf


def facts(handbook):
    """Without pages, hyphens and the spelling of names, which depend on where lines break."""
    return [
        (
            (part.message_type, part.mig_version),
            [[case.id for case in table.use_cases] for table in part.tables],
            [replace(row, page=None, name="") for table in part.tables for row in table.rows],
            [
                (each.number, re.sub("[ -]", "", each.wording), each.meaning)
                for each in part.conditions
            ],
            [(each.name, each.expression) for each in part.packages],
        )
        for part in handbook.parts
    ]


@needs_corpus
@pytest.mark.parametrize("docx", sorted(CORPUS.glob("guides/ahb/*.docx")), ids=lambda p: p.stem)
def test_rendered_pages_give_the_model_of_the_docx_in_under_500_mb(docx, tmp_path):
    model = tmp_path / "model.json"
    command = [sys.executable, "-c", EXTRACT, str(rendered(docx, tmp_path)), str(model)]
    peak, seconds = map(float, subprocess.check_output(command).split())
    print(f"{docx.stem}: {peak / 10**6:.0f} MB, {seconds:.0f} CPU seconds")
    assert facts(store.load(model)) == facts(extract_handbook(docx, prose=True).handbook)
    assert peak < 500 * 10**6


@needs_corpus
@pytest.mark.parametrize("docx", sorted(CORPUS.glob("guides/nested/*.docx")), ids=lambda p: p.stem)
def test_pdf_of_an_imitation_of_the_nested_layout_gives_the_original(docx, tmp_path):
    copy = shutil.copyfile(docx, tmp_path / f"nested_{docx.name}")
    found = extract_handbook(rendered(copy, tmp_path), prose=True).handbook
    original = extract_handbook(CORPUS / "guides/ahb" / docx.name, prose=True).handbook
    assert without_pages(found) == without_pages(original)


@pytest.mark.parametrize("name", ["centred", "flush left", "wide space", "plain codes"])
def test_pdf_of_a_made_up_handbook_in_the_nested_layout(name, tmp_path):
    original = made_up(tmp_path)
    docx = tmp_path / f"made up {name}.docx"
    docx.write_bytes(as_nested(original, LAYOUTS[name]))
    found = extract_handbook(rendered(docx, tmp_path), prose=True).handbook
    assert facts(found) == facts(original)
