"""What a run is asked to do."""

from dataclasses import dataclass
from pathlib import Path

from miggen.base.resources import data_folder


@dataclass(frozen=True)
class Request:
    """The arguments of one run: what to read, where to write, and how."""

    extracted: Path
    guides: tuple[Path, ...] = ()
    """Files and folders to extract."""
    package: Path | None = None
    """The folder of the package to generate, if any."""
    prose: bool = False
    allow_breaking: bool = False

    @property
    def lookup(self) -> tuple[Path, Path]:
        """Where corrections and names come from: the user's own, or else those we ship."""
        return self.extracted, data_folder("extracted")


@dataclass(frozen=True)
class GuideFile:
    """One input file, known by the hash of its content."""

    path: Path
    digest: str
    size: int
    named: bool
    """Asked for by name, and not just found in a folder."""
