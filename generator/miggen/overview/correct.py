"""Applies corrections to the steps and pairs, and finds their places in the next edition.

`use case 21033 sender` names a cell in each row of that use case. `pair 44109 44111` names a
request and an answer. Its value is that of `Pair.reference`, `--` for a pair that has none, and
empty where the two are no pair.
"""

import re
from collections.abc import Iterator, Sequence

from msgspec.structs import replace

from miggen.documents.carrying import Found
from miggen.documents.corrections import Correction, MisfitError
from miggen.overview.infer import pairs_of
from miggen.overview.model import Pair, Reference, Step

_CELL = re.compile(r"use case (\d{5}) (sender|recipient|reacts_to|to_transaction|to_object)")
_PAIR = re.compile(r"pair (\d{5}) (\d{5})")
_SEGMENT = re.compile(r"SG\d+ RFF\+\w+ DE1154")
_NO_REFERENCE = "--"


class Draft:
    """An edition that is being corrected.

    Prüfidentifikatoren do not change from one edition to the next, so the places of corrections
    stay the same.
    """

    def __init__(self, steps: Sequence[Step], references: Sequence[Reference]) -> None:
        self.steps = list(steps)
        self._references = references
        self._found = self._find_pairs()
        self._corrected: dict[tuple[str, str], str] = {}

    def pairs(self) -> list[Pair]:
        pairs = dict(self._found)
        for (request, answer), value in self._corrected.items():
            pairs.pop((request, answer), None)
            if value:
                key = value.removeprefix(_NO_REFERENCE)
                pair = Pair(request=request, answer=answer, evidence="correction", reference=key)
                pairs[request, answer] = pair
        return [pairs[both] for both in sorted(pairs)]

    def correct(self, corrections: Sequence[Correction]) -> None:
        """Applies the corrections, and raises `MisfitError` with all that do not apply."""
        misfits: list[tuple[Correction, str]] = []
        for correction in corrections:
            try:
                self.apply(correction)
            except MisfitError as error:
                misfits += error.misfits
        if misfits:
            raise MisfitError(misfits)

    def find(self, correction: Correction) -> Iterator[Found]:
        yield Found(correction, "" if self._values(correction) else "the use case has no row")

    def says_new(self, correction: Correction) -> bool:
        values = self._values(correction)
        return correction.new in values and correction.old not in values

    def apply(self, correction: Correction) -> None:
        values = self._values(correction)
        if correction.old not in values:
            expected = "expected a place like 'pair 55001 55002' or 'use case 55001 sender'"
            raise MisfitError([(correction, f"it has {values[0]!r}" if values else expected)])
        if pair := _PAIR.fullmatch(correction.place):
            keys = {"", _NO_REFERENCE, *(each.key for each in self._references)}
            if correction.new not in keys and not _SEGMENT.fullmatch(correction.new):
                raise MisfitError([(correction, f"no tuple has the key {correction.new!r}")])
            self._corrected[pair[1], pair[2]] = correction.new
            return
        use_case, field = correction.place.split()[2:]
        for at, step in enumerate(self.steps):
            if step.use_case == use_case and _cell(step, field) == correction.old:
                is_text = isinstance(getattr(step, field), str)
                new = correction.new if is_text else tuple(correction.new.split())
                self.steps[at] = replace(step, **{field: new})
        self._found = self._find_pairs()

    def _find_pairs(self) -> dict[tuple[str, str], Pair]:
        return {(p.request, p.answer): p for p in pairs_of(self.steps, self._references)}

    def _values(self, correction: Correction) -> list[str]:
        if named := _PAIR.fullmatch(correction.place):
            pair = self._found.get((named[1], named[2]))
            found = (pair.reference or _NO_REFERENCE) if pair else ""
            return [self._corrected.get((named[1], named[2]), found)]
        if named := _CELL.fullmatch(correction.place):
            return [_cell(step, named[2]) for step in self.steps if step.use_case == named[1]]
        return []


def _cell(step: Step, field: str) -> str:
    value = getattr(step, field)
    return value if isinstance(value, str) else " ".join(value)
