"""A corrected edition over a built one: programs keep running, or the build names what breaks."""

import json

import pytest

from miggen.pipeline import request as request_module
from support.command import SAMPLE, SAMPLE_MESSAGE, Project, edition
from support.corpus import CORPUS, needs_corpus

MIGS = CORPUS / "guides" / "mig"
REWORDED = (
    ("Z01 Lufttemperatur", "Z01 Temperatur der Luft"),
    ("3 | Messzeitpunkt", "3 | Zeitpunkt der Messung"),
)
TWO_CODES = ("= Z01 Wetterbericht", "= Z01 Wetterbericht\n    = Z02 Unwetterwarnung")
ONE_REPEAT = ("C 9 | D 9 | 1 | Hinweis", "C 9 | D 1 | 1 | Hinweis")
NO_WIND = ("    = Z02 Windgeschwindigkeit\n", "")

PROGRAM = f"""
import edi_energy
from edi_energy.wetter import v1_0
(read,) = edi_energy.read({str(SAMPLE_MESSAGE)!r}, expect=v1_0.Wetter).messages
messung = read.wetterstation[0].messung[0]
assert messung.messgroesse is v1_0.Messgroesse.LUFTTEMPERATUR
written = v1_0.Wetter(
    dokumentennummer="2",
    nachrichtendatum=messung.messzeitpunkt,
    hinweis=[read.hinweis[0].upper()],
    mp_id_absender=read.mp_id_absender,
    mp_id_empfaenger=read.mp_id_empfaenger,
    wetterstation=read.wetterstation,
)
print(written.to_edifact())
"""

# Uses every public name of a module, and prints it with its type, default or code.
NAMES = """
import dataclasses, enum, importlib
module = importlib.import_module("edi_energy.{}")
for name in module.__all__:
    thing = getattr(module, name)
    if issubclass(thing, enum.Enum):
        for member in thing:
            print(name, member.name, member.value)
    else:
        for field in dataclasses.fields(thing):
            needed = field.default is field.default_factory is dataclasses.MISSING
            print(name, field.name, field.type, needed)
"""

ROUND_TRIP = """
import edi_energy, pathlib
for path in sorted(pathlib.Path({!r}).glob("*.edi")):
    try:
        print(path.name, edi_energy.read(path).messages[0].to_edifact())
    except edi_energy.EdifactError:
        pass
"""


@pytest.fixture
def project(tmp_path):
    return Project(tmp_path, cache=tmp_path.parent / "cache")


@pytest.fixture
def shipped(tmp_path, monkeypatch):
    """An empty folder in place of the models and names that come with miggen."""
    folder = tmp_path / "shipped"
    monkeypatch.setattr(request_module, "data_folder", lambda name: folder)
    return folder


def corrected(project, *edits):
    return project.write("corrected.pdf", edition(*edits, stand="01.03.2025"))


def test_a_reworded_label_a_second_code_and_fewer_repeats_break_nothing(project):
    project.succeed("build", SAMPLE)
    written = project.python(PROGRAM)
    assert "BGM+Z01+2'DTM+137:202501150600?+00:303'FTX+AAI+++WINDMESSER VEREIST'" in written
    project.succeed("build", corrected(project, *REWORDED, TWO_CODES, ONE_REPEAT))
    assert project.python(PROGRAM) == written
    news = """
print(v1_0.Dokumentenart("Z02").label, messung.messgroesse.label, sep=", ")
written.hinweis.append("zwei")
print([finding.code for finding in written.validate()])
"""
    assert project.python(PROGRAM + news).splitlines()[1:] == [
        "Unwetterwarnung, Temperatur der Luft",
        "['too-many-segments']",
    ]


def test_what_cannot_be_kept_stops_the_build_until_it_is_allowed(project):
    project.succeed("build", SAMPLE)
    guide = corrected(project, NO_WIND)
    before = project.snapshot()
    result = project.run("build", guide)
    broken = "wetter.v1_0.Messgroesse.WINDGESCHWINDIGKEIT: member removed (code Z02)"
    assert result.status == 1
    assert f"would break {broken}" in result.err
    assert "--allow-breaking" in result.err
    assert project.snapshot() == before

    assert broken in project.succeed("build", guide, "--allow-breaking").err
    assert b"WINDGESCHWINDIGKEIT" not in project.contents()["generated/edi_energy/wetter/v1_0.py"]
    assert broken not in project.succeed("build", guide, "--allow-breaking").err
    project.succeed("generate", "--check")


@pytest.mark.parametrize("options", [(), ("--check",)])
def test_generate_holds_a_model_against_the_ledger(project, options):
    project.succeed("build", SAMPLE)
    project.succeed("extract", corrected(project, NO_WIND))
    before = project.snapshot()
    result = project.run("generate", *options)
    assert result.status == 1
    assert "would break wetter.v1_0.Messgroesse.WINDGESCHWINDIGKEIT" in result.err
    assert project.snapshot() == before


def test_a_new_version_keeps_the_names_and_may_drop_things(project):
    project.succeed("build", SAMPLE)
    project.succeed("build", project.write("next.pdf", edition(*REWORDED, NO_WIND, version="1.1")))
    program = "from edi_energy.wetter.v1_1 import Messgroesse; print(Messgroesse('Z01').name)"
    assert project.python(program) == "LUFTTEMPERATUR"


def test_a_first_build_takes_the_shipped_names_and_says_where_it_differs(project, shipped):
    project.succeed("build", SAMPLE, "--extracted", shipped, "--out", shipped.parent / "out")
    before = json.loads((shipped / "wetter/names.json").read_bytes())
    result = project.succeed("build", corrected(project, *REWORDED, NO_WIND))
    assert "breaks code written against the edition that miggen ships" in result.err
    assert b"LUFTTEMPERATUR =" in project.contents()["generated/edi_energy/wetter/v1_0.py"]
    assert json.loads((shipped / "wetter/names.json").read_bytes()) == before


@needs_corpus
@pytest.mark.parametrize(
    ("name", "date", "module"),
    [
        ("IFTSTA_2.0e", "2024-07-26", "iftsta.v2_0e"),
        ("INVOIC_2.8", "2022-07-06", "invoic.v2_8"),
        ("REMADV_2.9", "2022-07-06", "remadv.v2_9"),
    ],
)
def test_a_real_corrected_edition_keeps_every_name(project, shipped, name, date, module):
    program = NAMES.format(module) + ROUND_TRIP.format(str(CORPUS / "messages" / name))
    project.succeed("build", MIGS / f"{name}.docx")
    before = set(project.python(program).splitlines())
    assert any(".edi UNH" in line for line in before)
    assert f"edition {date}" in project.succeed("build", MIGS / f"{name}_{date}.docx").err
    assert before <= set(project.python(program).splitlines())
