"""The one interpreter of BDEW's tables: printed rows in, a draft out."""

import re
from collections.abc import Iterator, Sequence, Set
from dataclasses import dataclass, field

from miggen.documents.unwrap import join_lines, vocabulary
from miggen.mig.draft import Draft, DraftCode, DraftElement, DraftEntry, DraftLayout
from miggen.mig.remark_column import describe, paragraphs_of
from miggen.mig.rows import Note, PrintedRow

_APOSTROPHES = "'’‘´`′"
_TERMINATED = re.compile(rf"(?:\?.|[^?{_APOSTROPHES}])*(?=[{_APOSTROPHES}])")
_WRAPPED_EXAMPLE = 80
"""Examples are cut after a fixed number of characters, which is above this one."""
_WIDEST_CODE = 7
_DOTS = re.compile(r"…\.?|\.{3}")
"""What a word processor makes of the two dots in a format."""


@dataclass(slots=True)
class _Section:
    """The rows of one segment's layout."""

    heads: list[DraftEntry]
    elements: list[PrintedRow] = field(default_factory=list)
    text: list[str] = field(default_factory=list)


def interpret(rows: Sequence[PrintedRow]) -> Draft:
    return _Interpreter(rows).run()


class _Interpreter:
    def __init__(self, rows: Sequence[PrintedRow]) -> None:
        self.rows = rows
        self.known = vocabulary(cell.text for row in rows for cell in row.cells)
        self.draft = Draft()

    def run(self) -> Draft:
        self.draft.structure = self._entries([r for r in self.rows if r.table == "structure"])
        for section in self._sections():
            *groups, head = section.heads
            layout = DraftLayout(head=head, groups=groups)
            self._read_elements(section.elements, layout)
            _read_text(section.text, layout, self.known)
            self.draft.layouts.append(layout)
        return self.draft

    def _entries(self, rows: Sequence[PrintedRow]) -> list[DraftEntry]:
        blocks: list[list[PrintedRow]] = []
        for row in rows:
            if any(cell.text for cell in row.cells[:8]):
                blocks.append([row])
            elif blocks:
                blocks[-1].append(row)
            else:
                self._reject(row, "continues no entry")
        return [self._entry(block) for block in blocks]

    def _entry(self, rows: Sequence[PrintedRow]) -> DraftEntry:
        cells = [cell.text for cell in rows[0].cells]
        return DraftEntry(
            counter=cells[0],
            nr=cells[1],
            tag=cells[2],
            standard_status=cells[3],
            status=cells[4],
            standard_max=cells[5],
            max=cells[6],
            level=cells[7],
            name=join_lines((row.cells[8].text for row in rows), self.known),
            page=rows[0].page,
            line=rows[0].line,
        )

    def _sections(self) -> list[_Section]:
        sections: list[_Section] = []
        heads: list[PrintedRow] = []
        for row in self.rows:
            if row.table == "head":
                heads.append(row)
            elif row.table == "elements":
                self._open_sections(heads, sections)
                heads = []
                if sections:
                    sections[-1].elements.append(row)
                else:
                    self._reject(row, "stands under no segment")
            elif row.table == "text" and sections:
                if row.cells[0].text == "Änderungshistorie":
                    break
                sections[-1].text.append(row.cells[0].text)
        self._open_sections(heads, sections)
        return sections

    def _open_sections(self, rows: Sequence[PrintedRow], sections: list[_Section]) -> None:
        heads: list[DraftEntry] = []
        for entry in self._entries(rows):
            heads.append(entry)
            if entry.nr:
                # After a page break the head may be printed again.
                last = sections[-1].heads[-1] if sections else None
                if last is None or (last.number, last.tag) != (entry.number, entry.tag):
                    sections.append(_Section(heads))
                heads = []
        for head in heads:
            self.draft.problems.append(head.note(f"no segment with a Nr follows {head.tag}"))

    def _read_elements(self, rows: Sequence[PrintedRow], layout: DraftLayout) -> None:
        for block in self._element_blocks(rows, layout.head):
            element = self._element(block)
            composite = layout.elements[-1] if layout.elements else None
            if not block[0].cells[0].indented:
                layout.elements.append(element)
            elif composite is not None and composite.is_composite:
                composite.components.append(element)
            else:
                self._reject(block[0], f"of Nr {layout.head.nr} is indented under no composite")

    def _element_blocks(
        self, rows: Sequence[PrintedRow], head: DraftEntry
    ) -> Iterator[list[PrintedRow]]:
        block: list[PrintedRow] = []
        for row in rows:
            identifier, *others = (cell.text for cell in row.cells)
            if not any(others) and (not identifier or re.fullmatch("[A-Z]{3}", identifier)):
                continue
            if identifier:
                if block:
                    yield block
                block = [row]
            elif block and not any(others[1:5]):
                block.append(row)
            else:
                self._reject(row, f"of Nr {head.nr} belongs to no data element")
        if block:
            yield block

    def _element(self, rows: Sequence[PrintedRow]) -> DraftElement:
        cells = [cell.text for cell in rows[0].cells]
        element = DraftElement(
            id=cells[0],
            name=join_lines((row.cells[1].text for row in rows), self.known),
            standard_status=cells[2],
            standard_format=_DOTS.sub("..", cells[3]),
            status=cells[4],
            format=_DOTS.sub("..", cells[5]),
            page=rows[0].page,
            line=rows[0].line,
        )
        blocks: list[list[PrintedRow]] = [[]]
        for row in rows:
            if row.cells[6].text and not _continues_code(blocks[-1], row):
                blocks.append([])
            if row.cells[6].text or row.cells[7].text:
                blocks[-1].append(row)
        element.codes = [self._code(block) for block in blocks[1:]]
        paragraphs = []
        for italic in (True, False):
            lines = [row.cells[7].text for row in blocks[0] if row.cells[7].italic == italic]
            paragraphs += paragraphs_of(lines, self.known)
        describe(element, paragraphs)
        return element

    def _code(self, rows: Sequence[PrintedRow]) -> DraftCode:
        label: list[str] = []
        remark: list[str] = []
        for row in rows:
            code, cell = row.cells[6:8]
            is_label = not remark and bool(code.text or cell.bold or cell.indented)
            (label if is_label else remark).append(cell.text)
        return DraftCode(
            value="".join(row.cells[6].text for row in rows),
            label=join_lines(label, self.known),
            remark=join_lines(remark, self.known),
            page=rows[0].page,
            line=rows[0].line,
        )

    def _reject(self, row: PrintedRow, reason: str) -> None:
        text = " ".join(cell.text for cell in row.cells if cell.text)
        self.draft.problems.append(Note(f"the row {text!r} {reason}", row.page, row.line))


