"""`miggen build`, `extract` and `generate`, on editions of the sample guide."""

import csv
import json
import signal
import time

import pytest

from miggen.pipeline import run as run_module
from miggen.pipeline import workers
from miggen.pipeline.output import locked
from support.command import SAMPLE, SAMPLE_MESSAGE, Project, edition
from support.corpus import CORPUS, needs_corpus

MODEL = "extracted/wetter/1.0.json"
MODULE = "generated/edi_energy/wetter/v1_0.py"
NEW_CODE = ("= Z01 Lufttemperatur", "= Z01 Lufttemperatur\n    = Z09 Luftdruck")
HANGUP = [signal.SIGHUP] if hasattr(signal, "SIGHUP") else []


@pytest.fixture
def project(tmp_path):
    return Project(tmp_path, cache=tmp_path.parent / "cache")


@pytest.fixture
def built(project):
    project.succeed("build", SAMPLE)
    return project


def stored(project, name=MODEL):
    return json.loads((project.root / name).read_bytes())


def edit(project, name, old, new):
    content = (project.root / name).read_bytes()
    assert old in content
    project.write(name, content.replace(old, new))


def test_the_committed_sample_is_what_its_script_writes():
    assert SAMPLE.read_bytes() == edition()


def test_the_sample_becomes_a_package_that_reads_its_message(project):
    result = project.succeed("build", SAMPLE, "--package", "wetterdienst")
    assert result.out == ""
    assert result.err.splitlines()[:2] == [
        f"WETTER 1.0 (edition 2024-10-01, PDF), from {SAMPLE}",
        "  10 segments, 33 elements, 24 codes, 10 examples checked, 0 corrections, 0 warnings",
    ]
    program = f"""
import wetterdienst
(bericht,) = wetterdienst.read({str(SAMPLE_MESSAGE)!r}).messages
(station,) = bericht.wetterstation
print(bericht.hinweis, station.stationskennung, [messung.menge for messung in station.messung])
"""
    assert project.python(program) == (
        "['Windmesser vereist'] BROCKEN [Decimal('-3.5'), Decimal('21.4')]"
    )


def test_extract_and_generate_together_are_build(built, tmp_path):
    steps = Project(tmp_path / "steps")
    steps.succeed("extract", SAMPLE)
    assert sorted(steps.snapshot()) == ["extracted", "extracted/wetter", MODEL]
    steps.succeed("generate")
    assert steps.contents() == built.contents()


@pytest.mark.parametrize("options", [(), ("--no-cache",)])
def test_a_second_build_rewrites_nothing(built, options):
    before = built.snapshot()
    result = built.succeed("build", SAMPLE, *options)
    assert "10 segments" in result.err
    assert result.err.endswith("Nothing changed.\n")
    assert built.snapshot() == before
    built.succeed("generate", "--check", *options)


def test_work_is_skipped_until_the_generator_changes(built, monkeypatch):
    started = []
    monkeypatch.setattr(workers.Workers, "__enter__", lambda self: started.append(1) or self)
    built.succeed("build", SAMPLE)
    assert not started
    monkeypatch.setattr(run_module, "generator_fingerprint", lambda: "another")
    built.succeed("build", SAMPLE)
    assert started


def test_a_new_correction_is_applied_despite_the_cache(built):
    correction = {"place": "Nr 4 max", "old": "9", "new": "5", "reason": "a test"}
    file = {"format": 1, "source": "sample", "sha256": stored(built)["source"]["sha256"]}
    content = json.dumps(file | {"corrections": [correction]}).encode()
    built.write("extracted/wetter/corrections/sample.json", content)
    assert "1 correction," in built.succeed("build", SAMPLE, "--allow-breaking").err
    assert stored(built)["children"][3]["max"] == 5
    assert "with 1 correction." in (built.root / MODULE).read_text("utf-8")


def test_prose_is_kept_only_on_request(built):
    remark = b"Hier stehen"
    assert remark not in built.contents()[MODEL] + built.contents()[MODULE]
    built.succeed("build", SAMPLE, "--prose")
    assert remark in built.contents()[MODEL]
    assert remark in built.contents()[MODULE]


@pytest.mark.parametrize(
    ("spoil", "line"),
    [
        (lambda path: path.write_bytes(path.read_bytes() + b"# mine\n"), "changed"),
        (lambda path: path.unlink(), "missing"),
    ],
)
def test_check_names_a_stale_file_and_build_mends_it(built, spoil, line):
    good = built.contents()
    spoil(built.root / MODULE)
    before = built.snapshot()
    result = built.run("generate", "--check")
    assert (result.status, result.out.replace("\\", "/")) == (1, f"{line}: {MODULE}\n")
    assert built.snapshot() == before
    built.succeed("build", SAMPLE)
    assert built.contents() == good


