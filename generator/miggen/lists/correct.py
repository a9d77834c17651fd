"""Applies corrections to the rows of a list, and finds their places in its next edition."""

import re
from collections.abc import Iterator, Sequence

from msgspec.structs import replace

from miggen.documents.carrying import Found
from miggen.documents.corrections import Correction, MisfitError
from miggen.lists.model import Chapter, CodeRow

_PLACE = re.compile(r"chapter ([\d.]+) (\S+) (.+)")


def correct(chapters: list[Chapter], corrections: Sequence[Correction]) -> None:
    """Applies corrections.

    Each changes all rows of its code and chapter that have the old value.
    """
    misfits = []
    for correction in corrections:
        found = list(_values(chapters, correction.place))
        fitting = [(chapter, row) for chapter, row, value in found if value == correction.old]
        if not fitting:
            why = "expected a place like 'chapter 2.1 CODE label' that the list has"
            misfits.append((correction, f"the list has {found[0][2]!r}" if found else why))
        for at, index in fitting:
            rows = list(chapters[at].rows)
            rows[index] = _changed(chapters[at], rows[index], correction)
            chapters[at] = replace(chapters[at], rows=tuple(rows))
    if misfits:
        raise MisfitError(misfits)


def _values(chapters: Sequence[Chapter], place: str) -> Iterator[tuple[int, int, str]]:
    """Yields the chapter's index, the row's index and the value for each match of a place."""
    if named := _PLACE.fullmatch(place):
        number, code, field = named.groups()
        for at, chapter in enumerate(chapters):
            for index, row in enumerate(chapter.rows if chapter.number == number else ()):
                values = chapter.cells_of(row) | {"code": row.code, "label": row.label}
                if row.code == code and field in values:
                    yield at, index, values[field]


def _changed(chapter: Chapter, row: CodeRow, correction: Correction) -> CodeRow:
    field = correction.place.split(" ", 3)[3]
    if field in ("code", "label"):
        return replace(row, **{field: correction.new})
    cells = zip(chapter.columns, row.cells, strict=True)
    return replace(row, cells=tuple(correction.new if at == field else cell for at, cell in cells))


class ListPlaces:
    """Knows a chapter of the old edition by its title and its code, whatever its number is now."""

    def __init__(self, old: Sequence[Chapter], chapters: list[Chapter]) -> None:
        self._titles = {chapter.number: chapter.title for chapter in old}
        self._chapters = chapters

    def find(self, correction: Correction) -> Iterator[Found]:
        named = _PLACE.fullmatch(correction.place)
        if not named or named[1] not in self._titles:
            yield Found(correction, "the old list has no such place")
            return
        codes = {named[2], correction.new} if named[3] == "code" else {named[2]}
        pages = {
            chapter.number: row.page
            for chapter in self._chapters
            for row in chapter.rows
            if chapter.title == self._titles[named[1]] and row.code in codes
        }
        numbers = [named[1]] if named[1] in pages else list(pages)
        if len(numbers) == 1:
            place = f"chapter {numbers[0]} {named[2]} {named[3]}"
            yield Found(replace(correction, place=place, page=pages[numbers[0]]))
        else:
            yield Found(correction, f"no one chapter {self._titles[named[1]]!r} has {named[2]}")

    def says_new(self, correction: Correction) -> bool:
        values = [value for _, _, value in _values(self._chapters, correction.place)]
        if correction.place.endswith(" code"):  # `find` has seen the old code or the new one.
            return not values
        return correction.new in values and correction.old not in values

    def apply(self, correction: Correction) -> None:
        correct(self._chapters, [correction])
