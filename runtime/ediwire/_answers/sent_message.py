"""Finds the segment that a partner's `Feedback` means in one message that was sent."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

from ediwire._answers.aperak_errors import code_of, rejections
from ediwire._answers.finding_codes import APERAK_CODES
from ediwire._codec.dispatch import decode
from ediwire._codec.find_transactions import heads_list, transaction_groups
from ediwire._codec.node import Node, value_at
from ediwire._codec.text_to_tree import Explanation
from ediwire._files.class_for_unh import Header
from ediwire._files.read_as import StandIns
from ediwire.ahb._plain.transactions import number_of
from ediwire.ahb.finding import AhbFinding
from ediwire.catalog import Catalog
from ediwire.findings import Finding
from ediwire.layout import GroupLayout, Layout
from ediwire.limits import Limits
from ediwire.market.feedback import Feedback
from ediwire.message import Message
from ediwire.syntax import DEFAULT_SYNTAX, Syntax

_HEAD = 2000
"""UNH and BGM lie within this many characters."""
_EXCESS = ("Z38", "Z40")
"""If several segments are equal, these error codes refer to the last of them."""

_Place = tuple[Node, int | None, int | None]
"""A segment, with element and component."""


class SentMessage:
    """The text of one message. Its tree is built only if some feedback is about it."""

    def __init__(
        self, text: str, syntax: Syntax, catalog: Catalog, limits: Limits, stand_ins: StandIns
    ) -> None:
        self._text = text
        self._syntax = syntax
        self._catalog = catalog
        self._limits = limits
        self._stand_ins = stand_ins
        self._header = Header(text, syntax)
        self.reference = self._header.reference.strip()
        head = map(syntax.elements, syntax.segments(text[:_HEAD])[:3])
        numbers = (value_at(segment, 2, 1) for segment in head if segment[0] == ["BGM"])
        self.document_number = next(numbers, "").strip()

    def place(self, item: Feedback) -> Feedback | None:
        """Add its place in this message to the feedback. Return `None` if there is none."""
        if item.document_number and item.document_number.strip() != self.document_number:
            return None
        item = replace(
            item, message_reference=self.reference, document_number=self.document_number or None
        )
        return self._by_position(item) if item.answer_type == "CONTRL" else self._by_content(item)

    @cached_property
    def _cls(self) -> type[Message] | None:
        """The message's class, or `None` if the package has no module for it."""
        cls = self._header.choose(self._catalog, None)
        if isinstance(cls, Finding):
            cls = self._header.stand_in(cls, self._catalog, None, self._stand_ins)
        return None if isinstance(cls, Finding) else cls

    @cached_property
    def _explained(self) -> Explanation | None:
        if self._cls is None:
            return None
        return Explanation(self._cls.layout(), self._text, self._syntax, self._limits.findings)

    @cached_property
    def _unclaimed(self) -> list[AhbFinding]:
        """The errors of our own AHB check that no feedback has been matched with."""
        if self._cls is None:
            return []
        message = decode(self._cls, self._text, self._syntax, self._limits)[0]
        return rejections(message.check_ahb()) if message else []

    @cached_property
    def _segments(self) -> list[str]:
        return self._syntax.segments(self._text)

    @cached_property
    def _nodes(self) -> dict[int, Node]:
        nodes = self._explained.root.segments() if self._explained else ()
        return {node.position: node for node in nodes if node.raw}

    @cached_property
    def _transactions(self) -> dict[str, Node]:
        groups = self._explained.root.children if self._explained else []
        return {(number_of(node) or "").strip(): node for node in reversed(groups) if node.children}

    def _by_position(self, item: Feedback) -> Feedback | None:
        """Find the place for a CONTRL, which gives the number of the segment."""
        position = item.segment or (len(self._segments) if item.tag == "UNT" else 1)
        if position > len(self._segments):
            return None
        raw = self._segments[position - 1]
        item = replace(item, segment=position, tag=item.tag or raw[:3], raw=raw)
        node = self._nodes.get(position)
        if self._explained is None:
            return item
        if node is None:
            # A segment that has no place in the guide has the path of the group around it.
            paths = (f.path for f in self._explained.findings if f.segment == position)
            return replace(item, path=next(paths, None))
        item = replace(item, transaction=self._transaction_of(node))
        if item.code == "13" and item.element is None:
            # A missing segment is reported at its predecessor.
            missing = (f for f in self._explained.findings if f.code == "missing-segment")
            if finding := next((f for f in missing if f.segment == position), None):
                return replace(item, tag=finding.tag, path=finding.path)
            return item
        return _at(item, (node, item.element, item.component))

    def _by_content(self, item: Feedback) -> Feedback | None:
        """Find the place for an APERAK, by the transaction and the segment or value it quotes."""
        if self._explained is None:
            return item
        scope = self._explained.root
        if number := (item.transaction or "").strip():
            # `Transaction.number` of a whole message is its document number.
            if number not in self._transactions and number != self.document_number:
                return None
            scope = self._transactions.get(number, scope)
        head = scope
        if is_list := heads_list(head.layout):
            scope = self._explained.root
        if not item.accepted:
            if confirmed := self._confirmed(item, is_list):
                return confirmed
            if item.code == "Z29" and (gap := self._missing(item, scope)):
                return gap
            if place := self._faulty(item, scope):
                return _at(item, place)
        return _at_group(item, head, head.path)

    def _confirmed(self, item: Feedback, is_list: bool) -> Feedback | None:
        """The place at which our own check finds this error. It tells equal segments apart."""
        if not item.name or item.code not in APERAK_CODES.values():
            return None
        for index, error in enumerate(self._unclaimed):
            alike = (code_of(error), item.transaction if is_list else error.transaction, error.name)
            if alike == (item.code, item.transaction, item.name) and (
                not item.raw or self._quotes(item.raw, error.raw or "")
            ):
                del self._unclaimed[index]
                place = ("segment", "tag", "element", "component", "raw", "path")
                return replace(item, **{name: getattr(error, name) for name in place})
        return None

    def _quotes(self, quoted: str, raw: str) -> bool:
        """Tell whether the partner quotes this segment, with our separators or the default."""
        return quoted == raw or (
            DEFAULT_SYNTAX.elements(quoted.removesuffix("'")) == self._syntax.elements(raw)
        )

    def _missing(self, item: Feedback, scope: Node) -> Feedback | None:
        """Find the group that lacks the named segment, if there is only one such group."""
        if item.raw or not item.name:
            return None
        gaps = list(_gaps(scope, item.name))
        if len(gaps) != 1:
            return None
        group, entry = gaps[0]
        return replace(_at_group(item, group, group.path_to(entry)), tag=entry.opening.tag)

    def _faulty(self, item: Feedback, scope: Node) -> _Place | None:
        """The segment that the partner quotes; or else the only one that fits what it says."""
        nodes = [node for node in scope.segments() if node.raw]
        named = [node for node in nodes if node.layout.name == item.name]
        if item.raw:
            same = [node for node in named or nodes if self._quotes(item.raw, node.raw)]
            if same:
                node = same[-1] if item.code in _EXCESS else same[0]
                return next(_holding([node], item), (node, None, None))
        holding = list(_holding(named or nodes, item))
        if len(holding) == 1:
            return holding[0]
        return (named[0], None, None) if len(named) == 1 and item.code != "Z29" else None

    def _transaction_of(self, node: Node) -> str | None:
        while node.parent is not None and node.parent.parent is not None:
            node = node.parent
        root = node.parent.layout if node.parent else None
        if isinstance(root, GroupLayout) and node.layout in transaction_groups(root):
            return number_of(node)
        return None


