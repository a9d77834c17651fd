"""Release day without the portal: `build --in-force`, the calendar's check, the closing summary."""

import json
import shutil
from copy import deepcopy
from datetime import date
from xml.etree import ElementTree

import pytest

from miggen.ahb.sentences import wording_hash
from miggen.base.calendar import calendar_for
from miggen.pipeline import review, stored
from miggen.pipeline.calendar import ModelsAtHand, checked_calendar
from miggen.pipeline.request import Request
from support import made_up_release as made
from support.command import Project
from support.corpus import ROOT, TRANSCRIBED, needs_corpus

FV2610 = ("FV2610", "2026-10-01", "WETTER MIG 1.0", "WETTER AHB 2.0")
RELEASE = ("build", "next", "--in-force", "2027-04-01", "-j1")
CALENDAR = "extracted/calendar.json"


@pytest.fixture
def without_shipped_models(tmp_path, monkeypatch):
    """They have nothing to do with WETTER, and take most of a second to load."""
    monkeypatch.setattr(stored, "data_folder", lambda _: tmp_path / "nothing")


@pytest.fixture(scope="module")
def last_release(tmp_path_factory):
    project = Project(tmp_path_factory.mktemp("last"))
    project.write("first/mig", made.first_mig())
    project.write("first/ahb", made.first_ahb())
    project.write(CALENDAR, made.calendar(FV2610))
    said = project.succeed("build", "first", "--use-cases", "-j1").err
    assert "Needs a person" not in said
    project.write("next/mig", made.next_mig())
    project.write("next/ahb", made.next_ahb())
    return project


@pytest.fixture
def project(last_release, tmp_path, without_shipped_models):
    project = Project(tmp_path, cache=last_release.environment["MIGGEN_CACHE"])
    shutil.copytree(last_release.root, project.root, dirs_exist_ok=True)
    return project


def to_settle(result):
    return [line[4:] for line in result.err.partition("Needs a person:\n")[2].splitlines()[:-1]]


def listed(project):
    versions = json.loads((project.root / CALENDAR).read_bytes())["format_versions"]
    return {
        (fv["name"], fv["start"]): [g["version"] for g in fv["guides"]]
        for fv in versions
        if fv["name"] >= "FV2610"
    }


USE = """
from datetime import UTC, datetime
import edi_energy
from edi_energy import fv2610
from edi_energy.fv2704 import p90003, wetter
day = datetime(2027, 4, 1, tzinfo=UTC)
print(edi_energy.format_version(day).name, wetter.Wetter.version)
print(*(len(each.Messgroesse) for each in (fv2610.wetter, wetter)))
sent = edi_energy.Interchange(messages=[p90003.example()]).to_bytes()
(received,) = edi_energy.parse(sent).messages
findings = received.check_ahb(facts=edi_energy.Facts(now=day))
errors = [each for each in findings if each.severity == "error"]
print(b"DTM+36:" in sent, len(p90003.read(received)), errors)
"""


def test_one_command_gives_the_format_version_and_names_what_needs_a_person(project):
    result = project.succeed(*RELEASE)
    assert "FV2704 is in force from 2027-04-01, with WETTER MIG 1.1, WETTER AHB 2.1" in result.err
    assert to_settle(result) == [
        "WETTER AHB 2.1 gives no direction for 90003; look at the page, and add it by a correction"
        " at 'use case 90003 direction'",
        "WETTER AHB 2.1: condition [1] compiled in 2.0 of 2026-04-01 and no longer does;"
        " `miggen conditions GUIDE` shows its wording",
        "WETTER AHB 2.1 has new conditions or hints without an English sentence; add [1] as"
        f' "{wording_hash(made.REWORDED)}" to condition_sentences.json, and generate again',
    ]
    assert project.python(USE).splitlines() == ["FV2704 1.1", "3 2", "True 1 []"]
    project.succeed("generate", "--check", "-j1")

    model = json.loads(project.contents()["extracted/ahb/wetter_2.1_90001.json"])
    sha256 = model["source"]["sha256"]
    corrections = [
        {"place": "use case 90003 direction", "old": "", "new": "MSB an NB", "reason": "Lost."},
        {"place": "condition 1", "old": made.REWORDED, "new": made.WORDING, "reason": "The same."},
    ]
    content = {"format": 1, "source": "made up", "sha256": sha256, "corrections": corrections}
    project.write("extracted/ahb/corrections/wetter_2.1.json", json.dumps(content).encode())
    assert to_settle(project.succeed("generate", "-j1"))[0].startswith(
        "WETTER AHB 2.1 was read with 0 corrections, but extracted"
    )
    assert "Needs a person" not in project.succeed(*RELEASE).err
    assert "Needs a person" not in project.succeed("generate", "-j1").err


