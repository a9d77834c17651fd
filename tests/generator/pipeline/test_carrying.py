"""Corrections follow their subject to a later edition or version of a made-up guide."""

import hashlib
import json
import shutil

import pytest

from miggen.pipeline import carrying
from miggen.pipeline import request as request_module
from support import handbooks
from support.command import Project, edition

GUSTS = ("    = Z02 Windgeschwindigkeit", "    = Z02 Böen")
EXTRA_DATE = (
    "0040 | FTX",
    """0030 | DTM | M 9 | D 1 | 1 | Prüfdatum
  C507 | Datum/Uhrzeit/Zeitspanne | M | M |
  .2005 | Datums- oder Uhrzeits- oder Zeitspannen-Funktion, Qualifier | M an..3 | M an..3 |
    = Z99 Prüfdatum
  .2380 | Datum oder Uhrzeit oder Zeitspanne, Wert | C an..35 | R an..35 |
  .2379 | Datums- oder Uhrzeit- oder Zeitspannen-Format, Code | C an..3 | R an..3 |
    = 303 CCYYMMDDHHMMZZZ
  > DTM+Z99:202501150700?+00:303'
0040 | FTX""",
)
WIND = ("Nr 8 1.1 code Z02 label", "Windgeschwindigkeit", "Wind")
RECEIVER = ("Nr 6 SG2 status", "R", "D")
"""The sender's group, Nr 5, has the same status. An inserted segment gives it the Nr 6."""


@pytest.fixture
def project(tmp_path):
    return Project(tmp_path, cache=tmp_path.parent / "cache")


def correct(project, content, *changes, folder="wetter", name="mine", **head):
    """Writes a file of corrections for the guide with this content."""
    listed = [{"place": p, "old": old, "new": new, "reason": "a test"} for p, old, new in changes]
    file = {"format": 1, "sha256": hashlib.sha256(content).hexdigest(), "corrections": listed}
    project.write(f"extracted/{folder}/corrections/{name}.json", json.dumps(file | head).encode())


def extract(project, content, *changes, command="extract", **where):
    if changes:
        correct(project, content, *changes, **where)
    return project.succeed(command, project.write("guide", content)).err


def carried_file(project, version):
    (path,) = project.root.glob(f"extracted/*/corrections/*{version}*-2*.json")
    return path


def carried(project, version):
    listed = json.loads(carried_file(project, version).read_bytes())["corrections"]
    return [(one["place"], one["old"], one["new"]) for one in listed]


def test_a_correction_is_found_by_its_codes_and_not_by_its_nr(project):
    extract(project, edition(), WIND, RECEIVER)
    told = extract(project, edition(EXTRA_DATE, version="1.1"))
    assert carried(project, "1.1") == [
        ("Nr 9 1.1 code Z02 label", *WIND[1:]),
        ("Nr 7 SG2 status", "R", "D"),
    ]
    closing = told.partition("Needs a person:")[2]
    assert "WETTER 1.1: carried Nr 7 SG2 status (page " in closing
    assert carried_file(project, "1.1").name in closing
    diff = project.succeed("diff", "extracted/wetter/1.0.json", "extracted/wetter/1.1.json").out
    assert "2 changes, none breaking" in diff and "+ DTM+Z99" in diff and "DE0057" in diff


@pytest.mark.parametrize(
    ("change", "edit", "state"),
    [
        (WIND, ("Z02 Windgeschwindigkeit", "Z02 Wind"), "settled"),
        (WIND, GUSTS, "dropped"),
        (WIND, ("    = Z02 Windgeschwindigkeit\n", ""), "dropped"),
        (("Nr 8 1.1 code", "", "Z77 Regen"), GUSTS, "carried"),
        (("Nr 8 1.1 code", "", "Z77 Regen"), (GUSTS[0], "    = Z77 Regen"), "settled"),
        (("Nr 8 1.1 code", "Z02", ""), GUSTS, "carried"),
        (("Nr 8 1.1 code", "Z02", ""), ("    = Z02 Windgeschwindigkeit\n", ""), "settled"),
        (("Nr 8 1.1 code", "Z02", "Z22"), (GUSTS[0], "    = Z22 Wind"), "settled"),
        (("Nr 8 1.1 open_codes", "false", "true"), GUSTS, "carried"),
        (("Nr 4 max", "9", "5"), ("C 9 | D 9 | 1 | Hinweis", "C 9 | D 5 | 1 | Hinweis"), "settled"),
        (("cover edition", "2024-10-01", "2024-10-02"), GUSTS, "dropped"),
    ],
)
def test_a_later_edition_carries_settles_or_drops_it(project, change, edit, state):
    extract(project, edition(), change)
    told = extract(project, edition(edit, stand="01.12.2024"))
    counts = [int(state == each) for each in ("carried", "settled", "dropped")]
    assert (
        "({} correction{s} carried, {} settled, {} dropped)".format(
            *counts, s="s" * (not counts[0])
        )
        in told
    )
    assert ("Needs a person" in told) == (state != "settled")
    assert carried(project, "1.0") == [change] * counts[0]


