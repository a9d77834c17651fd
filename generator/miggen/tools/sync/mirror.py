"""Brings a folder of guides up to date with the portal."""

import re
from collections.abc import Callable, Collection
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path

from miggen.base import calendar as calendars
from miggen.errors import MiggenError
from miggen.pipeline.output import commit, locked
from miggen.tools.sync.calendar import extended
from miggen.tools.sync.listing import Document, choose, other_form, read_listing
from miggen.tools.sync.portal import Portal

_PATH_IN_TITLE = re.compile(r"\.\.[/\\]")


@dataclass
class Mirror:
    """A local folder of the portal's guides, and the downloads into it that failed."""

    portal: Portal
    folder: Path
    say: Callable[[str], None]
    failures: list[str] = field(default_factory=list)
    listed: list[Document] = field(default_factory=list)
    """All that the portal offered when `plan` asked."""

    def path_of(self, document: Document) -> Path:
        return self.folder / document.file_name

    def plan(self, day: date, types: Collection[str], form: str) -> list[Document]:
        self.listed, problems = read_listing(self.portal.listing())
        for problem in problems:
            self.say(f"warning: {problem}")
        chosen = choose(self.listed, day, types, form)
        if not chosen:
            wanted = f" for {', '.join(sorted(types))}" if types else ""
            raise MiggenError(f"the portal lists no free guide{wanted} that is in force on {day}")
        for name in sorted(set(types).difference(*(document.types for document in chosen))):
            self.failures.append(f"the portal lists no free guide for {name} in force on {day}")
        planned = []
        for document in chosen:
            if _PATH_IN_TITLE.search(document.title):
                self.failures.append(f"{document.title!r}: not fetched, the title holds a path")
            elif not document.version:
                self.say(f"warning: {document.title!r} is passed over: the title names no version")
            else:
                planned.append(document)
        return planned

    def extend_calendar(self, extracted: Path, today: date) -> None:
        """Writes the folder's calendar if the portal knows format versions that it does not."""
        known = calendars.calendar_for(extracted)
        if (calendar := extended(known, self.listed, today)) != known:
            with locked(extracted, say=self.say):
                commit({extracted / calendars.FILE_NAME: calendars.dump(calendar)})
            for fv in calendar.format_versions:
                if fv not in known.format_versions:
                    self.say(f"Calendar: {fv.name} is in force from {fv.start}")

    def fetch(self, documents: list[Document]) -> dict[Document, MiggenError]:
        """Downloads the documents that the folder lacks; returns why some are still missing."""
        missing = [document for document in documents if not self.path_of(document).exists()]
        failed = {}
        with locked(self.folder, say=self.say):
            for number, document in enumerate(missing, 1):
                self.say(f"Downloading {number} of {len(missing)}: {document.file_name}")
                try:
                    commit({self.path_of(document): self.portal.download(document)})
                except MiggenError as error:
                    failed[document] = error
        return failed

    def other_forms(self, documents: list[Document]) -> dict[Document, Document]:
        """Maps each document to the same edition in the other form, if the portal has that."""
        usable = [each for each in self.listed if not _PATH_IN_TITLE.search(each.title)]
        return {each: other for each in documents if (other := other_form(each, usable))}
