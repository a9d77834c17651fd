"""`miggen sync` against a portal of our own on the loopback interface."""

import json

import pytest

from miggen.tools.sync import portal as portal_module
from miggen.tools.sync.listing import FORMS
from support import handbooks
from support.command import Project, edition
from support.corpus import CORPUS, needs_corpus
from support.guide_files import write_docx
from support.portal import LIST, list_of, serving, whole

OLD, NEW = "/api/downloadFile/10", "/api/downloadFile/11"


@pytest.fixture(scope="module")
def guides():
    return edition(), edition(version="1.1")


@pytest.fixture
def waits(monkeypatch):
    seconds = []
    monkeypatch.setattr(portal_module, "sleep", seconds.append)
    return seconds


@pytest.fixture
def portal(guides, waits):
    answers = {
        LIST: list_of("WETTER MIG 1.0", "WETTER MIG 1.1"),
        OLD: [whole(guides[0])],
        NEW: [whole(guides[1])],
    }
    with serving(answers) as server:
        yield server


@pytest.fixture
def project(tmp_path):
    return Project(tmp_path, cache=tmp_path.parent / "cache")


def test_sync_builds_and_a_second_one_downloads_and_rewrites_nothing(project, portal, waits):
    project.succeed(*portal.sync)
    assert portal.requests == [LIST, OLD, NEW]
    assert waits == [0.5, 0.5]
    assert project.python("from edi_energy.wetter import v1_1; print(v1_1.Wetter.version)") == "1.1"
    before = project.snapshot()
    assert "Nothing changed" in project.succeed(*portal.sync).err
    assert portal.requests[3:] == [LIST]
    assert project.snapshot() == before


def test_dry_run_shows_the_plan(project, portal, guides):
    project.write("downloads/WETTER_MIG_1.0_10.pdf", guides[0])
    before = project.snapshot()
    assert project.succeed(*portal.sync, "--dry-run").out.replace("\\", "/").splitlines() == [
        "have  downloads/WETTER_MIG_1.0_10.pdf",
        "fetch downloads/WETTER_MIG_1.1_11.pdf",
    ]
    assert portal.requests == [LIST]
    assert project.snapshot() == before


@pytest.mark.parametrize(
    ("answer", "message", "attempts"),
    [
        (lambda pdf: (200, {"Content-Length": len(pdf)}, pdf[:900]), "cut off after 900 of", 4),
        (lambda pdf: (200, {}, pdf[:900]), "cut off: the PDF has no end", 4),
        (lambda pdf: (200, {"Transfer-Encoding": "chunked"}, b"ff\r\n%PDF-"), "cut off", 4),
        (lambda pdf: whole(b"", 503), "answered 503 Service Unavailable", 4),
        (lambda pdf: whole(b"", 429, **{"Retry-After": 9999}), "answered 429", 1),
        (lambda pdf: whole(b"", 404), "answered 404 Not Found", 1),
        (lambda pdf: whole(b"<!DOCTYPE html><p>Wartung"), "an HTML page in place of a PDF", 1),
        (lambda pdf: whole(b""), "sent no PDF", 1),
    ],
)
def test_a_failed_download_damages_nothing(project, portal, guides, answer, message, attempts):
    portal.answers[LIST] = list_of("WETTER MIG 1.0")
    project.succeed(*portal.sync)
    before = project.snapshot()
    portal.answers[LIST] = list_of("WETTER MIG 1.0", "WETTER MIG 1.1")
    portal.answers[NEW] = [answer(guides[1])]
    result = project.run(*portal.sync)
    assert result.status == 1
    assert "'WETTER MIG 1.1'" in result.err.splitlines()[-1]
    assert message in result.err.splitlines()[-1]
    assert portal.requests.count(NEW) == attempts
    assert project.snapshot() == before


def test_one_failure_does_not_stop_the_rest(project, portal):
    del portal.answers[OLD]
    assert project.run(*portal.sync).status == 1
    modules = (project.root / "generated/edi_energy/wetter").glob("v*.py")
    assert [path.name for path in modules] == ["v1_1.py"]


def test_retries_back_off_and_heed_the_server(project, portal, guides, waits):
    portal.answers[LIST] = list_of("WETTER MIG 1.0")
    portal.answers[OLD][:0] = [whole(b"", 500), whole(b"", 429, **{"Retry-After": 30})]
    project.succeed(*portal.sync)
    assert waits == [0.5, 1, 30]
    assert (project.root / "downloads/WETTER_MIG_1.0_10.pdf").read_bytes() == guides[0]


@pytest.mark.parametrize("title", ["../../WETTER MIG 1.0", "WETTER MIG 1.0 /../../x"])
def test_a_path_in_a_title_is_refused(project, portal, tmp_path, title):
    portal.answers[LIST] = list_of(title)
    result = project.run(*portal.sync)
    assert (result.status, portal.requests) == (1, [LIST])
    assert f"{title!r}: not fetched, the title holds a path" in result.err
    assert list(tmp_path.rglob("*")) == [project.root]


@pytest.mark.parametrize(
    ("answer", "message"),
    [
        (whole(b"<html>Anmeldung</html>"), "an HTML page in place of a list"),
        (whole(b"{}"), "not its document list"),
        (whole(b"", 403), "answered 403"),
    ],
)
def test_without_the_list_nothing_is_done(project, portal, answer, message):
    portal.answers[LIST] = [answer]
    result = project.run(*portal.sync)
    assert (result.status, project.snapshot()) == (1, {})
    assert message in result.err


def test_filters_that_match_nothing_say_so(project, portal):
    assert "in force on 2020-01-01" in project.run(*portal.sync, "--date", "2020-01-01").err
    result = project.run(*portal.sync, "--dry-run", "--type", "wetter", "--type", "MSCOSN")
    assert result.status == 1
    assert "no free guide for MSCOSN" in result.err


