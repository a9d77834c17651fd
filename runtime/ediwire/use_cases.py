"""The base classes for the module of a use case. The code that converts is loaded on first use."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import MISSING, fields
from datetime import UTC, date, datetime
from functools import cached_property
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, ClassVar, Generic, TypeVar

from ediwire.record import Record

if TYPE_CHECKING:
    from ediwire._german_time import Hour
    from ediwire._json.shapes import Object
    from ediwire._use_cases.answering import Copy, Form
    from ediwire._use_cases.table import Table
    from ediwire.ahb.facts import Facts
    from ediwire.code_lists.use_case import AnswerCodes
    from ediwire.message import Message
    from ediwire.transaction import Transaction

M = TypeVar("M", bound="Message")
V = TypeVar("V", bound="Part")


class Part(Record):
    """The base of a use case's `Vorgang` and of the classes in it.

    The constructor takes a code as text, any sequence for a list, one text for a tuple of texts,
    and a day for the time at which that day starts. The attributes then have the declared types.
    Only a day whose start depends on the recipient's sector is kept as it is, for `message`.
    """

    __slots__ = ()

    # The fields that take a day, each with the German hour at which it starts. Without an
    # annotation at run time, `get_type_hints` lists the fields alone.
    if TYPE_CHECKING:
        _days: ClassVar[Mapping[str, Hour]]
    else:
        _days = MappingProxyType({})

    def __post_init__(self) -> None:
        cls = type(self)
        if cls not in _COERCIONS:
            from ediwire._use_cases.field_types import coercions

            _COERCIONS[cls] = coercions(cls, cls._days)
        for name, coerce in _COERCIONS[cls]:
            if (value := getattr(self, name)) is not None:
                setattr(self, name, coerce(value))

    def __setstate__(self, state: Any) -> None:
        """A field that was added since the pickle was made gets its default."""
        defaults = {each.name: each.default for each in fields(self) if each.default is not MISSING}
        # With slots, the state is a pair: the `__dict__` of a subclass, and the slots.
        for values in (defaults, *(state if isinstance(state, tuple) else [state])):
            for name, value in (values or {}).items():
                setattr(self, name, value)

    @classmethod
    def _module_shape(cls) -> Object:
        from ediwire._use_cases.shapes import table_shape

        for base in cls.__mro__:
            if use_case := getattr(sys.modules.get(base.__module__), "_USE_CASE", None):
                return table_shape(use_case._table)
        return super()._module_shape()


_COERCIONS: dict[type, Sequence[tuple[str, Callable[[object], object]]]] = {}


def new_document_number() -> str:
    """Return a document number that no other message has."""
    from ediwire.envelope import new_reference

    return new_reference()


def now() -> datetime:
    """Return the present time in UTC, cut to the minute."""
    return datetime.now(UTC).replace(second=0, microsecond=0)


class UseCase(Generic[M, V]):
    """How the classes of one use case's module correspond to those of its MIG.

    `ediwire._use_cases.table` describes the table. `names` are the module's globals, and `days`
    is `Part._days` for the keywords of its `message`. `on` is a day on which its handbook applies,
    where the MIG has had several.
    """

    def __init__(
        self,
        key: str,
        root: type[M],
        vorgang: type[V],
        names: Mapping[str, object],
        *,
        table: str,
        days: Mapping[str, Hour] | None = None,
        on: date | None = None,
    ) -> None:
        self._declared = key, root, vorgang, names, table, days or {}, on

    @cached_property
    def _table(self) -> Table[M, V]:
        from ediwire._use_cases.table import Table

        return Table(*self._declared)

    def message(
        self,
        vorgaenge: Sequence[V],
        sender: str | None,
        recipient: str | None,
        document_number: str | None,
        created: date | None,
        facts: Facts | Mapping[int, bool] | None,
        header: Mapping[str, object],
    ) -> M:
        """Build the MIG's message and check it as its sender. Errors raise `SerializeError`."""
        from ediwire._use_cases.writing import checked_message

        given = {"sender": sender, "recipient": recipient, "number": document_number}
        return checked_message(self._table, vorgaenge, given | {"created": created}, header, facts)

    def reply(
        self,
        reply_to: Message | None,
        vorgaenge: Sequence[V],
        sender: str | None,
        recipient: str | None,
        document_number: str | None,
        created: date | None,
        facts: Facts | Mapping[int, bool] | None,
        header: Mapping[str, object],
        /,
        **filled: str,
    ) -> M:
        """Like `message`, with the parties, the test flag and `Facts.request` from `reply_to`.

        `filled` names the attribute of `reply_to` that a value of the header is by default.
        """
        if reply_to is None:
            if sender is None and recipient is None:
                raise TypeError("message() needs `reply_to`, or else `sender` and `recipient`")
            return self.message(
                vorgaenge, sender, recipient, document_number, created, facts, header
            )
        from ediwire._use_cases.replying import keep_test_flag, parties_of_reply, with_request

        we, they = parties_of_reply(reply_to)
        sender, recipient = we if sender is None else sender, (
            they if recipient is None else recipient
        )
        lacking = (name for name in filled if header[name] is None)
        header = {**header, **{name: getattr(reply_to, filled[name], None) for name in lacking}}
        facts = with_request(self._table, facts, reply_to)
        reply = self.message(vorgaenge, sender, recipient, document_number, created, facts, header)
        keep_test_flag(reply, reply_to)
        return reply

    def read(self, message: Message, transaction: Transaction | None = None) -> list[V]:
        """The transactions of this use case. Raises `ParseError` if one does not fit its class."""
        from ediwire._use_cases.reading import read

        return read(self._table, message, transaction)


class Answer(Generic[V]):
    """How the `Vorgang` of one use case is made from those of its requests.

    `ediwire._use_cases.answering` describes `form` and `copies`. `trees` are those that the
    answer's status may name, with spaces between.
    """

    def __init__(
        self,
        key: str,
        vorgang: type[V],
        package: str | None,
        codes: AnswerCodes,
        *,
        trees: str,
        form: Form,
        copies: Mapping[str, Mapping[str, Copy]],
    ) -> None:
        self._declared = key, vorgang, package, codes, trees.split(), form, copies

    def to(self, request: object, arguments: Mapping[str, object]) -> V:
        """Build the answer to one request. An argument that is `None` counts as not given."""
        return self.to_all([request], arguments)

    def to_all(self, requests: object, arguments: Mapping[str, object]) -> V:
        """Build a single answer to one request or to several."""
        from ediwire._use_cases.answering import Declaration, answer

        each = list(requests) if isinstance(requests, Iterable) else [requests]
        vorgang: V = answer(Declaration(*self._declared), each, arguments)
        return vorgang