def test_a_foreign_file_is_surplus_but_never_removed(built):
    copy = "generated/edi_energy/wetter/v1_0_mine.py"
    built.write(copy, built.contents()[MODULE])
    result = built.run("generate", "--check")
    assert (result.status, result.out.replace("\\", "/")) == (1, f"surplus: {copy}\n")
    assert "v1_0_mine.py" in built.succeed("generate").err
    assert copy in built.contents()


def test_the_module_of_a_removed_model_goes(built):
    built.succeed("build", built.write("next.pdf", edition(version="1.1")))
    (built.root / MODEL).unlink()
    assert f"surplus: {MODULE}" in built.run("generate", "--check").out.replace("\\", "/")
    assert "1 file removed" in built.succeed("generate").err
    assert MODULE not in built.contents()


@pytest.mark.parametrize("name", ["generated/edi_energy/__init__.py", MODEL])
def test_a_foreign_file_is_not_overwritten(project, name):
    project.write(name, b'{"mine": true}')
    before = project.snapshot()
    result = project.run("build", SAMPLE)
    assert result.status == 1
    assert name in result.err.replace("\\", "/")
    assert project.snapshot() == before


def test_the_newest_edition_in_a_folder_wins_and_other_files_are_passed_over(project):
    project.write("in/a.pdf", edition(NEW_CODE, stand="01.03.2025"))
    project.write("in/sub/b.pdf", edition())
    project.write("in/~$a.docx", b"\x05Autor")
    project.write("in/notes.txt", b"Remember the milk.")
    err = project.succeed("build", "in").err.replace("\\", "/")
    assert "b.pdf (edition 2024-10-01, PDF): passed over for in/a.pdf (edition 2025-03-01" in err
    assert "in/~$a.docx: passed over, a word processor's lock file" in err
    assert "in/notes.txt: passed over" in err
    assert b"Luftdruck" in project.contents()[MODULE]


def test_an_older_edition_does_not_replace_a_newer_model(project):
    project.succeed("build", project.write("new.pdf", edition(NEW_CODE, stand="01.03.2025")))
    before = project.snapshot()
    assert "passed over for the model" in project.succeed("build", SAMPLE).err
    assert project.snapshot() == before


TRANSCRIPTION = {"by": "a reader", "original": "WETTER.pdf"}
ESTIMATED = TRANSCRIPTION | {"edition_estimated": True}


@pytest.mark.parametrize(
    ("source", "replaced"),
    [
        ({"form": "docx"}, True),
        ({"form": "xml"}, False),
        ({"form": "xml", "edition": "2024-09-30"}, True),
        ({"form": "text", "edition": "2024-10-02"}, False),
        ({"form": "xml", "edition": "2030-01-01", "assembled": True}, True),
        ({"form": "xml", "transcribed": TRANSCRIPTION}, True),
        ({"edition": "2024-10-02", "form": "xml", "transcribed": TRANSCRIPTION}, False),
        ({"edition": "2025-04-01", "form": "xml", "transcribed": ESTIMATED}, True),
        ({"edition": "2026-04-01", "form": "xml", "transcribed": ESTIMATED}, False),
    ],
)
def test_published_before_edition_before_form(built, source, replaced):
    model = stored(built)
    model["source"] |= {"sha256": "0" * 64, **source}
    built.write(MODEL, json.dumps(model).encode())
    built.succeed("extract", SAMPLE)
    assert (stored(built)["source"]["form"] == "pdf") is replaced


@pytest.mark.parametrize(
    "bad",
    [
        lambda: edition(stand="01.03.2025")[:9000],
        lambda: edition(("| M n..8 |", "| M x..8 |"), stand="01.03.2025"),
        lambda: b"Remember the milk.",
    ],
)
def test_a_bad_guide_keeps_its_old_output_and_stops_no_other(built, bad):
    guides = built.write("bad.pdf", bad()), built.write("next.pdf", edition(version="1.1"))
    before = built.snapshot()
    for _ in range(2):
        result = built.run("build", *guides)
        assert result.status == 1
        assert "bad.pdf\n  error: " in result.err
        assert result.err.endswith("1 guide failed.\n")
    after = built.snapshot()
    assert (after[MODEL], after[MODULE]) == (before[MODEL], before[MODULE])
    assert "generated/edi_energy/wetter/v1_1.py" in after


def test_a_run_in_which_all_fails_creates_nothing(project):
    project.write("in/notes.txt", b"Remember the milk.")
    before = project.snapshot()
    assert project.run("build", "in").status == 1
    assert project.snapshot() == before


