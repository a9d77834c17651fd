"""Carries corrections forward to the document that replaces theirs. See docs/internals/guides.md.

What happens to a correction is the same for every kind of document. A kind brings two things:
a function that picks the predecessors among earlier models, and its `Places`.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Literal, NamedTuple, Protocol, TypeVar, cast

import msgspec

from miggen.base.kinds import Model
from miggen.base.source import Source
from miggen.documents.corrections import (
    Correction,
    CorrectionsFile,
    MisfitError,
    correct_text,
    cover_field,
    line_of,
)
from miggen.documents.find_corrections import present_lines
from miggen.documents.resaved_text import with_form_feeds

M = TypeVar("M", bound=Model)


@dataclass(frozen=True, eq=False)
class Earlier:
    """A model that a new document may replace, with the corrections that were made to it.

    Its `repr` holds all that the carrying depends on, and is a part of the key in the cache.
    """

    source: Source
    stored: Path | Model = field(repr=False)
    """Its file, or the model itself if this run has only just read it."""
    file: CorrectionsFile | None
    in_own_folder: bool = False
    """The model is the user's, and not one that ships with miggen."""
    has_own_corrections: bool = False
    """Its corrections are the user's, and not a copy of shipped ones."""

    @property
    def corrections(self) -> tuple[Correction, ...]:
        return self.file.corrections if self.file else ()

    def model(self, load: Callable[[Path], M]) -> M:
        return load(self.stored) if isinstance(self.stored, Path) else cast(M, self.stored)


@dataclass(frozen=True)
class Outcome:
    """What became of one correction, or of its part for some use cases."""

    state: Literal["carried", "settled", "dropped"]
    correction: Correction
    """At its place in the new document, if that was found."""
    origin: Source
    """The source of the document that it was made for."""
    model_labelled: bool
    why: str = ""
    """Why it is dropped."""


class Found(NamedTuple):
    """A correction at its place in the new document, or unchanged with the reason for none."""

    correction: Correction
    lost: str = ""


class Places(Protocol):
    """Finds the places of one earlier model in a new document that is being read."""

    def find(self, correction: Correction) -> Iterable[Found]:
        """Finds a correction's place. There are several results if its parts now lie apart."""

    def says_new(self, correction: Correction) -> bool:
        """Tells whether the document already says what the correction would make it say."""

    def apply(self, correction: Correction) -> None:
        """Changes the document, or raises `MisfitError` and leaves it as it was."""


def predecessors(
    earlier: Sequence[Earlier], pick: Callable[[Sequence[Earlier]], Iterable[Earlier]]
) -> tuple[Earlier, ...]:
    """Picks the models whose corrections are tried on a new document.

    The user's own corrections are tried even if a shipped guide lies between their guide and the
    new one.
    """
    own = [each for each in earlier if each.in_own_folder]
    is_needed = any(each.has_own_corrections for each in own)
    first = [each for each in pick(own) if each.has_own_corrections] if is_needed else []
    return tuple(each for each in dict.fromkeys([*first, *pick(earlier)]) if each.corrections)


@dataclass(frozen=True)
class Inheritance:
    """The predecessors of a document, and what has become of their corrections so far."""

    predecessors: tuple[Earlier, ...] = ()
    outcomes: tuple[Outcome, ...] = ()

    @property
    def carried(self) -> tuple[Correction, ...]:
        return tuple(each.correction for each in self.outcomes if each.state == "carried")

    def with_lines(self, text: str, own: Sequence[Correction]) -> "Inheritance":
        """Tries the corrections of lines, which must be applied before a text is read."""
        outcomes = list(self.outcomes)
        for earlier in self.predecessors:
            wanted = [one for one in earlier.corrections if line_of(one) is not None]
            lines = _Lines(text, wanted, [*own, *Inheritance((), tuple(outcomes)).carried])
            outcomes += _try_each(wanted, earlier, lines, lines.applied)
        return replace(self, outcomes=tuple(outcomes))

    def with_places(
        self, new: Source, own: Sequence[Correction], places_of: Callable[[Earlier], Places]
    ) -> "Inheritance":
        """Tries the corrections that `with_lines` has not tried.

        `own` are those that the document has already.
        """
        outcomes = list(self.outcomes)
        for earlier in self.predecessors:
            has_tried_lines = any(each.origin == earlier.source for each in self.outcomes)
            in_tables = []
            for one in earlier.corrections:
                if name := cover_field(one):
                    why = "" if getattr(new, name) == one.new else "it is about the old cover"
                    outcomes.append(_outcome("dropped" if why else "settled", one, earlier, why))
                elif line_of(one) is None:
                    in_tables.append(one)
                elif not has_tried_lines:
                    outcomes.append(_outcome("dropped", one, earlier, "this file has no such line"))
            if in_tables:
                applied = [*own, *Inheritance((), tuple(outcomes)).carried]
                outcomes += _try_each(in_tables, earlier, places_of(earlier), applied)
        return replace(self, outcomes=tuple(outcomes))


NOTHING = Inheritance()


def apply_fitting(corrections: Sequence[Correction], places: Places) -> None:
    """Applies the corrections that fit the document, and skips the others."""
    for correction in corrections:
        for one, lost in places.find(correction):
            if not (lost or places.says_new(one)):
                with suppress(MisfitError):
                    places.apply(one)


def _try_each(
    corrections: Sequence[Correction],
    earlier: Earlier,
    places: Places,
    applied: Sequence[Correction],
) -> list[Outcome]:
    known = {(one.place, one.old, one.new) for one in applied}
    outcomes = []
    for correction in corrections:
        for one, lost in places.find(correction):
            if lost:
                outcomes.append(_outcome("dropped", one, earlier, lost))
            elif (one.place, one.old, one.new) in known:
                continue
            elif places.says_new(one):
                outcomes.append(_outcome("settled", one, earlier))
            else:
                try:
                    places.apply(one)
                except MisfitError as error:
                    outcomes.append(_outcome("dropped", one, earlier, error.misfits[0][1]))
                else:
                    outcomes.append(_outcome("carried", one, earlier))
    return outcomes


def _outcome(
    state: Literal["carried", "settled", "dropped"],
    correction: Correction,
    earlier: Earlier,
    why: str = "",
) -> Outcome:
    labelled = earlier.file is not None and earlier.file.model_labelled
    return Outcome(state, correction, earlier.source, labelled, why)


class _Lines:
    """The `Places` of a text, where a line is known by what it holds."""

    def __init__(
        self, text: str, wanted: Sequence[Correction], applied: Sequence[Correction]
    ) -> None:
        self._text = text
        self._printed = with_form_feeds(text).split("\n")
        self._numbers = present_lines(text, wanted)
        self.applied = list(applied)

    def find(self, correction: Correction) -> Iterator[Found]:
        number = self._numbers.get(line_of(correction) or 0)
        if number is None:
            yield Found(correction, "no line is certain to be that one")
            return
        holding = [at for at, line in enumerate(self._printed, 1) if correction.old in line]
        occurrence = (holding.index(number) + 1, len(holding)) if number in holding else None
        place = f"line {number}"
        yield Found(
            msgspec.structs.replace(correction, place=place, occurrence=occurrence, page=None)
        )

    def says_new(self, correction: Correction) -> bool:
        line = self._printed[(line_of(correction) or 0) - 1]
        old, new = correction.old, correction.new
        return old != new and new in line and (old in new or old not in line)

    def apply(self, correction: Correction) -> None:
        correct_text(self._text, [*self.applied, correction])
        self.applied.append(correction)
