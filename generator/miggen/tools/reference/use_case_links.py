"""What a use case's page says beside its table: answers, requests, codes, deadlines, versions."""

from collections import defaultdict
from datetime import date
from typing import NamedTuple

from ediwire.ahb._plain.answer_codes import codes_for, trees_of
from ediwire.ahb.rules import UseCase
from miggen.base.deadlines import in_english
from miggen.mig.matching import squeezed
from miggen.tools.reference.code_pages import AnswerCode, EditionPage, TreePage
from miggen.tools.reference.contents import Contents, HandbookPage, UseCasePage
from miggen.use_cases.partners import Book


class Partner(NamedTuple):
    """A use case that answers this one, or that this one answers."""

    key: str
    page: UseCasePage | None
    """None if its handbook is not at hand."""
    places: tuple[str, ...] = ()
    """Where the answer refers to the request."""


class CitedTree(NamedTuple):
    """A decision tree that a use case names, with the codes that the use case may carry."""

    name: str
    page: TreePage | None
    codes: list[AnswerCode]


class Links(NamedTuple):
    """All that is related to one use case."""

    answers: list[Partner]
    requests: list[Partner]
    ebd: EditionPage | None
    trees: list[CitedTree]
    deadlines: list[str]
    versions: list[UseCasePage]
    """Its pages in the other handbooks, newest first."""


class UseCaseLinks:
    """Finds the pages that are related to each use case."""

    def __init__(self, contents: Contents) -> None:
        self._contents = contents
        self._ebds = [each for each in contents.editions if each.trees]
        self._pages: dict[str, list[UseCasePage]] = defaultdict(list)
        self.users: dict[TreePage, list[UseCasePage]] = defaultdict(list)
        """The use cases that name each tree."""
        for page in sorted(contents.use_cases(), key=_age, reverse=True):
            self._pages[squeezed(page.key)].append(page)
            for ebd in self._ebds_for(page.handbook):
                for name in filter(ebd.trees.__contains__, trees_of(_rules_of(page))):
                    self.users[ebd.trees[name]].append(page)

    def of(self, page: UseCasePage) -> Links:
        partners, book = self._contents.partners, _book(page.handbook)
        ebd = next(reversed(self._ebds_for(page.handbook)), None)
        return Links(
            [Partner(key, self._beside(page, key)) for key in partners.answers(book, page.key)],
            [
                Partner(each.key, self._beside(page, each.key), each.places)
                for each in partners.requests(book, page.key)
            ],
            ebd,
            [_cited(page, name, ebd) for name in trees_of(_rules_of(page))],
            self._deadlines(page),
            [
                each
                for each in self._pages[squeezed(page.key)]
                if each is not page and _book(each.handbook).message_type == book.message_type
            ],
        )

    def _beside(self, page: UseCasePage, key: str) -> UseCasePage | None:
        """The newest page of another use case that is in force together with this one."""
        pages, releases = self._pages.get(squeezed(key), []), set(page.handbook.releases)
        same_book = (each for each in pages if each.handbook is page.handbook)
        same_time = (each for each in pages if not releases or releases & {*each.handbook.releases})
        return next(same_book, None) or next(same_time, None)

    def _ebds_for(self, handbook: HandbookPage) -> list[EditionPage]:
        """Oldest first. As in a build, a handbook that the calendar lacks gets the newest."""
        names = {each.name for each in handbook.releases}
        if not names:
            return self._ebds[-1:]
        return [each for each in self._ebds if names.intersection(each.releases)]

    def _deadlines(self, page: UseCasePage) -> list[str]:
        """A sentence names its format versions unless it holds in all that the handbook is in."""
        days = {each.name: each.version.start for each in reversed(page.handbook.releases)}
        held = defaultdict(list)
        for name, day in (days or {"": _published(page.handbook)}).items():
            for sentence in in_english(self._contents.deadlines, page.key, day):
                held[sentence].append(name)
        return [
            f"In {', '.join(names)}: {sentence}" if len(names) < len(days) else sentence
            for sentence, names in held.items()
        ]


def _book(handbook: HandbookPage) -> Book:
    module = handbook.message.module
    return Book(module.message_type, module.version, handbook.book.binding.source.version)


def _published(handbook: HandbookPage) -> date:
    try:
        return date.fromisoformat(handbook.book.binding.source.edition)
    except ValueError:
        return date.min


def _age(page: UseCasePage) -> date:
    """The day by which the pages of one use case are ordered."""
    releases = page.handbook.releases
    return releases[0].version.start if releases else _published(page.handbook)


def _rules_of(page: UseCasePage) -> UseCase:
    return next(each for each in page.handbook.book.rules.use_cases if each.key == page.key)


def _cited(page: UseCasePage, name: str, ebd: EditionPage | None) -> CitedTree:
    tree = ebd.trees.get(name) if ebd else None
    if tree is None:
        return CitedTree(name, None, [])
    clusters = {each.member.code: each.member.clusters for each in tree.codes}
    allowed = codes_for(page.handbook.book.rules, _rules_of(page), name, clusters)
    return CitedTree(name, tree, [each for each in tree.codes if each.member.code in allowed])
