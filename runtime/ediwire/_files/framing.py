"""Cuts a stream of text into service segments and whole messages.

Only the few places where a service segment starts are looked at in Python; what lies between
them is left to string methods. The buffer grows by doubling, so time is linear in the input and
memory in its largest message.
"""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Literal

from ediwire._files import not_edifact
from ediwire._files.excess import FrameCount, count_segments, excess, masked, surplus
from ediwire.findings import Finding, ParseError
from ediwire.limits import Limits
from ediwire.syntax import DEFAULT_SYNTAX, Syntax

Kind = Literal["UNA", "UNB", "UNZ", "group", "message", "stray", "text"]
"""`group` is UNG or UNE, `stray` segments outside a message, `text` what surrounds an envelope."""

Frame = tuple[Kind, str, Syntax, Finding | None]
"""One service segment or whole message, as text without line breaks and padding.

If it comes with a finding, it is faulty or incomplete.
"""

DECLARED_SYNTAX = Syntax(declared=True)
_USUAL_UNA = DECLARED_SYNTAX.una

_KINDS: dict[str, Kind] = {
    "UNA": "UNA",
    "UNB": "UNB",
    "UNZ": "UNZ",
    "UNG": "group",
    "UNE": "group",
    "UNH": "message",
}
_PADDING = " \n\t\x0b\x0c\x1a\x00\xa0\ufeff"
_UTF8_MARK = "\xef\xbb\xbf"
_LOOKAHEAD = 32
_SAMPLE = 1000

_SERVICE = re.compile(r"UN[ABEGHTZ](?![A-Za-z0-9])")
_START = re.compile(r"UNA[^A-Za-z0-9]{2}|UN[BH][+']|UNA.{0,8}UNB[^A-Za-z0-9]")
# Among other text, more is needed to tell a header from a word.
_LATER_START = r"(?s)UNA[^A-Z]{5,6}\s*UN[BH]|UNB\+[A-Z]{4}:|UNH\+[^+']{1,35}\+[A-Z]{6}:"
_LINES_END_SEGMENTS = r"UNA[^\w\r\n]{4}[ *]\r?\n\s*UN[BH]"


