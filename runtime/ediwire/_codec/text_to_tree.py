"""The slow path of reading: builds a message's tree and says what is wrong with it."""

from collections.abc import Iterator
from dataclasses import replace

from ediwire._codec.check_elements import VALUE_KEPT, quote, wrong_code
from ediwire._codec.lost_terminator import halves
from ediwire._codec.node import Node, Skipped, value_at
from ediwire._codec.place_segments import (
    Move,
    OpenGroup,
    ReceivedSegment,
    Search,
    Step,
    ValidRepetitions,
    expected,
)
from ediwire._codec.segment_source import MaskedSegments
from ediwire._codec.valid_groups import Digest, Skipper
from ediwire.findings import Finding
from ediwire.layout import GroupLayout, Layout, SegmentLayout
from ediwire.syntax import Syntax

_SUGGESTED = 12


def title(entry: Layout) -> str:
    """Name an entry, as in `DTM+137 (Nachrichtendatum)` or `SG5 DOC (Rückmeldung)`."""
    group = f"{entry.tag} " if isinstance(entry, GroupLayout) else ""
    return f"{group}{entry.opening.label} ({entry.name})"


def too_many(entry: Layout, limit: int) -> tuple[str, str]:
    """The code and text for a repetition past `limit`."""
    code = "too-many-groups" if isinstance(entry, GroupLayout) else "too-many-segments"
    what = title(entry) if limit == entry.max else f"{entry.tag} in all its variants"
    return code, f"expected {what} at most {'once' if limit == 1 else f'{limit} times'}, found more"


