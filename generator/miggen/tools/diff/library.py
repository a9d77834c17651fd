"""The models and names that a diff can draw on: the user's, laid over the shipped ones."""

from collections.abc import Iterable
from functools import cached_property
from pathlib import Path

from miggen.ahb import store as handbook_store
from miggen.ahb.binding import guide_for
from miggen.ahb.model import Handbook, Part
from miggen.documents.identify import rank_of
from miggen.mig import store
from miggen.mig.model import Guide
from miggen.pipeline.request import Request
from miggen.pipeline.shipped import under
from miggen.pipeline.stored import known_names
from miggen.plan import Module, plan_module
from miggen.tools.diff.handbooks import Side
from miggen.use_cases import ledger as use_case_ledgers


class Library:
    """Loads each model once. The later edition counts, or else that of the first folder."""

    def __init__(self, request: Request, *before: Path) -> None:
        self.request = request
        self._folders = list(dict.fromkeys(each.resolve() for each in (*before, *request.lookup)))
        self._guides: dict[str, list[Guide]] = {}
        self._plans: dict[int, Module] = {}

    @cached_property
    def handbooks(self) -> list[Handbook]:
        found = (book for folder in self._folders for book in handbook_store.load_all(folder))
        ranked = sorted(found, key=lambda book: rank_of(book.source), reverse=True)
        return list({handbook_store.path_of(book): book for book in reversed(ranked)}.values())

    def guides(self, message_type: str) -> list[Guide]:
        if message_type not in self._guides:
            paths = (path for folder in self._folders for path in store.model_paths(folder))
            found = (store.load(path) for path in paths if path.parent.name == message_type.lower())
            ranked = sorted(found, key=lambda guide: rank_of(guide.source), reverse=True)
            self._guides[message_type] = list({g.version: g for g in reversed(ranked)}.values())
        return self._guides[message_type]

    def guide_of(self, part: Part) -> Guide | None:
        return guide_for(part, self.guides(part.message_type))

    def with_guide(self, side: Side) -> Side:
        return Side(side.books, self.guide_of(side.books[0][1])) if side.books else side

    def serving(self, guide: Guide) -> Side:
        """Returns all handbooks that are written for this version of a MIG."""
        wanted = guide.message_type, guide.version
        parts = ((book.source, part) for book in self.handbooks for part in book.parts)
        return Side([(s, p) for s, p in parts if (p.message_type, p.mig_version) == wanted], guide)

    def plan(self, guide: Guide, earlier: Module | None = None) -> Module:
        """Plans a guide with the names of a build. A new version inherits those of `earlier`."""
        if id(guide) not in self._plans:
            names = under(known_names(self.request, guide.message_type)[0], guide.message_type)
            if earlier and guide.version not in names.versions:
                names = earlier.ledger
            self._plans[id(guide)] = plan_module(guide, names)
        return self._plans[id(guide)]

    def use_case_names(self, folders: Iterable[str]) -> use_case_ledgers.UseCaseLedger | None:
        """Returns the first ledger that there is for one of these packages, such as
        `mscons.ahb_3_2`.
        """
        paths = (use_case_ledgers.ledger_path(at, name) for name in folders for at in self._folders)
        return next((use_case_ledgers.load(path) for path in paths if path.exists()), None)