def test_the_portal_must_be_a_web_address(project):
    assert project.run("sync", "--portal", "portal").status == 2


@needs_corpus
def test_the_recorded_list_with_real_guides(project, portal):
    recorded = (CORPUS / "portal" / "documents.json").read_bytes()
    portal.answers = {LIST: [whole(recorded)]}
    sync = (*portal.sync, "--date", "2024-01-15", "--type", "COMDIS", "--form", "docx")
    plan = project.succeed(*sync, "--dry-run").out.split()[1::2]
    guides = ("ahb/COMDIS_1.0d.docx", "mig/COMDIS_1.0c.docx")
    for planned, guide in zip(plan, guides, strict=True):
        file_id = planned.removesuffix(".docx").rpartition("_")[2]
        content = (CORPUS / "guides" / guide).read_bytes()
        portal.answers[f"/api/downloadFile/{file_id}"] = [whole(content)]
    project.succeed(*sync)
    modules = (project.root / "generated/edi_energy/comdis").glob("v*.py")
    assert sorted(path.name for path in modules) == ["v1_0c.py", "v1_0c_ahb.py"]
    before, requests = project.snapshot(), len(portal.requests)
    project.succeed(*sync)
    assert (project.snapshot(), portal.requests[requests:]) == (before, [LIST])


def test_sync_extends_the_calendar_and_passes_over_drafts(project, portal):
    usual = {"isFree": True, "fileType": "application/pdf", "fileId": 10}
    entries = {
        "WETTER MIG 1.0": "2024-10-01",
        "WETTER MIG 1.1 Konsultationsfassung": "2024-10-01",
        "MSCONS MIG 9.1": "2090-04-01",
        "MSCONS MIG 9.2 Konsultationsfassung": "2090-08-01",
    }
    data = [usual | {"title": t, "validFrom": f"{day}T00:00:00"} for t, day in entries.items()]
    portal.answers[LIST] = [whole(json.dumps({"data": data}).encode())]
    project.succeed(*portal.sync, "--dry-run")
    assert "extracted/calendar.json" not in project.contents()
    assert "Calendar: FV9004 is in force from 2090-04-01" in project.succeed(*portal.sync).err
    assert portal.requests == [LIST, LIST, OLD]
    program = (
        "import datetime, edi_energy; fv = edi_energy.format_version(datetime.date.max);"
        "print(fv.name, fv.versions['MSCONS'])"
    )
    assert project.python(program) == "FV9004 9.1"
    before = project.snapshot()
    assert "Calendar" not in project.succeed(*portal.sync).err
    assert project.snapshot() == before


def in_both_forms(portal, title, pdf, docx):
    usual = {"isFree": True, "validFrom": "2024-10-01T00:00:00"}
    types = {form: name for name, form in FORMS.items()}
    data = [
        usual | {"title": title, "fileId": 10, "fileType": types["pdf"]},
        usual | {"title": f"{title} - Lesefassung", "fileId": 11, "fileType": types["docx"]},
    ]
    portal.answers = {LIST: [whole(json.dumps({"data": data}).encode())], OLD: [pdf], NEW: [docx]}


UNREADABLE = whole(b"%PDF-1.7 and no more %%EOF")


@pytest.mark.parametrize("pdf", [UNREADABLE, whole(b"", 404)])
def test_the_other_form_stands_in_for_one_that_fails(project, portal, pdf):
    in_both_forms(portal, "WETTER AHB 1.2", pdf, whole(handbooks.as_docx()))
    for _ in range(2):
        said = project.succeed(*portal.sync).err
        assert "taking the DOCX instead\n  WETTER_AHB_1.2_10.pdf cannot be read: " in said
    (model,) = project.root.glob("extracted/ahb/*.json")
    assert b'"form": "docx"' in model.read_bytes()
    assert portal.requests.count(NEW) == 1
    assert "not verified" in project.succeed(*portal.sync, "--verify").out


def test_where_both_forms_fail_both_are_named(project, portal):
    in_both_forms(portal, "PROBEN MIG 1.0a", UNREADABLE, whole(b"", 404))
    result = project.run(*portal.sync)
    assert result.status == 1
    assert "11.docx cannot be read" in result.err
    assert "10.pdf\n  error: " in result.err


def test_verify_lists_where_the_forms_of_a_mig_differ(project, portal, guides, tmp_path):
    docx = write_docx(tmp_path / "guide.docx").read_bytes()
    in_both_forms(portal, "WETTER MIG 1.0", whole(guides[0]), whole(docx))
    project.succeed(*portal.sync)
    assert NEW not in portal.requests
    before = project.contents()["extracted/wetter/1.0.json"]
    head, *lines = project.succeed(*portal.sync, "--verify").out.splitlines()
    assert head == f"WETTER MIG 1.0: {len(lines)} differences, PDF → DOCX"
    assert "  Cover: version 1.0 → 1.0a" in lines
    assert any(line.startswith("  Message: removed BGM") for line in lines)
    assert project.contents()["extracted/wetter/1.0.json"] == before
    assert not (project.root / "extracted" / "proben").exists()


@pytest.mark.parametrize(
    ("cell", "said"), [("X [501]", "PDF and DOCX agree"), ("X [1]  ", "X [501] → X [1]")]
)
def test_verify_compares_the_forms_of_a_handbook(project, portal, cell, said):
    docx = handbooks.as_docx(handbooks.BODY.replace("X [501]", cell))
    in_both_forms(portal, "WETTER AHB 1.2", whole(handbooks.as_pdf()), whole(docx))
    assert said in project.succeed(*portal.sync, "--verify").out
