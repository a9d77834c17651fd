"""What was mended, what stays uncertain and what cannot be read, each with its line."""

from collections.abc import Collection
from dataclasses import dataclass, field

from miggen.errors import GuideError
from miggen.mig.rows import Note


@dataclass(slots=True)
class Log:
    """Collects repairs, doubts (which become warnings) and problems (which stop the reading)."""

    settled: Collection[int] = ()
    """Lines that a correction has dealt with. No doubt is raised about them."""
    repairs: list[Note] = field(default_factory=list)
    doubts: list[Note] = field(default_factory=list)
    problems: list[Note] = field(default_factory=list)

    def mended(self, line: int, what: str, old: str, new: str, evidence: str) -> str:
        """Logs the change, if it is one, and returns the new value."""
        if old != new:
            change = f"{old!r} read as {new!r}" if old else f"lost, restored as {new!r}"
            self.repair(line, f"{what} {change} ({evidence})")
        return new

    def repair(self, line: int, text: str) -> None:
        self.repairs.append(Note(text, line=line))

    def doubt(self, line: int, text: str) -> None:
        if line not in self.settled:
            self.doubts.append(Note(f"uncertain: {text}", line=line))

    def problem(self, line: int, text: str) -> None:
        self.problems.append(Note(text, line=line))

    def raise_problems(self) -> None:
        if self.problems:
            raise GuideError(*map(str, by_line(self.problems)))


def by_line(notes: list[Note]) -> list[Note]:
    return sorted(dict.fromkeys(notes), key=lambda note: note.line or 0)
