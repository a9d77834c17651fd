import json
import shutil

import pytest
from msgspec.structs import replace

from miggen.mig import store
from miggen.tools.diff.compare import differences
from support.command import SAMPLE, Project, edition
from support.corpus import CORPUS, ROOT, needs_corpus

MIGS = CORPUS / "guides" / "mig"
DATE = """{counter} | DTM | C 9 | D 1 | 3 | {name}
  C507 | Datum/Uhrzeit/Zeitspanne | M | M |
  .2005 | Funktion, Qualifier | M an..3 | M an..3 |
    = {code} {name}
  .2380 | Datum oder Uhrzeit oder Zeitspanne, Wert | C an..35 | R an..35 |
  .2379 | Datums- oder Uhrzeit- oder Zeitspannen-Format, Code | C an..3 | R an..3 |
    = 303 CCYYMMDDHHMMZZZ
  > DTM+{code}:202501150600?+00:303'
"""
BEFORE_DATE = "0220 | DTM | C 9 | R 1"
NO_WIND = ("    = Z02 Windgeschwindigkeit\n", "")


@pytest.fixture
def project(tmp_path):
    return Project(tmp_path, cache=tmp_path.parent / "cache")


def diff(project, *edits, form="text", **cover):
    new = project.write("new.pdf", edition(*edits, **{"stand": "01.03.2025", **cover}))
    return project.succeed("diff", SAMPLE, new, "--format", form).out


def listed(project, old, new):
    """Each change as (action, innermost place, subject, old, new)."""
    result = project.succeed("diff", old, new, "--format", "json")
    (comparison,) = json.loads(result.out)["comparisons"]
    found = [change["guide"] for change in comparison["changes"]]
    return [
        (d["action"], "".join(d["within"][-1:]), d["subject"], d["old"], d["new"]) for d in found
    ]


def test_a_sibling_inserted_before_another_is_one_addition(project):
    inserted = DATE.format(counter="0220", name="Eichdatum", code="76")
    assert diff(project, (BEFORE_DATE, inserted + BEFORE_DATE)).splitlines() == [
        "WETTER 1.0, 2024-10-01 → 2025-03-01: 1 change, none breaking",
        "SG5 Wetterstation › SG6 Messung",
        "  + DTM+76 Eichdatum (D, max 1)",
        "      Messung.eichdatum: new field: datetime | None",
    ]


def test_a_removed_code_is_marked_as_breaking(project):
    assert diff(project, NO_WIND).splitlines()[2:] == [
        "  - DE6063 Z02 Windgeschwindigkeit",
        "      BREAKING Messgroesse.WINDGESCHWINDIGKEIT: member removed (code Z02)",
    ]


def test_each_effect_stands_beside_its_cause(project):
    edits = (
        NO_WIND,
        ("Grad Celsius", "Celsius"),
        ("| M n..8 |", "| M n..6 |"),
        ("C 9 | R 1 | 3 | Messzeitpunkt", "C 9 | D 1 | 3 | Zeitpunkt"),
        ("303 CCYYMMDDHHMMZZZ\n  > DTM+137", "203 CCYYMMDDHHMM\n  > DTM+137"),
    )
    data = json.loads(diff(project, *edits, form="json", version="1.1", stand=None))
    (comparison,) = data["comparisons"]
    assert (data["format"], comparison["breaking"]) == (1, True)
    assert comparison["new"] == {"type": "WETTER", "version": "1.1", "edition": "2024-10-01"}
    assert [
        (
            change["guide"]["aspect"],
            change["attribute"].rpartition(".")[2],
            *(effect["path"] for effect in change["api"] if effect["breaking"]),
        )
        for change in comparison["changes"]
    ] == [
        ("code", ""),
        ("code", "nachrichtendatum", "Wetter.nachrichtendatum"),
        ("", "messgroesse", "Messgroesse.WINDGESCHWINDIGKEIT"),
        ("format", "menge", "Messung.menge"),
        ("label", "einheit"),
        ("name", "messzeitpunkt"),
        ("status", "messzeitpunkt", "Messung.messzeitpunkt"),
    ]


def test_markdown_keeps_a_label_as_text(project):
    lines = diff(project, ("Grad Celsius", "<b>*Grad*</b> @all"), NO_WIND, form="markdown")
    assert "Grad Celsius → \\<b\\>\\*Grad\\*\\</b\\> \\@all |" in lines
    assert "| **breaking** `Messgroesse.WINDGESCHWINDIGKEIT`: member removed" in lines


def test_a_guide_against_its_model_shows_nothing(project):
    project.succeed("extract", SAMPLE)
    out = project.succeed("diff", "extracted/wetter/1.0.json", SAMPLE).out
    assert out == "WETTER 1.0, 2024-10-01 → 2024-10-01: no changes\n"


