"""Converts a message of the MIG into the `Vorgang` objects of one use case."""

import re
from collections.abc import Container, Sequence
from dataclasses import is_dataclass, replace
from typing import Any

from ediwire._codec.find_transactions import groups_of
from ediwire._codec.object_to_tree import found
from ediwire._use_cases.field_types import FieldType, field_types
from ediwire._use_cases.other_use_cases import OtherUseCases, has_document_code
from ediwire._use_cases.surplus import Surplus
from ediwire._use_cases.table import MappingRow, Table, V
from ediwire.ahb._plain.warn import log_warnings
from ediwire.catalog import version_order
from ediwire.codes import Code, is_allowed, lenient_code
from ediwire.findings import Finding, ParseError
from ediwire.layout import Layout, SegmentLayout
from ediwire.message import Message
from ediwire.transaction import Transaction
from ediwire.unparsed import Unparsed

_UNTYPED = FieldType()


def read(table: Table[Any, V], message: Message, only: Transaction | None = None) -> list[V]:
    """See `UseCase.read`."""
    _require_class(table, message)
    transactions = groups_of(message) if only is None else _groups_in(only, message)
    row = table.transaction
    vorgaenge: list[V] = []
    findings: list[Finding] = []
    surplus, others = Surplus(table, message), OtherUseCases(table, message)
    numbered = table.named is None
    if not numbered and not has_document_code(table, message):
        return []
    for transaction in transactions:
        group = transaction.path.partition("[")[0]
        if row is not None and group != row.layout.attribute:
            continue
        if numbered and transaction.use_case != table.key:
            continue
        path = f"vorgaenge[{len(vorgaenge)}]" if row else "vorgang"
        vorgang, faults = _vorgang(table, message, transaction, path, surplus)
        if not numbered and others.include(transaction.number, fits=not faults):
            continue
        vorgaenge.append(vorgang)
        findings += faults
    if findings:
        raise ParseError(findings)
    return vorgaenge


def _vorgang(
    table: Table[Any, V], message: Message, transaction: Transaction, path: str, surplus: Surplus
) -> tuple[V, list[Finding]]:
    """Convert one transaction. Also return the faults that a recipient may not ignore."""

    def without(ignored: set[str]) -> tuple[V, list[Finding]]:
        reader = _Reader(message, transaction.number if table.transaction else None, ignored)
        vorgang = reader.instance(table.transaction or table.root, transaction.data, path)
        return vorgang, reader.findings

    vorgang, faults = without(set())
    if faults and (ignored := surplus.ruled_out(faults, transaction, path)):
        vorgang, faults = without(ignored)
    if not faults:
        return vorgang, faults
    # Leave out the least that helps: a value, then the group that cannot do without it, and so on.
    smaller, left = vorgang, faults
    while more := surplus.in_doubt(left, transaction, path, ignored):
        ignored |= more
        smaller, left = without(ignored)
    if left:
        return vorgang, faults
    text = "; it may not be due at all, so `read` leaves it out, and it stays in the message"
    log_warnings(replace(each, severity="warning", text=each.text + text) for each in faults)
    return smaller, []


def _groups_in(transaction: Transaction, message: Message) -> list[Transaction]:
    """Return the transaction itself or, if it is a list, its entries."""
    if not isinstance(transaction, Transaction):
        raise TypeError(f"transaction: expected a Transaction, found {type(transaction).__name__}")
    name, _, index = transaction.path.removesuffix("]").partition("[")
    own: Any = getattr(message, name, None) if name else message
    if index:
        own = own[int(index)] if own and int(index) < len(own) else None
    # A verdict reads its message again when asked for it, so the objects may be copies.
    if own is not transaction.data and own != transaction.data:
        raise ValueError(f"transaction: {transaction.number} is not one of this message")
    return [transaction] if name else groups_of(message)


def _require_class(table: Table[Any, Any], message: object) -> None:
    cls = table.message_class
    if isinstance(message, cls):
        return
    if isinstance(message, Unparsed):
        raise ParseError(message.findings)
    if not isinstance(message, Message):
        hint = "; read each of its .messages" * hasattr(message, "messages")
        hint += "; pass its message first" * isinstance(message, Transaction)
        raise TypeError(f"message: expected a Message, found {type(message).__name__}{hint}")
    text = (
        f"expected {cls.message_type} {cls.version} for use case {table.key},"
        f" found {message.message_type} {message.version}"
    )
    if _line(type(message)) == _line(cls):
        move = f"{cls.__name__}.from_dict(message.to_dict())"
        if version_order(message.version) < version_order(cls.version):
            move = f"edi_energy.upgrade(message, {cls.version!r})"
        text += (
            "; take the use case from the format version of the message, or move the message"
            f" with {move}"
        )
    finding = Finding(code="unexpected-message", text=text, reference=message.reference, tag="UNH")
    raise ParseError([finding])


def _line(cls: type[Message]) -> tuple[str, str]:
    """Return the message type, and the letter that tells UTILMD's sectors apart."""
    return cls.message_type, re.sub(r"\d.*", "", cls.version)


