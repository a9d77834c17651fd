"""What the reference has pages for: messages, handbooks, use cases, lists and format versions."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field

from miggen.ahb.binding import guide_for, waiting
from miggen.ahb.binding.model import BoundUseCase
from miggen.ahb.binding.rules import BoundHandbook
from miggen.ahb.model import Handbook
from miggen.ahb.sentences import sentences_in, with_sentences
from miggen.base import code_lists
from miggen.base.calendar import FormatVersion, Listed
from miggen.base.deadlines import DeadlinesFile, deadlines_in
from miggen.base.kinds import KINDS
from miggen.base.resources import data_folder
from miggen.base.traits import statements_in
from miggen.errors import MiggenError
from miggen.examples.search import Example
from miggen.overview.directions import with_directions
from miggen.pipeline.binding import bind_each, books_or_error
from miggen.pipeline.calendar import checked_calendar
from miggen.pipeline.code_lists import name_codes, shipped_for
from miggen.pipeline.examples import find_examples
from miggen.pipeline.extraction import describe
from miggen.pipeline.request import Request
from miggen.pipeline.stored import plan_folder, stored_models
from miggen.pipeline.use_cases import plan_all
from miggen.pipeline.workers import Workers
from miggen.plan import Module
from miggen.plan.open_lists import open_lists
from miggen.render.package import Package
from miggen.tools.diff.inputs import predecessor
from miggen.tools.reference.code_pages import EditionPage, edition_pages
from miggen.use_cases import folder_name, module_names
from miggen.use_cases.answers import add_answers
from miggen.use_cases.model import UseCaseModule
from miggen.use_cases.partners import Partners


@dataclass(eq=False)
class MessagePage:
    """One version of a MIG."""

    module: Module
    earlier: Module | None
    handbooks: "list[HandbookPage]" = field(default_factory=list)
    releases: "list[ReleasePage]" = field(default_factory=list)

    @property
    def title(self) -> str:
        return f"{self.module.message_type} {self.module.version}"

    @property
    def source(self) -> str:
        return describe(self.module.guide.source)

    def file(self, part: str = "") -> str:
        return file_of(self.module, part)


def file_of(module: Module, part: str = "") -> str:
    """The page of a message's segments, or that of its `classes` or `changes`."""
    stem = f"{module.message_type.lower()}-{module.version}"
    return f"{stem}-{part}.html" if part else f"{stem}.html"


@dataclass(eq=False)
class HandbookPage:
    """One edition of an AHB, for one MIG."""

    book: BoundHandbook
    message: MessagePage
    folder: str
    use_cases: "list[UseCasePage]" = field(default_factory=list)
    releases: "list[ReleasePage]" = field(default_factory=list)

    @property
    def title(self) -> str:
        return f"AHB {self.book.binding.source.version}"

    @property
    def source(self) -> str:
        return describe(self.book.binding.source)

    @property
    def file(self) -> str:
        return f"{self.folder}/index.html"


@dataclass(eq=False)
class UseCasePage:
    """One column of an AHB."""

    bound: BoundUseCase
    handbook: HandbookPage
    name: str
    """Such as `p55001`."""
    plan: UseCaseModule | None
    """None where the package has no module for it."""
    example: Example | None

    @property
    def key(self) -> str:
        """Its Prüfidentifikator, or its name if it has none."""
        return self.bound.use_case.key

    @property
    def title(self) -> str:
        return f"{self.bound.use_case.id} {self.bound.use_case.name}".strip()

    @property
    def file(self) -> str:
        return f"{self.handbook.folder}/case-{self.name}.html"


@dataclass(eq=False)
class ReleasePage:
    """A format version of which at least one MIG is at hand."""

    version: FormatVersion
    guides: list[tuple[Listed, MessagePage | None, list[HandbookPage]]]
    """Each MIG that is in force, with the handbooks in force that are at hand."""

    @property
    def name(self) -> str:
        return self.version.name

    @property
    def file(self) -> str:
        return f"{self.name.lower()}.html"

    @property
    def held(self) -> int:
        return sum(message is not None for _, message, _ in self.guides)

    @property
    def has_package(self) -> bool:
        return self.held == len(self.guides)

    @property
    def use_cases(self) -> int:
        return sum(len(each.use_cases) for *_, handbooks in self.guides for each in handbooks)


@dataclass(frozen=True)
class Contents:
    """All pages. Messages are by type and then oldest first; releases are newest first."""

    package: str
    messages: list[MessagePage]
    releases: list[ReleasePage]
    editions: list[EditionPage]
    """Of the EBD and of the code lists."""
    partners: Partners
    deadlines: DeadlinesFile

    def handbooks(self) -> list[HandbookPage]:
        return [each for message in self.messages for each in message.handbooks]

    def use_cases(self) -> list[UseCasePage]:
        return [each for handbook in self.handbooks() for each in handbook.use_cases]