def _holding(nodes: list[Node], item: Feedback) -> Iterator[_Place]:
    """The places that hold the content which the partner objects to."""
    for node in nodes if item.content else ():
        if item.code == "Z34":
            if node.layout.tag == "DTM" and _begins_interval(node, item.content):
                yield node, 1, 2
            continue
        for element, values in enumerate(node.elements[1:], 1):
            if item.content[0] in values:
                slot = node.layout.opening.slot_at.get((element, values.index(item.content[0]) + 1))
                yield node, element, slot.component if slot else None
                break


def _begins_interval(node: Node, ends: tuple[str, ...]) -> bool:
    """Tell whether this time starts the interval that the partner means.

    In a time series, each time is both an end and a start, so the interval's end must stand beside
    it.
    """

    def quoted(dtm: Node, text: str) -> bool:
        return text in (dtm.raw, dtm.value(1, 2), f"{dtm.value(1, 2)}:{dtm.value(1, 3)}")

    if not quoted(node, ends[0]):
        return False
    beside = node.parent.children if node.parent else []
    return len(ends) == 1 or any(n.position > node.position and quoted(n, ends[1]) for n in beside)


def _gaps(group: Node, name: str) -> Iterator[tuple[Node, Layout]]:
    if isinstance(group.layout, GroupLayout):
        present = {child.layout for child in group.children}
        for entry in group.layout.children:
            if entry not in present and name in (entry.name, entry.opening.name):
                yield group, entry
        for child in group.children:
            yield from _gaps(child, name)


def _at(item: Feedback, place: _Place) -> Feedback:
    node, element, component = place
    slot = node.layout.opening.slot_at.get((element or 0, component or 1)) if element else None
    return replace(
        item,
        name=item.name or node.layout.name,
        segment=node.position,
        tag=item.tag or node.layout.tag,
        element=element,
        component=component,
        raw=node.raw,
        path=node.path_of(slot) or None,
    )


def _at_group(item: Feedback, group: Node, path: str) -> Feedback:
    first = next(group.segments())
    return replace(
        item, segment=first.position, tag=first.layout.tag, raw=first.raw, path=path or None
    )
