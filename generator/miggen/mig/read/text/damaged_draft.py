"""A text guide as far as it could be read. Cells that were lost are empty."""

from dataclasses import dataclass, field


@dataclass(slots=True)
class EntryDraft:
    """One reading of a line of the Nachrichtenstruktur, or of its repetition above a layout."""

    line: int
    page: int | None
    tag: str
    counter: str = ""
    nr: str = ""
    standard_status: str = ""
    status: str = ""
    standard_max: str = ""
    max: str = ""
    level: str = ""
    name: str = ""
    loose_numbers: tuple[str, ...] = ()
    """Numbers of a row that lost one, so that their columns are unknown."""

    @property
    def is_group(self) -> bool:
        return self.tag.startswith("SG")


@dataclass(slots=True, eq=False)
class Usage:
    """A line of the Anwendung column, or one that lost its column."""

    text: str
    line: int
    page: int | None = None
    bold: int = 0
    """How many of the first characters are bold."""
    italic: bool = False
    inline: bool = False
    """It stands in the row of its element, so it cannot be another element's."""
    run_on: bool = False
    """The converter marks no line breaks in cells, so this may be several lines."""
    value: str = ""
    """A code that was found apart from this text, which is then its label."""
    is_code: bool | None = None
    """Whether it starts with a code, where the file marks that."""
    columns: tuple[int, ...] = ()
    """Where the words of its whole line start, in a text that is laid out with spaces."""

    @property
    def starts(self) -> tuple[int, ...]:
        """The column in which each word of `text` starts."""
        return self.columns[-len(self.text.split()) :] if self.text else ()


@dataclass(slots=True)
class CodeDraft:
    """One code with its label and remarks, before its value is mended."""

    value: str
    label: str
    line: int
    page: int | None
    remarks: list[str] = field(default_factory=list)


@dataclass(slots=True, eq=False)
class ElementDraft:
    """A simple element, a component or a composite."""

    id: str
    line: int
    page: int | None
    name: str = ""
    standard_status: str = ""
    standard_format: str = ""
    status: str = ""
    format: str = ""
    component: bool = False
    ruled: bool = False
    usage: list[Usage] = field(default_factory=list)
    remarks: list[Usage] = field(default_factory=list)
    codes: list[CodeDraft] = field(default_factory=list)

    @property
    def is_composite(self) -> bool:
        return not self.id.isdigit()

    @property
    def is_whole(self) -> bool:
        formats = self.standard_format and (self.format or self.status == "N")
        return bool(self.standard_status and self.status and (self.is_composite or formats))


@dataclass(slots=True)
class LayoutDraft:
    """One segment's part of the Segmentlayout."""

    line: int
    heads: list[EntryDraft] = field(default_factory=list)
    tag: str = ""
    """As the first row of the element table has it."""
    elements: list[ElementDraft] = field(default_factory=list)
    texts: list[Usage] = field(default_factory=list)
    """Bemerkung and Beispiel."""

    @property
    def is_ruled(self) -> bool:
        return all(element.ruled for element in self.elements)

    @property
    def head(self) -> EntryDraft | None:
        return next((head for head in self.heads if not head.is_group), None)
