"""Applies corrections to the draft of an EBD, and finds their places in the next edition.

A place is the name of a tree or flat list, then perhaps a row, then a field: `E_0624 role`,
`E_0624 A35 note`, `E_0624 step 90 ja code` or `G_0011 E13 usage`.
"""

import re
from collections.abc import Iterator, Sequence

from miggen.documents.carrying import Found
from miggen.documents.corrections import Correction, MisfitError
from miggen.ebd.draft import NAME, Draft, DraftRow, Section

_PLACE = re.compile(
    rf"(?P<name>{NAME.pattern}) (?:(?P<own>title|role)"
    r"|(?:step (?P<step>\d+) (?P<result>ja|nein)|(?P<code>.+)) (?P<field>code|note|usage))"
)


def correct(draft: Draft, corrections: Sequence[Correction]) -> None:
    """Applies the corrections, and raises `MisfitError` with all that do not apply."""
    places = EbdPlaces(draft)
    misfits: list[tuple[Correction, str]] = []
    for correction in corrections:
        try:
            places.apply(correction)
        except MisfitError as error:
            misfits += error.misfits
    if misfits:
        raise MisfitError(misfits)


class EbdPlaces:
    """Finds a correction's place in an EBD.

    Trees and codes keep their names from edition to edition, so the place stays the same.
    """

    def __init__(self, draft: Draft) -> None:
        self._draft = draft

    def find(self, correction: Correction) -> Iterator[Found]:
        is_there = self._holders(correction)[0] or self.says_new(correction)
        yield Found(correction, "" if is_there else "the new edition has no such place")

    def says_new(self, correction: Correction) -> bool:
        old, new = correction.old, correction.new
        holders, field = self._holders(correction)
        if not holders and field == "code":  # The row went by the code that was wrong.
            return bool(self._holders(correction, new)[0])
        texts = [getattr(holder, field) for holder in holders]
        if field != "note":
            return bool(texts) and all(text == new for text in texts)
        return bool(texts) and all(
            new in text and (old in new or old not in text) for text in texts
        )

    def apply(self, correction: Correction) -> None:
        """Applies one correction.

        In a note, `old` is a part that occurs once. In other fields it is the whole value.
        """
        old, new = correction.old, correction.new
        holders, field = self._holders(correction)
        if not holders:
            raise MisfitError([(correction, "the document has no such place")])
        texts = [getattr(holder, field) for holder in holders]
        fitting = [
            (holder, text)
            for holder, text in zip(holders, texts, strict=True)
            if text == old or (field == "note" and old and text.count(old) == 1)
        ]
        if not fitting:
            raise MisfitError([(correction, f"the document has {texts[0]!r}")])
        for holder, text in fitting:
            setattr(holder, field, text.replace(old, new))

    def _holders(
        self, correction: Correction, code: str = ""
    ) -> tuple[Sequence[Section | DraftRow], str]:
        place = _PLACE.fullmatch(correction.place)
        if place is None:
            return [], ""
        sections = [each for each in self._draft.sections if each.name == place["name"]]
        if place["own"]:
            return sections, place["own"]
        rows = [row for section in sections for row in section.rows]
        if place["step"]:
            step = place["step"], place["result"]
            return [row for row in rows if (row.step, row.result) == step], place["field"]
        return [row for row in rows if row.code == (code or place["code"])], place["field"]
