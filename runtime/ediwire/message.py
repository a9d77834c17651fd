"""The base of every generated message class."""

from __future__ import annotations

import reprlib
from dataclasses import dataclass, field, fields
from typing import TYPE_CHECKING, Any, ClassVar, ForwardRef, Literal, Self, cast, overload

import ediwire
from ediwire._codec.generated_class import generated_class
from ediwire._codec.segment_lines import one_per_line
from ediwire.findings import Finding, ParseError, SerializeError
from ediwire.limits import DEFAULT_LIMITS, Limits
from ediwire.record import Record

if TYPE_CHECKING:
    from collections.abc import Mapping
    from datetime import date, datetime

    import ediwire.envelope
    from ediwire.ahb.facts import Facts
    from ediwire.ahb.finding import AhbFinding
    from ediwire.catalog import Catalog
    from ediwire.fast import Number
    from ediwire.layout import GroupLayout
    from ediwire.syntax import Syntax
    from ediwire.transaction import Transaction
    from ediwire.unparsed import Unparsed


if TYPE_CHECKING:
    _unless_a_field = property
else:

    class _unless_a_field(property):
        """A property that a generated field of its name replaces, without becoming its default."""

        def __get__(self, instance, owner=None):
            # `dataclass` looks for defaults before it gives a generated class its fields.
            own = vars(owner) if instance is None else ()
            if "layout" in own and "__dataclass_fields__" not in own:
                raise AttributeError(self.fget.__name__)
            return super().__get__(instance, owner)


class _Received(Record):
    """Holds the text that a message was read from, outside the fields that serializers see."""

    __slots__ = ("_source",)

    @property
    def _received(self) -> tuple[str, Syntax] | None:
        return getattr(self, "_source", None)

    @_received.setter
    def _received(self, source: tuple[str, Syntax] | None) -> None:
        self._source = source


@dataclass(slots=True, kw_only=True, repr=False, eq=False)
class Message(_Received):
    """One EDIFACT message, from its UNH segment to its UNT segment.

    Each generated message class derives from this one and adds the fields of its guide. Two
    messages are equal if their content is; `envelope` and `findings` are not compared.
    """

    message_type: ClassVar[str]
    """The type of the message, such as `MSCONS`."""
    version: ClassVar[str]
    """The version of the MIG that the class was generated from, such as `2.4c`."""
    announces: ClassVar[tuple[str, str, str, str, str]]
    """The identifier in UNH: type, directory version, release, agency and the guide's version."""

    reference: str | None = None
    """The message's reference in UNH. If it is `None`, the message is numbered when written."""
    envelope: ediwire.envelope.Envelope | None = field(default=None, compare=False, repr=False)
    """The envelope of the file that the message was read from, if it was read from one."""
    findings: list[Finding] = field(default_factory=list, compare=False, repr=False)
    """The warnings that reading gave and, with `strict=False`, the errors too."""

    @property
    def document_number(self) -> str | None:
        """The number that the sender gave the message in its BGM segment."""
        return None

    @property
    def created(self) -> datetime | None:
        """The time at which the message was made, from DTM+137."""
        return None

    @property
    def sender_id(self) -> str | None:
        """The sender's market partner ID (MP-ID), from NAD+MS."""
        return None

    @property
    def recipient_id(self) -> str | None:
        """The recipient's market partner ID (MP-ID), from NAD+MR."""
        return None

    @property
    def sender_agency(self) -> str | None:
        """The code of the body that issued `sender_id`: 293 for BDEW, 332 for DVGW, 9 for GS1."""
        return None

    @property
    def recipient_agency(self) -> str | None:
        """The code of the body that issued `recipient_id`, as in `sender_agency`."""
        return None

    @_unless_a_field
    def transactions(self) -> list[Transaction]:
        """The message's transactions (Geschäftsvorfälle), of which there is at least one.

        The list is built on each access, so keep it in a variable if you need it more than once.
        """
        from ediwire._codec.find_transactions import transactions_of

        return transactions_of(self)

    @_unless_a_field
    def use_cases(self) -> list[str]:
        """The Prüfidentifikatoren of the transactions, each once and in the message's order."""
        from ediwire._codec.find_transactions import transactions_of

        return list(dict.fromkeys(t.use_case for t in transactions_of(self) if t.use_case))

    @overload
    @classmethod
    def from_edifact(cls, text: str, *, strict: Literal[True] = True) -> Self: ...

    @overload
    @classmethod
    def from_edifact(cls, text: str, *, strict: bool) -> Self | Unparsed: ...

    @classmethod
    def from_edifact(cls, text: str, *, strict: bool = True) -> Self | Unparsed:
        """Read one message of this class from its text.

        Args:
            text: The segments from UNH to UNT.
            strict: Whether an error raises. If it is false, the errors are listed in the result's
                `findings`, and the result is an `Unparsed` if the text is too faulty for this
                class.

        Raises:
            ParseError: The text has errors and `strict` is true.
        """
        from ediwire._files.reading import read_message

        cls._require_guide()
        return read_message(cls, text, strict=strict)

    def to_edifact(self, *, line_breaks: bool = False) -> str:
        """Return the message as text from UNH to UNT, with the default separators.

        To write a whole file with its envelope, use `Interchange`.

        Args:
            line_breaks: Whether to put each segment on a line of its own.

        Raises:
            SerializeError: The message breaks its MIG.
        """
        from ediwire._codec.dispatch import encode

        text = encode(self, "1" if self.reference is None else self.reference)
        return one_per_line(text) if line_breaks else text

    def validate(self) -> list[Finding]:
        """Return the errors that `to_edifact` would raise, or an empty list if there are none.

        This checks the MIG only. To check the handbook's conditions, call `check_ahb`.
        """
        try:
            self.to_edifact()
        except SerializeError as error:
            return error.findings
        return []

    def check_ahb(
        self,
        *,
        incoming: bool = True,
        facts: Facts | Mapping[int, bool] | None = None,
        use_case: str | None = None,
        on: date | None = None,
    ) -> list[AhbFinding]:
        """Check each transaction against its use case in the handbook (AHB); return the findings.

        Args:
            incoming: Whether to check as the recipient, who must ignore data that the use case does
                not ask for. Pass `False` before you send a message, for the sender's stricter
                check.
            facts: Answers to the conditions that the message alone cannot decide, as `Facts` or as
                a mapping from a condition's number to its truth.
            use_case: The name of the use case, for a handbook that has no Prüfidentifikatoren.
            on: The day whose handbook applies, if the MIG has had several. The default is the
                message's date.
        """
        from ediwire.ahb.check import check_message

        return check_message(self, incoming=incoming, facts=facts, use_case=use_case, on=on)

    def to_dict(self) -> dict[str, Any]:
        """Return the message as data for `json.dumps`. Fields that are not set are left out."""
        from ediwire._json.messages import to_dict

        return to_dict(self)

    @classmethod
    def from_dict(
        cls, data: Mapping[str, object], *, strict: bool = True, limits: Limits = DEFAULT_LIMITS
    ) -> Self:
        """Build a message from the result of `to_dict`, which may come from another version.

        Args:
            data: The data, such as `json.loads` returns.
            strict: Whether every fault raises. If it is false, a fault that still allows a
                correctly typed object, such as an unknown code or key, is listed in `findings`
                instead.
            limits: The bounds on the size of the data and on the number of findings.

        Raises:
            ParseError: The data does not fit the class. The exception holds all findings.
        """
        from ediwire._json.messages import from_dict

        cls._require_guide()
        return from_dict(cls, data, strict, limits)

    def __getstate__(self) -> tuple[dict[str, object] | None, dict[str, object]]:
        from ediwire._codec.received import to_keep

        state: Any = object.__getstate__(self)
        state[1].pop("_source", None)
        received, findings = to_keep(self)
        return state[0], state[1] | {"findings": findings, "_received": received}

    def __setstate__(self, state: tuple[dict[str, object] | None, dict[str, object]]) -> None:
        from ediwire._codec.stored_offsets import mark_offsets

        for name, value in ((state[0] or {}) | state[1]).items():
            setattr(self, name, value)
        mark_offsets(self)

    @classmethod
    def _require_guide(cls) -> None:
        if cls is Message:
            raise TypeError("Message is only the base; message_class(type, version) gives a class")

    @classmethod
    def layout(cls) -> GroupLayout:
        """Return the table that describes the guide's groups, segments and elements."""
        raise NotImplementedError

    @classmethod
    def _read(cls, segments: list[str], number: Number) -> tuple[Self, int]:
        """Read the message from masked segments. Also return the index at which UNT must stand."""
        raise NotImplementedError

    def _write(self, out: list[str], reference: str, mark: str) -> None:
        """Appends the masked segments before UNT."""
        raise NotImplementedError


