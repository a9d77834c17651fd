"""Joins Nachrichtenstruktur and Segmentlayout by Nr, builds the tree and checks the guide."""

import re
from collections import deque
from collections.abc import Iterator, Sequence
from copy import copy
from dataclasses import replace
from typing import TypedDict, get_args

from msgspec import structs

from miggen.base.source import Source
from miggen.errors import GuideError
from miggen.mig.check_examples import NOTATION, fits
from miggen.mig.draft import Draft, DraftElement, DraftEntry, DraftLayout, Placed
from miggen.mig.model import FORMAT, Code, Composite, Element, Group, Guide, Segment, Status
from miggen.mig.rows import Note

_ENVELOPE = ("UNA", "UNB", "UNG", "UNE", "UNZ")
_STATUSES: dict[str, Status] = {status: status for status in get_args(Status)}
_DEEPEST_LEVEL = 30
_TAG_CHAIN = re.compile(r"[A-Z]{3}(-([A-Z]{3}|SG\d*))+")
"""What a group without a name of its own is called; the layouts shorten the chain."""
_ASIDE = re.compile(r"(.+?) ?\((Hinweis: .*)\)")
"""A remark that is printed as part of a code's label."""
_COLUMNS = {
    "counter": "Zähler",
    "tag": "Bez",
    "standard_status": "standard status",
    "status": "status",
    "standard_max": "standard MaxWdh",
    "max": "MaxWdh",
    "level": "Ebene",
    "name": "name",
}


class _EntryFields(TypedDict):
    counter: str
    tag: str
    name: str
    standard_status: Status
    status: Status
    standard_max: int
    max: int
    level: int


def normalize(draft: Draft, message_type: str, source: Source) -> tuple[Guide, list[Note]]:
    """Returns the model, and warnings where the guide contradicts itself.

    It raises an error if the meaning of any row is uncertain.
    """
    if not draft.structure:
        raise GuideError("no Nachrichtenstruktur table was found")
    if not draft.layouts:
        raise GuideError("no Segmentlayout was found")
    normalizer = _Normalizer(draft)
    entries = normalizer.tree()
    if normalizer.problems:
        raise GuideError(*map(str, normalizer.problems))
    guide = Guide(
        format=FORMAT,
        message_type=message_type,
        version=source.version,
        source=source,
        children=tuple(entry for entry in entries if entry.tag not in _ENVELOPE),
        envelope=tuple(e for e in entries if isinstance(e, Segment) and e.tag in _ENVELOPE),
    )
    return guide, [*dict.fromkeys(normalizer.warnings), *_version_warnings(guide)]


def unchecked_tree(draft: Draft) -> list[Segment | Group]:
    """Builds as much of the tree as it can, despite the draft's faults.

    The draft is not changed.
    """

    def whole(entries: Sequence[Segment | Group]) -> Iterator[Segment | Group]:
        for entry in entries:
            if isinstance(entry, Segment):
                yield entry
            elif children := tuple(whole(entry.children)):
                yield structs.replace(entry, children=children)

    copied = replace(draft, structure=list(map(copy, draft.structure)))
    return list(whole(_Normalizer(copied).tree()))


def _version_warnings(guide: Guide) -> Iterator[Note]:
    """Warns if the cover and UNH give different versions.

    A guide that is sent as another message type, like TSIMSG, may do so.
    """
    unh = next(segment for segment in guide.segments() if segment.tag == "UNH")
    codes = {e.id: [code.value for code in e.codes] for *_, e in unh.positions()}
    versions = codes.get("0057")
    if codes.get("0065") == [guide.message_type] and versions and guide.version not in versions:
        text = f"the cover says version {guide.version}, but UNH DE0057 lists {versions[0]}"
        yield Note(text, unh.page)