def test_a_deleted_correction_does_not_come_back(project):
    extract(project, edition(), WIND, RECEIVER)
    second = edition(version="1.1")
    extract(project, second)
    path = carried_file(project, "1.1")
    file = json.loads(path.read_bytes())
    path.write_text(json.dumps(file | {"corrections": file["corrections"][1:]}))
    (project.root / "extracted/wetter/1.1.json").unlink()
    assert "carried" not in extract(project, second)
    extract(project, edition(version="1.2"))
    assert carried(project, "1.2") == [RECEIVER]

    path.unlink()
    assert "0 corrections" in extract(project, second)
    assert not path.exists()


def test_a_file_that_was_written_before_the_first_build_is_added_to(project):
    extract(project, edition(), WIND, RECEIVER)
    told = extract(project, edition(version="1.1"), ("Nr 4 max", "9", "5"), WIND, name="1.1-2")
    assert "1 correction carried, 0 settled, 0 dropped" in told
    assert carried(project, "1.1") == [("Nr 4 max", "9", "5"), WIND, RECEIVER]


def test_versions_that_are_built_together_inherit_as_if_built_in_turn(project):
    guides = [edition(version=version) for version in ("1.0", "1.1", "1.2")]
    correct(project, guides[0], WIND)
    project.succeed("extract", *(project.write(f"{n}.pdf", guides[n]) for n in (2, 0, 1)))
    assert carried(project, "1.1") == carried(project, "1.2") == [WIND]


def test_nothing_is_carried_back_to_an_earlier_version(project):
    extract(project, edition(version="1.1"), WIND)
    assert "carried" not in extract(project, edition())


def test_the_file_is_written_with_the_build_or_not_at_all(project):
    extract(project, edition(), WIND, command="build", model_labelled=True)
    before = project.snapshot()
    breaking = edition(("    = Z01 Lufttemperatur\n", ""), stand="01.12.2024")
    result = project.run("build", project.write("../breaking.pdf", breaking))
    assert result.status == 1 and "would break" in result.err and "carried Nr" not in result.err
    assert project.snapshot() == before

    extract(project, edition(stand="01.12.2024"), command="build")
    header = (project.root / "generated/edi_energy/wetter/v1_0.py").read_text("utf-8")[:900]
    assert "1 model-labelled correction" in " ".join(header.split())
    project.succeed("generate", "--check")


def test_own_and_shipped_corrections_both_arrive(project, tmp_path, monkeypatch):
    """The user has corrected 1.0, and miggen ships a corrected 1.1."""
    maintainer = Project(tmp_path / "maintainer")
    extract(maintainer, edition(version="1.1"), RECEIVER, inherits=False)
    monkeypatch.setattr(request_module, "data_folder", lambda name: maintainer.root / name)
    shipped = maintainer.snapshot()
    extract(project, edition(), WIND)
    extract(project, edition(version="1.2"))
    assert carried(project, "1.2") == [WIND, RECEIVER]
    extract(project, edition(version="1.1"))
    assert carried(project, "1.1") == [RECEIVER, WIND]
    assert maintainer.snapshot() == shipped


