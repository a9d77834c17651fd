"""The kinds of document that a release holds.

The pipeline, the calendar, `diff`, `table` and `sync` go by `KINDS`. A new kind is one row in it,
and a subclass of `Handler` that is imported when a document of that kind is met.
"""

import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from pkgutil import resolve_name
from typing import TYPE_CHECKING, Any, Generic, NamedTuple, Protocol, TypeVar

from miggen.base import jsonfile
from miggen.base.jsonfile import Record
from miggen.base.source import Source
from miggen.errors import MiggenError

if TYPE_CHECKING:
    from miggen.documents.carrying import Earlier, Outcome

_MIG_MARK = re.compile(r"^(?:UN D\.\w+ S\d|[A-Z]{6}\W{1,3}MIG)$", re.MULTILINE)


class Model(Protocol):
    """What was read from one document, of any kind."""

    @property
    def kind(self) -> str:
        """A key of `KINDS`. Each model but that of a MIG or an AHB stores it as a field."""

    @property
    def source(self) -> Source: ...


M = TypeVar("M", bound=Model)

TableRow = Sequence[str | int | None]


class CoverText(NamedTuple):
    """The first page of a document."""

    text: str
    titles: Sequence[str]
    """The lines that are short enough for a title."""
    has_version: bool


@dataclass(frozen=True)
class ReadOptions:
    """How a document is to be read."""

    corrections: Sequence[Path] = ()
    """Folders like `extracted/`."""
    prose: bool = False
    """The model keeps the publisher's own sentences."""
    progress: Callable[[int, int], None] | None = None
    """Gets the pages that are done, and all pages."""
    jobs: int | None = None
    """The most processes that the reader may use."""
    earlier: Sequence["Earlier"] = ()
    """Models of its kind. The corrections of its predecessor among them are to be carried."""


@dataclass(frozen=True)
class Reading(Generic[M]):
    """A model, and what the report says about reading it."""

    model: M
    facts: list[str]
    """What was read, such as `10 segments`."""
    warnings: list[str] = field(default_factory=list)
    repairs: list[str] = field(default_factory=list)
    inherited: Sequence["Outcome"] = ()
    """What became of its predecessor's corrections."""
    to_settle: list[str] = field(default_factory=list)
    """Whole sentences for the report's last part, "Needs a person"."""


@dataclass(frozen=True)
class Handler(ABC, Generic[M]):
    """Reads, stores and tabulates the documents of one kind. Several kinds may share a subclass."""

    kind: "DocumentKind"

    @abstractmethod
    def read(self, path: Path, options: ReadOptions) -> Reading[M]:
        """Reads a published document into its model."""

    @abstractmethod
    def load(self, path: Path) -> M:
        """Loads a stored model."""

    @abstractmethod
    def table(self, model: M) -> Iterable[TableRow]:
        """Returns the headings and then the rows that `miggen table` prints."""

    def compared_rows(self, model: M) -> Iterable[TableRow]:
        """Returns the rows by which `miggen diff` compares two models, if it has no finer
        comparison.
        """
        return self.table(model)

    def dump(self, model: M) -> bytes:
        return jsonfile.compact_json(model).encode()

    def path_of(self, model: M) -> Path:
        """Returns where the model lies in a folder of models.

        All editions of a version share the path.
        """
        return Path(self.kind.folder, f"{model.source.version}.json")

    def paths_in(self, folder: Path) -> list[Path]:
        """Returns the stored models of this kind in a folder of models."""
        return sorted((folder / self.kind.folder).glob("*.json"))

    def title(self, model: M) -> str:
        """Returns what reports call the document."""
        return f"{self.kind.name} {model.source.version}"

    def migs_of(self, model: M) -> list[tuple[str, str]]:
        """Returns the type and version of each MIG that the document is about, if there are any."""
        return []


class DocumentKind(NamedTuple):
    """How one kind of document is recognised, read and stored."""

    name: str
    """What reports and the calendar call it."""
    title_on: Callable[[CoverText], str | None]
    """Gives the cover's title, or None for the cover of another kind."""
    on_portal: str
    """A regular expression for the words that mark its entries in the portal's list."""
    handler_name: str
    """Its subclass of `Handler`, as `module:name`."""
    folder: str
    """The subfolder for its models. A name of six letters would be taken for a message type."""
    per_type: bool = False
    """A format version has one for each message type, and not just one in all."""
    cover_fields: tuple[str, ...] = ("version", "edition")
    """What its cover must give. If that is nothing, only reading a file tells which model it is."""
    forms: tuple[str, ...] = ("pdf", "docx")
    """Those of the portal's forms that it can be read from. `sync` fetches no other."""

    @property
    def handler(self) -> Handler[Any]:
        found: Handler[Any] = resolve_name(self.handler_name)(self)
        return found