class _Normalizer:
    def __init__(self, draft: Draft) -> None:
        self.problems = list(draft.problems)
        self.warnings: list[Note] = []
        self.waiting = deque(draft.structure)
        self.layouts: dict[int | None, DraftLayout] = {}
        # The entries that have had their warning, by id.
        self.compared: set[int] = set()
        self.misplaced: set[int] = set()
        for layout in draft.layouts:
            if self.layouts.setdefault(layout.head.number, layout) is not layout:
                self._refuse(layout.head, f"Nr {layout.head.nr} has a second layout")

    def tree(self) -> list[Segment | Group]:
        message = [entry for entry in self.waiting if entry.tag not in _ENVELOPE]
        for entries, tag, verb in ((message[:1], "UNH", "begin"), (message[-1:], "UNT", "end")):
            if [entry.tag for entry in entries] != [tag]:
                place = entries[0] if entries else Placed()
                self._refuse(place, f"the Nachrichtenstruktur does not {verb} with {tag}")
        children = self._children([], -1)
        for layout in self.layouts.values():
            self._refuse(layout.head, f"{_called(layout.head)} is not in the Nachrichtenstruktur")
        return children

    def _children(self, parents: list[DraftEntry], level: int) -> list[Segment | Group]:
        """Takes the entries that belong to a group of this level.

        They have deeper levels, except for the opening segment.
        """
        children: list[Segment | Group] = []
        while self.waiting:
            entry = self.waiting[0]
            opens = bool(parents) and not children
            own_level = int(entry.level) if entry.level.isdecimal() else level + 1
            if own_level < level or (own_level == level and (entry.is_group or not opens)):
                break
            self.waiting.popleft()
            if parents and own_level != level + (0 if opens else 1):
                self._warn(entry, f"{_called(entry)} has Ebene {own_level} in a group of {level}")
            if not entry.is_group:
                children.append(self._segment(entry, parents))
            elif len(parents) < _DEEPEST_LEVEL:
                members = tuple(self._children([*parents, entry], own_level))
                if not members or isinstance(members[0], Group):
                    self._refuse(entry, f"{_called(entry)} does not begin with a segment")
                children.append(Group(**self._fields(entry), children=members))
            else:
                self._refuse(entry, f"groups are nested more than {_DEEPEST_LEVEL} deep")
        return children

    def _fields(self, entry: DraftEntry) -> _EntryFields:
        called = _called(entry)
        self._expect(entry, called, "Zähler", entry.counter, r"\d{4,5}")
        self._expect(entry, called, "Bez", entry.tag, r"[A-Z]{3}|SG\d+")
        self._expect(entry, called, "name", entry.name, ".+")
        fields = _EntryFields(
            counter=entry.counter,
            tag=entry.tag,
            name=entry.name,
            standard_status=self._status(entry, called, entry.standard_status),
            status=self._status(entry, called, entry.status),
            standard_max=self._number(entry, "standard MaxWdh", entry.standard_max),
            max=self._number(entry, "MaxWdh", entry.max),
            level=self._number(entry, "Ebene", entry.level),
        )
        if fields["max"] > fields["standard_max"]:
            self._warn(entry, f"{called} repeats more often than the standard allows")
        return fields

    def _segment(self, entry: DraftEntry, parents: Sequence[DraftEntry]) -> Segment:
        nr = self._number(entry, "Nr", entry.nr)
        layout = self.layouts.pop(nr, None)
        if layout is None:
            self._refuse(entry, f"{_called(entry)} has no Segmentlayout")
            return Segment(**self._fields(entry), nr=nr, elements=())
        if layout.head.tag != entry.tag:
            self._refuse(layout.head, f"{_called(entry)} has the layout of {layout.head.tag}")
        if not layout.elements:
            self._refuse(layout.head, f"{_called(entry)} has no data elements")
        self._compare_heads(entry, parents, layout)
        return Segment(
            **self._fields(entry),
            nr=nr,
            page=layout.head.page,
            elements=tuple(self._item(item, _called(entry)) for item in layout.elements),
            remark=layout.remark,
            examples=tuple(layout.examples),
        )

    def _compare_heads(
        self, entry: DraftEntry, parents: Sequence[DraftEntry], layout: DraftLayout
    ) -> None:
        self._compare(entry, layout.head)
        printed, found = ([group.tag for group in groups] for groups in (layout.groups, parents))
        if printed == found:
            for parent, group in zip(parents, layout.groups, strict=True):
                self._compare(parent, group)
        elif printed and id(outermost := [*parents, entry][0]) not in self.misplaced:
            self.misplaced.add(id(outermost))
            self._warn(
                layout.head,
                f"{_called(entry)} stands in {'/'.join(found) or 'no group'} by the "
                f"Nachrichtenstruktur, but in {'/'.join(printed)} by its layout",
            )

    def _compare(self, entry: DraftEntry, head: DraftEntry) -> None:
        if head.name.startswith(entry.name + " "):
            self._warn(entry, f"{_called(entry)} is cut off here; the layout's name is taken")
            entry.name = head.name
        for attribute, column in _COLUMNS.items():
            first, second = getattr(entry, attribute), getattr(head, attribute)
            if attribute == "name" and _TAG_CHAIN.fullmatch(first):
                continue
            differs = second and first.replace(" ", "") != second.replace(" ", "")
            if differs and id(entry) not in self.compared:
                self.compared.add(id(entry))
                self._warn(
                    head,
                    f"{_called(entry)} has the {column} {second!r} in the layout; "
                    f"{first!r} of the Nachrichtenstruktur is taken",
                )

    def _item(self, item: DraftElement, segment: str) -> Element | Composite:
        if not item.is_composite:
            return self._element(item, segment)
        called = f"{segment} {item.id}"
        self._expect(item, called, "Bez", item.id, r"[CS]\d{3}")
        self._expect(item, called, "name", item.name, ".+")
        if item.codes:
            self._refuse(item, f"{called} is a composite, but has the code {item.codes[0].value}")
        if not item.components and item.status != "N":
            self._refuse(item, f"{called} has no components")
        return Composite(
            id=item.id,
            name=item.name,
            standard_status=self._status(item, called, item.standard_status),
            status=self._status(item, called, item.status),
            components=tuple(self._element(component, segment) for component in item.components),
        )

    def _element(self, element: DraftElement, segment: str) -> Element:
        called = f"{segment} DE{element.id}"
        self._expect(element, called, "Bez", element.id, r"\d{4}|UNA\d")
        self._expect(element, called, "name", element.name, ".+")
        self._expect(element, called, "standard format", element.standard_format, NOTATION.pattern)
        used = element.status != "N"
        if used:
            self._expect(element, called, "format", element.format, NOTATION.pattern)
        elif element.codes:
            self._warn(element, f"{called} is unused, so its codes are left out")
        return Element(
            id=element.id,
            name=element.name,
            standard_status=self._status(element, called, element.standard_status),
            standard_format=element.standard_format,
            status=self._status(element, called, element.status),
            format=element.format if used else "",
            label=element.label,
            codes=self._codes(element, called) if used else (),
            open_codes=element.open_codes,
            remark=element.remark,
        )

    def _codes(self, element: DraftElement, called: str) -> tuple[Code, ...]:
        codes: dict[str, Code] = {}
        for code in element.codes:
            if code.value in codes:
                self._warn(code, f"{called} lists {code.value} again, as {code.label!r}")
                continue
            if not fits(code.value, element.format):
                self._warn(code, f"{called} is {element.format}, but lists the code {code.value!r}")
            if not code.label:
                self._warn(code, f"{called} lists {code.value} without a label")
            label, remark = code.label, code.remark
            if aside := _ASIDE.fullmatch(label):
                label, remark = aside[1], f"{aside[2]} {remark}".strip()
            codes[code.value] = Code(value=code.value, label=label, remark=remark)
        return tuple(codes.values())

    def _status(self, place: Placed, called: str, text: str) -> Status:
        self._expect(place, called, "status", text, "|".join(_STATUSES))
        return _STATUSES.get(text, "N")

    def _number(self, entry: DraftEntry, column: str, text: str) -> int:
        return int(text) if self._expect(entry, _called(entry), column, text, r"\d{1,9}") else 0

    def _expect(self, place: Placed, called: str, column: str, text: str, pattern: str) -> bool:
        if re.fullmatch(pattern, text):
            return True
        fault = f"{text!r} is no {column}" if text else f"the {column} is missing"
        self._refuse(place, f"{called}: {fault}")
        return False

    def _refuse(self, place: Placed, text: str) -> None:
        self.problems.append(place.note(text))

    def _warn(self, place: Placed, text: str) -> None:
        self.warnings.append(place.note(text))


def _called(entry: DraftEntry) -> str:
    if entry.number is None:
        return f"{entry.tag} {entry.name!r}"
    return f"Nr {entry.number} {entry.tag}"
