"""Picks the class that reads a message, by what its UNH announces."""

from dataclasses import replace
from typing import Any

from ediwire._codec import stand_in
from ediwire._codec.dispatch import decode
from ediwire._files.read_as import StandIns
from ediwire.catalog import Catalog
from ediwire.findings import Finding
from ediwire.limits import Limits
from ediwire.message import AnyVersion, Message
from ediwire.syntax import Syntax

Classes = tuple[type[Message], ...]

# UNH and BGM lie within this many characters.
_HEAD = 2000
_AFTER_UNH = ("BGM", "UCI")


def expected_classes(expect: object) -> Classes | None:
    """Return the argument `expect` as a tuple of classes."""
    if expect is None:
        return None
    classes = expect if isinstance(expect, tuple) else (expect,)
    classes = tuple(cls for each in classes for cls in _versions(each))
    if not classes or not all(
        isinstance(cls, type) and issubclass(cls, Message) and hasattr(cls, "announces")
        for cls in classes
    ):
        raise TypeError(
            "expect must be a message class such as v2_9.Remadv, or a tuple of them,"
            f" found {expect!r}"
        )
    return classes


def _versions(expected: object) -> list[Any]:
    if isinstance(expected, type) and issubclass(expected, AnyVersion):
        return expected._classes()
    return [expected]


class Header:
    """The values of a message's UNH segment. Those that are missing are empty."""

    __slots__ = ("_syntax", "_text", "identifier", "raw", "reference")

    def __init__(self, text: str, syntax: Syntax) -> None:
        self._text, self._syntax = text, syntax
        self.raw = text[:_HEAD].partition(syntax.terminator)[0]
        if self.raw.endswith(syntax.release):
            self.raw = self._segments()[0]
        elements = [*syntax.elements(self.raw), [""], [""]]
        self.reference = elements[1][0]
        self.identifier = [*elements[2], "", "", "", ""][:5]
        if self.identifier[4].endswith(_AFTER_UNH) and any(elements[3]):
            # UNH has lost its terminator. The version's own reader says so.
            self.identifier[4] = self.identifier[4][:-3]

    def choose(self, catalog: Catalog | None, expect: Classes | None) -> type[Message] | Finding:
        """The class for this message, or the finding that says why there is none."""
        key = (self.identifier[0], self.identifier[4])
        if expect is not None:
            candidates = tuple(cls for cls in expect if cls.announces[::4] == key)
        else:
            candidates = catalog.announced(*key) if catalog else ()
        chosen = None
        for cls in candidates:
            if cls.message_type == key[0]:
                # A guide whose UNH still has another version's number yields to that version.
                chosen = cls if cls.version == key[1] else chosen or cls
            elif self._document_type() in _document_types(cls):
                # A guide that travels under another's name covers only its own kinds of document.
                return cls
        chosen = chosen or next((cls for cls in candidates if not _document_types(cls)), None)
        return chosen or self._refusal(catalog, expect, candidates)

    def stand_in(
        self, refusal: Finding, catalog: Catalog, expect: Classes | None, stand_ins: StandIns
    ) -> type[Message] | Finding:
        """Return the class, if any, that `read_as` allows where `choose` has found none."""
        message_type, version = self.identifier[::4]
        if refusal.code not in ("unknown-type", "unknown-version", "unexpected-message"):
            return refusal
        if expect is not None:
            own = {c.version: c for c in expect if c.message_type == c.announces[0] == message_type}
            return own.get(stand_ins.version_for(message_type, version, own) or "", refusal)
        versions = [e.version for e in catalog.versions(message_type)]
        if chosen := stand_ins.version_for(message_type, version, versions):
            return catalog.exactly(message_type, chosen)
        return replace(
            refusal, text=refusal.text + stand_ins.advice(message_type, version, versions)
        )

    def read_as(self, cls: type[Message], limits: Limits) -> tuple[Message | None, list[Finding]]:
        """Read the message with another version's class, and add the warning that says so."""
        identifier = [*self.identifier[:4], cls.announces[4]]
        # Versions differ in their UN directory, but what is no directory's name stays a fault.
        if identifier[2].isascii() and identifier[2].isalnum() and len(identifier[2]) <= 3:
            identifier[2] = cls.announces[2]
        text = stand_in.relabelled(self._text, self._syntax, self.identifier, identifier)
        message, findings = decode(cls, text, self._syntax, limits)
        return message, [
            stand_in.warning(cls, self.identifier, self.reference, self.raw),
            *(replace(f, raw=self.raw) if f.segment == 1 and f.raw else f for f in findings),
        ]

    def _segments(self) -> list[str]:
        return self._syntax.segments(self._text[:_HEAD]) or [""]

    def _document_type(self) -> str:
        for raw in self._segments()[1:4]:
            elements = self._syntax.elements(raw)
            if elements[0] == ["BGM"] and len(elements) > 1:
                return elements[1][0]
        return ""

    def _refusal(self, catalog: Catalog | None, expect: Classes | None, guests: Classes) -> Finding:
        message_type, version = self.identifier[::4]
        found = f"{message_type} {version}"
        component: int | None = 5
        if not message_type or not version:
            code = "missing-element"
            component = (5 if message_type else 1) if any(self.identifier) else None
            text = "expected a type and version as in REMADV:D:05A:UN:2.9, found"
            text += f" {':'.join(self.identifier).rstrip(':')!r}"
        elif expect is not None or catalog is None:
            code = "unexpected-message"
            text, component = self._unexpected(expect or ())
        else:
            text = catalog.lacks(message_type, version)
            known = catalog.versions(message_type) or guests
            code, component = ("unknown-version", 5) if known else ("unknown-type", 1)
            for entry in catalog.versions(message_type):
                if entry.version == version:
                    text = _misnamed(found, entry.announces)
        for cls in guests:
            text += (
                f" ({cls.message_type} {cls.version} announces itself so, but only with the"
                f" document types {', '.join(_document_types(cls))},"
                f" and BGM has {self._document_type() or 'none'})"
            )
        return Finding(
            code=code,
            text=text,
            reference=self.reference or None,
            segment=1,
            tag="UNH",
            element=2,
            component=component,
            raw=self.raw,
        )

    def _unexpected(self, expect: Classes) -> tuple[str, int]:
        """Say that the message is none of the expected classes, and at which component of UNH."""
        message_type, version = self.identifier[::4]
        found = f"{message_type} {version}"
        names = " or ".join(f"{cls.message_type} {cls.version}" for cls in expect)
        text = f"expected {names}, found {found}"
        for cls in expect:
            if (cls.message_type, cls.version) == (message_type, version):
                text = _misnamed(found, cls.announces)
        return text, 5 if any(cls.announces[0] == message_type for cls in expect) else 1


def _misnamed(found: str, announces: tuple[str, ...]) -> str:
    return f"expected {':'.join(announces)} in UNH, as the guide of {found} has it, found {found}"


def _document_types(cls: type[Message]) -> tuple[str, ...]:
    """The codes that the guide allows in BGM 1001."""
    bgm = next(iter(cls.layout().by_tag.get("BGM", ())), None)
    slot = bgm.slot_at.get((1, 1)) if bgm else None
    return slot.codes if slot else ()
