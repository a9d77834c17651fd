"""The Anwendungshandbuch as a kind of document."""

from collections.abc import Iterator
from pathlib import Path

from miggen.ahb import store
from miggen.ahb.model import Handbook, Table
from miggen.base.counting import counted
from miggen.base.kinds import Handler, Reading, ReadOptions, TableRow

_COLUMNS = (
    *("type", "use_case", "page", "group", "tag", "nr"),
    *("element", "occurrence", "code", "name", "cell"),
)


class AhbHandler(Handler[Handbook]):
    """Reads, stores and tabulates handbooks."""

    def read(self, path: Path, options: ReadOptions) -> Reading[Handbook]:
        from miggen.ahb.extract import extract_handbook  # Loading a model needs no reader.

        result = extract_handbook(
            path, options.corrections, prose=options.prose, earlier=options.earlier
        )
        parts = result.handbook.parts
        facts = [
            counted(sum(1 for part in parts for _ in part.use_cases()), "use case"),
            counted(sum(len(table.rows) for part in parts for table in part.tables), "row"),
            counted(sum(len(part.conditions) for part in parts), "condition"),
        ]
        return Reading(result.handbook, facts, list(result.warnings), inherited=result.inherited)

    def load(self, path: Path) -> Handbook:
        return store.load(path)

    def table(self, model: Handbook) -> Iterator[TableRow]:
        """Yields the headings, and then a row for each cell."""
        yield _COLUMNS
        for part in model.parts:
            for table in part.tables:
                yield from ((part.message_type, *cells) for cells in _cells(table))

    def path_of(self, model: Handbook) -> Path:
        return Path(store.path_of(model))

    def title(self, model: Handbook) -> str:
        types = dict.fromkeys(part.message_type for part in model.parts)
        return f"{' / '.join(types)} {super().title(model)}"

    def migs_of(self, model: Handbook) -> list[tuple[str, str]]:
        return [(part.message_type, part.mig_version) for part in model.parts]


def _cells(table: Table) -> Iterator[TableRow]:
    """Yields the cells column by column. The row of an element or code names its segment too."""
    for index, use_case in enumerate(table.use_cases):
        segment: tuple[str, str, int | None] = "", "", None
        for row in table.rows:
            if row.tag or not (row.element or row.code):
                segment = row.group, row.tag + row.qualifier, row.nr
            if cell := row.cells[index]:
                place = row.element, row.occurrence, row.code
                yield use_case.key, row.page, *segment, *place, row.name, cell