UNDECIDED = """
from edi_energy.fv2704 import p90001
print(*(each.text for each in p90001.example().check_ahb(incoming=False)))
"""


def test_a_sentence_reaches_docstrings_and_findings_and_follows_its_wording(project):
    sentence = "the wind was reported as measured"
    content = {"format": 1, "sentences": {wording_hash(made.REWORDED): sentence + "."}}
    project.write("extracted/condition_sentences.json", json.dumps(content).encode())
    project.write("next/ahb", made.next_ahb(made.REWORDED.replace("gemessen", "ge- messen") + "."))
    assert "English sentence" not in project.succeed(*RELEASE).err
    module = project.contents()["generated/edi_energy/wetter/ahb_2_1/p90001.py"].decode()
    assert f"Required if {sentence} [1]." in " ".join(module.split())
    assert f"[1] ({sentence})" in project.python(UNDECIDED)


AHEAD = """
from datetime import timedelta
import edi_energy
from edi_energy.fv9904 import p90003
(vorgang,) = p90003.read(p90003.example())
vorgang.nachrichtendatum += timedelta(minutes=1)
try:
    p90003.message(vorgang, sender="9900000000201", recipient="9900000000219")
except edi_energy.SerializeError as error:
    print(error)
"""


def test_a_use_case_can_be_written_for_its_first_minute_before_that_has_come(project):
    project.succeed("build", "next", "--in-force", "2099-04-01", "-j1")
    assert "'209903312201+00', which breaks [494]" in project.python(AHEAD)


def test_a_condition_on_a_code_that_the_mig_has_dropped_is_named(project):
    project.write("next/ahb", made.next_ahb("Wenn SG6 QTY+Z03 vorhanden"))
    assert "condition [1] compiled in 2.0" in to_settle(project.succeed(*RELEASE))[1]


def test_documents_outside_the_calendar_are_named_and_can_be_entered_later(project):
    lines = to_settle(project.succeed("build", "next", "-j1"))
    assert lines[3].startswith("WETTER AHB 2.1 is in no format version; build it with --in-force")
    assert lines[4].startswith("WETTER 1.1 is in no format version")
    assert len(to_settle(project.succeed("generate", "-j1"))) == 2
    project.write("next/ahb", made.next_ahb(published="30.09.2026"))
    assert "passed over for the model" in project.succeed(*RELEASE).err
    assert listed(project)["FV2704", "2027-04-01"] == ["1.1", "2.1"]


def test_a_second_call_extends_the_format_version_and_those_that_kept_its_guides(project):
    project.succeed(*RELEASE)
    project.succeed("build", "next/mig", "--in-force", "01.10.2027", "-j1")
    project.write("later", made.next_ahb(version="2.1a", published="01.12.2026"))
    project.succeed("build", "later", "--in-force", "2027-04-01", "-j1")
    assert listed(project) == {
        ("FV2610", "2026-10-01"): ["1.0", "2.0"],
        ("FV2704", "2027-04-01"): ["1.1", "2.1a"],
        ("FV2710", "2027-10-01"): ["1.1", "2.1a"],
    }


def test_a_guide_that_fails_leaves_the_calendar_as_it_was(project):
    project.write("next/ahb", made.next_ahb()[:-9])
    result = project.run(*RELEASE)
    assert result.status == 1 and "The calendar is unchanged" in to_settle(result)[0]
    assert list(listed(project)) == [("FV2610", "2026-10-01")]


@pytest.mark.parametrize(
    ("guides", "day", "text"),
    [
        (["next/mig"], "2027-04-01", "FV2704 lists WETTER MIG 1.1 beside WETTER AHB 2.0"),
        (["next/ahb"], "2027-04-01", "AHB 2.1, which is written for the MIG 1.1"),
        (["next", "first"], "2027-04-01", "cannot both be in force from 2027-04-01"),
        (["next"], "2026-10-02", "FV2610 starts on 2026-10-01, not on 2026-10-02"),
        (["next"], "2017-04-01", "2017-04-01 is before FV2210"),
    ],
)
def test_a_call_that_cannot_be_meant_writes_nothing(project, guides, day, text):
    before = project.contents()
    result = project.run("build", *guides, "--in-force", day, "-j1")
    assert result.status == 1 and text in result.err
    assert project.contents() == before


def test_a_superseded_guide_does_not_come_back(project):
    project.succeed(*RELEASE)
    result = project.run("build", "first", "--in-force", "2027-10-01", "-j1")
    assert result.status == 1 and "is older than WETTER" in result.err


