"""The name ledger of one message type: what each place in its guides is called in Python.

A name in the ledger wins over the name that the guide's wording would give, so a reworded label
renames nothing. `places` and `members` may be edited to mend a clumsy name; `shipped` is the
public API that a rebuild is checked against. docs/reference/names.md describes the file.
"""

from pathlib import Path

from msgspec import field

from miggen.base import jsonfile
from miggen.base.jsonfile import Record
from miggen.base.versions import version_order

FORMAT = 1
FILE_NAME = "names.json"


class Place(Record, frozen=True, kw_only=True):
    """A group, a segment or a value, found by its key in its parent's `places` or `values`."""

    title: str = ""
    """The guide's name for it; tells siblings apart whose codes have changed."""
    name: str = ""
    type: str = ""
    """The name of its class or enum."""
    listed: bool = False
    default: str = ""
    """The code that a program need not give."""
    values: dict[str, "Place"] = field(default_factory=dict)
    places: dict[str, "Place"] = field(default_factory=dict)


class Api(Record, frozen=True, kw_only=True):
    """The public API of a module: its classes with their fields, and its enums."""

    classes: dict[str, dict[str, str]]
    """The annotation and default of each field, by class and then by field."""
    enums: dict[str, dict[str, str]]
    """The code of each member, by enum and then by member."""
    dates: dict[str, str] = field(default_factory=dict)
    """The kinds of value that `Class.field` takes, where its annotation does not say them all."""


class Version(Record, frozen=True, kw_only=True):
    """The names of one version of a guide, and the public API that it shipped with."""

    places: dict[str, Place]
    members: dict[str, dict[str, str]]
    """The name of each member, by enum and then by code."""
    shipped: Api | None = None


class Ledger(Record, frozen=True, kw_only=True):
    """The content of one `names.json`: the names of every version of a message type."""

    format: int
    versions: dict[str, Version]

    def shipped(self, version: str) -> Api | None:
        return self.versions[version].shipped if version in self.versions else None

    def names_only(self) -> "Ledger":
        """Returns a ledger with the same names that promises no public API."""
        versions = {
            name: Version(places=version.places, members=version.members)
            for name, version in self.versions.items()
        }
        return Ledger(format=FORMAT, versions=versions)

    def with_version(self, name: str, version: Version) -> "Ledger":
        versions = self.versions | {name: version}
        ordered = sorted(versions, key=version_order)
        return Ledger(format=FORMAT, versions={name: versions[name] for name in ordered})

    def nearest(self, version: str) -> Version | None:
        """Returns the names of this version, or else of the last before it or the first after it.

        The gas and electricity lines of UTILMD (G1.0, S2.1) give the same codes other meanings,
        so a line with a letter of its own inherits only from itself.
        """
        own = version_order(version)
        line = sorted(
            (v for v in self.versions if version_order(v)[0] == own[0]), key=version_order
        )
        earlier = [name for name in line if version_order(name) <= own]
        return self.versions[earlier[-1] if earlier else line[0]] if line else None


EMPTY = Ledger(format=FORMAT, versions={})


def ledger_path(extracted: Path, message_type: str) -> Path:
    return extracted / message_type.lower() / FILE_NAME


def dumps(ledger: Ledger) -> str:
    """Returns the file's text, with a line for each place, enum member and shipped field."""
    return jsonfile.compact_json(ledger)


def load(path: Path) -> Ledger:
    """Reads the ledger at `path`. If there is no such file, the ledger is empty."""
    return jsonfile.load(path, Ledger, FORMAT, "a readable name ledger") if path.exists() else EMPTY