def titled(pattern: str) -> Callable[[CoverText], str | None]:
    """Returns a function that recognises a cover by a pattern in its title.

    The cover must also give a version.
    """
    return lambda cover: _line(pattern, cover.titles) if cover.has_version else None


def _line(pattern: str, lines: Iterable[str]) -> str | None:
    return next((line for line in lines if re.search(pattern, line)), None)


def _mig_title(cover: CoverText) -> str | None:
    title = _line("Nachrichtenbeschreibung", cover.titles)
    is_marked = cover.has_version and (title or _MIG_MARK.search(cover.text))
    is_mig = is_marked or _line("^Nachrichtenstruktur", cover.titles)
    return (title or "") if is_mig and not _ahb_title(cover) else None


def _ahb_title(cover: CoverText) -> str | None:
    """Returns the title of an AHB's cover, or `None` for another cover.

    A cover that mentions a Nachrichtenbeschreibung is an AHB's only if it also has "Stand MIG".
    """
    if _line("Nachrichtenbeschreibung", cover.titles) and "Stand MIG" not in cover.text:
        return None
    return _line("Anwendungshandbuch", reversed(cover.titles)) if cover.has_version else None


def _code_list(name: str, folder: str, subject: str) -> DocumentKind:
    """Returns the kind for one code list. `subject` matches what follows "Codeliste der"."""
    title = rf"\bCodeliste (?:der )?(?:{subject})"

    def title_on(cover: CoverText) -> str | None:
        first = titled(title)(cover)
        if first and re.search(r" (?:und|[a-zäöü]+en)$", first):  # The title has wrapped.
            return " ".join(cover.titles[cover.titles.index(first) :][:2])
        return first

    handler = "miggen.lists.handler:CodeListHandler"
    return DocumentKind(name, title_on, title, handler, folder, forms=("pdf",))


KINDS = {
    "mig": DocumentKind(
        "MIG",
        _mig_title,
        r"\bMIG\b",
        "miggen.mig.handler:MigHandler",
        folder="",  # Each message type has its own.
        per_type=True,
        cover_fields=("message_type", "version", "edition"),
    ),
    "ahb": DocumentKind(
        "AHB",
        _ahb_title,
        r"\bAHB\b",
        "miggen.ahb.handler:AhbHandler",
        folder="ahb",
        per_type=True,
        cover_fields=(),
    ),
    "ebd": DocumentKind(
        "EBD",
        titled(r"^Entscheidungsbaum-? ?[Dd]iagramme"),
        r"^Entscheidungsbaum-? ?[Dd]iagramme",
        "miggen.ebd.handler:EbdHandler",
        folder="ebd",
        forms=("docx",),
    ),
    "obis": _code_list("OBIS", "obis", "OBIS"),
    "konfigurationen": _code_list("Konfigurationen", "konfigurationen", "Konfigurationen"),
    "artikel": _code_list("Artikel", "artikel", "Artikel"),
    "laendercodes": _code_list("Ländercodes", "laendercodes", "europäischen|Länder"),
    "zeitreihentypen": _code_list("Zeitreihentypen", "zeitreihentypen", "Zeitreihentypen"),
    "overview": DocumentKind(
        "Anwendungsübersicht",
        titled(r"^Anwendungsübersicht der Prüfidentifikatoren"),
        r"^Anwendungsübersicht (?:der )?Prüfidentifikatoren",
        "miggen.overview.handler:OverviewHandler",
        folder="overview",
        forms=("xlsx",),
    ),
}
"""By the key that covers and models have. The first row that recognises a cover gives its kind."""


def handler_of(model: Model) -> Handler[Any]:
    return KINDS[model.kind].handler


def kind_named(name: str) -> DocumentKind:
    """Returns the kind that has this name in the calendar."""
    for kind in KINDS.values():
        if kind.name == name:
            return kind
    names = ", ".join(kind.name for kind in KINDS.values())
    raise ValueError(f"expected one of the kinds {names}, found {name!r}")


class _Head(Record, frozen=True, forbid_unknown_fields=False):
    kind: str = ""
    parts: tuple["_Head", ...] | None = None


def load_model(path: Path) -> Model:
    """Loads a stored model of any kind. The content tells the kind, and not the path."""
    head = jsonfile.load(path, _Head, None, "a model of a guide")
    key = head.kind or ("mig" if head.parts is None else "ahb")
    if key not in KINDS:
        raise MiggenError(f"{path}: a model of the kind {key!r}, which this miggen does not know")
    model: Model = KINDS[key].handler.load(path)
    return model