@pytest.mark.parametrize("command", [("generate", "-j1"), ("diff", "FV2610", "FV2704"), ("docs",)])
@pytest.mark.parametrize(
    ("entries", "text"),
    [
        (("MIG 1.1a", "AHB 2.1"), "lists WETTER MIG 1.1a, of which there is no model, while"),
        (("MIG 1.1", "AHB 2.2"), "lists WETTER AHB 2.2, of which there is no model, while"),
        (("MIG 1.1", "AHB 2.0"), "lists WETTER MIG 1.1 beside WETTER AHB 2.0"),
        (("MIG 1.1",), "lacks the WETTER AHB of FV2610"),
    ],
)
def test_a_slip_in_the_calendar_is_named_by_each_command(project, command, entries, text):
    project.succeed("extract", "next", "-j1")
    slip = ("FV2704", "2027-04-01", *(f"WETTER {entry}" for entry in entries))
    project.write(CALENDAR, made.calendar(FV2610, slip))
    result = project.run(*command)
    assert result.status == 1 and f"FV2704 {text}" in result.err


@pytest.mark.parametrize(("version", "confirmed"), [("1.1", False), ("1.11", True)])
def test_a_version_that_is_yet_to_be_built_is_awaited(project, version, confirmed):
    planned = ("FV2704", "2027-04-01", f"WETTER MIG {version}", "WETTER AHB 2.1")
    content = made.calendar(FV2610, planned)
    if confirmed:
        project.write(CALENDAR, content)
        assert "cannot be the version after 1.0" in project.run("generate", "-j1").err
        content = content.replace(b'"FV2704"', b'"FV2704", "confirmed": true')
    project.write(CALENDAR, content)
    assert to_settle(project.succeed("generate", "-j1")) == [
        f"FV2704 gets no package fv2704: it lacks 2 models (WETTER MIG {version}, WETTER AHB 2.1);"
        " build them"
    ]


def following_the_shipped_one(project, old, new, **fields):
    """Stores the shipped calendar, with a FV2704 that differs from FV2610 in one version."""
    calendar = json.loads((ROOT / CALENDAR).read_bytes())
    last = next(fv for fv in calendar["format_versions"] if fv["name"] == "FV2610")
    guides = [g | {"version": new} if " ".join(g.values()) == old else g for g in last["guides"]]
    following = {"name": "FV2704", "start": "2027-04-01", "guides": guides, **fields}
    calendar["format_versions"] = [last, following]
    project.write(CALENDAR, json.dumps(calendar).encode())
    return calendar


@pytest.mark.parametrize(
    ("old", "new", "text"),
    [
        ("MSCONS MIG 2.5", "2.6", "MSCONS MIG 2.6, of which there is no model, beside MSCONS AHB"),
        ("REMADV AHB 1.0a", "1.0b", "REMADV AHB 1.0b, of which there is no model; correct the"),
        ("INVOIC AHB 1.0b", "1.0a", "INVOIC AHB 1.0a, which is older than INVOIC AHB 1.0b"),
    ],
)
def test_a_plausible_but_wrong_version_is_a_slip(tmp_path, old, new, text):
    project = Project(tmp_path)
    following_the_shipped_one(project, old, new)
    result = project.run("generate", "--with-shipped", "-j1")
    assert result.status == 1 and f"FV2704 lists {text}" in result.err


def test_an_announced_version_and_a_code_list_need_no_model(tmp_path):
    project = Project(tmp_path)
    for change, fields in (("REMADV AHB 1.0a", {"announced": True}), ("Artikel 5.6", {})):
        following_the_shipped_one(project, change, "1.0b", **fields)
        calendar = checked_calendar(Request(project.root / "extracted"))
        assert "1.0b" in {each.version for each in calendar.format_versions[-1].guides}


@pytest.mark.parametrize(("version", "lacking"), [("5.6", []), ("5.7", ["1 model (Artikel 5.7)"])])
def test_only_a_new_code_list_is_missed(tmp_path, version, lacking):
    project = Project(tmp_path)
    following_the_shipped_one(project, "Artikel 5.6", version)
    held = ModelsAtHand(stored.stored_models(ROOT / "extracted").values())
    calendar = calendar_for(project.root / "extracted")
    assert list(review.incomplete_format_versions(calendar, held, held, date(2027, 4, 1))) == [
        f"FV2704 is incomplete: it lacks {text}; build them" for text in lacking
    ]


def test_a_format_version_that_hides_a_later_shipped_one_is_named(tmp_path):
    own, later = Project(tmp_path / "own"), Project(tmp_path / "later")
    following_the_shipped_one(own, "REMADV AHB 1.0a", "1.0b")
    following_the_shipped_one(later, "COMDIS AHB 1.0h", "1.0i")
    theirs, ours = (calendar_for(each.root / "extracted") for each in (own, later))
    [line] = review.behind_the_shipped_calendar(theirs, ours)
    assert "FV2704 in your calendar.json hides" in line and "has COMDIS AHB 1.0i; enter" in line
    assert not list(review.behind_the_shipped_calendar(ours, ours))