@pytest.mark.parametrize("name", [MODEL, "extracted/wetter/names.json"])
def test_a_damaged_file_in_extracted_stops_generation(built, name):
    built.write(name, b'{"format": 99}')
    before = built.snapshot()
    result = built.run("generate")
    assert result.status == 1
    assert name in result.err.replace("\\", "/")
    assert " 99" in result.err
    assert built.snapshot() == before


def test_generate_without_models_does_not_empty_the_package(built):
    before = built.snapshot()
    result = built.run("generate", "--extracted", "mistyped")
    assert (result.status, result.err) == (1, "error: there is no model of a MIG in mistyped\n")
    assert built.snapshot() == before


@pytest.mark.parametrize(
    "arguments",
    [
        ("build",),
        ("build", "absent.pdf"),
        ("build", SAMPLE, "--out", SAMPLE),
        *(("build", SAMPLE, "--package", name) for name in ("../x", "a-b", "class", "json")),
        ("generate", "--jobs", "0"),
        ("diff", SAMPLE, "."),
    ],
)
def test_a_wrong_call_exits_with_2(project, arguments):
    assert project.run(*arguments).status == 2
    assert project.snapshot() == {}


def test_two_processes_give_what_one_does(project, tmp_path, monkeypatch):
    monkeypatch.setattr(workers, "WORTH_A_POOL", 0)
    guides = SAMPLE, project.root / project.write("next.pdf", edition(version="1.1"))
    project.succeed("build", *guides, "--jobs", "1")
    pooled = Project(tmp_path / "pooled")
    pooled.write("next.pdf", guides[1].read_bytes())
    pooled.succeed("build", *guides, "--jobs", "2")
    assert pooled.contents() == project.contents()


def test_a_second_run_waits_for_the_first(project):
    with locked(project.root / "extracted", say=print):
        second = project.start("build", SAMPLE)
        assert second.stderr.readline().startswith("Waiting for another miggen")
        time.sleep(0.2)
        assert project.snapshot() == {}
    second.communicate()
    assert second.returncode == 0
    assert MODULE in project.contents()


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, *HANGUP])
def test_a_signal_while_files_are_renamed_puts_them_back(built, monkeypatch, number):
    guide = built.write("new.pdf", edition(NEW_CODE, stand="01.03.2025"))
    before, rename, calls = built.snapshot(), run_module.os.replace, iter(range(99))

    def replace(source, target):
        rename(source, target)
        if next(calls) == 1:
            signal.raise_signal(number)

    monkeypatch.setattr(run_module.os, "replace", replace)
    usual = signal.signal(signal.SIGINT, signal.default_int_handler)  # background jobs ignore it
    hangups = {each: signal.signal(each, signal.SIG_DFL) for each in HANGUP}  # as nohup does this
    try:
        result = built.run("build", guide)
    finally:
        for each, handler in hangups.items():
            signal.signal(each, handler)
        signal.signal(signal.SIGINT, usual)
    assert (result.status, result.err.strip()) == (1, "Aborted!")
    assert built.snapshot() == before


def test_table(built):
    edit(built, MODEL, b"Grad Celsius", b'=1+1, \\"Grad\\"')
    rows = list(csv.reader(built.succeed("table", MODEL).out.splitlines()))
    assert ",".join(rows[0]) == "nr,tag,element,component,id,status,format,code,label"
    assert rows[1] == ["1", "UNH", "1", "1", "0062", "M", "an..14", "", ""]
    assert ["8", "QTY", "1", "3", "6411", "R", "an..8", "CEL", '\'=1+1, "Grad"'] in rows
    assert ["5", "NAD", "2", "2", "1131", "N", "", "", ""] in rows
    assert list(csv.reader(built.succeed("table", SAMPLE).out.splitlines()))[:2] == rows[:2]
    assert built.run("table", built.write("notes.txt", b"Remember the milk.")).status == 1


@needs_corpus
def test_documents_that_are_no_guides_are_named_with_the_cause(project):
    result = project.run("build", CORPUS / "guides" / "other")
    assert result.status == 1
    assert result.err.count("  error: ") == 2
    assert project.snapshot() == {}


@needs_corpus
def test_an_ahb_waits_for_its_mig(project):
    guides = CORPUS / "guides"
    result = project.succeed("build", guides / "ahb/COMDIS_1.0d.docx")
    assert "warning: waits for the MIG COMDIS 1.0c" in result.err
    assert [name.rpartition("/")[0] for name in project.contents()] == ["extracted/ahb"]
    project.succeed("build", guides / "mig/COMDIS_1.0c.docx")
    assert "generated/edi_energy/comdis/v1_0c_ahb.py" in project.contents()
