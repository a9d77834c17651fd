"""BDEW's own PDF, DOCX and XML guides, against oracles that others made and against each other."""

import csv
import difflib
import functools
import re
import shutil
import subprocess

import pytest
from fundamend import MigReader
from fundamend.models.messageimplementationguide import DataElementGroup, SegmentGroup

from miggen.base.jsonfile import compact_json
from miggen.documents.identify import identify
from miggen.errors import NoGuideError
from miggen.mig import store
from miggen.mig.extract import extract
from miggen.mig.model import Group
from miggen.mig.read.pdf import read_pdf
from miggen.mig.read.text.mend import knowledge
from miggen.tools import learn_knowledge
from support.corpus import CORPUS, ROOT, needs_corpus
from support.guide_files import segment

pytestmark = needs_corpus

MIGS = CORPUS / "guides" / "mig"
PDFS, DOCXS, XMLS = (
    sorted(path.name for path in MIGS.glob(f"*.{suffix}")) for suffix in ("pdf", "docx", "xml")
)
ALL = PDFS + DOCXS + XMLS

# The guides' own mistakes, by Nr. Every other example fits, and nothing else is reported.
WARNINGS = {
    "UTILMD_G1.0a.pdf": [(3, "no code 'X.Yz'")] * 3 + [(22, "(it fits Nr 23)")] * 2,
    "REQOTE_1.3.docx": [(36, "DE7143 has no code 'Z11'")],
    # The file closes the first SG2 too late; the levels are right.
    "UTILTS_1.1c.xml": [(7, "in SG2/SG2 by its layout"), (8, "in SG2/SG5 by its layout")],
}

# The oracles of these two were read from other editions.
OTHER_EDITIONS = {
    "UTILMD_G1.0a.pdf": [
        "- 0430 RFF C D 9 9 3 Referenz auf die ID einer Messlokation",
        "+ 0430 RFF C R 9 9 3 Referenz auf die ID einer Messlokation",
        "- 0430 RFF C D 9 1 3 Referenz auf die Gerätenummer",
        "+ 0430 RFF C R 9 1 3 Referenz auf die Gerätenummer",
    ],
    "ORDERS_1.3.docx": [
        "- 1100 SG29 C D 200000 1 1 Erforderliches Modul der Netzentgelte",
        "- 1110 LIN M M 1 1 1 Erforderliches Modul der Netzentgelte",
        "- 1280 SG30 C R 999 2 2 Erforderliches Modul der Netzentgelte",
        "- 1290 CCI M M 1 1 2 Erforderliches Modul der Netzentgelte",
    ],
}


@functools.cache
def extracted(name):
    return extract(MIGS / name, [ROOT / "extracted"], jobs=1)


def flat(entries):
    for entry in entries:
        yield entry
        if isinstance(entry, Group):
            yield from flat(entry.children)


def tables(guide):
    """Everything but source and pages, prose included."""
    return re.sub(r'"page": \d+, ', "", compact_json(guide.envelope + guide.children))


def columns(entry):
    e = entry
    return e.counter, e.tag, e.standard_status, e.status, e.standard_max, e.max, e.level, e.name


@pytest.mark.parametrize(
    ("name", "counts"),
    [
        ("APERAK_2.1i.pdf", (22, 69, 64, 26)),
        ("MSCONS_2.2g.pdf", (34, 109, 141, 45)),
        ("MSCONS_2.4b.pdf", (41, 127, 233, 55)),
        ("MSCONS_2.4c.pdf", (41, 127, 236, 55)),
        ("UTILMD_G1.0a.pdf", (147, 539, 515, 161)),
    ],
)
def test_segments_elements_codes_and_examples(name, counts):
    result = extracted(name)
    assert (result.segments, result.elements, result.codes, result.examples_checked) == counts


@pytest.mark.parametrize("name", ALL)
def test_every_example_fits_or_is_a_known_mistake(name):
    result = extracted(name)
    assert all(found.examples for found in result.guide.segments())
    for warning, (nr, text) in zip(result.warnings, WARNINGS.get(name, []), strict=True):
        assert warning.text.startswith(f"Nr {nr} ") and text in warning.text


def oracle_of(name):
    stem = "_".join(name.rpartition(".")[0].split("_")[:2])
    return CORPUS / "oracles" / "structure" / f"{stem}.csv"


@pytest.mark.parametrize("name", [name for name in ALL if oracle_of(name).exists()])
def test_structure_agrees_with_migmose(name):
    guide = extracted(name).guide
    with oracle_of(name).open(encoding="utf-8", newline="") as file:
        _, *rows = csv.reader(file)
    theirs = [" ".join(" ".join([row[0], *row[2:]]).split()) for row in rows]
    entries = list(flat((*guide.envelope[:1], *guide.children, *guide.envelope[1:])))
    ours = [" ".join(map(str, columns(entry))) for entry in entries]
    differences = [line for line in difflib.ndiff(theirs, ours) if line[0] in "+-"]
    assert differences == OTHER_EDITIONS.get(name, [])
    if len(rows) == len(entries):
        assert [int(row[1] or 0) for row in rows] == [getattr(e, "nr", 0) for e in entries]


