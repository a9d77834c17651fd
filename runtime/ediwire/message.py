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
    """Holds the text that a message was read from. It is no field, so no serializer sees it."""

    __slots__ = ("_source",)

    @property
    def _received(self) -> tuple[str, Syntax] | None:
        return getattr(self, "_source", None)

    @_received.setter
    def _received(self, source: tuple[str, Syntax] | None) -> None:
        self._source = source


@dataclass(slots=True, kw_only=True, repr=False, eq=False)
class Message(_Received):
    """One message, UNH to UNT. Equality ignores `envelope` and `findings`."""

    message_type: ClassVar[str]
    version: ClassVar[str]
    announces: ClassVar[tuple[str, str, str, str, str]]
    """The message identifier in UNH."""

    reference: str | None = None
    """UNH's reference. `None` is numbered on writing."""
    envelope: ediwire.envelope.Envelope | None = field(default=None, compare=False, repr=False)
    """The UNA and UNB values of the file that the message was read from."""
    findings: list[Finding] = field(default_factory=list, compare=False, repr=False)
    """What reading found: warnings and, with `strict=False`, errors."""

    @property
    def document_number(self) -> str | None:
        """BGM's document number."""
        return None

    @property
    def created(self) -> datetime | None:
        """The message date, DTM+137."""
        return None

    @property
    def sender_id(self) -> str | None:
        """The market partner in NAD+MS."""
        return None

    @property
    def recipient_id(self) -> str | None:
        """The market partner in NAD+MR."""
        return None

    @property
    def sender_agency(self) -> str | None:
        """Who issued `sender_id`: 293 is BDEW, 332 DVGW, 9 GS1."""
        return None

    @property
    def recipient_agency(self) -> str | None:
        """Who issued `recipient_id`."""
        return None

    @_unless_a_field
    def transactions(self) -> list[Transaction]:
        """The Geschäftsvorfälle, at least one. The list is made anew each time; keep it."""
        from ediwire._codec.find_transactions import transactions_of

        return transactions_of(self)

    @_unless_a_field
    def use_cases(self) -> list[str]:
        """The distinct Prüfidentifikatoren of the transactions, in order."""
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
        """Reads one message. Raises `ParseError`, unless `strict` is false."""
        from ediwire._files.reading import read_message

        cls._require_guide()
        return read_message(cls, text, strict=strict)

    def to_edifact(self, *, line_breaks: bool = False) -> str:
        """UNH to UNT with the default separators. Raises `SerializeError` if it is invalid.

        With `line_breaks`, each segment stands on a line of its own.
        """
        from ediwire._codec.dispatch import encode

        text = encode(self, "1" if self.reference is None else self.reference)
        return one_per_line(text) if line_breaks else text

    def validate(self) -> list[Finding]:
        """What stands in the way of writing this object; empty if it obeys its MIG."""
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
        """The findings against the Anwendungshandbuch, for the use case of each transaction.

        `facts` answers conditions that the message cannot. `use_case` names the use case under a
        handbook without Prüfidentifikator. Where the MIG has had several handbooks, the one in
        force `on` that day applies; by default, on the message's date.
        """
        from ediwire.ahb.check import check_message

        return check_message(self, incoming=incoming, facts=facts, use_case=use_case, on=on)

    def to_dict(self) -> dict[str, Any]:
        """The message as data for `json.dumps`. Fields that are not set are left out."""
        from ediwire._json.messages import to_dict

        return to_dict(self)

    @classmethod
    def from_dict(
        cls, data: Mapping[str, object], *, strict: bool = True, limits: Limits = DEFAULT_LIMITS
    ) -> Self:
        """The way back from `to_dict`, also from another version's.

        Raises `ParseError` with all that does not fit. With `strict=False`, faults that leave
        the types true, such as an unknown code or key, go to `findings` instead. `limits`
        bound the size of the data and the number of findings.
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
        """The table of the guide's groups, segments and elements."""
        raise NotImplementedError

    @classmethod
    def _read(cls, segments: list[str], number: Number) -> tuple[Self, int]:
        """The message from its masked segments, and the index at which UNT must stand."""
        raise NotImplementedError

    def _write(self, out: list[str], reference: str, mark: str) -> None:
        """Appends the masked segments before UNT."""
        raise NotImplementedError


# The `__init__` of a generated class repeats these annotations, in a module that lacks their names.
for _field in fields(Message):
    _field.type = ForwardRef(str(_field.type), module=__name__)


class _OfAnyVersion(type):
    """Counts the message classes of one type in one package as subclasses, without loading any."""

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
        """A message of the version that the data names."""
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
    """The class that stands for all versions of a type, as `name` in the type's package."""
    doc = f"A {message_type} message of any version."
    members = {"__module__": module, "__doc__": doc, "__slots__": (), "_catalog": catalog}
    cls = _OfAnyVersion(name, (AnyVersion,), members | {"message_type": message_type})
    return cast("type[Message]", cls)