class Framer:
    """Iterates over the frames of a file: each is a service segment or a whole message.

    Raises `ParseError` where nothing further can be read.
    """

    def __init__(self, pieces: Iterator[str], limits: Limits) -> None:
        self._pieces = pieces
        self._limits = limits
        self._text = ""
        self._at = 0
        self._searched = 0
        """Where the last search for the end of a message would have to go on."""
        self._ended = False
        self._breaks: str | None = None
        self._fault: ParseError | None = None
        self._syntax = DEFAULT_SYNTAX
        self._padding = _PADDING

    def __iter__(self) -> Iterator[Frame]:
        count = FrameCount(self._limits)
        for frame in self._frames():
            kind, text, syntax, _ = frame
            count.add(kind, text, syntax)
            yield frame

    def _frames(self) -> Iterator[Frame]:
        last: Kind | None = None
        while self._skip_padding():
            if last in (None, "UNZ") and not _START.match(self._text, self._at):
                yield "text", self._surrounding_text(last is None), self._syntax, None
                last = "text"
                continue
            start = self._text[self._at : self._at + 4]
            kind = _KINDS.get(start[:3], "stray")
            if last != "UNA" and (last in ("UNZ", "text") or start == "UNB+"):
                self._use(DEFAULT_SYNTAX)
            if kind == "UNA":
                yield self._una()
            else:
                if start[3:].isalnum():
                    kind = "stray"
                single = kind not in ("message", "stray") or start[:3] == "UNT"
                yield from self._frame(kind, single)
            last = kind
        if last is None:
            raise self._fault or ParseError([not_edifact.describe("")])
        if self._fault:
            raise self._fault

    def _fill(self) -> bool:
        """Read at least as much again as the buffer holds. False if the input had ended."""
        if self._ended:
            return False
        parts = [self._text[self._at :]]
        wanted = len(parts[0])
        try:
            for piece in self._pieces:
                if self._breaks is None:
                    piece = self._begin(piece)
                for character in self._breaks or "":
                    if character in piece:
                        piece = piece.replace(character, "")
                parts.append(piece)
                wanted -= len(piece)
                if wanted < 0:
                    break
            else:
                self._ended = True
        except ParseError as error:
            self._ended, self._fault = True, error
        self._text, self._at = "".join(parts), 0
        return True

    def _begin(self, head: str) -> str:
        """Settle from the start of the input whether line breaks mean anything."""
        head = head.removeprefix(_UTF8_MARK)
        if not head.startswith("UN") and (
            finding := not_edifact.by_signature(head.lstrip("\ufeff \r\n"))
        ):
            raise ParseError([finding])
        una = head.find("UNA", 0, _SAMPLE)
        by_lines = (
            una >= 0
            and head[una + 8 : una + 9] in ("\r", "\n")
            and re.match(_LINES_END_SEGMENTS, head[una : una + _SAMPLE])
        )
        self._breaks = "\r" if by_lines else "\r\n"
        return head

    def _use(self, syntax: Syntax) -> None:
        self._syntax, self._padding = syntax, _PADDING
        if syntax is not DEFAULT_SYNTAX and syntax is not DECLARED_SYNTAX:
            separators = (syntax.component, syntax.element, syntax.release, syntax.terminator)
            self._padding = "".join(c for c in _PADDING if c == "\n" or c not in separators)

    def _skip_padding(self) -> bool:
        """Move to the next segment, with some of it in the buffer. False at the end."""
        while True:
            text, at = self._text, self._at
            if not self._ended and len(text) - at < _LOOKAHEAD and self._fill():
                continue
            if at == len(text):
                return False
            if text[at] == "U":
                return True
            if text[at] in self._padding:
                window = text[at : at + _SAMPLE]
                self._at += len(window) - len(window.lstrip(self._padding))
            elif text.startswith(_UTF8_MARK, at):
                self._at += len(_UTF8_MARK)
            else:
                return True

    def _surrounding_text(self, first: bool) -> str:
        """Take the text up to the next header, or after the last interchange."""
        limit = self._limits.segment_length
        reach = max(limit, _SAMPLE) + _SAMPLE
        while len(self._text) - self._at < reach and self._fill():
            pass
        window = self._text[self._at : self._at + reach]
        if match := re.compile(_LATER_START).search(window, 1):
            window = window[: match.start()]
        elif first:
            if self._fault is None and re.fullmatch("U|UN|UN[BH]|UNA.?", window):
                self._fault = ParseError([_cut_off("inside its first segment", window)])
            raise self._fault or ParseError([not_edifact.describe(window)])
        elif len(window) == reach:
            text = f"more than {limit:,} characters of text follow UNZ (Limits.segment_length)"
            raise ParseError([Finding(code="limit-exceeded", text=text, raw=window[:80])])
        self._at += len(window)
        return window.rstrip(self._padding)

    def _una(self) -> Frame:
        ahead = self._text[self._at : self._at + _LOOKAHEAD]
        raw, finding = ahead[:9], None
        if raw == _USUAL_UNA:
            self._at += len(raw)
            self._use(DECLARED_SYNTAX)
            return "UNA", raw, DECLARED_SYNTAX, None
        if len(raw) < 9:
            raise self._fault or ParseError([_cut_off("inside UNA", raw)])
        syntax = Syntax(
            component=raw[3],
            element=raw[4],
            decimal=raw[5],
            release=raw[6],
            reserved=raw[7],
            terminator=raw[8],
            declared=True,
        )
        if problem := una_problem(syntax):
            # Go on with what UNB shows, so that the file can be answered.
            raw, unb, rest = ahead.partition("UNB")
            raw = raw if unb else ahead[:9]
            finding = Finding(code="invalid-service-character", text=problem, tag="UNA", raw=raw)
            shown = (
                replace(DEFAULT_SYNTAX, element=rest[0], component=rest[5], terminator=raw[-1])
                if len(rest) > 5
                else DEFAULT_SYNTAX
            )
            decimal = "," if syntax.decimal == "," else "."
            syntax = DEFAULT_SYNTAX if una_problem(shown) else shown
            syntax = replace(syntax, declared=True)
            if decimal not in syntax.una:
                syntax = replace(syntax, decimal=decimal)
        self._at += len(raw)
        self._use(syntax)
        return "UNA", raw, syntax, finding

    def _frame(self, kind: Kind, single: bool) -> Iterator[Frame]:
        """Take one segment, or all up to UNT or the next service segment."""
        searched = 0
        while True:
            end = self._segment_end(self._at) if single else self._run_end(self._at, searched)
            at, reached = self._at, end or len(self._text)
            if fault := excess(self._text, at, reached, self._syntax, self._limits):
                yield kind, self._text[at : min(reached, at + _SAMPLE)], self._syntax, fault
                self._drop(single)
                return
            if end or not self._fill():
                break
            searched = self._searched - at
        text = self._text[self._at : end]
        if cut := end and kind in ("UNB", "message") and _fused(text, self._syntax):
            text, following = text[:cut], text[cut : cut + 3]
        self._at += len(text)
        if fault := surplus(text, self._syntax, self._limits):
            yield kind, text[:_SAMPLE], self._syntax, fault
            return
        if not single:
            text = self._unpadded(text)
        if cut:
            yield self._unterminated(kind, text.rstrip(self._padding), following)
        else:
            yield kind, text, self._syntax, None if end else self._cut(kind, text)

    def _unterminated(self, kind: Kind, text: str, following: str) -> Frame:
        """Make the frame for a UNB or a message whose last terminator is missing."""
        syntax = self._syntax
        raw = text[masked(text, syntax).rfind(syntax.terminator) + 1 :]
        finding = Finding(
            code="missing-terminator",
            text=f"expected the terminator {syntax.terminator} before {following}, found none",
            segment=None if kind == "UNB" else count_segments(text, syntax) + 1,
            tag=raw[:3],
            raw=raw,
        )
        return kind, text, syntax, finding

    def _cut(self, kind: Kind, text: str) -> Finding:
        """Explain why the input ends inside this frame. Nothing is reported after that."""
        fault, self._fault = self._fault, ParseError([])
        terminator = self._syntax.terminator
        last = text.removesuffix(terminator).rpartition(terminator)[2]
        if fault and fault.findings[0].code != "cut-off":
            return fault.findings[0]
        if kind != "message":
            return _cut_off(f"inside {kind if kind in ('UNB', 'UNZ') else 'a segment'}", last)
        count = count_segments(text, self._syntax)
        if text.endswith(terminator):
            return replace(_cut_off("after this segment, before UNT", last), segment=count)
        return replace(_cut_off("inside this segment", last), segment=count + 1)

    def _segment_end(self, start: int) -> int | None:
        text, syntax = self._text, self._syntax
        at = text.find(syntax.terminator, start)
        if at <= start or text[at - 1] != syntax.release:
            return at + 1 or None
        reach = at - start
        while start + reach < len(text):
            reach *= 4
            if (at := masked(text[start : start + reach], syntax).find(syntax.terminator)) >= 0:
                return start + at + 1
        return None

    def _released(self, at: int) -> bool:
        first = at
        while first > self._at and self._text[first - 1] == self._syntax.release:
            first -= 1
        return (at - first) % 2 == 1

    def _run_end(self, start: int, searched: int = 0) -> int | None:
        """`searched` characters from `start` on are known to begin no service segment."""
        text = self._text
        self._searched = max(start, len(text) - _SAMPLE)
        for match in _SERVICE.finditer(text, start + max(1, searched)):
            at = match.start()
            before = at - 1
            while before > start and text[before] in self._padding:
                if text[before] == self._syntax.terminator:
                    break
                before -= 1
            if text[before] != self._syntax.terminator or self._released(before):
                continue
            self._searched = at
            if match[0] == "UNT":
                return self._segment_end(at)
            if len(text) - at < _SAMPLE and not self._ended:
                return None
            # A doubled UNH is one mistake in one message, not a message without content.
            if before - start > 100 or not text.startswith(text[start : before + 1], at):
                return before + 1
        return None

    def _drop(self, single: bool) -> None:
        """Pass over the rest of a frame that is too large, without holding it."""
        while not (end := self._segment_end(self._at) if single else self._run_end(self._at)):
            self._at = max(self._at, len(self._text) - 2 * _SAMPLE)
            if not self._fill():
                end = len(self._text)
                break
        self._at = end

    def _unpadded(self, text: str) -> str:
        terminator = self._syntax.terminator
        for character in self._padding:
            if character in text and terminator + character in text:
                break
        else:
            return text
        padded = f"{re.escape(terminator)}[{re.escape(self._padding)}]+"
        release = self._syntax.release
        if release + terminator not in text:
            return terminator.join(re.split(padded, text))
        either = f"(?s)({re.escape(release)}.)|{padded}"
        return re.sub(either, lambda match: match[1] or terminator, text)


