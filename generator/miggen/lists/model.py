"""The model of a code list: OBIS, Konfigurationen, Artikel, Ländercodes or Zeitreihentypen."""

from collections.abc import Iterator

from msgspec import field

from miggen.base.jsonfile import Record
from miggen.base.source import Source

FORMAT = 1


class CodeRow(Record, frozen=True, kw_only=True):
    """One code in one row of a table. A printed row with several codes gives one for each."""

    code: str
    """As a message carries it, without spaces and footnote marks. A pattern keeps its letters.

    It is empty in a table that defines no codes, such as one that only combines those of others.
    """
    label: str
    cells: tuple[str, ...]
    """One for each column of its chapter. A merged cell stands in each row that it covers."""
    page: int


class Chapter(Record, frozen=True, kw_only=True):
    """One table of a chapter. A chapter with several tables comes once for each of them.

    A chapter without a table is there too, without columns and rows.
    """

    number: str
    title: str
    caption: str = ""
    """The unnumbered heading above the table, or the column of another in which its codes stand."""
    columns: tuple[str, ...] = ()
    """Those beside code and label. A heading under another has both: `UTILMD/Preisangabe`."""
    legend: dict[str, str] = field(default_factory=dict)
    """The numbers that a letter stands for, between spaces: `b` is `0-65`, `ee` is `16 20 22`."""
    text: str = ""
    """The publisher's paragraphs and footnotes. They are kept only with `--prose`."""
    rows: tuple[CodeRow, ...] = ()

    def is_in(self, number: str) -> bool:
        """Tells whether this is the chapter with that number, or a part of it."""
        return f"{self.number}.".startswith(f"{number}.")

    def cells_of(self, row: CodeRow) -> dict[str, str]:
        return dict(zip(self.columns, row.cells, strict=True))


class CodeList(Record, frozen=True, kw_only=True):
    """One edition of a code list. A code can stand in several rows and chapters."""

    format: int
    kind: str
    """A key of `KINDS`."""
    source: Source
    chapters: tuple[Chapter, ...]

    def rows(self) -> Iterator[tuple[Chapter, CodeRow]]:
        return ((chapter, row) for chapter in self.chapters for row in chapter.rows)
