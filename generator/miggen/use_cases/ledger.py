"""The ledger of one handbook's use-case modules: their type names and their shipped APIs.

Most modules share most of their types, so each name and type stands once, with the modules that
have it. docs/reference/names.md describes the file.
"""

import keyword
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from urllib.parse import quote, unquote

from msgspec import field

from miggen.base import jsonfile
from miggen.base.jsonfile import Record
from miggen.plan.ledger import Api
from miggen.use_cases.annotations import annotation, declaration, default
from miggen.use_cases.model import LocalEnum, UseCaseModule
from miggen.use_cases.naming import locals_of, path_of

FORMAT = 1
FOLDER = "use_cases"

Shared = dict[str, dict[str, str]]
"""For each key, its values; for each value, the modules that have it, with spaces between."""


class UseCaseLedger(Record, frozen=True, kw_only=True):
    """The content of one file in `use_cases/`. That it exists asks for the handbook's modules."""

    format: int
    chosen: dict[str, str] = field(default_factory=dict)
    """The name for a place, or for a class or enum of the MIG. This is the part to edit."""
    names: Shared = field(default_factory=dict)
    """The name at each place."""
    fields: Shared = field(default_factory=dict)
    """The name at each place whose field is named after the only value of its group."""
    classes: Shared = field(default_factory=dict)
    """The attributes of each class, and under `message` the arguments for the header."""
    enums: Shared = field(default_factory=dict)

    def __post_init__(self) -> None:
        for name in (*self.chosen.values(), *(n for each in self.names.values() for n in each)):
            plain = name.isascii() and name.isidentifier() and not keyword.iskeyword(name)
            if not plain or not name[0].isupper():
                raise ValueError(f"{name!r} is no name for a class")
        for name in (name for each in self.fields.values() for name in each):
            if not re.fullmatch("[a-z][a-z0-9_]*", name) or keyword.iskeyword(name):
                raise ValueError(f"{name!r} is no name for a field")

    def names_by_module(self) -> dict[str, dict[str, str]]:
        return _by_module(self.names)

    def fields_by_module(self) -> dict[str, dict[str, str]]:
        """Has every module that the ledger knows, even one without such fields."""
        return {module: {} for module in _by_module(self.classes)} | _by_module(self.fields)

    def shipped(self) -> dict[str, Api]:
        """Returns the public API of each module."""
        enums = _by_module(self.enums)
        return {
            module: Api(
                classes={name: _pairs(text, "; ", ": ") for name, text in classes.items()},
                enums={
                    name: {member: unquote(code) for member, code in _pairs(text, " ", "=").items()}
                    for name, text in enums.get(module, {}).items()
                },
            )
            for module, classes in _by_module(self.classes).items()
        }


EMPTY = UseCaseLedger(format=FORMAT)


def ledger_of(modules: Iterable[UseCaseModule], chosen: Mapping[str, str]) -> UseCaseLedger:
    names, renamed, classes, enums = [], [], [], []
    for module in modules:
        names += [(each.place, each.name, module.name) for each in locals_of(module.root)]
        renamed += [(path_of(e), e.name, module.name) for e in module.root.walk() if e.value_name]
        for each in module.types:
            if isinstance(each, LocalEnum):
                members = (f"{name}={quote(code.value)}" for name, code in each.members.items())
                enums.append((each.name, " ".join(members), module.name))
            else:
                fields = (f"{a.name}: {declaration(a)}" for a in each.attributes)
                classes.append((each.name, "; ".join(fields), module.name))
        header = (f"{a.name}: {annotation(a)}{' = None' * bool(default(a))}" for a in module.header)
        classes.append(("message", "; ".join(header), module.name))
    return UseCaseLedger(
        format=FORMAT,
        chosen=dict(sorted(chosen.items())),
        names=_shared(names),
        fields=_shared(renamed),
        classes=_shared(classes),
        enums=_shared(enums),
    )


def ledger_path(extracted: Path, folder: str) -> Path:
    """Returns a ledger's path, such as `utilmd/use_cases/ahb_s2_2.json` for `utilmd.ahb_s2_2`."""
    message_type, _, name = folder.partition(".")
    return extracted / message_type / FOLDER / f"{name}.json"


def dumps(ledger: UseCaseLedger) -> str:
    return jsonfile.compact_json(ledger)


def load(path: Path) -> UseCaseLedger:
    return jsonfile.load(path, UseCaseLedger, FORMAT, "a readable ledger of use cases")


def _shared(rows: Iterable[tuple[str, str, str]]) -> Shared:
    found: dict[str, dict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
    for key, value, module in sorted(set(rows)):
        found[key][value].append(module)
    return {key: {v: " ".join(who) for v, who in values.items()} for key, values in found.items()}


def _by_module(shared: Shared) -> dict[str, dict[str, str]]:
    found: dict[str, dict[str, str]] = defaultdict(dict)
    for key, value, module in _rows(shared):
        found[module][key] = value
    return dict(found)


def _rows(shared: Shared) -> Iterator[tuple[str, str, str]]:
    for key, values in shared.items():
        for value, modules in values.items():
            yield from ((key, value, module) for module in modules.split())


def _pairs(text: str, between: str, sign: str) -> dict[str, str]:
    return {
        pair.partition(sign)[0]: pair.partition(sign)[2] for pair in text.split(between) if pair
    }
