"""Finds the message types whose files are up to date, by the records in a package's manifest."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path

import msgspec
from msgspec import structs

from miggen.base.jsonfile import Record
from miggen.pipeline import manifest
from miggen.pipeline.cache import digest
from miggen.pipeline.inputs import Inputs
from miggen.pipeline.output import read
from miggen.pipeline.shipped import package_folder
from miggen.render.package import Outline


class TypeRecord(Record, frozen=True, kw_only=True):
    """What the manifest says about the folder of one message type."""

    made_from: dict[str, str]
    seal: str = ""
    """The hash of the folder's files and of the other fields.

    It breaks when a file is edited, and when a merge mixes the lines of two records.
    """
    to_settle: tuple[str, ...] = ()
    """What needs a person. Every run repeats it."""
    outlines: tuple[Outline, ...]

    def sealed(self, files: Mapping[str, bytes]) -> "TypeRecord":
        fields = msgspec.json.encode(structs.replace(self, seal=""))
        seal = digest(fields, *(digest(name, files[name]) for name in sorted(files)))
        return structs.replace(self, seal=seal)


@dataclass(frozen=True)
class Made:
    """The files of one message type by their path in the package, and their record."""

    record: TypeRecord
    files: Mapping[str, bytes]


def up_to_date(types: Iterable[str], inputs: Inputs) -> dict[str, Made]:
    """Returns the files of the types that need not be generated again.

    They come from the user's package or, with `--with-shipped`, from the shipped one.
    """
    request = inputs.request
    packages = [request.package, package_folder() if request.adds_shipped else None]
    found: dict[str, Made] = {}
    due = {message_type: inputs.of(message_type) for message_type in types}
    for package in filter(None, packages):
        listing = manifest.load(package)
        for message_type in due.keys() - found.keys():
            if made := _intact(package, listing, message_type, due[message_type]):
                found[message_type] = made
    return found


def _intact(
    package: Path, listing: manifest.Manifest, message_type: str, due: Mapping[str, str]
) -> Made | None:
    try:
        record = msgspec.convert(listing.types.get(message_type), TypeRecord)
    except msgspec.ValidationError:  # There is none, or one that another miggen wrote.
        return None
    if record.made_from != due:
        return None
    names = (name for name in listing.files if name.startswith(f"{message_type.lower()}/"))
    files = {name: content for name in names if (content := read(package / name)) is not None}
    return Made(record, files) if record.sealed(files).seal == record.seal else None
