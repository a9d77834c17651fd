"""The slow path of writing: turns an object into its tree and says what is wrong with it."""

import reprlib
from collections.abc import Callable, Mapping
from dataclasses import replace
from decimal import Decimal

from ediwire import fast
from ediwire._codec.check_elements import Fault, check_elements, describe
from ediwire._codec.node import Node, Skipped
from ediwire._codec.text_to_tree import title, too_many
from ediwire._codec.valid_groups import generated
from ediwire.dates import FORMATS, write_date
from ediwire.findings import Finding
from ediwire.layout import Bundle, Layout, Moment, Part, SegmentLayout, Slot, slots_of
from ediwire.syntax import DEFAULT_SYNTAX, Syntax, plain

_FEW = 4
"""Up to this many repetitions get nodes at once, without first trying the generated writer."""
_BATCH = 64
_SHOWN = 80
_BRIEF = reprlib.Repr()
_BRIEF.maxlevel, _BRIEF.maxstring, _BRIEF.maxother = 3, 2 * _SHOWN, 2 * _SHOWN


def found(value: object) -> str:
    """Describe a wrong value and its type, for the text of a finding."""
    if value is None:
        return "None"
    return f"{type(value).__name__} {shortened(value)}"


def shortened(value: object) -> str:
    """The start of a value's `repr`, at a cost that does not grow with its size or depth."""
    if isinstance(value, int) and abs(value) > 10**_SHOWN:
        return type(value).__name__
    if isinstance(value, list | tuple | dict):
        shown = _BRIEF.repr(value)
    else:
        shown = repr(value[: _SHOWN + 1] if type(value) is str else value)
    return shown if len(shown) <= _SHOWN else shown[:_SHOWN] + "…"


