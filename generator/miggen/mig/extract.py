"""From a MIG's file to its model: identifies the file, and hands it to the reader of its form."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from importlib import import_module
from pathlib import Path

from miggen.documents.carrying import Earlier, predecessors
from miggen.documents.identify import Document, open_document
from miggen.errors import GuideError
from miggen.mig.carry import latest_before
from miggen.mig.finish import Extraction, Progress
from miggen.mig.rows import Note

Reader = Callable[[Document, Progress | None, int | None], Extraction]


def extract(
    path: Path,
    corrections: Sequence[Path] = (),
    progress: Progress | None = None,
    jobs: int | None = None,
    earlier: Sequence[Earlier] = (),
) -> Extraction:
    """Reads a MIG into its model.

    `progress` is called with the pages done and the number of all pages, and `jobs` limits the
    processes.

    The corrections of its predecessor among the `earlier` models are carried into it.
    """
    document = open_document(path, corrections)
    if document.identity.kind != "mig":
        raise GuideError("an Anwendungshandbuch (AHB), not a MIG")
    document = document.inheriting(predecessors(earlier, partial(latest_before, document.identity)))
    reader: Reader = import_module(f"miggen.mig.read.{document.identity.form}").extract
    result, document = document.read(lambda each: reader(each, progress, jobs))
    return replace(result, warnings=(*map(Note, document.warnings), *result.warnings))
