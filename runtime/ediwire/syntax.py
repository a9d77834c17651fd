"""EDIFACT's service characters (ISO 9735, syntax version 3): splitting and joining segments."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal

_UNOC = bytes(range(0x20, 0x7F)) + bytes(range(0xA0, 0x100))
_LONGEST_NUMBER = 1000


@dataclass(frozen=True, slots=True)
class Syntax:
    """The six service characters of a file, in the order in which its UNA segment declares them."""

    component: str = ":"
    """The character between the components of a data element."""
    element: str = "+"
    """The character between the data elements of a segment."""
    decimal: str = "."
    """The decimal mark."""
    release: str = "?"
    """The escape character, which makes the next character ordinary text."""
    reserved: str = " "
    """A place that EDIFACT reserves. It holds a space."""
    terminator: str = "'"
    """The character that ends a segment."""
    declared: bool = False
    """Whether the file has a UNA segment."""

    @property
    def una(self) -> str:
        """The UNA segment that declares these characters."""
        return (
            f"UNA{self.component}{self.element}{self.decimal}"
            f"{self.release}{self.reserved}{self.terminator}"
        )

    def segments(self, text: str) -> list[str]:
        """Split `text` into segments without terminators. An unterminated rest comes last."""
        segments = self._split(text, self.terminator)
        if not segments[-1]:
            segments.pop()
        return segments

    def elements(self, segment: str) -> list[list[str]]:
        """Split `segment` into elements, each a list of unescaped components. The tag is first."""
        if self.release not in segment:
            return [element.split(self.component) for element in segment.split(self.element)]
        return [
            [self._unescape(value) for value in self._split(element, self.component)]
            for element in self._split(segment, self.element)
        ]

    def join(self, elements: Iterable[Sequence[str]]) -> str:
        """Join `elements` into a segment without terminator, dropping empty values at the ends."""
        joined = (
            self.component.join(_trimmed([self.escape(value) for value in element]))
            for element in elements
        )
        return self.element.join(_trimmed(list(joined)))

    def escape(self, value: str) -> str:
        """Return `value` with the release character before each character that needs it."""
        for character in (self.release, self.component, self.element, self.terminator):
            if character in value:
                value = value.replace(character, self.release + character)
        return value

    def needless_release(self, text: str) -> str | None:
        """Return the first escaped character in `text` that needs no escape, with its release."""
        if self.release not in text:
            return None
        service = self.release + self.component + self.element + self.terminator
        pairs = re.findall(f"(?s){re.escape(self.release)}.", text)
        return next((pair for pair in pairs if pair[1] not in service), None)

    def _unescape(self, value: str) -> str:
        if self.release not in value:
            return value
        return re.sub(f"(?s){re.escape(self.release)}(.)", lambda match: match[1], value)

    def _split(self, text: str, separator: str) -> list[str]:
        pieces = text.split(separator)
        if self.release + separator not in text:
            return pieces
        whole: list[str] = []
        start = 0
        for index, piece in enumerate(pieces):
            releases = len(piece) - len(piece.rstrip(self.release))
            if releases % 2 == 0 or index == len(pieces) - 1:
                whole.append(separator.join(pieces[start : index + 1]))
                start = index + 1
        return whole


DEFAULT_SYNTAX = Syntax()


def first_bad_character(text: str) -> str | None:
    """The first character outside UNOC, which is ISO 8859-1 without its control characters."""
    try:
        outside = text.encode("latin-1").translate(None, _UNOC)
    except UnicodeEncodeError as error:
        return first_bad_character(text[: error.start]) or text[error.start]
    return chr(outside[0]) if outside else None


def _trimmed(values: list[str]) -> list[str]:
    while values and not values[-1]:
        values.pop()
    return values


def plain(value: Decimal | int) -> str:
    """A number as EDIFACT writes it: no exponent, no plus, no grouping, the scale kept.

    Raises `ValueError` for NaN, infinities and exponents that no format could hold.
    """
    text = str(value)
    if text.replace(".", "").isdigit():
        return text
    number = Decimal(value)
    if not number.is_finite() or abs(number.adjusted()) > _LONGEST_NUMBER:
        raise ValueError(f"{text} cannot be written")
    return f"{number:f}"
