"""Anonymises messages and interchanges, with their findings and the text they were read from."""

from collections.abc import Callable, Iterable
from copy import copy
from dataclasses import fields, is_dataclass, replace
from decimal import Decimal
from functools import partial
from typing import Any, TypeAlias, cast

from ediwire._anonymise.files import FileAnonymiser
from ediwire._anonymise.segments import Piece, ValueSplitter
from ediwire._anonymise.treatment import KEEP, PARTNER, REFERENCE, TEXT, Treatment, treatment_of
from ediwire._codec.dispatch import decode
from ediwire._codec.stand_in import READ_AS, received_identifier
from ediwire._codec.tree_of import tree_of
from ediwire._files.byte_source import Text
from ediwire._files.scan import Scanner
from ediwire.catalog import Catalog
from ediwire.codes import Code, lenient_code
from ediwire.envelope import Envelope
from ediwire.findings import Finding, ParseError
from ediwire.interchange import Interchange
from ediwire.limits import Limits
from ediwire.message import Message
from ediwire.record import Record
from ediwire.syntax import DEFAULT_SYNTAX
from ediwire.unparsed import Unparsed

Item: TypeAlias = Message | Unparsed

_WITHOUT_VALUES = (READ_AS, "mislabelled-encoding")
_LEFT_OUT = "the text is left out, as it may quote personal data"


def of_item(item: Item, catalog: Catalog, limits: Limits) -> Item:
    return _prepared(item, FileAnonymiser(catalog, limits))()


def of_interchange(
    interchange: Interchange[Item], catalog: Catalog, limits: Limits
) -> Interchange[Item]:
    """A copy in whose messages a value has one and the same replacement."""
    anonymiser = FileAnonymiser(catalog, limits)
    replacements = anonymiser.cutter.replacements
    _note_envelope(interchange.envelope, anonymiser.cutter)
    prepared = [_prepared(item, anonymiser) for item in interchange.messages]
    result = copy(interchange)
    result.messages = [finish() for finish in prepared]
    result.reference = replacements.apply(interchange.reference, REFERENCE)
    pairs = zip(interchange.messages, result.messages, strict=True)
    new = {a: b for old, item in pairs for a, b in zip(old.findings, item.findings, strict=True)}
    result.findings = [
        new.get(f) or _unquoted(f, f.reference and replacements.apply(f.reference, REFERENCE))
        for f in interchange.findings
    ]
    return result


def _prepared(item: Item, anonymiser: FileAnonymiser) -> Callable[[], Item]:
    """Notes the item's values. The function makes its copy, once those of all items are noted."""
    cutter = anonymiser.cutter
    if not isinstance(item, Message | Unparsed):
        raise TypeError(f"messages: expected a message, found {type(item).__name__}")
    _note_envelope(item.envelope, cutter)
    if isinstance(item, Unparsed):
        _text_of(item, anonymiser)
        return partial(_of_unparsed, item, anonymiser)
    cls, received = type(item), item._received
    if received and decode(cls, *received, anonymiser.limits)[0] == item:
        pieces = cutter.segments(*received, cls.layout())
        return partial(_of_message, item, pieces, anonymiser)
    _Copier(item, cutter)  # It notes the values.
    return partial(_of_message, item, [], anonymiser)


def _of_message(message: Message, pieces: list[Piece], anonymiser: FileAnonymiser) -> Message:
    """Anonymise a message. An unchanged one is read again from `pieces`, to keep its findings."""
    cutter = anonymiser.cutter
    fresh: list[Finding] = []
    result = None
    if pieces and message._received:
        text, syntax = cutter.joined(pieces), message._received[1]
        result, fresh = decode(type(message), text, syntax, anonymiser.limits)
    if result is None:
        result = cast(Message, _Copier(message, cutter).copied(message, ""))
    result.envelope = _envelope(message.envelope, cutter)
    result.findings = _findings(message.findings, fresh, result.reference)
    if identifier := received_identifier(message):
        unh = DEFAULT_SYNTAX.join([["UNH"], [result.reference or "1"], identifier])
        result.findings = [replace(f, raw=unh) if f.code == READ_AS else f for f in result.findings]
    return result