class Composition:
    """Builds the tree of a message object in the order of writing, and collects its findings."""

    def __init__(self, layout: Layout, message: object, reference: str, syntax: Syntax):
        self.root = Node(layout)
        self.findings: list[Finding] = []
        self._reference = reference
        self._syntax = replace(syntax, declared=True)
        self._count = 0
        self._fill(self.root, message)

    def _report(self, code: str, text: str, entry: Layout, path: str) -> None:
        reference = self._reference if isinstance(self._reference, str) else None
        self.findings.append(
            Finding(code=code, text=text, reference=reference, tag=entry.opening.tag, path=path)
        )

    def _fill(self, node: Node, value: object) -> None:
        layout = node.layout
        node.position = self._count + 1
        if layout.cls is not None and not isinstance(value, layout.cls):
            text = f"expected {layout.cls.__name__}, found {found(value)}"
            self._report("wrong-type", text, layout, node.path)
        elif isinstance(layout, SegmentLayout):
            self._segment(node, layout, _fields(layout, layout.cls, value))
        else:
            for run in layout.runs:
                total = sum(self._entry(node, entry, value) for entry in run)
                if run[0].total is not None and total > run[0].total:
                    text = f"expected {run[0].tag} at most {run[0].total} times in all its variants"
                    code = too_many(run[0], run[0].total)[0]
                    self._report(code, f"{text}, found {total}", run[0], node.path_to(run[0]))

    def _entry(self, group: Node, entry: Layout, holder: object) -> int:
        """Adds the nodes of one child of a group, and gives their number up to its limit."""
        cls = group.layout.cls
        if isinstance(entry, SegmentLayout) and entry.inline:
            values = _fields(entry, cls, holder)
            if entry.tag == "UNH":
                values["reference"] = self._reference
            self._segment(Node(entry, group), entry, values)
            return 1
        items: list[object] | None = [True]
        if entry.attribute is not None:
            value = holder if cls is None else getattr(holder, entry.attribute, None)
            items = self._items(entry, value, group)
        if items is None:
            return 0
        if entry.required and not items:
            text = f"expected {title(entry)}, found {'an empty list' if entry.listed else 'None'}"
            self._report("missing-segment", text, entry, group.path_to(entry))
        elif len(items) > entry.max:
            code, text = too_many(entry, entry.max)
            text = f"{text.removesuffix('more')}{len(items)}"
            self._report(code, text, entry, group.path_to(entry))
        self._add(group, entry, items)
        return min(len(items), entry.max)

    def _add(self, group: Node, entry: Layout, items: list[object]) -> None:
        for index, item in enumerate(items):
            self._fill(Node(entry, group, index), item)
            if not self._wants_more():
                break

    def _wants_more(self) -> bool:
        return True

    def _items(self, entry: Layout, value: object, group: Node) -> list[object] | None:
        if entry.listed:
            if isinstance(value, list) or type(value) is tuple:
                return list(value)
        elif entry.is_flag:
            if isinstance(value, bool):
                return [True] if value else []
        else:
            # Where a required entry is its only value, that value may be empty.
            return [value] if value is not None or entry.may_be_empty else []
        text = f"expected {'a list' if entry.listed else 'a bool'}, found {found(value)}"
        self._report("wrong-type", text, entry, group.path_to(entry))
        return None

    def _segment(self, node: Node, layout: SegmentLayout, values: Mapping[str, object]) -> None:
        self._count += 1
        texts = SegmentTexts(blank_elements(layout), self._syntax.decimal)
        for name, part in layout.fields.items():
            if not isinstance(part, Moment):
                texts.put(part, values[name])
        for name, part in layout.fields.items():
            if isinstance(part, Moment):
                texts.put(part, values[name])
        trailer = {"0074": str(self._count), "0062": str(self._reference)}
        for slot in layout.fixed:
            if slot.need == "always" or any(texts.elements[slot.element]):
                texts.set(slot, slot.codes[0] if slot.codes else trailer.get(slot.id, ""))
        node.position, node.elements = self._count, texts.elements
        self._finish(node, layout, texts.faults)

    def _finish(self, node: Node, layout: SegmentLayout, faults: list[tuple[Fault, str]]) -> None:
        """Gives a segment its text, and checks its elements."""
        node.raw = self._syntax.join(node.elements)
        spoiled = {fault.element for fault, _ in faults}
        if layout.tag == "UNT":
            spoiled.add(2)  # UNH has answered for the reference.
        for fault, inner in faults:
            finding = node.finding(fault.code, fault.text, fault.element, fault.component)
            self.findings.append(replace(finding, path=(finding.path or "").removesuffix(inner)))
        for fault in check_elements(layout, node.elements, self._syntax):
            if fault.element not in spoiled or (faults and fault.code != "missing-element"):
                self.findings.append(
                    node.finding(fault.code, fault.text, fault.element, fault.component)
                )


class SkippingComposition(Composition):
    """Gives the same findings and text faster, by making no nodes for valid repetitions."""

    def _add(self, group: Node, entry: Layout, items: list[object]) -> None:
        write = generated(self.root.layout, "write", entry) if len(items) > _FEW else None
        if write is None:
            return super()._add(group, entry, items)
        size = _BATCH if len(items) > _BATCH * _FEW else 1
        for start in range(0, len(items), size):
            batch = items[start : start + size]
            if len(batch) > 1 and self._skip(write, group, entry, batch):
                continue
            for index, item in enumerate(batch, start):
                if not self._skip(write, group, entry, [item]):
                    self._fill(Node(entry, group, index), item)
            if not self._wants_more():
                break

    def _skip(
        self, write: Callable[..., None], group: Node, entry: Layout, items: list[object]
    ) -> bool:
        segments: list[str] = []
        mark = self._syntax.decimal
        try:
            for item in items:
                write(item, segments, mark)
            text = fast.unmask(segments, self._syntax)
        except fast.MISMATCHES:
            return False
        Skipped(entry, group).raw = text[:-1]
        self._count += len(segments)
        return True


def _fields(layout: SegmentLayout, cls: type | None, holder: object) -> dict[str, object]:
    return {name: getattr(holder, name, None) if cls else holder for name in layout.fields}


