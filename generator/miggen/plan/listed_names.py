"""The names of the members of BDEW's code lists, and their ledger `code_names.json`.

A code keeps its name when its label changes, and no name ever passes to another code. The ledger
also says which names each format version offers, so that another edition takes none away unnoticed.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from msgspec import field

from miggen.base import jsonfile
from miggen.base.jsonfile import Record
from miggen.mig.model import Code
from miggen.plan.naming import member_names

FILE_NAME = "code_names.json"
FORMAT = 1

Names = dict[str, dict[str, str]]
"""By the kind of list, and then by the code."""

Offered = dict[str, dict[str, str]]
"""By a module such as `fv2610.ebd` and its class: members and attributes, with spaces between."""


class Listed(NamedTuple):
    """A code, with the first label and the first chapter that its list has for it."""

    code: str
    label: str
    chapter: str


class Ledger(Record, frozen=True, kw_only=True):
    """Each name that has been given."""

    format: int
    lists: Names
    offered: Offered = field(default_factory=dict)


def load(folder: Path) -> Ledger:
    path = folder / FILE_NAME
    if not path.exists():
        return Ledger(format=FORMAT, lists={})
    return jsonfile.load(path, Ledger, FORMAT, "a readable ledger of the names of codes")


def dumps(names: Names, offered: Offered) -> str:
    lists, modules = (dict(sorted(each.items())) for each in (names, offered))
    return jsonfile.compact_json(Ledger(format=FORMAT, lists=lists, offered=modules))


def lost(old: Mapping[str, str], new: Mapping[str, str]) -> Iterator[str]:
    """Yields the classes, members and attributes that a module used to offer and now lacks."""
    for name, members in old.items():
        if name not in new:
            yield name
        else:
            kept = set(new[name].split())
            yield from (f"{name}.{each}" for each in members.split() if each not in kept)


def extended(kind: str, known: Mapping[str, str], listed: Sequence[Listed]) -> dict[str, str]:
    """Returns the known names, and one for each further code of an edition.

    Where codes share a label, the first gets the plain name unless its own chapter has a rival.
    """
    labels = {each.code: _for_a_name(each) for each in listed}
    by_label = defaultdict(list)
    for each in listed:
        by_label[each.label].append(each)
    preferred = {
        first.code
        for first, *others in by_label.values()
        if all(each.chapter != first.chapter for each in others)
    }
    codes = [Code(value=code, label=labels.get(code, "")) for code in {**known, **labels}]
    return member_names(f"{FILE_NAME}, {kind}", codes, known, preferred)


def _for_a_name(listed: Listed) -> str:
    """Returns the text from which a code's member name is made.

    It is empty for an abbreviation, such as that of a time series, because the market uses those as
    names. Signs are spelled out, so that `A+` and `A-` differ.
    """
    if re.fullmatch("[A-Z][A-Z0-9]{2}", listed.code):
        return ""
    signs = {"+": " plus", "-": " minus"}
    return re.sub(r"(?<=\b[A-Z])[+-](?!\w)", lambda sign: signs[sign[0]], listed.label)
