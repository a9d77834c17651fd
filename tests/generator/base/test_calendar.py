"""The stored calendar, and a user's own beside the shipped one."""

import pytest
from msgspec.structs import replace

from miggen.base.calendar import FILE_NAME, calendar_for, dump, load
from miggen.errors import MiggenError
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
        ('"Gas"', '"Wasser"', "found 'Wasser'"),
    ],
)
def test_a_faulty_calendar_is_refused(tmp_path, old, new, text):
    (tmp_path / FILE_NAME).write_bytes(PATH.read_bytes().replace(old.encode(), new.encode(), 1))
    with pytest.raises(MiggenError, match=f"calendar.json: .*{text}"):
        calendar_for(tmp_path)