def _continues_code(block: Sequence[PrintedRow], row: PrintedRow) -> bool:
    """Tells whether the row holds the rest of a wrapped code, like `RLMmT` below `GABi-`."""
    above = block[-1].cells[6].text if block else ""
    if len(above) > 1 and above.endswith("-"):
        return True
    is_rest = not row.cells[7].text and len(row.cells[6].text) < len(above)
    return is_rest and len(above) >= _WIDEST_CODE


def _read_text(lines: Sequence[str], layout: DraftLayout, known: Set[str]) -> None:
    """Sorts what stands under the table into the remark and the examples."""
    remark: list[str] = []
    examples: list[str] = []
    target = remark
    for line in lines:
        if line.startswith("Beispiel:") and target is remark:
            target, line = examples, line.removeprefix("Beispiel:").strip()
        elif line == "Bemerkung:":
            continue
        target.append(line)
    layout.examples, explanation = split_examples(examples, layout.head.tag)
    layout.remark = join_lines(remark + explanation, known)


def split_examples(lines: Sequence[str], tag: str) -> tuple[list[str], list[str]]:
    """Splits the lines into example segments and explanations.

    Each example gets a plain apostrophe as its terminator.
    """
    examples: list[str] = []
    explanation: list[str] = []
    waiting = [line for line in reversed(lines) if line.strip()]
    while waiting:
        text = last = waiting.pop().lstrip()
        if not re.match(rf"{re.escape(tag)}[+:{_APOSTROPHES}]", text):
            explanation.append(text)
            continue
        while waiting and len(last) >= _WRAPPED_EXAMPLE and not _TERMINATED.match(text):
            last = waiting.pop()
            text += last
        if segment := _TERMINATED.match(text):
            examples.append(segment[0] + "'")
            if rest := text[segment.end() + 1 :].strip():
                waiting.append(rest)
        elif " " in text.strip() and examples:
            explanation.append(text)
        else:
            examples.append(text.strip() + "'")
    return examples, explanation
