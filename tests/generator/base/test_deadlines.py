"""A user's deadlines add to the shipped ones, and each can be put in words."""

import json
from datetime import date

import pytest

from miggen.base.deadlines import deadlines_in, in_english
from miggen.errors import MiggenError
from support.command import Project
from support.corpus import ROOT

SHIPPED = ROOT / "extracted"
RULE = {"of": "sending", "source": "made up", "first_day": "2027-04-01", "use_cases": ["55001"]}
HOLIDAY = {"name": "made up", "source": "made up", "month": 6, "day": 17}

ASK = """
import edi_energy
from datetime import date
print(*(edi_energy.last_day_to_send(55001, date(year, 6, 18)) for year in (2026, 2027)))
"""


def test_a_users_file_reaches_the_package(tmp_path):
    project = Project(tmp_path)
    project.write("extracted/contrl/2.0b.json", (SHIPPED / "contrl/2.0b.json").read_bytes())
    content = {"format": 1, "holidays": [HOLIDAY], "deadlines": [RULE | {"working_days": -5}]}
    project.write("extracted/deadlines.json", json.dumps(content).encode())
    project.succeed("generate", "-j1")
    assert project.python(ASK) == "2026-06-15 2027-06-10"


@pytest.mark.parametrize(
    ("key", "entry", "cause"),
    [
        ("deadlines", RULE, "give either minutes"),
        ("deadlines", RULE | {"minutes": 5}, "goes by use_cases"),
        ("deadlines", RULE | {"days": 1, "use_cases": []}, "needs use_cases"),
        ("deadlines", RULE | {"werktage": 1}, "unknown field `werktage`"),
        ("holidays", HOLIDAY | {"day": 31}, "a month and day of every year"),
        ("holidays", HOLIDAY | {"after_easter": 1}, "goes with no month"),
    ],
)
def test_a_wrong_entry_is_named(tmp_path, key, entry, cause):
    (tmp_path / "deadlines.json").write_text(json.dumps({"format": 1, key: [entry]}))
    with pytest.raises(MiggenError, match=rf"deadlines.json: .*{cause}.*{key}\[0\]"):
        deadlines_in([tmp_path, SHIPPED])


def test_the_deadlines_of_a_use_case_in_words():
    file, day = deadlines_in([SHIPPED]), date(2026, 10, 1)
    assert in_english(file, "55001", day) == [
        "It must be sent by the end of the day before the working day before the day on which it"
        " takes effect (GPKE Teil 2 (BK6-24-174), 2.1.2, step 1).",
        "The answer is due by 11:00 on the working day after the day of receipt"
        " (GPKE Teil 2 (BK6-24-174), 2.1.2, steps 5 and 6).",
    ]
    assert in_english(file, "44001", day) == [
        "The answer is due by the end of the 4th working day after the day of receipt"
        " (GeLi Gas, as the package makotest has it, second-hand)."
    ]
    assert in_english(file, "55001", date(2025, 6, 5)) == []