# The `__init__` of a generated class repeats these annotations, in a module that lacks their names.
for _field in fields(Message):
    _field.type = ForwardRef(str(_field.type), module=__name__)


class _OfAnyVersion(type):
    """The metaclass that makes `isinstance(message, AnyMscons)` true for every MSCONS version.

    A message class counts as a subclass if it has the same message type and belongs to the same
    generated package. No version has to be imported for this test.
    """

    def __instancecheck__(cls, instance: object) -> bool:
        return issubclass(type(instance), cls)

    def __subclasscheck__(cls, other: type) -> bool:
        if type.__subclasscheck__(cls, other):
            return True
        own = generated_class(other)
        return own is not None and own.__module__.rpartition(".")[0] == cls.__module__


class AnyVersion(Message, metaclass=_OfAnyVersion):
    """What `AnyMscons` and its like are at run time. Type checkers see a union of the versions."""

    __slots__ = ()
    _catalog: ClassVar[Any]

    @classmethod
    def _classes(cls) -> list[type[Message]]:
        return [cls._catalog.load(entry) for entry in cls._catalog.versions(cls.message_type)]

    @classmethod
    def from_dict(
        cls, data: Mapping[str, object], *, strict: bool = True, limits: Limits = DEFAULT_LIMITS
    ) -> Any:
        """Build a message of the version that the data names."""
        entries = cls._catalog.versions(cls.message_type)
        version = data.get("version") if hasattr(data, "get") else None
        for entry in entries:
            if entry.version == version:
                return cls._catalog.load(entry).from_dict(data, strict=strict, limits=limits)
        known = ", ".join(entry.version for entry in entries)
        text = f"expected one of {known}, found {reprlib.repr(version)}"
        raise ParseError([Finding(code="unknown-version", text=text, path="version")])

    @classmethod
    def _require_guide(cls) -> None:
        raise TypeError(f"{cls.__name__} stands for several classes; use that of one version")


def any_version(catalog: Catalog, message_type: str, module: str, name: str) -> type[Message]:
    """Make the class, such as `AnyMscons`, that stands for all versions of a message type."""
    doc = f"A {message_type} message of any version."
    members = {"__module__": module, "__doc__": doc, "__slots__": (), "_catalog": catalog}
    cls = _OfAnyVersion(name, (AnyVersion,), members | {"message_type": message_type})
    return cast("type[Message]", cls)
