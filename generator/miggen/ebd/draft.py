"""An EBD as it is printed, before its notes are interpreted. Corrections change this."""

import re
from dataclasses import dataclass, field

NAME = re.compile(r"(?<![A-Za-z])(?:E|G|S|GS)_\d{3,4}(?!\d)")
"""The name of a tree (`E_`) or of a flat list for gas, electricity or both."""


@dataclass
class DraftRow:
    """One result of a tree's step, or one code of a flat list."""

    place: str
    """Where it stands, for an error message."""
    code: str
    note: str
    """The column Hinweis of a tree, or the column Name of a flat list."""
    step: str = ""
    result: str = ""
    """`ja` or `nein`. It is empty where a step only leads on."""
    next_step: str = ""
    question: str = ""
    usage: str = ""
    condition: str = ""


@dataclass
class Section:
    """What stands under the heading of one tree or flat list."""

    name: str
    title: str
    process: str = ""
    role: str = ""
    remarks: list[str] = field(default_factory=list)
    """The paragraphs outside its table."""
    lists: list[str] = field(default_factory=list)
    """The flat lists whose headings stand under that of this tree."""
    rows: list[DraftRow] = field(default_factory=list)

    @property
    def is_tree(self) -> bool:
        return self.name.startswith("E_")


@dataclass
class Draft:
    """The sections in the document's order. A flat list may have several."""

    sections: list[Section] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def one_line(text: str) -> str:
    return " ".join(text.replace("\xad", "").split())


def titles_in(heading: str) -> list[tuple[str, str]]:
    """Returns the names and titles in a heading. A few have two, as in `E_2007_… und E_2008_…`."""
    parts = re.split(rf" und (?={NAME.pattern})", one_line(heading))
    found = [(NAME.match(part), part) for part in parts]
    if not found[0][0]:
        return []
    return [(name[0], part[name.end() :].strip("_ ")) for name, part in found if name]


def process_of(chapter: str, diagram: str) -> str:
    """Names a process, such as `GPKE / Lieferbeginn`, without the diagram's number and `AD:`."""
    diagram = re.sub(r"^(?:[\d.]+:? )?(?:[AS]?D: ?)?", "", one_line(diagram))
    return " / ".join(filter(None, (one_line(chapter), diagram)))
