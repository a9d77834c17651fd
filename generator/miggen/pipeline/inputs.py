"""What the files of a message type are made from, as hashes that are the same on every machine.

Nothing has to be registered here. Each JSON file in a folder of models is an input: of one type if
it lies in that type's folder, and otherwise of all. So is each model of a kind without a type.
A type that answers another also has all inputs of that one.
"""

from collections.abc import Container, Iterable, Mapping, Set
from pathlib import Path

from msgspec import json

from miggen.base import calendar as calendars
from miggen.base.calendar import Calendar
from miggen.base.kinds import KINDS
from miggen.base.source import edition_label
from miggen.mig.model import Guide
from miggen.pipeline.cache import code_digest, digest
from miggen.pipeline.output import read
from miggen.pipeline.request import Request
from miggen.pipeline.selection import calendar_of, models_for
from miggen.pipeline.shipped import Models
from miggen.plan import listed_names
from miggen.use_cases.partners import Partners

_DIGITS = 16
_NO_INPUTS = (calendars.FILE_NAME, listed_names.FILE_NAME)


class Inputs:
    """The inputs of one run. `shipped` are the models that are miggen's and not the user's.

    `types` are the message types that the package gets.
    """

    def __init__(
        self,
        request: Request,
        models: Models,
        shipped: Container[Path],
        calendar: Calendar,
        model_labelled: Mapping[str, int],
        types: Set[str],
    ) -> None:
        self.request = request
        self.models = models
        self.shipped = shipped
        self.calendar = calendar
        self.model_labelled = model_labelled
        self.partners = Partners(models.values(), calendar)
        self.request_types = {name: self.partners.request_types(name) & types for name in types}
        """For each type, the other types of the package that it answers."""
        self._data = _data_files(request)
        self._common_data = _common_digest(self._data, request)

    def of(self, message_type: str, written: Mapping[Path, bytes] | None = None) -> dict[str, str]:
        """Returns the hash of each input of a message type, by the input's name.

        `written` has the ledgers that this run will write; they count in place of the stored ones.
        """
        found = self._own(message_type, written)
        if pairs := self.partners.of_type(message_type):
            others = [self._own(name, written) for name in sorted(self.request_types[message_type])]
            found["requests and answers"] = digest(json.encode([pairs, others]))[:_DIGITS]
        return dict(sorted(found.items()))

    def _own(self, message_type: str, written: Mapping[Path, bytes] | None) -> dict[str, str]:
        models = models_for([message_type], self.models)
        own, ours = self.request.lookup
        pending = {path.resolve(): content for path, content in (written or {}).items()}
        names = {path.relative_to(own) for path in written or ()}
        names = {name for name in names | self._data if name.parts[0] == message_type.lower()}
        all_shipped = all(path in self.shipped for path in models) and not any(
            (own / name).resolve() in pending or (own / name).exists() for name in names
        )
        # A type to which the user has added nothing has the hashes of the shipped package.
        folders = (ours, ours) if all_shipped else (own, ours)
        added = [path.as_posix() for path in models if path in self.shipped]
        found = {
            "miggen": code_digest(),
            "calendar": digest(json.encode(calendar_of(message_type, self.calendar))),
            "other data": digest(self._common_data, json.encode(self._labelled(models))),
            **{path.as_posix(): digest(json.encode(model)) for path, model in models.items()},
            **{name.as_posix(): _file_digest(name, folders, pending) for name in names},
        }
        if self.request.adds_shipped and not all_shipped:
            found["shipped"] = digest(*sorted(added))
        return {name: found[name][:_DIGITS] for name in sorted(found)}

    def _labelled(self, models: Models) -> list[int | None]:
        """Returns how many corrections of each MIG a language model made.

        This is an input because the header of the MIG's module mentions it.
        """
        sources = (model.source for model in models.values() if isinstance(model, Guide))
        keys = (key for each in sources for key in (each.sha256, edition_label(each, each.form)))
        return [self.model_labelled.get(key) for key in keys]


def _data_files(request: Request) -> set[Path]:
    """Returns the JSON files in the folders of models that are inputs but are not models.

    Corrections and the calendar are left out, since their effects are hashed instead. So is
    `code_names.json`, whose names occur in no file of a message type.
    """
    names = set()
    for folder in request.lookup:
        models = {path for kind in KINDS.values() for path in kind.handler.paths_in(folder)}
        for path in set(request.data_files(folder)) - models:
            name = path.relative_to(folder)
            if "corrections" not in name.parts and name.as_posix() not in _NO_INPUTS:
                names.add(name)
    return names


def _common_digest(names: Iterable[Path], request: Request) -> str:
    """Hashes the data files outside the folders of message types, whose names have six letters.

    A user's copy of a shipped file counts as no file, since it says nothing new.
    """
    own, ours = request.lookup
    files = {
        name.as_posix(): _file_digest(name, (own if (own / name).exists() else ours, ours), {})
        for name in names
        if not name.parts[1:] or len(name.parts[0]) != 6
    }
    return digest(json.encode(sorted(files.items())))


def _file_digest(name: Path, folders: Iterable[Path], pending: Mapping[Path, bytes]) -> str:
    """Hashes the file of this name in each of the folders. A missing file counts as well."""
    paths = ((folder / name).resolve() for folder in folders)
    contents = (pending.get(path) or read(path) for path in paths)
    return digest(*("absent" if each is None else digest(each) for each in contents))