def test_folders(project):
    project.succeed("extract", SAMPLE)
    shutil.copytree(project.root / "extracted", project.root / "before")
    assert project.succeed("diff", "before", "extracted").out == "No changes.\n"
    project.write("in/a.pdf", edition(("Grad Celsius", "Celsius"), stand="01.03.2025"))
    project.write("in/b.pdf", edition(NO_WIND, version="1.1"))
    project.write("in/c.pdf", edition(version="G1.0"))
    project.succeed("extract", "in")
    lines = project.succeed("diff", "before", "extracted").out.splitlines()
    assert [line for line in lines if line.startswith("WETTER")] == [
        "WETTER 1.0, 2024-10-01 → 2025-03-01: 1 change, none breaking",
        "WETTER 1.0 → 1.1: 3 changes, 1 breaking",
        "WETTER G1.0 is new.",
    ]


def test_something_that_is_no_guide_is_named(project):
    result = project.run("diff", SAMPLE, project.write("notes.txt", b"Remember the milk."))
    assert result.status == 1
    assert result.err.startswith("error: notes.txt: ")


@pytest.mark.parametrize("name", ["utilmd/G1.0a", "orders/1.3", "iftsta/2.0e"])
def test_the_order_of_variants_is_no_difference(name):
    def reversed_inside(entries):
        turned = [
            (
                replace(entry, children=reversed_inside(entry.children))
                if hasattr(entry, "children")
                else entry
            )
            for entry in entries
        ]
        return (turned[0], *reversed(turned[1:]))

    guide = store.load(ROOT / "extracted" / f"{name}.json")
    assert differences(guide, replace(guide, children=reversed_inside(guide.children))) == []


@needs_corpus
@pytest.mark.parametrize(
    ("one", "other"),
    [("MSCONS_2.4b.pdf", "MSCONS_2.4b.docx"), ("REMADV_2.9.docx", "REMADV_2.9.txt")],
)
def test_a_guide_in_two_forms_shows_nothing(project, one, other):
    assert listed(project, MIGS / one, MIGS / other) == []


# In the three tests below, the comment after a change is its Änd-ID in the Änderungshistorie.


@needs_corpus
def test_mscons_agrees_with_its_history(project):
    pog = "Grundlage POG-Ermittlung"
    assert listed(project, MIGS / "MSCONS_2.4b.docx", MIGS / "MSCONS_2.4c.pdf") == [
        ("changed", "UNH Nachrichtenkopfsegment", "DE0057", "2.4b", "2.4c"),  # 10000
        ("added", "BGM Beginn der Nachricht", "DE1001 Z85", "", pog),  # 24607
        ("added", "RFF+Z13 Prüfidentifikator", "DE1154 13028", "", pog),  # 24608
        ("added", "QTY Mengenangaben", "DE6063 Z47", "", pog),  # 24609
    ]


@needs_corpus
def test_aperak_agrees_with_its_history(project):
    """24847 and 24848 reword remarks only."""
    found = listed(project, MIGS / "APERAK_2.1h.docx", MIGS / "APERAK_2.1i.pdf")
    assert [change[:3] for change in found] == [
        ("changed", "UNH Nachrichten-Kopfsegment", "DE0057"),  # 10000
        ("added", "BGM Beginn der Nachricht", "DE1001 312"),  # 24832
        ("added", "", "SG2 RFF+AGO Dokumentennummer der referenzierten Nachricht"),  # 24834
        ("added", "", "SG2 RFF+TN Referenznummer des Vorgangs"),  # 24835
        ("changed", "", "SG4 Fehlerbeschreibung"),  # 24833
        ("added", "ERC Fehlercode", "DE9321 Z43"),  # 24888
        ("added", "ERC Fehlercode", "DE9321 Z44"),  # 24888
    ]
    assert found[4][3:] == ("R", "D")


@needs_corpus
def test_iftsta_agrees_with_its_history(project):
    """25216 only prints Nr with five digits, and 25111 lies within the group that 24586 adds."""
    found = listed(project, MIGS / "IFTSTA_2.0e.docx", MIGS / "IFTSTA_2.0e_2024-07-26.docx")
    assert [change[:3] for change in found] == [
        ("added", "BGM Beginn der Nachricht", "DE1001 Z86"),  # in the table, not in the history
        ("changed", "RFF+Z13 Prüfidentifikator", "DE1154 21011"),  # likewise
        ("changed", "RFF+Z13 Prüfidentifikator", "DE1154 21013"),  # likewise
        (
            "added",
            "SG15 Ersteinbau iMS Planungsstatus",
            "RFF+Z45 Referenz auf die Artikel-ID",
        ),  # 25112
        ("added", "SG14 Sendungsdaten", "SG15 STS+Z41 Grund der Privilegierung nach EnFG"),  # 24586
    ]
