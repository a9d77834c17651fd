"""A guide as it was read: every value still the printed text, nothing joined or checked.

Corrections are applied to the draft, so they can mend what the normalizer would refuse.
"""

from dataclasses import dataclass, field

from miggen.mig.rows import Note


@dataclass(slots=True, kw_only=True)
class Placed:
    """The page or line of the source that a part of the draft comes from, for messages."""

    page: int | None = None
    line: int | None = None

    def note(self, text: str) -> Note:
        return Note(text, self.page, self.line)


@dataclass(slots=True, kw_only=True)
class DraftCode(Placed):
    """One code in the Anwendung column, with its label."""

    value: str
    label: str
    remark: str = ""


@dataclass(slots=True, kw_only=True)
class DraftElement(Placed):
    """A simple data element, a composite or a component."""

    id: str
    name: str
    standard_status: str
    standard_format: str
    status: str
    format: str
    label: str = ""
    open_codes: bool = False
    remark: str = ""
    codes: list[DraftCode] = field(default_factory=list)
    components: list["DraftElement"] = field(default_factory=list)

    @property
    def is_composite(self) -> bool:
        return self.id[:1].isalpha() and not self.id.startswith("UNA")


@dataclass(slots=True, kw_only=True)
class DraftEntry(Placed):
    """A line of the Nachrichtenstruktur, or its repetition above a layout."""

    counter: str
    nr: str
    tag: str
    standard_status: str
    status: str
    standard_max: str
    max: str
    level: str
    name: str

    @property
    def is_group(self) -> bool:
        return self.tag.startswith("SG") and self.tag[2:].isdecimal()

    @property
    def number(self) -> int | None:
        return int(self.nr) if self.nr.isdecimal() else None


@dataclass(slots=True, kw_only=True)
class DraftLayout:
    """One segment's part of the Segmentlayout: head, elements, remark and examples."""

    head: DraftEntry
    groups: list[DraftEntry] = field(default_factory=list)
    """The enclosing groups, outermost first, where the layout repeats them."""
    elements: list[DraftElement] = field(default_factory=list)
    remark: str = ""
    examples: list[str] = field(default_factory=list)


@dataclass(slots=True)
class Draft:
    """The lines of the Nachrichtenstruktur and the segments' layouts, in printed order."""

    structure: list[DraftEntry] = field(default_factory=list)
    layouts: list[DraftLayout] = field(default_factory=list)
    problems: list[Note] = field(default_factory=list)
    """Rows that found no place. A draft with problems yields no model."""
