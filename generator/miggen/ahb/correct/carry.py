"""Finds the places of an earlier handbook's corrections in the draft of a new one."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress

from msgspec.structs import replace

from miggen.ahb.cell_expression import with_usual_case
from miggen.ahb.conditions.compiler import compile_condition
from miggen.ahb.correct import correct
from miggen.ahb.correct.conditions import expressions_of, fragment_in, wording_of
from miggen.ahb.correct.moved_segments import MovedSegments
from miggen.ahb.correct.places import (
    CONDITION,
    DEFINITION,
    HEADINGS,
    IN_USE_CASES,
    NotApplicable,
    keys_in,
    use_cases_place,
)
from miggen.ahb.correct.use_cases import columns_in
from miggen.ahb.draft import Draft, DraftTable
from miggen.ahb.model import Part
from miggen.documents.carrying import Found
from miggen.documents.corrections import Correction


class HandbookPlaces:
    """Finds a use case by its key, a row by its groups and codes, and a condition by its number."""

    def __init__(self, old: Sequence[Part], draft: Draft) -> None:
        self._old, self._draft = old, draft
        self._old_tables = Draft([DraftTable(t, []) for part in old for t in part.tables])
        self._segments: dict[str, MovedSegments] = {}

    def find(self, correction: Correction) -> Iterator[Found]:
        named = IN_USE_CASES.fullmatch(correction.place)
        correction = replace(correction, page=None)
        if not named:
            yield Found(correction)
        elif named["keys"]:
            yield from self._in_each(correction, named, keys_in(named["keys"]))
        else:
            yield from self._in_every(correction, named)

    def _in_each(
        self, correction: Correction, named: re.Match[str], keys: list[str]
    ) -> Iterator[Found]:
        """Finds a correction's place in each use case. Those with the same result stay together."""
        message_type, what = named["type"] or "", named["rest"]
        columns = {column.key: column for column in columns_in(self._draft, message_type)}
        alike: dict[tuple[str, str, str | None], list[str]] = defaultdict(list)
        pages = {}
        for key in keys:
            if key == correction.old and key not in columns and correction.new in columns:
                key = correction.new  # The correction was to the key itself.
            try:
                if key not in columns:
                    raise NotApplicable("the use case is gone")
                row, pages[key] = what, columns[key].holder.table.rows[0].page
                if what not in HEADINGS:
                    row, pages[key] = self._moved(message_type).row(key, what)
                alike[row, "", columns[key].text(row)].append(key)
            except NotApplicable as why:
                alike[what, str(why), None].append(key)
        for (row, lost, _), together in alike.items():
            place = use_cases_place(message_type, together, row)
            yield Found(replace(correction, place=place, page=pages.get(together[0])), lost)

    def _in_every(self, correction: Correction, named: re.Match[str]) -> Iterator[Found]:
        """Finds the place of a correction for every use case.

        It stays a single correction, unless the tables name its row in different ways.
        """
        message_type, what = named["type"] or "", named["rest"]
        if what in HEADINGS:
            yield Found(correction)
            return
        segments = self._moved(message_type)
        present = {column.key for column in columns_in(self._draft, message_type)}
        old = [each for each in columns_in(self._old_tables, message_type) if each.key in present]
        users = [each for each in old if segments.had(each.key, what)]
        rows: dict[str, int | None] = {}
        for column in users or old[:1]:
            with suppress(NotApplicable):
                rows.setdefault(*segments.row(column.key, what))
        if not rows:
            yield Found(correction, "the segment is gone")
        elif len(rows) == 1:
            ((row, page),) = rows.items()
            yield Found(
                replace(correction, place=use_cases_place(message_type, [], row), page=page)
            )
        else:
            changed = [each.key for each in users if each.text(what) == correction.new]
            yield from self._in_each(correction, named, changed or [each.key for each in users])

    def _moved(self, message_type: str) -> MovedSegments:
        if message_type not in self._segments:
            sides = (columns_in(each, message_type) for each in (self._old_tables, self._draft))
            self._segments[message_type] = MovedSegments(*sides)
        return self._segments[message_type]

    def says_new(self, correction: Correction) -> bool:
        place = correction.place
        with suppress(NotApplicable):
            if named := IN_USE_CASES.fullmatch(place):
                columns = columns_in(self._draft, named["type"] or "", named["keys"])
                texts = [column.text(named["rest"]) or "" for column in columns]
                is_new = any(_is_new(text, correction, named["rest"]) for text in texts)
                return is_new and correction.old not in texts
            if named := CONDITION.fullmatch(place):
                return not named["withdrawn"] and self._is_reworded(correction, named)
            if named := DEFINITION.fullmatch(place):
                name = named["package"] or named["time"]
                return expressions_of(self._draft, named["type"] or "", name) == {correction.new}
        return False

    def _is_reworded(self, correction: Correction, named: re.Match[str]) -> bool:
        message_type, number = named["type"] or "", int(named["number"])
        text = wording_of(self._draft, message_type, number).text
        old, new = correction.old, correction.new
        if old not in new:
            return bool(text) and new in text and not fragment_in(text, old)
        # It completes a wording, and the whole one need not have our very words.
        meaning = compile_condition(number, text, {}) if text else None
        return new in text or any(
            each.meaning == meaning and meaning is not None and meaning.state == "compiled"
            for part in self._old
            for each in part.conditions
            if each.number == number and message_type in ("", part.message_type)
        )

    def apply(self, correction: Correction) -> None:
        correct(self._draft, [correction])


def _is_new(text: str, correction: Correction, what: str) -> bool:
    """Tells whether the text is the correction's `new`. A heading may go on after a final `…`."""
    new = correction.new
    if what not in HEADINGS:
        return with_usual_case(text) == with_usual_case(new)
    return text == new or (new.endswith("…") and text.startswith(new.rstrip(" …")))
