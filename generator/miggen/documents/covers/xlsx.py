"""Finds the cover page of an Excel file, which says what document and version the file holds.

The sheets are tried in order. The first one whose top rows can be read as a cover is used.
"""

import re
from contextlib import suppress
from pathlib import Path

from miggen.base.kinds import KINDS
from miggen.documents.cover import Cover, read_cover
from miggen.documents.xlsx_sheets import sheets
from miggen.errors import NoGuideError

_COVER_ROWS = 100
_WHOLE_VERSION = re.compile(r"^Version:?\s+\d+(?=\s*$)")
"""A cell that holds 4.0 as a number gives 4."""


def cover_of(path: Path) -> Cover:
    for sheet in sheets(path, _COVER_ROWS):
        rows = (_WHOLE_VERSION.sub(r"\g<0>.0", " ".join(row).strip()) for row in sheet.rows)
        with suppress(NoGuideError):
            cover = read_cover(line for row in rows for line in row.splitlines())
            if "xlsx" in KINDS[cover.kind].forms:
                return cover
    raise NoGuideError("not a guide: an Excel file, but no Anwendungsübersicht with a version")