@functools.cache
def un_directory():
    with (CORPUS / "oracles" / "un-directory.tsv").open(encoding="utf-8") as file:
        _, *rows = csv.reader(file, delimiter="\t")
    return {(*row[:2], int(row[2]), int(row[3])): tuple(row[4:6]) for row in rows}


@pytest.mark.parametrize("name", ALL)
def test_positions_agree_with_the_un_directory(name):
    guide = extracted(name).guide
    [release] = (e.codes[0].value for *_, e in guide.children[0].positions() if e.id == "0054")
    for found in guide.segments():
        directory = "Service_V3" if found.tag.startswith("UN") else f"D{release}"
        for position, component, composite, element in found.positions():
            expected = un_directory()[directory, found.tag, position, component]
            assert (element.id, composite.id if composite else "") == expected, found.nr


@pytest.mark.parametrize("name", ALL)
def test_a_shipped_model_is_what_its_source_gives(name):
    guide = store.without_prose(extracted(name).guide)
    shipped = store.load(store.model_path(ROOT / "extracted", guide))
    if shipped.source.sha256 == guide.source.sha256:
        assert shipped == guide
    else:
        assert shipped.source.edition >= guide.source.edition


def test_the_shipped_knowledge_is_what_the_guides_teach():
    clean = [extracted(name).guide for name in ALL]
    derived = learn_knowledge.derive(clean, sorted(MIGS.glob("*.md")), [ROOT / "extracted"])
    assert learn_knowledge.dumps(derived).splitlines() == knowledge.PATH.read_bytes().splitlines()


def test_pdf_and_docx_give_the_same_model():
    pdf, docx = (extracted(f"MSCONS_2.4b.{form}").guide for form in ("pdf", "docx"))
    assert tables(pdf) == tables(docx)


def test_the_hard_places_of_utilmd_gas():
    guide = extracted("UTILMD_G1.0a.pdf").guide
    groups = segment(guide, 61).elements[2].components[1].codes
    assert [code.value[5:] for code in groups] == ["RLMNEV", "RLMmT", "RLMoT", "SLPana", "SLPsyn"]
    assert (groups[1].value, groups[1].label) == ("GABi-RLMmT", "RLM-Kunde in Tagesregime - Exit")
    digits = segment(guide, 117).elements[0].components[3:]
    assert [e.label for e in digits] == ["Angabe der Vorkommastelle", "Angabe der Nachkommastelle"]
    profile, _, agency = segment(guide, 129).elements[0].components
    assert (profile.open_codes, agency.open_codes) == (True, False)


def fundamend_entries(items):
    for item in items:
        yield item
        if isinstance(item, SegmentGroup):
            yield from fundamend_entries(item.elements)


def fundamend_elements(item):
    for position, part in enumerate(item.data_elements, 1):
        parts = part.data_elements if isinstance(part, DataElementGroup) else [part]
        for component, e in enumerate(parts, 1):
            used = e.status_specification != "N"
            yield (
                (position, component, e.id[2:], e.name, e.status_std, e.format_std),
                (e.status_specification, e.format_specification if used else ""),
                [(code.value, " ".join(code.name.split())) for code in e.codes if code.value],
            )


@pytest.mark.parametrize("name", XMLS)
def test_xml_agrees_with_fundamend(name):
    theirs = fundamend_entries(MigReader(MIGS / name).read().elements)
    for entry, item in zip(flat(extracted(name).guide.children), theirs, strict=True):
        assert columns(entry) == (
            *(item.counter, item.id, item.status_std, item.status_specification),
            *(item.max_rep_std, item.max_rep_specification, item.level, item.name),
        )
        if not isinstance(entry, Group):
            assert entry.nr == int(item.number)
            assert list(fundamend_elements(item)) == [
                (
                    (position, component, e.id, e.name, e.standard_status, e.standard_format),
                    (e.status, e.format),
                    [(code.value, code.label) for code in e.codes],
                )
                for position, component, _, e in entry.positions()
            ]


def test_kinds_are_told_from_the_content():
    assert {identify(path).kind for path in (CORPUS / "guides" / "ahb").iterdir()} == {"ahb"}
    for path in (CORPUS / "guides" / "other").iterdir():
        with pytest.raises(NoGuideError, match="not a guide"):
            identify(path)


@pytest.mark.slow
@pytest.mark.parametrize("name", PDFS)
def test_both_pdf_parsers_give_the_same_rows(name):
    assert read_pdf(MIGS / name).rows == read_pdf(MIGS / name, exact=True).rows


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("soffice"), reason="needs LibreOffice")
@pytest.mark.parametrize("name", DOCXS)
def test_libreoffice_pdf_gives_the_model_of_its_docx(name, tmp_path):
    profile = f"-env:UserInstallation={(tmp_path.parent / 'libreoffice').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "pdf", "--outdir", tmp_path]
    subprocess.run([*command, MIGS / name], check=True, capture_output=True)
    [converted] = tmp_path.glob("*.pdf")
    assert tables(extract(converted).guide) == tables(extract(MIGS / name).guide)
