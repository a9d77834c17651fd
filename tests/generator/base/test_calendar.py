"""The stored calendar, and a user's own beside the shipped one."""

from datetime import date
from itertools import pairwise

import pytest
from msgspec.structs import replace

from miggen.base.calendar import FILE_NAME, calendar_for, dump, load
from miggen.base.versions import may_follow
from miggen.errors import MiggenError
from miggen.pipeline.calendar import checked_calendar
from miggen.pipeline.request import Request
from support.corpus import ROOT

PATH = ROOT / "extracted" / FILE_NAME
SHIPPED = load(PATH)


def test_the_file_is_as_it_would_be_written():
    assert dump(SHIPPED) == PATH.read_bytes()


def test_a_folders_own_calendar_is_continued_by_the_shipped_one(tmp_path):
    assert calendar_for(tmp_path) == SHIPPED
    first, *rest = SHIPPED.format_versions
    own = replace(first, guides=first.guides[:1])
    (tmp_path / FILE_NAME).write_bytes(dump(replace(SHIPPED, format_versions=(own,))))
    assert calendar_for(tmp_path).format_versions == (own, *rest)


@pytest.mark.parametrize(
    ("old", "new", "text"),
    [
        ('"format": 1', '"format": 2', "has format 2"),
        ("FV2304", "../x", "expected a name like FV2610"),
        ("2023-04-01", "2021-04-01", "FV2304 must follow FV2210"),
        ("2023-04-01", "soon", r"format_versions\[1\].start"),
        ('"COMDIS"', '"APERAK"', "FV2210 lists 2 versions of the APERAK MIG"),
        ('"2.1h"', '"latest"', "found APERAK latest"),
        ('"kind": "MIG"', '"kind": "Mig"', "expected one of the kinds MIG, AHB"),
        ('"Gas"', '"Wasser"', "found 'Wasser'"),
    ],
)
def test_a_faulty_calendar_is_refused(tmp_path, old, new, text):
    (tmp_path / FILE_NAME).write_bytes(PATH.read_bytes().replace(old.encode(), new.encode(), 1))
    with pytest.raises(MiggenError, match=f"calendar.json: .*{text}"):
        calendar_for(tmp_path)


def test_a_format_version_with_only_the_changed_guides_is_refused(tmp_path):
    last = SHIPPED.format_versions[-1]
    guides = tuple(guide for guide in last.guides if guide.title != "UTILMD Gas")
    new = replace(last, name="FV4004", start=date(2040, 4, 1), guides=guides)
    for versions in ((new,), (*SHIPPED.format_versions, new)):
        (tmp_path / FILE_NAME).write_bytes(dump(replace(SHIPPED, format_versions=versions)))
        with pytest.raises(MiggenError, match="FV4004 lacks the UTILMD Gas MIG, UTILMD Gas AHB of"):
            calendar_for(tmp_path)
    new = replace(new, ended=("UTILMD Gas MIG", "UTILMD Gas AHB"))
    (tmp_path / FILE_NAME).write_bytes(dump(replace(SHIPPED, format_versions=(new,))))
    assert calendar_for(tmp_path).format_versions == (*SHIPPED.format_versions, new)


@pytest.mark.parametrize("path", sorted(ROOT.glob("tests/release/v*/stored/calendar.json")))
def test_a_released_calendar_fits_the_shipped_models(path, tmp_path):
    (tmp_path / FILE_NAME).write_bytes(path.read_bytes())
    released = load(path).format_versions
    opened = checked_calendar(Request(tmp_path)).format_versions[: len(released)]
    for stored, found in zip(released, opened, strict=True):
        # It gains the documents of no message type, if its release knew none.
        kept = tuple(guide for guide in found.guides if guide.type or guide in stored.guides)
        assert replace(found, guides=kept) == stored


def test_each_real_version_may_follow_the_one_before_and_a_slip_may_not():
    for before, after in pairwise(SHIPPED.format_versions):
        earlier = {guide.place: guide.version for guide in before.guides}
        for guide in set(after.guides) - set(before.guides):
            assert guide.place not in earlier or may_follow(guide.version, earlier[guide.place])
    for slip in ("2.4c", "2.4b", "2.4x", "2.44", "4.2", "2.3", "2.5.1", "S2.5"):
        assert not may_follow(slip, "2.4c"), slip
