"""The code lists as kinds of document."""

from collections.abc import Iterator
from pathlib import Path

from miggen.base import jsonfile
from miggen.base.kinds import Handler, Reading, ReadOptions, TableRow
from miggen.errors import MiggenError
from miggen.lists.model import FORMAT, CodeList


class CodeListHandler(Handler[CodeList]):
    """Reads, stores and tabulates any of the lists."""

    def read(self, path: Path, options: ReadOptions) -> Reading[CodeList]:
        from miggen.lists.extract import extract_list  # Loading a model needs no reader.

        return extract_list(path, options, self.load)

    def load(self, path: Path) -> CodeList:
        model = jsonfile.load(path, CodeList, FORMAT, "a model of a code list")
        for chapter, row in model.rows():
            if len(row.cells) != len(chapter.columns):
                place = f"{row.code} in chapter {chapter.number}"
                raise MiggenError(f"{path}: {place} does not have one cell for each column")
        return model

    def table(self, model: CodeList) -> Iterator[TableRow]:
        """Yields a table with the columns of all chapters.

        The last column has the caption of the printed table, if any table has one.
        """
        columns = list(dict.fromkeys(name for each in model.chapters for name in each.columns))
        columns += ["table"] * any(chapter.caption for chapter in model.chapters)
        yield "chapter", "code", "label", *columns
        for chapter, row in model.rows():
            cells = chapter.cells_of(row) | {"table": chapter.caption}
            yield chapter.number, row.code, row.label, *(cells.get(name, "") for name in columns)