class Explanation:
    """The tree and the findings of one message, given as text from UNH to UNT.

    With `skip`, valid groups far from any mistake are `Skipped` nodes. The findings are the same.
    """

    def __init__(
        self,
        layout: GroupLayout,
        text: str,
        syntax: Syntax,
        most: int,
        *,
        skip: bool = False,
        digest: Digest | None = None,
    ) -> None:
        self.root = Node(layout)
        self.root.position = 1
        self.findings: list[Finding] = []
        self.typed = True
        """Whether the tree can become an object in which each field has its declared type."""
        self.fieldless: set[Node] = set()
        """The nodes that the object leaves out. Each of them is quoted in a finding."""

        self._layout = layout
        self._syntax = syntax
        self._segments = MaskedSegments(text, syntax) if skip else syntax.segments(text)
        self._fused: list[tuple[ReceivedSegment, str]] = []
        first = self._parts(0)[1][0] if len(self._segments) else None
        self._reference = value_at(first.elements, 1, 1) if first and first.tag == "UNH" else ""
        self._open = [self.root]
        self._seen: list[dict[Layout, int]] = [{}]
        self._frame = OpenGroup(None, layout, 0, 0, (0,))
        self._last: ReceivedSegment | None = None
        self._warned: set[str] = set()
        self._missing: list[tuple[Layout, Finding]] = []
        self._strays: list[tuple[ReceivedSegment, Finding]] = []
        self._excess: list[tuple[Node, int]] = []
        self._skipped: dict[Node, ValidRepetitions] = {}

        steps, whole = self._search(most, digest)
        for segment, tag in self._fused:
            problem = f"expected the terminator {syntax.terminator} before {tag}, found none"
            self.findings.append(self._finding("missing-terminator", problem, segment))
            self.typed = False

        for step in steps:
            self._take(step)
        self._report_excess()
        if whole:
            self._check_trailer(text.endswith(syntax.terminator))
        self._report_gaps()
        self._report_lost_release()
        self.findings.sort(key=lambda finding: finding.segment or 0)
        if not whole or sum(f.severity == "error" for f in self.findings) > most:
            self.typed &= whole and self._object_holds(self.findings[most:])
            text = f"more than {most} findings; the rest of the message is not reported"
            self.findings[most:] = [self._finding("too-many-findings", text, None)]

    def release(self) -> None:
        """Lets go of the objects in `Skipped` nodes. The tree has cycles, so it is freed late."""
        for stretch in self._skipped.values():
            stretch.values.clear()

    def segment(self, index: int) -> ReceivedSegment:
        return ReceivedSegment(self._segments[index], index + 1, self._syntax)

    def _parts(self, index: int) -> tuple[ReceivedSegment, tuple[ReceivedSegment, ...]]:
        """Return a segment and its parts, which are two if a terminator was lost in it."""
        segment = self.segment(index)
        return segment, halves(self._layout, segment, self._syntax)

    def _search(self, most: int, digest: Digest | None) -> tuple[list[Step], bool]:
        """The steps of the cheapest reading, and whether it got through the message."""
        search, skipper = Search(self._layout, most), None
        if isinstance(self._segments, MaskedSegments):
            skipper = Skipper(self._layout, self._segments, self._syntax, digest)
        index, count = 0, len(self._segments)
        while index < count:
            segment, parts = self._parts(index)
            if len(parts) > 1:
                self._fused.append((segment, parts[1].tag))
            elif skipper and search.settled and (behind := skipper.skip(search.readings, segment)):
                search.readings, index = behind
                continue
            index += 1
            for part in parts:
                closing = index == count and part is parts[-1] and part.tag == "UNT"
                if not search.take(part, closing):
                    return search.readings[0].all_steps(), False
        return search.readings[0].all_steps(), True

    def _object_holds(self, findings: list[Finding]) -> bool:
        """Whether the object has all that these findings quote, so that they can be left out."""
        left_out = {node.position for node in self.fieldless}
        return all(
            finding.severity != "error"
            or finding.tag == "UNT"
            or (finding.code in VALUE_KEPT and finding.segment not in left_out)
            for finding in findings
        )

    def _finding(
        self, code: str, text: str, segment: ReceivedSegment | None, path: str | None = None
    ) -> Finding:
        return Finding(
            code=code,
            text=text,
            reference=self._reference or None,
            segment=segment.position if segment else None,
            tag=segment.tag[:35] if segment else None,
            raw=segment.raw if segment else None,
            path=path or None,
        )

    def _take(self, step: Step) -> None:
        segment, move = step.segment, step.move
        if move is not None and step.stretch is not None:
            self._pass_over(move, step.stretch)
        elif move is not None:
            for depth, entry in move.missing:
                self._lack(entry, self._open[depth].path_to(entry))
            node = self._place(move)
            if segment is None:
                self._lack(move.entry.opening, node.path)
                self.typed = False
            else:
                node.position = segment.position
                if isinstance(move.entry, GroupLayout):
                    node = Node(move.entry.opening, node)
                node.position, node.raw = segment.position, segment.raw
                node.elements = segment.elements
                self._report_values(node, segment, move)
                if step.overtook:
                    text = f"expected {title(move.entry)} after {quote(step.overtook.raw)}, "
                    text += "found it before"
                    self.findings.append(node.finding("unexpected-segment", text))
            self._frame = move.after
        elif segment is not None:
            self._strays.append((segment, self._stray(segment)))
        self._last = segment or self._last

    def _pass_over(self, move: Move, stretch: ValidRepetitions) -> None:
        del self._open[move.depth + 1 :], self._seen[move.depth + 1 :]
        seen = self._seen[-1]
        node = Skipped(move.entry, self._open[-1], seen.get(move.entry, 0))
        node.position, node.values = stretch.start + 1, stretch.values
        seen[move.entry] = node.index + len(stretch.values)
        self._skipped[node] = stretch

    def _written(self, node: Node) -> Iterator[str]:
        """The segments of a group as they arrived."""
        for segment in node.segments():
            if stretch := self._skipped.get(segment):
                yield from (self._segments[index] for index in range(stretch.start, stretch.end))
            else:
                yield segment.raw

    def _place(self, move: Move) -> Node:
        del self._open[move.depth + 1 :], self._seen[move.depth + 1 :]
        seen = self._seen[-1]
        node = Node(move.entry, self._open[-1], seen.get(move.entry, 0))
        seen[move.entry] = node.index + 1
        if move.exceeds is not None:
            self._excess.append((node, move.exceeds))
        if isinstance(move.entry, GroupLayout):
            self._open.append(node)
            self._seen.append({})
        return node

    def _report_values(self, node: Node, segment: ReceivedSegment, move: Move) -> None:
        layout = move.entry.opening
        for fault in segment.faults(layout):
            if fault.severity == "warning":
                # A sender's habit is one mistake, however many values show it.
                if fault.code in self._warned:
                    continue
                self._warned.add(fault.code)
            text = fault.text
            slot = layout.slot_at.get((fault.element, fault.component or 1))
            if fault.code == "invalid-code" and slot is not None:
                if slot is layout.qualifier:
                    found = node.value(slot.element, slot.component)
                    wider = wrong_code(slot, self._qualifiers(layout, move), found)
                    text = text.replace(wrong_code(slot, slot.codes, found), wider)
                if slot in layout.fixed:
                    # No field can hold this code, and the segment may mean something else.
                    if move.entry is layout and not (layout.required or layout.inline):
                        self.fieldless.add(node)
                    else:
                        self.typed = False
            self.typed &= not fault.fatal
            element = fault.element or None
            component = fault.component if element else None
            self.findings.append(node.finding(fault.code, text, element, component, fault.severity))

    def _qualifiers(self, layout: SegmentLayout, move: Move) -> list[str]:
        """The qualifiers of all variants that could stand here."""
        own = layout.qualifier
        slots = [e.opening.qualifier for e in expected(self._frame) if e.opening.tag == layout.tag]
        if move.missing or move.entry.required or layout.qualifier not in slots:
            slots.insert(0, own)
        return [code for slot in slots if slot and own and slot.id == own.id for code in slot.codes]

    def _lack(self, entry: Layout, path: str) -> None:
        text = f"expected {title(entry)}, which is missing"
        if self._last is not None:
            text += f" after {quote(self._last.raw)}"
        finding = self._finding("missing-segment", text, self._last, path)
        self._missing.append((entry, replace(finding, tag=entry.opening.tag)))
        if entry.attribute or entry.opening.inline:
            self.typed = False

    def _stray(self, segment: ReceivedSegment) -> Finding:
        layout = self._layout
        path = self._open[-1].path
        if segment.tag not in layout.by_tag:
            text = f"expected a segment of {layout.tag}, found {quote(segment.raw)}"
            return self._finding("unknown-segment", text, segment, path)
        entries = list(expected(self._frame))
        labels = [e.opening.label for e in entries if e.opening.tag == segment.tag]
        labels = list(dict.fromkeys([*labels, *(entry.opening.label for entry in entries)]))
        if len(labels) > _SUGGESTED:
            labels[_SUGGESTED:] = ["…"]
        text = f"expected {', '.join(labels) or 'the end'}, found {quote(segment.raw)}"
        return self._finding("unexpected-segment", text, segment, path)

    def _report_excess(self) -> None:
        for node, limit in self._excess:
            code, text = too_many(node.layout, limit)
            if node.index and not node.layout.listed:
                self.fieldless.add(node)
                if len(node.children) > 1:
                    text += ": " + "".join(f"{raw}'" for raw in self._written(node))
            self.findings.append(node.finding(code, text))

    def _report_gaps(self) -> None:
        """Reports what is missing. A stray segment that was meant to fill a gap counts once."""
        missing = self._missing
        for segment, finding in self._strays:
            for index, (entry, lack) in enumerate(missing):
                distance = (lack.segment or 0) - segment.position
                alike = entry.opening.tag.startswith(segment.tag[:2])
                beside = distance in (-1, 0) or (distance > 0 and alike)
                if finding.code == "unknown-segment" and beside:
                    text = f"expected {title(entry)}, found {quote(segment.raw)}"
                elif segment.fits(entry.opening):
                    text = f"expected {title(entry)} after segment {lack.segment}, found it here"
                else:
                    continue
                finding = replace(finding, text=text, path=lack.path)
                del missing[index]
                break
            self.findings.append(finding)
        self.findings.extend(lack for _, lack in missing)

    def _report_lost_release(self) -> None:
        """Warns of a question mark that the sender did not double, which drops out of the value."""
        syntax, segments = self._syntax, self._segments
        suspects = enumerate(segments) if isinstance(segments, list) else segments.unusual()
        first = next((index for index, raw in suspects if syntax.needless_release(raw)), None)
        for segment in () if first is None else self._parts(first)[1]:
            if pair := syntax.needless_release(segment.raw):
                text = (
                    f"expected a service character after {syntax.release!r}, found {pair!r}; "
                    f"a {syntax.release!r} that is not doubled is left out of values throughout"
                )
                finding = self._finding("needless-release", text, segment)
                self.findings.append(replace(finding, severity="warning"))
                return

    def _check_trailer(self, terminated: bool) -> None:
        trailer = self.root.children[-1] if self.root.children else None
        if trailer is None or trailer.layout.tag != "UNT" or not terminated:
            text = "expected UNT, which is missing: the message may be cut off"
            finding = self._finding("missing-segment", text, self._last)
            self.findings.append(replace(finding, tag="UNT"))
            self.typed = False
            return
        faulty = {f.element for f in self.findings if f.segment == trailer.position}
        stated, counted = trailer.value(1), trailer.position
        if 1 not in faulty and stated.isascii() and stated.isdigit():
            # A segment that was lost or added on the way explains the count: one mistake.
            explained = len(self._missing) + len(self._strays) + len(self._excess)
            explained += len(self._fused)
            if abs(int(stated) - counted) > explained:
                text = f"UNT says {stated} segments, counted {counted}"
                self.findings.append(trailer.finding("count-mismatch", text, 1))
        header_faulty = any(f.segment == 1 and f.element == 1 for f in self.findings)
        found = trailer.value(2)
        if found and self._reference not in ("", found) and 2 not in faulty and not header_faulty:
            text = f"expected UNH's reference {quote(self._reference)}, found {quote(found)}"
            self.findings.append(trailer.finding("reference-mismatch", text, 2))
