"""The segments of a message that may be faulty: masked for the fast readers, and as written."""

from collections.abc import Iterator
from contextlib import suppress

from ediwire import fast
from ediwire.syntax import DEFAULT_SYNTAX, Syntax

_PIECE = 8192
"""Characters that are masked at once. A piece with anything unusual goes segment by segment."""
_UNREADABLE = "?"
"""Stands for a segment that cannot be masked. No generated reader takes it."""


def may_be_untidy(text: str, syntax: Syntax) -> bool:
    """Tell whether the text might have needless separators. If not, it surely has none."""
    element, component, end = syntax.element, syntax.component, syntax.terminator
    return element + end in text or component + end in text or component + element in text


class MaskedSegments:
    """Holds a message's segments masked, and also as written where unmasking would differ."""

    def __init__(self, text: str, syntax: Syntax) -> None:
        self.masked: list[str] = []
        """The segments as `fast.mask` gives them, without needless separators and escapes."""
        self._written: dict[int, str] = {}
        self._syntax = syntax
        usual = syntax.element + syntax.component + syntax.terminator + syntax.release == "+:'?"
        for piece in _pieces(text, syntax):
            if usual and not may_be_untidy(piece, syntax):
                with suppress(fast.Mismatch):
                    masked = fast.mask(piece, syntax)
                    if not masked.pop():
                        self.masked += masked
                        continue
            for raw in syntax.segments(piece):
                self._add(raw, usual)
        self.masked.append("")

    def __len__(self) -> int:
        return len(self.masked) - 1

    def __getitem__(self, index: int) -> str:
        """The segment as written, without its terminator."""
        if index in self._written:
            return self._written[index]
        masked = self.masked[index]
        if masked.isprintable() and "?" not in masked:
            return masked
        return fast.unmask([masked], DEFAULT_SYNTAX)[:-1]

    def unusual(self) -> Iterator[tuple[int, str]]:
        """Yield the unusual segments with their indices, such as any with a needless escape."""
        return iter(self._written.items())

    def _add(self, raw: str, usual: bool) -> None:
        if usual:
            with suppress(fast.Mismatch):
                masked, *rest = fast.mask(raw + "'", DEFAULT_SYNTAX)
                if rest == [""] and masked == fast.tidy(masked):
                    self.masked.append(masked)
                    return
        self._written[len(self.masked)] = raw
        plain = DEFAULT_SYNTAX.join(self._syntax.elements(raw))
        try:
            self.masked.append(fast.mask(plain + "'", DEFAULT_SYNTAX)[0])
        except fast.Mismatch:
            self.masked.append(_UNREADABLE)


def _pieces(text: str, syntax: Syntax) -> Iterator[str]:
    """The text in parts that end with a segment."""
    start = 0
    while start < len(text):
        end = text.find(syntax.terminator, start + _PIECE)
        while end > 0 and text[end - 1] == syntax.release:
            end = text.find(syntax.terminator, end + 1)
        end = len(text) if end < 0 else end + 1
        yield text[start:end]
        start = end
