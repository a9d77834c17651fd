"""What a run has to tell: a summary for each guide, and the files that changed."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

from miggen.base.counting import counted as counted

SHOWN = 8
"""The number of warnings that are shown per guide, unless all are asked for."""


@dataclass
class Summary:
    """What the report says about one guide or one generated module."""

    heading: str
    facts: str = ""
    warnings: list[str] = field(default_factory=list)
    repairs: list[str] = field(default_factory=list)
    errors: list[str] = field(default_factory=list)
    to_settle: list[str] = field(default_factory=list)
    """The lines for "Needs a person" in the report. They are dropped if this guide fails."""

    def lines(self, verbose: bool) -> Iterator[str]:
        yield self.heading
        if self.facts:
            yield f"  {self.facts}, {counted(len(self.warnings), 'warning')}"
        if verbose:
            yield from (f"  repair: {repair}" for repair in self.repairs)
        yield from _capped([f"  warning: {warning}" for warning in self.warnings], verbose)
        yield from (f"  error: {error}" for error in self.errors)


@dataclass
class Report:
    """All that one run has to tell the user."""

    summaries: list[Summary] = field(default_factory=list)
    broken: list[Summary] = field(default_factory=list)
    """The breaking changes that this run made."""
    standing: list[Summary] = field(default_factory=list)
    """Warnings about models that were there before, shown on request."""
    notes: list[str] = field(default_factory=list)
    """Warnings about the package as a whole."""
    to_settle: list[str] = field(default_factory=list)
    """What needs a person. Each line names its document, and says what to look at or to do."""
    given: list[Path] = field(default_factory=list)
    """The path of each model that was read, also if a later edition is stored there."""
    calendar: list[str] = field(default_factory=list)
    """What `--in-force` has entered."""
    foreign: list[Path] = field(default_factory=list)
    """Files in the package that are not ours."""
    changes: dict[Path, Literal["missing", "changed", "surplus"]] = field(default_factory=dict)
    """How each file that the run wrote or removed differed from what was due."""

    def add(self, summary: Summary) -> Summary:
        self.summaries.append(summary)
        return summary

    @property
    def failures(self) -> int:
        return sum(1 for summary in self.summaries if summary.errors)

    def lines(self, verbose: bool) -> Iterator[str]:
        """Yields the report's lines. Failures and notes come last, where the user sees them."""
        for summary in self.standing if verbose else ():
            yield from summary.lines(verbose)
        for path in self.foreign:
            yield f"warning: {path} is not miggen's, and is left alone"
        for summary in sorted(self.summaries + self.broken, key=lambda one: bool(one.errors)):
            yield from summary.lines(verbose or summary in self.broken)
        yield from self.calendar
        yield from (f"warning: {note}" for note in self.notes)

    def needs_a_person(self) -> list[str]:
        own = (line for each in self.summaries if not each.errors for line in each.to_settle)
        return list(dict.fromkeys([*own, *self.to_settle]))

    def closing(self) -> str:
        """Returns the end of the report: what needs a person, and how many files changed."""
        removed = sum(1 for state in self.changes.values() if state == "surplus")
        parts = [
            f"{counted(number, noun)} {verb}"
            for number, noun, verb in (
                (len(self.changes) - removed, "file", "written"),
                (removed, "file", "removed"),
            )
            if number
        ] or ["Nothing changed"]
        if self.failures:
            parts.append(f"{counted(self.failures, 'guide')} failed")
        lines = [f"  - {line}" for line in self.needs_a_person()]
        return "\n".join([*(["Needs a person:", *lines] if lines else []), ", ".join(parts) + "."])


def _capped(lines: Sequence[str], verbose: bool) -> Iterator[str]:
    if verbose or len(lines) <= SHOWN + 1:
        yield from lines
    else:
        yield from lines[:SHOWN]
        yield f"  and {len(lines) - SHOWN} more warnings; --verbose lists them"