@pytest.mark.parametrize("first", [0, 1])
def test_a_calendar_of_0_2_0_gets_the_code_lists_and_may_be_ahead_of_its_models(tmp_path, first):
    project = Project(tmp_path)
    content = following_the_shipped_one(project, "REMADV AHB 1.0a", "1.0b")
    content["format_versions"] = [
        fv | {"guides": [guide for guide in fv["guides"] if "type" in guide]}
        for fv in content["format_versions"][first:]
    ]
    project.write(CALENDAR, json.dumps(content).encode())
    calendar = checked_calendar(Request(project.root / "extracted"))
    for fv in calendar.format_versions[-2:]:
        assert [str(each) for each in fv.of_kind("EBD")] == ["EBD 4.3"]


def test_a_slip_does_not_take_away_the_package_of_a_format_version(project):
    project.write(CALENDAR, made.calendar((*FV2610[:2], "WETTER MIG 1.0a", FV2610[3])))
    result = project.run("generate", "-j1")
    assert result.status == 1 and "FV2610 lists WETTER MIG 1.0a, which has no model" in result.err
    project.succeed("generate", "--allow-breaking", "-j1")
    assert "generated/edi_energy/fv2610/wetter.py" not in project.contents()


def next_mscons():
    """MIG 2.6 and AHB 3.3, with the same four changes, from the transcriptions of FV2610."""
    mig = ElementTree.parse(TRANSCRIBED / "mig/MSCONS_2.5.xml").getroot()
    ahb = ElementTree.parse(TRANSCRIBED / "ahb/MSCONS_3.2.xml").getroot()
    for root, version in ((mig, "2.6"), (ahb, "3.3")):
        root.attrib = {"Versionsnummer": version, "Veroeffentlichungsdatum": "01.10.2026"}
        for code in root.iterfind(".//D_0057/Code"):
            code.text = "2.6"
        for segment in root.iterfind(".//*[@Number]"):
            number = int(segment.get("Number"))
            segment.set("Number", f"{number + (number > 5):05}")
        for element in root.iterfind(".//S_STS//D_9013"):
            element[:] = [code for code in element if code.text != "Z83"]
    mig.find(".//S_UNH").set("Example", "UNH+1+MSCONS:D:04B:UN:2.6'")
    message = mig.find("M_MSCONS")
    inserted = deepcopy(message.find("S_DTM"))
    inserted.attrib |= {"Name": "Gültig bis", "Number": "00006", "Status_Specification": "D"}
    inserted.set("Example", "DTM+36:202704010000?+00:303'")
    inserted.find(".//D_2005/Code").text = "36"
    message.insert(3, inserted)
    ElementTree.SubElement(mig.find(".//*[Code='13025']"), "Code", Name="Neu").text = "13029"
    column = deepcopy(ahb.find("AWF[@Pruefidentifikator='13025']"))
    column.attrib |= {"Pruefidentifikator": "13029", "Beschreibung": "Neu"}
    column.find(".//*[Code='13025']/Code").text = "13029"
    ahb.insert(0, column)
    ahb.find(".//Bedingung[@Nummer='[27]']").text = "Sofern die SG9 PIA auf Wirkarbeit lautet"
    return [ElementTree.tostring(root, "utf-8", xml_declaration=True) for root in (mig, ahb)]


@pytest.mark.slow
@needs_corpus
def test_the_next_mscons_in_a_fresh_clone(tmp_path):
    project = Project(tmp_path)
    for folder in ("extracted", "generated"):
        shutil.copytree(ROOT / folder, project.root / folder, ignore=lambda *_: ["__pycache__"])
    for name, content in zip(("mig", "ahb"), next_mscons(), strict=True):
        project.write(f"next/{name}", content)
    result = project.succeed(*RELEASE)
    lines = to_settle(result)
    carried = [line for line in lines if "carried" in line]
    assert carried and all("MSCONS AHB 3.3" in line for line in carried)
    assert [line.partition(";")[0] for line in lines if line not in carried] == [
        "MSCONS AHB 3.3 gives no direction for 13029",
        "MSCONS AHB 3.3: no request is known for 13029, in spite of a reference to a transaction",
        "MSCONS AHB 3.3: condition [27] compiled in 3.2 of 2026-04-01 and no longer does",
        "MSCONS AHB 3.3 has new conditions or hints without an English sentence",
        "MSCONS 13029 has no series check yet",
    ]
    program = """
import edi_energy
from edi_energy.fv2704 import mscons, p13029, p55001
sent = edi_energy.Interchange(messages=[p13029.example()]).to_bytes()
print(mscons.Mscons.version, b"++TL'" in sent, p55001.__name__)
"""
    assert project.python(program) == "2.6 True edi_energy.utilmd.ahb_s2_2.p55001"
