"""The EBD as a kind of document."""

from collections.abc import Iterator
from pathlib import Path

from miggen.base import jsonfile
from miggen.base.kinds import Handler, Reading, ReadOptions, TableRow
from miggen.ebd.model import FORMAT, Ebd


class EbdHandler(Handler[Ebd]):
    """Reads, stores and tabulates the decision trees and flat lists."""

    def read(self, path: Path, options: ReadOptions) -> Reading[Ebd]:
        from miggen.ebd.extract import extract_ebd  # Loading a model needs no reader.

        return extract_ebd(path, options)

    def load(self, path: Path) -> Ebd:
        return jsonfile.load(path, Ebd, FORMAT, "a model of the EBD")

    def table(self, model: Ebd) -> Iterator[TableRow]:
        """Yields the headings, and then a row for each meaning of each code."""
        yield "tree", "code", "cluster", "label"
        for tree in model.all():
            meanings = ((tree.name, code.code, code.cluster, code.label) for code in tree.codes)
            yield from dict.fromkeys(meanings)

    def compared_rows(self, model: Ebd) -> Iterator[TableRow]:
        """Yields all that affects the use of each code.

        Steps are left out, as they get renumbered.
        """
        for tree in model.all():
            if tree.see and not tree.codes:
                yield tree.name, f"see {' and '.join(tree.see)}"
            for code in tree.codes:
                until = code.until and f"until {code.until}"
                yield tree.name, code.code, code.cluster, code.label, code.usage, until