def test_diff_tells_our_changes_from_the_publishers(project):
    extract(project, edition(), RECEIVER)
    second = edition(GUSTS, EXTRA_DATE, version="1.1")
    unbuilt = project.write("next.pdf", second)
    assert "status" not in project.succeed("diff", "extracted/wetter/1.0.json", unbuilt).out
    shutil.copytree(project.root / "extracted", project.root / "before")
    extract(project, second, ("Nr 5 max", "9", "5"), name="next", inherits=False)
    lines = project.succeed("diff", "before", "extracted").out.splitlines()
    assert "5 changes (2 by corrections)" in lines[0]
    ours = [line for line in lines if "made by a correction" in line]
    assert len(ours) == 2 and "max 9 → 5" in ours[0] and "status D → R" in ours[1]


def handbook(*segments, version="1.2", day="01.04.2025", ids=("90001", "90002"), wording="nicht"):
    """Each segment is a qualifier of QTY, with the cell of its value; it opens a group SG1."""
    groups = "".join(
        f'<G_SG1 AHB_Status="Muss"><S_QTY Name="Wert {code}" Number="{nr}" AHB_Status="Muss">'
        f'<D_6063><Code AHB_Status="X">{code}</Code></D_6063><D_6060 AHB_Status="{cell}"/>'
        "</S_QTY></G_SG1>"
        for nr, (code, cell) in enumerate(segments, 2)
    )
    use_cases = "".join(
        f'<AWF Pruefidentifikator="{id}" Beschreibung="Bericht"><M_WETTER>'
        '<S_UNH Number="1" AHB_Status="Muss"><D_0065><Code AHB_Status="X">WETTER</Code></D_0065>'
        f'<D_0057><Code AHB_Status="X">1.0</Code></D_0057></S_UNH>{groups}'
        f'<S_UNT Number="{len(segments) + 2}" AHB_Status="Muss"/></M_WETTER></AWF>'
        for id in ids
    )
    return (
        f'<AHB Versionsnummer="{version}" Veroeffentlichungsdatum="{day}">{use_cases}<Bedingungen>'
        f'<Bedingung Nummer="[2]">Wenn BGM+Z02 {wording} vorhanden</Bedingung></Bedingungen></AHB>'
    ).encode()


Z01, Z02, Z03 = ("Z01", "X"), ("Z02", "X"), ("Z03", "X [2]")


@pytest.mark.parametrize(
    ("old", "new", "row", "cells", "moved"),
    [
        ((Z01,), (Z02, Z01), "Nr 2 DE6060", ("X", "K"), "Nr 3 DE6060"),
        ((Z01,), (Z02, Z01), "Nr 2 group", ("Muss", "Kann"), "Nr 3 group"),
        ((Z01, Z02), (Z02, Z01), "QTY#2 DE6060", ("X", "K"), "Nr 2 DE6060"),
        ((Z01,), (Z02, Z01), "QTY DE6060", ("X", "K"), "Nr 3 DE6060"),
        ((Z01,), (Z02, Z01), "QTY+Z01 DE6060", ("X", "K"), "QTY+Z01 DE6060"),
        ((Z01,), (Z02, Z01), "FTX Nr 3 before UNT Nr 3", ("", "Kann"), "FTX Nr 4 before Nr 4"),
        ((Z01, Z02), (Z02,), "Nr 2 DE6060", ("X", "K"), None),
    ],
)
@pytest.mark.parametrize("columns", ["use case 90001", "every use case"])
def test_a_cell_follows_its_segment(project, columns, old, new, row, cells, moved):
    extract(project, handbook(*old), (f"{columns} {row}", *cells), folder="ahb")
    told = extract(project, handbook(*new, version="1.3"))
    assert carried(project, "1.3") == ([(f"{columns} {moved}", *cells)] if moved else [])
    assert (" is gone" in told) == (moved is None)
    built = project.contents()
    extract(project, handbook(*new, version="1.3"))
    assert project.contents() == built, "the new file gives the same model again"


def test_a_removed_segment_is_removed_again(project):
    removals = ("every use case Nr 3 group", "Muss", ""), ("every use case Nr 3", "Muss", "")
    extract(project, handbook(Z01, Z02), *removals, folder="ahb")
    extract(project, handbook(("Z09", "X"), Z01, Z02, version="1.3"))
    text = (project.root / "extracted/ahb/wetter_1.3_90001.json").read_text("utf-8")
    assert "Z09" in text and "Z01" in text and "Z02" not in text


