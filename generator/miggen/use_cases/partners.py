"""Which requests and answers go with a handbook, and in which other handbooks they stand."""

from collections import defaultdict
from collections.abc import Collection
from typing import NamedTuple

from miggen.ahb.model import Handbook
from miggen.base.calendar import Calendar
from miggen.base.kinds import Model
from miggen.overview.pairs import Pairs


class Book(NamedTuple):
    """What one version of a handbook says about one MIG."""

    message_type: str
    mig_version: str
    ahb_version: str


class Request(NamedTuple):
    """A use case that another one answers."""

    key: str
    books: list[Book]
    """Those that have it while the answer's handbook is in force."""
    places: tuple[str, ...]
    """Where the answer refers to it, such as `SG6 RFF+TN DE1154`."""


class Partners:
    """The pairs of request and answer, as they hold for each handbook of a package."""

    def __init__(self, models: Collection[Model], calendar: Calendar) -> None:
        self._pairs = Pairs(models)
        self._keys: dict[Book, set[str]] = defaultdict(set)
        for handbook in (model for model in models if isinstance(model, Handbook)):
            for part in handbook.parts:
                book = Book(part.message_type, part.mig_version, handbook.source.version)
                self._keys[book].update(case.key for case in part.use_cases())
        in_force = [
            {
                book
                for book in self._keys
                if any(ahb.has_version(book.ahb_version) for ahb in fv.handbooks_for(*book[:2]))
            }
            for fv in calendar.format_versions
        ]
        # A handbook that the calendar lacks is taken to be the newest.
        self._beside = {
            book: sorted(
                set().union(*([each for each in in_force if book in each] or in_force[-1:]))
            )
            for book in self._keys
        }

    def answers(self, book: Book, key: str) -> list[str]:
        found = (pair.answer for pair in self._pairs.answers_to(key))
        return [answer for answer in found if not self._is_gone(book, answer)]

    def requests(self, book: Book, key: str) -> list[Request]:
        return [
            Request(pair.request, self._books_with(book, pair.request), self._pairs.places_of(pair))
            for pair in self._pairs.requests_of(key)
            if not self._is_gone(book, pair.request)
        ]

    def of_type(self, message_type: str) -> list[tuple[Book, str, list[str], list[Request]]]:
        """Returns the answers and the requests of each use case of a message type that has any."""
        paired = {key for pair in self._pairs.all for key in (pair.request, pair.answer)}
        return [
            (book, key, self.answers(book, key), self.requests(book, key))
            for book in sorted(self._keys)
            if book.message_type == message_type
            for key in sorted(self._keys[book] & paired)
        ]

    def request_types(self, message_type: str) -> set[str]:
        """Returns the other message types that this one answers."""
        requests = (request for *_, some in self.of_type(message_type) for request in some)
        return {book.message_type for each in requests for book in each.books} - {message_type}

    def _books_with(self, book: Book, key: str) -> list[Book]:
        if key in self._keys[book]:
            return [book]
        return [each for each in self._beside.get(book, ()) if key in self._keys[each]]

    def _is_gone(self, book: Book, key: str) -> bool:
        """Tells whether the handbooks for a use case's message type lack it.

        The first two digits of the Prüfidentifikator tell the type.
        """
        if self._books_with(book, key):
            return False
        books = (book, *self._beside.get(book, ()))
        return any(other[:2] == key[:2] for each in books for other in self._keys[each])
