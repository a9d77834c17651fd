"""What rendering is given, and what it gives back."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

from miggen.ahb.binding.rules import BoundHandbook
from miggen.base.calendar import EMPTY, Calendar
from miggen.base.code_lists import CodeLists
from miggen.base.deadlines import NO_DEADLINES, DeadlinesFile
from miggen.base.jsonfile import Record
from miggen.base.kinds import Model
from miggen.base.source import Source
from miggen.base.traits import Statement
from miggen.base.versions import version_order
from miggen.plan import Module
from miggen.render.source_text import format_source
from miggen.use_cases.model import UseCaseModule


class UseCaseFolder(Record, frozen=True, kw_only=True):
    """The modules for the use cases of one handbook."""

    folder: str
    """Such as `mscons.ahb_3_2`."""
    ahb_version: str
    modules: str
    """Their names, with spaces between."""


class Outline(Record, frozen=True, kw_only=True):
    """What the files for the whole package need to know about the modules of one MIG.

    The manifest keeps it, so that a MIG whose files are up to date need not be planned.
    """

    message_type: str
    version: str
    module: str
    root: str
    announces: tuple[str, ...]
    has_rules: bool = False
    cites_trees: bool = False
    use_cases: tuple[UseCaseFolder, ...] = ()
    traits: dict[str, str] = {}  # noqa: RUF012 (msgspec copies it)
    """By Prüfidentifikator, as Python source."""


@dataclass(frozen=True)
class Package:
    """All that is settled about a generated package, or about one of its message types."""

    name: str
    modules: Sequence[Module]
    """The plan of each MIG, by message type and then oldest version first."""
    handbooks: Mapping[str, Sequence[BoundHandbook]]
    """Latest edition first, by the name of their MIG's module, such as `mscons.v2_4c`."""
    calendar: Calendar = EMPTY
    model_labelled: Mapping[str, int] = field(default_factory=dict)
    """How many of a guide's corrections a language model made, by the SHA-256 of its file."""
    use_cases: Sequence[UseCaseModule] = ()
    traits: Sequence[Statement] = ()
    deadlines: DeadlinesFile = NO_DEADLINES
    models: Sequence[Model] = ()
    """The models of every kind. Those that need no plan are rendered straight from here."""
    code_lists: CodeLists | None = None
    """The user's `code_lists.json`."""
    code_names: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    """The member's name for each code of a code list, by the list's key in `KINDS`."""
    outlines: Sequence[Outline] = ()
    """One for each MIG. The files for the whole package get these in place of plans."""

    def of_kind(self, kind: str) -> list[Model]:
        """Returns the models whose key in `KINDS` is this, oldest version first."""
        found = (model for model in self.models if model.kind == kind)
        return sorted(found, key=lambda model: version_order(model.source.version))


@dataclass(frozen=True)
class File:
    """One file of a package."""

    path: str
    """Within the package, with `/`."""
    render: Callable[[], str]
    """Gives its text. Python source has yet to be formatted, unless `formatted` is set."""
    sources: tuple[Source, ...] = ()
    """The guides that are blamed if that fails."""
    formatted: bool = False
    """Its text is one that black would leave as it is."""
    formatter: Callable[[str], str] = format_source


def module_path(module: str) -> str:
    """Turns a module's name, such as `mscons.v2_4c`, into its path, `mscons/v2_4c.py`."""
    return f"{module.replace('.', '/')}.py"
