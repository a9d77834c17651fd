"""What a run is asked to do."""

from dataclasses import dataclass
from datetime import date
from pathlib import Path

from miggen.base.resources import data_folder

MANIFEST = "miggen.json"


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
    with_shipped: bool | None = None
    """Whether the package also gets the shipped models; `None` for as it was last time."""
    use_cases: bool = False
    """The AHBs among `guides`, or without guides all stored ones, get a module per use case."""
    in_force: date | None = None
    """The day from which `guides` replace their predecessors in the calendar."""
    only: tuple[str, ...] | None = None
    """The message types that the package is to have beside those of their answers.

    An empty tuple stands for all types, and `None` for those that the package had last time.
    """
    all_warnings: bool = False
    """The report is to have the warnings about the stored models too."""

    @property
    def marker(self) -> Path:
        """The file whose presence records `with_shipped`."""
        return self.extracted / "with-shipped.json"

    @property
    def adds_shipped(self) -> bool:
        return self.marker.exists() if self.with_shipped is None else self.with_shipped

    @property
    def lookup(self) -> tuple[Path, Path]:
        """The folders with corrections and names: first the user's, then the shipped one."""
        return self.extracted, data_folder("extracted")

    def data_files(self, folder: Path) -> list[Path]:
        """Returns the JSON files in a folder of models, except for the marker and the manifest.

        The manifest can be there because the package may lie in that folder.
        """
        paths = (p for depth in ("", "*/", "*/*/") for p in folder.glob(f"{depth}*.json"))
        return sorted(path for path in paths if path.name not in (MANIFEST, self.marker.name))


@dataclass(frozen=True)
class GuideFile:
    """One input file, known by the hash of its content."""

    path: Path
    digest: str
    size: int
    named: bool
    """Asked for by name, and not just found in a folder."""