def _fused(text: str, syntax: Syntax) -> int | None:
    """Find a UNH or UNZ that begins inside the UNB or UNT with which `text` ends."""
    start = text.rfind(syntax.terminator, 0, -1) + 1
    if text.find("UNH", start + 1) < 0 and text.find("UNZ", start + 1) < 0:
        return None
    if text[start - 2 : start - 1] == syntax.release:
        return None
    e, c = re.escape(syntax.element), re.escape(syntax.component)
    # Neither can end a valid UNB or UNT, whatever its reference.
    following = f"UNH{e}[^{e}]{{1,35}}{e}[A-Z]{{6}}{c}|UNZ{e}[0-9]+{e}[^{e}]+$"
    match = re.compile(f"\\s*UN[BT]{e}.{{1,300}}?(?={following})").match(text, start)
    return match.end() if match else None


def una_problem(syntax: Syntax) -> str | None:
    """Why these service characters cannot be used, if they cannot."""
    characters = syntax.una[3:]
    if len(characters) != 6 or any(c.isalnum() or c > "\xff" for c in characters):
        return f"expected six service characters, none a letter or digit, found {characters!r}"
    if len(set(characters)) != 6:
        return f"expected six different service characters, found {characters!r}"
    if "\r" in characters or "\n" in characters[:5]:
        return f"expected no line break but a line feed as terminator, found {characters!r}"
    if syntax.decimal not in ".,":
        return f"expected '.' or ',' as the decimal mark, found {syntax.decimal!r}"
    return None


def _cut_off(where: str, raw: str) -> Finding:
    return Finding(code="cut-off", text=f"the file is cut off {where}", raw=raw)
