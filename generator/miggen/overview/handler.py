"""The Anwendungsübersicht as a kind of document."""

from collections.abc import Iterator
from pathlib import Path

from msgspec.structs import astuple

from miggen.base import jsonfile
from miggen.base.kinds import Handler, Reading, ReadOptions, TableRow
from miggen.overview.model import FORMAT, Overview, Step


class OverviewHandler(Handler[Overview]):
    """Reads, stores and tabulates the process steps and the pairs of request and answer."""

    def read(self, path: Path, options: ReadOptions) -> Reading[Overview]:
        from miggen.overview.extract import extract_overview  # Loading a model needs no reader.

        return extract_overview(path, options, self.load)

    def load(self, path: Path) -> Overview:
        return jsonfile.load(path, Overview, FORMAT, "a model of the Anwendungsübersicht")

    def table(self, model: Overview) -> Iterator[TableRow]:
        """Yields a row for each step, with all requests that its use case answers."""
        yield *Step.__struct_fields__, "requests"
        for step in model.steps:
            requests = tuple(pair.request for pair in model.pairs if pair.answer == step.use_case)
            cells = (*astuple(step), requests)
            yield [cell if isinstance(cell, str) else " ".join(cell) for cell in cells]

    def compared_rows(self, model: Overview) -> Iterator[TableRow]:
        """Yields pairs, directions and references. Steps are left out, as they get renumbered."""
        for pair in model.pairs:
            yield pair.request, f"answered by {pair.answer}", pair.reference
        directions = {(s.use_case, s.sender, s.recipient) for s in model.steps if s.use_case}
        for use_case, sender, recipient in sorted(directions):
            yield use_case, f"{sender} an {recipient}"
        for reference in model.references:
            yield reference.key, ", ".join(reference.places)