def test_a_correction_for_several_use_cases_is_split(project):
    change = ("use case 90001, 90002, 90003 direction", "", "MSB an NB")
    extract(project, handbook(Z01, ids=("90001", "90002", "90003")), change, folder="ahb")
    second = handbook(Z01, version="1.3").replace(
        b'"90002"', b'"90002" Kommunikation_von="MSB an NB"'
    )
    told = extract(project, second)
    assert carried(project, "1.3") == [("use case 90001 direction", *change[1:])]
    assert "1 correction carried, 1 settled, 1 dropped" in told
    assert "dropped use case 90003 direction: '' → 'MSB an NB'; the use case is gone" in told


@pytest.mark.parametrize(
    ("change", "wording", "tally"),
    [
        (("condition 2", "nich ", "nicht "), "nich", "1 correction carried, 0 settled"),
        (("condition 2", "nich ", "nicht "), "nicht", "0 corrections carried, 1 settled"),
        (("condition 2", "nich ", "nicht "), "einmal", "0 settled, 1 dropped"),
        (("condition 2", "nich", "nicht"), "nicht", "0 corrections carried, 1 settled"),
    ],
)
def test_a_wording_is_corrected_only_while_it_is_wrong(project, change, wording, tally):
    extract(project, handbook(Z03, wording="nich"), change, folder="ahb")
    assert tally in extract(project, handbook(Z03, wording=wording, day="01.05.2025"))


def test_a_handbook_inherits_from_those_with_its_use_cases(project):
    for id, version in ("90001", "1.0"), ("90002", "1.1"), ("90003", "1.2"):
        change = (f"use case {id} name", "Bericht", f"Bericht {id}")
        extract(project, handbook(Z01, version=version, ids=(id,)), change, folder="ahb", name=id)
    assert "2 corrections carried, 0 settled, 0 dropped" in extract(
        project, handbook(Z01, version="2.0")
    )


def test_a_correction_goes_from_xml_to_a_printed_table_without_nrs(project):
    extract(project, handbook(Z01), ("use case 90002 Nr 2", "Muss", "Kann"), folder="ahb")
    extract(project, handbooks.as_docx())
    extract(project, handbooks.as_docx(cover=[x.replace("1.2", "1.3") for x in handbooks.COVER]))
    assert carried(project, "1.3") == [("use case 90002 SG1 QTY#1", "Muss", "Kann")]


def test_a_line_of_a_text_is_found_by_what_it_holds(project):
    def text(*rows):
        return handbooks.as_markdown(*rows, "|BGM|00002||Mus|Kann||")

    first = text()
    number = first.decode().split("\n").index("|BGM|00002||Mus|Kann||") + 1
    listed = {"place": f"line {number}", "old": "|Mus|", "new": "|Muss|", "reason": "a test"}
    correct(project, first, folder="ahb", corrections=[listed | {"occurrence": [1, 1]}])
    extract(project, first)
    extract(project, text("|UNH|0062|Referenz|X|X||").replace(b"1.2", b"1.3"))
    assert carried(project, "1.3") == [(f"line {number + 1}", "|Mus|", "|Muss|")]


def test_diff_of_handbooks_tells_our_changes_from_the_publishers(project):
    changes = ("use case 90001 Nr 2 DE6060", "X", "K"), ("condition 2", "nicht ", "")
    extract(project, handbook(Z01, Z03), *changes, folder="ahb")
    second = handbook(Z02, Z01, Z03, version="1.3")
    correct(project, second, folder="ahb", name="next", inherits=False)
    extract(project, second)
    models = [f"extracted/ahb/wetter_{version}_90001.json" for version in ("1.2", "1.3")]
    (found,) = json.loads(project.succeed("diff", *models, "--format", "json").out)["handbooks"]
    changed = found["use_cases"][0]["changes"]
    assert [(each["level"], each["by_correction"]) for each in changed] == [
        ("group", False),
        ("element", True),
        ("condition", True),
    ]


def test_a_long_correction_is_quoted_where_it_changes():
    start = "Wenn in dieser Nachricht das Segment mit der Referenz auf die Anfrage "
    assert carrying._change(f"{start}fehlt", f"{start}steht") == (
        "'…enz auf die Anfrage fehlt' → '…enz auf die Anfrage steht'"
    )
