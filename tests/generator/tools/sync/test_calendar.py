"""The calendar continued from the portal's list."""

import json
from datetime import date

import pytest
from msgspec.structs import replace

from miggen.base.calendar import FILE_NAME, load
from miggen.tools.sync.calendar import extended
from miggen.tools.sync.listing import read_listing
from support.corpus import CORPUS, ROOT, needs_corpus

SHIPPED = load(ROOT / "extracted" / FILE_NAME)
LAST = SHIPPED.format_versions[-1]


def after(calendar, *entries):
    usual = {"isFree": True, "fileType": "application/pdf", "fileId": 1}
    data = [usual | dict(zip(("title", "validFrom", "validTo"), e, strict=False)) for e in entries]
    documents, problems = read_listing(json.dumps({"data": data}).encode())
    assert not problems
    return extended(calendar, documents, LAST.start)


def added(calendar):
    return [
        (fv.name, str(fv.start), [g.version for g in fv.guides if g not in LAST.guides])
        for fv in calendar.format_versions[len(SHIPPED.format_versions) :]
    ]


def test_new_versions_start_a_format_version_and_the_others_stay():
    calendar = after(
        SHIPPED,
        ("MSCONS MIG 9.1", "2040-03-31T22:00:00"),
        ("MSCONS MIG 9.1 Fehlerkorrektur Stand: 02.05.2040", "2040-05-02T00:00:00"),
        ("UTILMD MIG Gas 9.2", "2040-04-01T00:00:00"),
    )
    assert added(calendar) == [("FV4004", "2040-04-01", ["9.1", "G9.2"])]
    assert len(calendar.format_versions[-1].guides) == len(LAST.guides)


@pytest.mark.parametrize(
    "entry",
    [
        ("MSCONS MIG 9.1 - Konsultationsfassung", "2040-02-01T00:00:00", "2040-03-01T00:00:00"),
        ("MSCONS MIG 9.1", "2040-04-01T00:00:00", "2040-04-01T00:00:00"),
        ("MSCONS MIG", "2040-04-01T00:00:00"),
        (
            f"MSCONS MIG {next(g.version for g in LAST.guides if g.type == 'MSCONS')}",
            "2040-04-01T00:00:00",
        ),
    ],
)
def test_a_draft_a_withdrawn_version_and_a_new_edition_start_none(entry):
    assert after(SHIPPED, entry) == SHIPPED


@pytest.mark.parametrize(("day", "name"), [("2040-06-06", "FV4004"), ("2040-10-01", "FV4010")])
def test_a_format_version_that_is_postponed_moves(day, name):
    planned = after(SHIPPED, ("MSCONS MIG 9.1", "2040-04-01T00:00:00"))
    assert added(after(planned, ("MSCONS MIG 9.1", f"{day}T00:00:00"))) == [(name, day, ["9.1"])]


@needs_corpus
def test_the_recorded_list_gives_the_shipped_calendar():
    """But for FV2410, which changed no MIG or AHB, and FV2610, which is later than the list."""
    documents, _ = read_listing((CORPUS / "portal" / "documents.json").read_bytes())
    first = replace(SHIPPED, format_versions=SHIPPED.format_versions[:1])
    found = extended(first, documents, date(2022, 10, 1)).format_versions
    expected = [fv for fv in SHIPPED.format_versions[:8] if fv.name != "FV2410"]
    assert [(fv.name, fv.start, {each for each in fv.guides if each.type}) for fv in found] == [
        (fv.name, fv.start, {each for each in fv.guides if each.type}) for fv in expected
    ]
    # The shipped calendar has lists from FV2604 on. Artikel 5.6 started alone, in September 2025.
    lists = {each for each in found[-1].guides if not each.type}
    assert {each.kind for each in lists} == {
        "EBD",
        "OBIS",
        "Konfigurationen",
        "Artikel",
        "Anwendungsübersicht",
    }
    assert lists <= set(expected[-1].guides)
    assert extended(SHIPPED, documents, LAST.start) == SHIPPED
