"""Cuts an element's Anwendung into codes, their labels and remarks, with or without bold type."""

import re
from dataclasses import replace
from itertools import zip_longest
from typing import Literal

from miggen.documents.unwrap import join_lines
from miggen.mig.read.text.damaged_draft import CodeDraft, ElementDraft, Usage
from miggen.mig.read.text.mend.code_values import Evidence, is_code_shaped, may_fit
from miggen.mig.read.text.mend.log import Log
from miggen.mig.read.text.mend.ocr_lookalikes import fits, length_of, likeness
from miggen.mig.read.text.mend.phrases import LABEL_WIDTH, UNUSED, is_unfinished, wraps
from miggen.mig.read.text.mend.spelling import Speller

_CODED = re.compile(r"Code|Qualifier|codiert|Kennung|nummer des Nachrichtentyps")
_LONG_CODE = re.compile(r"[A-Za-z]{3,}(?:-|_\w+)")
_OUTSIDE_LIST = re.compile(r"[1I]{1,2}SO \d")
_ROW = re.compile(r"[^\w\s]?\w?\d{3}(?<=\S{4}) [A-ZÄÖÜ].* [MCRDONmc][an.\d]{0,7}(?: |$)")
_CODE_COLUMN = 7
"""A code of this many characters may go on in the next line."""
_COLUMN_SLACK = 3
"""By this many characters a converter may shift the lines of one column."""


def sort_usage(element: ElementDraft, evidence: Evidence, speller: Speller, log: Log) -> None:
    """Fills the element's codes and remarks."""
    lines = [usage for usage in element.usage if not UNUSED.match(usage.text)]
    for usage in lines:
        if _ROW.match(usage.text) and not (usage.inline or usage.bold or usage.italic):
            log.doubt(usage.line, f"this may be a row of its own; took it as part of {element.id}")
    if element.is_composite or element.status == "N":
        element.remarks = lines
        for usage in lines:
            token, _, label = usage.text.partition(" ")
            if label and not usage.inline and is_code_shaped(token) and len(token) <= 3:
                log.doubt(usage.line, f"{token} may be a code, but {element.id} can have none")
        return
    sorter = _Sorter(element, evidence, speller, log)
    parts = [part for usage in lines for part in _split_run_on(usage, element, evidence, log)]
    for part, following in zip_longest(parts, parts[1:]):
        sorter.take(part, following)
    _lift_repeated_remark(element, log)


def _lift_repeated_remark(element: ElementDraft, log: Log) -> None:
    """What stands below every code but perhaps the last is said of the element."""
    codes = element.codes
    if len(codes) > 3 and len(codes[0].remarks) == 1 and not element.remarks:
        remark = codes[0].remarks[0]
        if all(code.remarks == [remark] for code in codes[:-1]) and len(remark.split()) == 1:
            log.repair(element.line, f"{remark!r} below each code read as said of {element.id}")
            element.remarks.append(Usage(remark, element.line, element.page))
            for code in codes:
                code.remarks = [text for text in code.remarks if text != remark]


def _split_run_on(usage: Usage, element: ElementDraft, evidence: Evidence, log: Log) -> list[Usage]:
    """A converter may give a whole cell as one line: `220 Wahrer Wert 67 Ersatzwert`."""
    words = usage.text.split()
    is_marked = usage.italic or usage.is_code is not None
    if not element.ruled or is_marked or not _starts_with_code(words, element):
        return [usage]
    starts = [0]
    for index in range(2, len(words) - 1):
        token, before = words[index], " ".join(words[starts[-1] : index])
        same_kind = token.isdigit() == words[0].isdigit() and len(token) > 1
        is_code = token in evidence.known or (same_kind and usage.run_on and len(starts) > 1)
        if is_code and fits(token, element.format) and words[index + 1][0].isupper():
            repeats = token in (words[start] for start in starts)
            if (
                usage.run_on
                and index - starts[-1] > 1
                and not is_unfinished(before)
                and not repeats
            ):
                starts.append(index)
    parts = [" ".join(words[a:b]) for a, b in zip(starts, [*starts[1:], None], strict=True)]
    if len(parts) == 1:
        return [usage]
    log.repair(usage.line, f"one line cut into {len(parts)} codes (codes of clean guides)")
    return [replace(usage, text=part, bold=len(part) if usage.bold else 0) for part in parts]