class _Reader:
    """Builds the objects of one transaction, and reports values that do not fit their fields."""

    def __init__(self, message: Message, number: str | None, ignored: Container[str]) -> None:
        self._ignored = ignored
        self.findings: list[Finding] = []
        self._reference = message.reference
        self._where = f" in transaction {number!r}" if number else ""

    def instance(self, row: MappingRow, source: object, path: str) -> Any:
        """The object for one occurrence of a row that has a class."""
        assert row.cls is not None
        types = field_types(row.cls)
        values: dict[str, object] = {}
        self.collect(row, source, row.layout.cls is not None, values, types, path)
        if row.count == "~" and all(map(_is_empty, values.values())):
            return None
        return self._construct(row.cls, values, row, path)

    def collect(
        self,
        row: MappingRow,
        source: object,
        named: bool,
        values: dict[str, object],
        types: dict[str, FieldType] | FieldType,
        path: str,
    ) -> None:
        """Add the fields of one occurrence of a segment or group to `values`.

        If `named` is true, `source` is an object with attributes; otherwise it is the only value
        itself. Likewise, `types` is either the types of the use case's fields by name, or the type
        of its only value.
        """
        for name in row.own:
            value = getattr(source, name) if named else source
            field, at = _field(types, name, path)
            if at not in self._ignored:
                values[name] = self._value(value, field.leaf, row, at)
        if row.fixed:
            self._check_fixed_codes(row, source, named, path)
        for layout, child in row.children.items():
            if isinstance(layout, SegmentLayout) and layout.inline:
                self.collect(child, source, named, values, types, path)
                continue
            items = _occurrences(layout, source, named)
            field, at = _field(types, child.attribute, path)
            if at in self._ignored:
                continue
            if len(items) > 1 and not child.listed and any(child.fields()):
                self._too_many(child, layout, len(items), path if child.how == "inline" else at)
            if child.how == "inline":
                for item in items[:1]:
                    self.collect(child, item, layout.cls is not None, values, types, path)
            elif child.listed:
                values[child.attribute] = [
                    self._item(child, item, field, place)
                    for i, item in enumerate(items)
                    if (place := f"{at}[{i}]") not in self._ignored
                ]
            elif items:
                values[child.attribute] = self._entry(child, items[0], field, at)

    def _check_fixed_codes(self, row: MappingRow, source: object, named: bool, path: str) -> None:
        for name, code in row.fixed.items():
            value = getattr(source, name) if named else source
            if value is not None and value != code:
                text = f"expected {code} as {name} in {_title(row)}, found {str(value)!r}"
                self._report("invalid-code", text, row, path)

    def _too_many(self, row: MappingRow, layout: Layout, count: int, path: str) -> None:
        text = f"expected {_title(row)} once, found it {count} times"
        code = "too-many-segments" if row.layout is layout.opening else "too-many-groups"
        self._report(code, text, row, path)

    def _item(self, row: MappingRow, source: object, field: FieldType, path: str) -> object:
        item = self._entry(row, source, field, path)
        if item is None and not field.takes_none and field is not _UNTYPED:
            self._report("missing-element", f"expected the value of {_title(row)}", row, path)
        return item

    def _entry(self, row: MappingRow, source: object, field: FieldType, path: str) -> object:
        if row.cls is not None:
            return self.instance(row, source, path)
        values: dict[str, object] = {}
        self.collect(row, source, row.layout.cls is not None, values, field, path)
        return True if row.how == "flag" else next(iter(values.values()), None)

    def _value(self, value: object, leaf: type | None, row: MappingRow, path: str) -> object:
        """Convert a value to the code list or class that the use case has in place of the MIG's."""
        if type(value) is tuple:
            return tuple(self._value(v, leaf, row, f"{path}[{i}]") for i, v in enumerate(value))
        if leaf is None or value is None:
            return value.value if isinstance(value, Code) else value
        if issubclass(leaf, Code):
            if value == "":
                return None
            code = lenient_code(leaf, str(value))
            if not is_allowed(code):
                text = f"expected one of {', '.join(leaf)}, found {code.value!r}"
                self._report("invalid-code", text, row, path)
            return code
        if not is_dataclass(value):
            self._report("wrong-type", f"expected {leaf.__name__}, found {found(value)}", row, path)
            return value
        cls: type = leaf
        values = {
            name: self._value(getattr(value, name), field.leaf, row, f"{path}.{name}")
            for name, field in field_types(cls).items()
        }
        return self._construct(cls, values, row, path)

    def _construct(
        self, cls: type, values: dict[str, object], row: MappingRow, path: str
    ) -> object:
        for name, field in field_types(cls).items():
            if not _is_empty(values.get(name)):
                continue
            if field.required:
                owner = dict(row.fields()).get(name, row) if cls is row.cls else row
                inside = owner.how == "inline" or owner is row
                code = "missing-element" if inside else "missing-segment"
                text = f"expected {'a value in ' * inside}{_title(owner)}, found nothing"
                self._report(code, text, owner, f"{path}.{name}")
            if field.has_default:
                values.pop(name, None)
            else:
                values[name] = None
        return cls(**values)

    def _report(self, code: str, text: str, row: MappingRow, path: str) -> None:
        tag = row.layout.opening.tag
        self.findings.append(
            Finding(
                code=code, text=text + self._where, reference=self._reference, tag=tag, path=path
            )
        )


def _field(types: dict[str, FieldType] | FieldType, name: str, path: str) -> tuple[FieldType, str]:
    if isinstance(types, FieldType):
        return types, path
    return types.get(name, _UNTYPED), f"{path}.{name}"


def _occurrences(layout: Layout, source: object, named: bool) -> Sequence[object]:
    if layout.attribute is None:
        return (True,)
    value = getattr(source, layout.attribute) if named else source
    if layout.listed:
        return value if isinstance(value, list | tuple) else ()
    absent = value is False or (value is None and not layout.may_be_empty)
    return () if absent else (value,)


def _is_empty(value: object) -> bool:
    return value is None or value is False or (type(value) in (list, tuple) and not value)


def _title(row: MappingRow) -> str:
    return f"{row.layout.opening.label} ({row.layout.name})"