def value_faults(part: Slot | Moment, value: object) -> list[Fault]:
    """What is wrong with one value, whatever else its segment holds."""
    slots = [part] if isinstance(part, Slot) else [part.value, part.format]
    widths = (max(slot.component or 1 for slot in slots),) * max(slot.element for slot in slots)
    layout = SegmentLayout(tag="", name="", nr=0, widths=widths, fields={"value": part})
    texts = SegmentTexts(blank_elements(layout), DEFAULT_SYNTAX.decimal)
    texts.put(part, value)
    if texts.faults or isinstance(part, Moment) or value == "":
        return [fault for fault, _ in texts.faults]
    return list(check_elements(layout, texts.elements, DEFAULT_SYNTAX))


def blank_elements(layout: SegmentLayout) -> list[list[str]]:
    return [[layout.tag], *([""] * width for width in layout.widths)]


class SegmentTexts:
    """The elements of one segment while its values are turned into text."""

    __slots__ = ("_mark", "elements", "faults")

    def __init__(self, elements: list[list[str]], mark: str) -> None:
        self.elements = elements
        self.faults: list[tuple[Fault, str]] = []
        """The faults, each with the path from the faulty value to its first slot."""
        self._mark = mark

    def set(self, slot: Slot, text: str) -> None:
        self.elements[slot.element][(slot.component or 1) - 1] = text

    def _refuse(self, part: Part, code: str, expected: str, value: object) -> None:
        slot, inner = next(slots_of(part))
        text = f"{describe(slot)}: expected {expected}, found {found(value)}"
        self.faults.append((Fault(code, text, slot.element, slot.component), inner))

    def put(self, part: Part, value: object) -> None:
        if value is None:
            return
        if isinstance(part, Slot):
            self._put_simple(part, value)
        elif isinstance(part, Moment):
            self._put_moment(part, value)
        elif isinstance(part, Bundle):
            if not isinstance(value, part.cls):
                return self._refuse(part, "wrong-type", part.cls.__name__, value)
            for name, inner in part.fields.items():
                self.put(inner, getattr(value, name))
            for name in part.unused:
                if getattr(value, name):
                    expected = f"no {name}, for which the guide has no place"
                    self._refuse(part, "unused-element", expected, getattr(value, name))
        elif not isinstance(value, tuple | list):
            self._refuse(part, "wrong-type", "a tuple", value)
        elif len(value) > len(part.items):
            self._refuse(part, "too-many-elements", f"at most {len(part.items)} values", value)
        else:
            for inner, item in zip(part.items, value, strict=False):
                self.put(inner, item)

    def _put_simple(self, slot: Slot, value: object) -> None:
        if slot.type is Decimal or slot.type is int:
            if not (type(value) is int or (slot.type is Decimal and isinstance(value, Decimal))):
                return self._refuse(slot, "wrong-type", slot.type.__name__, value)
            try:
                text = plain(value)
            except ValueError:
                expected = f"a finite number of at most {slot.longest} digits"
                return self._refuse(slot, "invalid-number", expected, value)
            # A number of fixed length gets back the leading zeros that reading took.
            text = text.zfill(slot.shortest + text.count("-") + text.count("."))
            self.set(slot, text.replace(".", self._mark))
        elif isinstance(value, slot.type if slot.codes else str) or type(value) is str:
            self.set(slot, str.__str__(value))
        else:
            self._refuse(slot, "wrong-type", slot.type.__name__, value)

    def _put_moment(self, moment: Moment, value: object) -> None:
        codes = moment.format.codes
        if moment.format.type is not str:
            stated = self.elements[moment.format.element][(moment.format.component or 1) - 1]
            if stated and stated not in codes:
                return self.set(moment.value, "?")  # The format's own finding says it all.
            codes = (stated,) if stated else codes
        try:
            text, code = write_date(value, codes, moment.utc)
        except TypeError as error:
            self._refuse(moment, "wrong-type", str(error), value)
        except ValueError as error:
            pictures = " or ".join(FORMATS[code].picture for code in codes)
            self._refuse(moment, "invalid-value", f"a value for {pictures} ({error})", value)
        else:
            self.set(moment.value, text)
            self.set(moment.format, code)