def _starts_with_code(words: list[str], element: ElementDraft) -> bool:
    return is_code_shaped(words[0]) and fits(words[0], element.format)


class _Sorter:
    def __init__(
        self, element: ElementDraft, evidence: Evidence, speller: Speller, log: Log
    ) -> None:
        self.element = element
        self.evidence = evidence
        self.speller = speller
        self.log = log
        self.previous = Usage("", 0)
        self.label_line: Usage | None = None
        """The line before, if it was part of a label."""
        self.code_goes_on = False
        self.label_column = 0
        """Where the last code's label starts, as long as the lines follow closely."""

    def take(self, usage: Usage, following: Usage | None) -> None:
        codes = self.element.codes
        token, _, rest = usage.text.partition(" ")
        label_line, self.label_line = self.label_line, None
        if usage.line > self.previous.line + 2:
            self.label_column = self._column_below(usage, following)
        column = self._column_of(usage, token, rest)
        may_be_code = not column and usage.is_code is None and self._may_be_code(token)
        if usage.value:
            codes.append(CodeDraft(usage.value, usage.text, usage.line, usage.page))
        elif self.code_goes_on and label_line and self._ends_code(token):
            code = codes[-1]
            code.value = self.log.mended(code.line, "code", code.value, code.value + token, "wraps")
            code.label = join_lines([code.label, rest]) if rest else code.label
            self.code_goes_on = len(token) >= _CODE_COLUMN
            self.label_line = usage
        elif not column and self._is_code(usage, token, rest, label_line):
            codes.append(CodeDraft(token, rest, usage.line, usage.page))
            self.label_column = usage.starts[1] if len(usage.starts) > 1 else 0
            is_long = len(token) >= _CODE_COLUMN and "_" in token and bool(rest)
            self.code_goes_on = bool(usage.is_code or not usage.bold) and (
                token.endswith("-") or is_long
            )
            self.label_line = replace(usage, text=rest, bold=max(usage.bold - len(token) - 1, 0))
        elif label_line and (
            column == "label" if column else self._goes_on(codes[-1], label_line, usage)
        ):
            if may_be_code and not rest and codes[-1].label and token in self.evidence.known:
                self.log.doubt(usage.line, f"{token} may be a code; took it as part of a label")
            codes[-1].label = join_lines([codes[-1].label, usage.text]).strip()
            self.label_line = usage
        elif codes and not rest and may_be_code:
            self.log.doubt(usage.line, f"{token} stands without a label; took it as a code")
            codes.append(CodeDraft(token, token, usage.line, usage.page))
        elif codes:
            if not usage.italic and may_be_code and rest[:1].isupper():
                self.log.doubt(usage.line, f"{token} may be a code; took the line as a remark")
            codes[-1].remarks.append(usage.text)
        else:
            self.element.remarks.append(usage)
        self.previous = usage

    def _column_below(self, usage: Usage, following: Usage | None) -> int:
        """Each page has its own columns. A line that goes on with the list shows them."""
        if not self.element.codes or not following or following.line > usage.line + 2:
            return 0
        series = self.element.codes[-1].value[0]
        goes_on = following.text[0] == series != usage.text[0] and len(following.starts) > 1
        return (
            following.starts[1] if goes_on and self._may_be_code(following.text.split()[0]) else 0
        )

    def _column_of(self, usage: Usage, token: str, rest: str) -> Literal["label", "remark", ""]:
        """Codes end just before the labels' column, and remarks start well left of both."""
        starts = usage.starts
        if not starts or not self.label_column or self._has_known_label(token, rest):
            return ""
        if rest and starts[1] - starts[0] > len(token) + 1 and self._may_be_code(token):
            return ""  # A tab follows it.
        if starts[0] >= self.label_column:
            return "label"
        ends_early = starts[0] + len(token) + 1 < self.label_column - _COLUMN_SLACK
        return "remark" if ends_early and not self.previous.inline else ""

    def _may_be_code(self, token: str) -> bool:
        is_new = all(code.value != token for code in self.element.codes)
        fitting = is_code_shaped(token) and may_fit(token, self.element.format)
        return is_new and fitting and self._resembles_last(token)

    def _ends_code(self, token: str) -> bool:
        value = self.element.codes[-1].value
        starts_anew = token.endswith("-") or (token[0].isupper() and "_" in token)
        is_word = self.speller.knows(token) and len(token) > 2 and not value.endswith("-")
        return not starts_anew and not is_word and fits(value + token, self.element.format)

    def _is_code(self, usage: Usage, token: str, rest: str, label_line: Usage | None) -> bool:
        element, evidence = self.element, self.evidence
        if usage.is_code is not None:
            return usage.is_code
        if usage.italic or any(code.value == token for code in element.codes if usage.bold == 0):
            return False
        if usage.bold:
            is_odd = not token.isalpha() and not token.endswith(",") and usage.bold == len(token)
            suits = (is_code_shaped(token) or is_odd or self._is_long_code(token)) and (
                len(token) <= length_of(element.format) + 1
            )
            wraps_label = label_line and label_line.bold and not rest
            return bool(suits and not wraps_label and not self._is_word_in_label(token, label_line))
        if self._is_long_code(token):
            return True
        if not is_code_shaped(token) or not may_fit(token, element.format) or not rest:
            return False
        if _OUTSIDE_LIST.match(usage.text) or rest.endswith(":") or rest[0] == "=":
            return False
        if self._has_known_label(token, rest):
            return True
        if label_line and element.codes[-1].label.count("(") > element.codes[-1].label.count(")"):
            return not rest.endswith(")") and self._resembles_last(token)
        if any(other.bold for other in element.usage):
            return self._resembles_last(token) and len(token) > 2 and not rest[0].islower()
        before = self.previous.text
        in_sentence = not label_line and len(before) > LABEL_WIDTH and before[-1] not in ".:!)"
        if in_sentence or (not label_line and is_unfinished(before)):
            return self._resembles_last(token) and not rest[0].islower()
        is_coded = evidence.known or _CODED.search(element.name)
        if token.isalpha() and length_of(element.format) > 8 and not element.codes:
            # Where any value fits, `ID der Klimazone` is a label; a code comes with support.
            in_list = sum(is_code_shaped(other.text.split()[0]) for other in element.usage) > 1
            return in_list or token in evidence.known or token in evidence.in_examples
        return bool(is_coded or element.codes or token in evidence.in_examples)

    def _is_word_in_label(self, token: str, label_line: Usage | None) -> bool:
        """A bold label may wrap before `EEG 2017` or `2 aus Backend`."""
        if not label_line or not label_line.bold or token in self.evidence.known:
            return False
        last = self.element.codes[-1]
        return not fits(token, self.element.format) or (
            is_unfinished(last.label) and not self._resembles_last(token)
        )

    def _is_long_code(self, token: str) -> bool:
        """`GABi-RLMmT` and `Entry_Biogas`, where the format has room for them."""
        if length_of(self.element.format) < 12 or not _CODED.search(self.element.name):
            return False
        prefix, dash, _ = token.partition("-")
        others = (value.partition("-")[0] for value in self.evidence.known if "-" in value)
        if dash:
            return any(likeness(prefix, other) > 0.8 for other in others)
        return bool(_LONG_CODE.fullmatch(token))

    def _has_known_label(self, token: str, start: str) -> bool:
        labels = self.evidence.known.get(token, ())
        return any(likeness(start, label[: len(start) + 2]) > 0.8 for label in labels)

    def _resembles_last(self, token: str) -> bool:
        """Lists mostly keep to one length of code, and to having digits or not."""
        if not self.element.codes:
            return self.evidence.vouches_for(token)
        last = self.element.codes[-1].value
        return abs(len(token) - len(last)) <= (not token.isdigit() and len(token) > 3) and (
            token.isalpha() == last.isalpha() or self.evidence.vouches_for(token)
        )

    def _goes_on(self, code: CodeDraft, label_line: Usage, usage: Usage) -> bool:
        if usage.italic:
            return False
        if not code.label:
            return True
        if label_line.bold:
            return usage.bold > 0
        longer = join_lines([code.label, usage.text])
        for label in self.evidence.known.get(code.value, ()):
            if likeness(code.label, label) > 0.97:
                return is_unfinished(code.label) or usage.text[0] == "("
            if likeness(longer, label) > 0.93:
                return True
        crosses_page = self.element.ruled and usage.page != label_line.page
        return crosses_page or wraps(code.label, label_line.text, usage.text)
