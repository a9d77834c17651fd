"""Settles the calendar for one build, and lists what the build leaves for a person to do."""

from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property
from pathlib import Path

from miggen.ahb.model import Handbook
from miggen.ahb.sentences import sentences_in
from miggen.base import calendar as calendars
from miggen.base.kinds import Model, handler_of
from miggen.pipeline import review
from miggen.pipeline.calendar import ModelsAtHand, check, entries_of, with_in_force
from miggen.pipeline.carrying import Corrected
from miggen.pipeline.report import Report
from miggen.pipeline.request import Request
from miggen.pipeline.stored import with_shipped_models


class Release:
    """Settles and checks the calendar for a package of these models."""

    def __init__(self, request: Request, models: Mapping[Path, Model], report: Report) -> None:
        self.request = request
        self.models = models
        self.path = request.extracted / calendars.FILE_NAME
        self.calendar = self._stored = calendars.calendar_for(request.extracted)
        # A format version with only a part of its new documents would pass for a whole one.
        self._day = None if report.failures else request.in_force
        if self._day:
            given = (models[path] for path in report.given)
            self.calendar = with_in_force(self.calendar, self._day, given)
        self._is_own = self._day is not None or self.path.exists()
        if self._is_own:
            check(request, self.calendar, ModelsAtHand(self._at_hand), all_read=not report.failures)

    @cached_property
    def _at_hand(self) -> list[Model]:
        return list(with_shipped_models(self.request, self.models).values())

    def changes(self) -> dict[Path, bytes]:
        return {} if self.calendar == self._stored else {self.path: calendars.dump(self.calendar)}

    def entered(self) -> Iterator[str]:
        """Yields a line that says what is new in the format version that `--in-force` names."""
        before: tuple[calendars.Listed, ...] = ()
        for fv in self.calendar.format_versions:
            if fv.start == self._day:
                new = ", ".join(str(e) for e in fv.guides if e not in before) or "nothing new"
                yield f"Calendar: {fv.name} is in force from {fv.start}, with {new}"
            before = fv.guides

    def to_settle(self, fresh: Iterable[Path]) -> Iterator[str]:
        """Yields the lines for "Needs a person". This build has read the `fresh` models."""
        paths = list(fresh)
        listed = {entry.type for fv in self.calendar.format_versions for entry in fv.guides}
        types = {entry.type for model in self.models.values() for entry in entries_of(model)}
        goes_by_calendar = not listed.isdisjoint(types)
        sentences = sentences_in(self.request.lookup)
        for path in paths:
            if isinstance(book := self.models[path], Handbook):
                others = self._at_hand if goes_by_calendar else self.models.values()
                compared = [*others, *self._replaced(path)]
                yield from review.review_handbook(book, compared)
                yield from review.without_sentences(book, compared, sentences)
        corrected = Corrected(*self.request.lookup)
        for path in sorted(self.models.keys() - paths):
            yield from review.behind_its_corrections(self.models[path], corrected)
        if self.request.in_force and not self._day:
            yield "The calendar is unchanged, because a guide failed; mend that and build again"
        elif goes_by_calendar:
            latest = self.calendar.format_versions[-1].start.isoformat()
            for path, model in self.models.items():
                if path in paths or model.source.edition >= latest:
                    yield from review.outside_the_calendar(model, self.calendar)
        if self._is_own:
            held = ModelsAtHand(self._at_hand), ModelsAtHand(self.models.values())
            yield from review.incomplete_format_versions(self.calendar, *held, self._day)
            yield from review.behind_the_shipped_calendar(self.calendar, calendars.load_shipped())

    def _replaced(self, path: Path) -> Iterator[Model]:
        """Yields the stored editions of the same version, which the new model replaces."""
        for folder in self.request.lookup:
            if (folder / path).exists():
                yield handler_of(self.models[path]).load(folder / path)
