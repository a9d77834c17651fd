"""Checks the frames of a file against the `Limits`, before anything is built from them.

Memory goes with the number of segments, values and messages more than with their length, and a few
bytes of gzip can hold millions of each. So these are counted too.
"""

from ediwire.findings import Finding, ParseError
from ediwire.limits import Limits
from ediwire.syntax import Syntax

# Messages average about five service characters to a segment, and one to three others.
_PER_SEGMENT = 32
_PER_OTHER_CHARACTER = 2
_LONGEST_UNT = 60
_LONGEST_UNH = 200
_SHORTEST_MESSAGE = len("UNH+1+CONTRL:D:3:UN:2.0'UCI'UNT+3+1'")
# UNA, UNB, UNG, UNE, UNZ and a line of text.
_AROUND_A_MESSAGE = 6


def masked(text: str, syntax: Syntax) -> str:
    """Hide the escaped terminators, keeping the length, so that each one left ends a segment."""
    release = syntax.release
    return text.replace(release * 2, "xx").replace(release + syntax.terminator, "xx")


def count_segments(text: str, syntax: Syntax) -> int:
    """The number of whole segments."""
    return masked(text, syntax).count(syntax.terminator)


def excess(text: str, start: int, end: int, syntax: Syntax, limits: Limits) -> Finding | None:
    """The finding if the frame `text[start:end]`, whole or not, passes a limit."""
    size = end - start
    if size > limits.message_size:
        return _exceeded("the message is longer than {} characters", limits, "message_size")
    if size > limits.segment_length and (finding := _long(text, start, end, syntax, limits)):
        return finding
    if (
        size > limits.segments
        and text.count(syntax.terminator, start, end) > limits.segments
        and count_segments(text[start:end], syntax) > limits.segments
    ):
        return _exceeded("more than {} segments come without a UNT", limits, "segments")
    return None


def surplus(text: str, syntax: Syntax, limits: Limits) -> Finding | None:
    """The finding if a frame has far more service characters than any content needs."""
    if len(text) <= limits.separators:
        return None
    service = syntax.component + syntax.element + syntax.release + syntax.terminator
    content = bytes(byte for byte in range(256) if chr(byte) not in service)
    marks = text.encode("latin-1", "replace").translate(None, content).decode("latin-1")
    over = len(marks) - limits.separators
    if over > _PER_OTHER_CHARACTER * (len(text) - len(marks)) or (
        # The quick count is too low, if anything.
        over > _PER_SEGMENT * max(0, marks.count(syntax.terminator) - marks.count(syntax.release))
        and over > _PER_SEGMENT * count_segments(text, syntax)
    ):
        problem = "there are over {} more separators and release characters than the content needs"
        return _exceeded(problem, limits, "separators")
    return None


def _long(text: str, start: int, end: int, syntax: Syntax, limits: Limits) -> Finding | None:
    """Return a finding for the first segment that is too long, if there is one."""
    at = start
    while end - at > limits.segment_length:
        reach = at + limits.segment_length + 1
        step = text.rfind(syntax.terminator, at, reach) - at
        if step > 0 and text[at + step - 1] == syntax.release:
            step = masked(text[at:reach], syntax).rfind(syntax.terminator)
        if step < 0:
            return Finding(
                code="limit-exceeded",
                text=f"the segment is longer than {limits.segment_length:,} characters"
                " (Limits.segment_length)",
                segment=count_segments(text[start:at], syntax) + 1,
                raw=text[at : at + 80],
            )
        at += step + 1
    return None


class FrameCount:
    """Counts the frames of a file, and raises `ParseError` where there are too many."""

    __slots__ = ("_fragments", "_limits", "_messages")

    def __init__(self, limits: Limits) -> None:
        self._limits = limits
        self._messages = self._fragments = 0

    def add(self, kind: str, text: str, syntax: Syntax) -> None:
        limits = self._limits
        if kind == "message" and _is_whole(text, syntax):
            self._messages += 1
            if self._fragments:
                self._fragments = max(0, self._fragments - _AROUND_A_MESSAGE)
            if self._messages > limits.messages:
                problem = "the interchange has more than {} messages"
                raise ParseError([_exceeded(problem, limits, "messages")])
            return
        if kind == "UNB":
            self._messages = 0
        self._fragments += 1
        if self._fragments > limits.fragments:
            problem = "the file has more than {} pieces that are no whole message"
            raise ParseError([_exceeded(problem, limits, "fragments")])


def _is_whole(text: str, syntax: Syntax) -> bool:
    """Whether a message has a UNT, and something between that and its UNH."""
    if len(text) < _SHORTEST_MESSAGE or "UNT" not in text[-_LONGEST_UNT:]:
        return False
    return len(text) > _LONGEST_UNH + _LONGEST_UNT or text.count(syntax.terminator) > 2


def _exceeded(problem: str, limits: Limits, name: str) -> Finding:
    text = problem.format(f"{getattr(limits, name):,}")
    return Finding(code="limit-exceeded", text=f"{text} (Limits.{name})")
