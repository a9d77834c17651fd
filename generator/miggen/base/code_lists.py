"""A user's own extract of code lists, `code_lists.json`. It adds to the lists that are models."""

from pathlib import Path

from miggen.base import jsonfile
from miggen.base.jsonfile import Record

FILE_NAME = "code_lists.json"
FORMAT = 1


class Minimum(Record, frozen=True, kw_only=True):
    """The fewest codes of a list that a transaction must give for one object."""

    list: str
    of: str
    """The object, as the handbooks call it: `Marktlokation`."""
    when: tuple[str, ...]
    """It applies if the transaction has a CCI or PIA with one of these codes."""
    either: tuple[tuple[str, ...], ...]
    """All codes of one of these sets are due."""


class Edition(Record, frozen=True, kw_only=True):
    """What was carried over from one edition of one document."""

    document: str
    edition: str
    credit: str
    lists: dict[str, tuple[str, ...]]
    minimums: tuple[Minimum, ...] = ()


class CodeLists(Record, frozen=True, kw_only=True):
    """The content of `code_lists.json`. None of its lists is assumed to be complete."""

    format: int
    editions: tuple[Edition, ...]


def load(path: Path) -> CodeLists:
    return jsonfile.load(path, CodeLists, FORMAT, "a file of code lists")


def in_folder(folder: Path) -> CodeLists | None:
    path = folder / FILE_NAME
    return load(path) if path.exists() else None
