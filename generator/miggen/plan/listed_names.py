"""The names of the members of BDEW's code lists, and their ledger `code_names.json`.

A code keeps its name when its label changes, and no name ever passes to another code.
"""

from collections.abc import Mapping
from pathlib import Path

from miggen.base import jsonfile
from miggen.base.jsonfile import Record
from miggen.mig.model import Code
from miggen.plan.naming import member_names

FILE_NAME = "code_names.json"
FORMAT = 1

Names = dict[str, dict[str, str]]
"""By the kind of list, and then by the code."""


class Ledger(Record, frozen=True, kw_only=True):
    """Each name that has been given."""

    format: int
    lists: Names


def load(folder: Path) -> Names:
    path = folder / FILE_NAME
    if not path.exists():
        return {}
    return jsonfile.load(path, Ledger, FORMAT, "a readable ledger of the names of codes").lists


def dumps(names: Names) -> str:
    return jsonfile.compact_json(Ledger(format=FORMAT, lists=dict(sorted(names.items()))))


def extended(kind: str, known: Mapping[str, str], labels: Mapping[str, str]) -> dict[str, str]:
    """The known names, and one for each further code. `labels` has the codes of one edition."""
    codes = [Code(value=code, label=labels.get(code, "")) for code in {**known, **labels}]
    return member_names(f"{FILE_NAME}, {kind}", codes, known)