def _text_of(item: Unparsed, anonymiser: FileAnonymiser) -> tuple[str, str]:
    """Return the UNA segment that the item's separators need, and its anonymised text."""
    cutter = anonymiser.cutter
    syntax = item.envelope.syntax if item.envelope else DEFAULT_SYNTAX
    una = "" if syntax == DEFAULT_SYNTAX else syntax.una
    try:
        return una, anonymiser.of_text(una + item.raw)[len(una) :]
    except ParseError:
        return una, cutter.joined(cutter.segments(item.raw, syntax, None))


def _of_unparsed(item: Unparsed, anonymiser: FileAnonymiser) -> Unparsed:
    cutter, limits = anonymiser.cutter, anonymiser.limits
    una, raw = _text_of(item, anonymiser)
    events = Scanner(Text.of_data(una + raw, limits), anonymiser.catalog, None, limits, bare=True)
    fresh = [f for event in events if isinstance(event, Unparsed) for f in event.findings]
    reference = item.reference and cutter.replacements.apply(item.reference, REFERENCE)
    return replace(
        item,
        raw=raw,
        reference=reference,
        envelope=_envelope(item.envelope, cutter),
        findings=_findings(item.findings, fresh, reference),
    )


class _Copier:
    """Copies a message field by field, which also serves one that cannot be written."""

    def __init__(self, message: Message, cutter: ValueSplitter) -> None:
        self._replacements = cutter.replacements
        self._treatments: dict[str, Treatment] = {}
        for node in tree_of(message, as_received=False).segments():
            layout = node.layout.opening
            for slot in layout.paths:
                if value := node.value(slot.element, slot.component):
                    treatment = treatment_of(layout, slot, node.value(1), value)
                    self._treatments[node.path_of(slot)] = treatment
                    self._replacements.note(value, treatment)
                    if treatment is not KEEP:
                        self._replacements.avoid(slot.codes)

    def copied(self, value: object, path: str) -> Any:
        """Copy a value. Anything at a path that the layout does not know is replaced."""
        treatment = self._treatments.get(path, TEXT)
        if isinstance(value, Record) and is_dataclass(value):
            return type(value)(
                **{
                    field.name: self.copied(
                        getattr(value, field.name), f"{path}.{field.name}".lstrip(".")
                    )
                    for field in fields(value)
                    if field.init and field.compare
                }
            )
        if isinstance(value, str):
            new = self._replacements.apply(value, treatment)
            if isinstance(value, Code):
                # A member of the list stays. Others hold what the sender wrote there.
                return value if value.known else lenient_code(type(value), new)
            return new
        if treatment is KEEP or isinstance(value, bool):
            return copy(value)
        if type(value) is list or type(value) is tuple:
            return type(value)(self.copied(each, f"{path}[{n}]") for n, each in enumerate(value))
        if isinstance(value, int | Decimal | float) and Decimal(str(value)).is_finite():
            return type(value)(self._replacements.apply(f"{Decimal(str(value)):f}", treatment))
        if value is None or type(value).__module__.startswith(("datetime", "decimal", "ediwire")):
            return copy(value)
        # Of no type that a field may have, and with content that nothing here can judge.
        return object()


def _note_envelope(envelope: Envelope | None, cutter: ValueSplitter) -> None:
    if envelope:
        cutter.replacements.note(envelope.sender, PARTNER)
        cutter.replacements.note(envelope.recipient, PARTNER)
        cutter.replacements.note(envelope.reference, REFERENCE)


def _envelope(envelope: Envelope | None, cutter: ValueSplitter) -> Envelope | None:
    if envelope is None:
        return None
    return replace(envelope, reference=cutter.replacements.apply(envelope.reference, REFERENCE))


def _findings(old: Iterable[Finding], fresh: list[Finding], reference: str | None) -> list[Finding]:
    """Each finding as the anonymised text gives it, or else without what it quotes."""

    def place(finding: Finding) -> object:
        return finding.code, finding.segment, finding.element, finding.component, finding.path

    again = {place(finding): finding for finding in fresh}
    return [again.get(place(finding)) or _unquoted(finding, reference) for finding in old]


def _unquoted(finding: Finding, reference: str | None) -> Finding:
    return Finding(
        severity=finding.severity,
        code=finding.code,
        text=finding.text if finding.code in _WITHOUT_VALUES else _LEFT_OUT,
        reference=finding.reference and reference,
        segment=finding.segment,
        # In a broken segment, any text may stand where the tag should.
        tag=finding.tag if finding.tag and len(finding.tag) == 3 else None,
        element=finding.element,
        component=finding.component,
        path=finding.path,
    )