def contents_of(
    request: Request, name: str, workers: Workers, say: Callable[[str], None]
) -> Contents:
    """Plans and binds the stored models as a build does, so that the names are the package's."""
    kinds = [kind for key, kind in KINDS.items() if key != "mig"]
    own = stored_models(request.extracted, kinds=kinds)
    models = dict(sorted({**own, **shipped_for(own)}.items()))
    sentences = sentences_in(request.lookup)
    handbooks = [
        with_sentences(with_directions(model, models.values()), sentences)
        for model in own.values()
        if isinstance(model, Handbook)
    ]
    modules = _modules(request, handbooks)
    if not modules:
        raise MiggenError(f"there is no model of a MIG in {request.extracted}")
    for handbook, part in waiting(handbooks, [module.guide for module in modules]):
        lacking = f"{part.message_type} {part.mig_version}"
        say(f"{part.message_type} AHB {handbook.source.version} is left out: no MIG {lacking}")
    package = Package(
        name,
        modules,
        _bind(handbooks, modules, workers),
        checked_calendar(request),
        traits=statements_in(request.lookup),
        deadlines=deadlines_in(request.lookup),
        models=tuple(models.values()),
        code_lists=code_lists.in_folder(request.extracted),
        code_names=name_codes(request, models),
    )
    partners = Partners(package.models, package.calendar)
    plans = list(_plans(request, package))
    add_answers(plans, partners)
    messages = [MessagePage(module, predecessor(module, modules)) for module in modules]
    _add_handbooks(messages, package, plans, workers)
    releases = [_release(each, messages) for each in reversed(package.calendar.format_versions)]
    at_hand = [release for release in releases if release.held]
    return Contents(name, messages, at_hand, edition_pages(package), partners, package.deadlines)


def _modules(request: Request, handbooks: Sequence[Handbook]) -> list[Module]:
    """The folder's MIGs and, after `--with-shipped`, the shipped ones that its AHBs are for."""
    modules = list(plan_folder(request).values())
    lacking = waiting(handbooks, [module.guide for module in modules])
    if lacking and request.adds_shipped:
        shipped = plan_folder(Request(data_folder("extracted"))).values()
        due = [guide_for(part, [each.guide for each in shipped]) for _, part in lacking]
        modules += [each for each in shipped if any(each.guide is guide for guide in due)]
    return modules


def _bind(
    handbooks: Sequence[Handbook], modules: Sequence[Module], workers: Workers
) -> dict[str, list[BoundHandbook]]:
    found = {}
    results = bind_each(handbooks, [module.guide for module in modules], workers)
    for module, bound in zip(modules, results, strict=True):
        try:
            found[module.module] = books_or_error(bound)
        except MiggenError as error:
            title = f"{module.message_type} {module.version}"
            raise MiggenError(f"the AHBs of {title}: {error}") from error
        for book in found[module.module][:1]:
            open_lists(module.tree, book.binding.guide)
    return found


def _add_handbooks(
    messages: Sequence[MessagePage],
    package: Package,
    planned: Sequence[UseCaseModule],
    workers: Workers,
) -> None:
    plans = {(id(plan.book), plan.name): plan for plan in planned}
    books = [(page, book) for page in messages for book in package.handbooks[page.module.module]]
    examples = find_examples([(page.module, book) for page, book in books], package, workers)
    taken: set[str] = set()
    for (message, book), found in zip(books, examples, strict=True):
        folder = folder_name(message.module, book).replace(".", "-").replace("_", "-")
        if folder in taken:
            folder += f"-{book.binding.source.sha256[:8]}-{message.module.version}"
        taken.add(folder)
        page = HandbookPage(book, message, folder)
        message.handbooks.append(page)
        for name, bound in zip(module_names(book), book.binding.use_cases, strict=True):
            example = None if isinstance(found, MiggenError) else found.examples[bound.use_case.key]
            page.use_cases.append(
                UseCasePage(bound, page, name, plans.get((id(book), name)), example)
            )
        page.use_cases.sort(key=lambda each: each.bound.use_case.id)


def _plans(request: Request, package: Package) -> Iterator[UseCaseModule]:
    for planned in plan_all(request, package.modules, package.handbooks, package.calendar, (), ()):
        if planned.error:
            raise MiggenError(f"the use cases in {planned.folder}: {planned.error}")
        yield from planned.modules


def _release(version: FormatVersion, messages: Sequence[MessagePage]) -> ReleasePage:
    held = {(page.module.message_type, page.module.version): page for page in messages}
    release = ReleasePage(version, [])
    for mig in version.of_kind("MIG"):
        message = held.get((mig.type, mig.version))
        due = version.handbooks_for(mig.type, mig.version)
        handbooks = [
            each
            for each in (message.handbooks if message else ())
            if any(ahb.has_version(each.book.binding.source.version) for ahb in due)
        ]
        release.guides.append((mig, message, handbooks))
        if message:
            message.releases.append(release)
        for each in handbooks:
            each.releases.append(release)
    return release
