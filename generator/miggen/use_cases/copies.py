"""Finds the values that an answer requires and its request has at the same place."""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from ediwire._use_cases.answering import Copy
from miggen.plan.annotations import part_type
from miggen.plan.structure import Moment, Repeat, part_of, slots_of
from miggen.use_cases.annotations import default
from miggen.use_cases.model import Attribute, Entry, LocalClass, LocalEnum, UseCaseModule, Value

Place = tuple[str, ...]
"""The segments that lead to an entry from the top of a `Vorgang`, and then a value's element."""

REFERENCES = frozenset(f"RFF+{code}" for code in "AAG AAV ACW ADY AGI ON TN".split())
"""The segments by which a message refers to an earlier one."""

_PARTIES = ("NAD+MS", "NAD+MR")


class Found(NamedTuple):
    """How a value is copied."""

    copy: Copy
    certain: bool
    """Every request of the use case has the value, with a code that the answer has too."""


class Located(NamedTuple):
    """An entry or a value, and the way to it from its `Vorgang`."""

    item: Attribute
    path: tuple[str, ...]
    """The attributes that lead to it. A value without a field has those of its segment."""
    entries: tuple[Entry, ...]
    """The entries around it, outermost first. An entry counts as around itself."""


def element_of(value: Value) -> str:
    """Returns the value's data element, such as `1154`."""
    return next(slots_of(part_of(value.source))).source.id


def located_in(entry: Entry, at: Located | None = None) -> Iterator[Located]:
    """Yields everything within an entry, in the order of the message."""
    path, entries = (at.path, at.entries) if at else ((), ())
    named = next((e.how for e in reversed(entries) if e.how != "inline"), "class") == "class"
    for value in entry.values:
        yield Located(value, (*path, value.name) if named and not value.fixed else path, entries)
    for child in entry.children:
        step = (child.name,) if named and child.how != "inline" else ()
        inner = Located(child, (*path, *step), (*entries, child))
        yield inner
        yield from located_in(child, inner)


def shares_code(value: Value, request: UseCaseModule) -> bool:
    """Tells whether the request's header has this field of the same MIG, with a fitting code."""
    theirs = (each for entry in request.root.children for each in entry.values)
    return any(each.source is value.source and _value(value, each) for each in theirs)


class Copies:
    """What one answer can take from one request.

    With `within`, the places count from those two entries and not from the `Vorgang`s.
    """

    def __init__(
        self,
        answer: UseCaseModule,
        request: UseCaseModule,
        within: tuple[Entry, Entry] | None = None,
    ) -> None:
        self._same_mig = answer.module is request.module and within is None
        own, other = within or (answer.vorgang, request.vorgang)
        self._places = {id(each.item): self._place(each) for each in located_in(own)}
        # A group and its first segment have one place, and the group comes first.
        theirs = [each for each in located_in(other) if not _opens_group(each)]
        uses = Counter(map(self._place, theirs))
        self._theirs = {self._place(each): each for each in theirs if uses[self._place(each)] == 1}

    def of(self, attribute: Attribute, scope: Located | None = None) -> Found | None:
        """Finds how an attribute is copied, or returns `None` if the request never has all of it.

        The copy starts at the request's `scope`.
        """
        source = self._theirs.get(self._places[id(attribute)])
        if source is None or _is_the_requests_own(source):
            return None
        if isinstance(attribute, Value):
            found = _value(attribute, source.item) if isinstance(source.item, Value) else None
        elif attribute.cls:
            found = self._object(attribute, source)
        else:
            found = self.of(attribute.attributes[0], source) if attribute.attributes else None
        if found is None:
            return None
        around = source.entries[len(scope.entries) if scope else 0 :]
        several = any(each.listed for each in around)
        takes_several = isinstance(attribute, Entry) and attribute.listed
        always = all(each.required for each in around) and (takes_several or not several)
        path = ".".join(source.path[len(scope.path) if scope else 0 :])
        return Found(_from(path, found.copy), found.certain and always)

    def _object(self, entry: Entry, source: Located) -> Found | None:
        due = {each.name: self.of(each, source) for each in entry.attributes if not default(each)}
        found = {name: each for name, each in due.items() if each}
        if not found or len(found) < len(due):
            return None
        copies = {name: each.copy for name, each in found.items()}
        if entry.node.segment.tag == "NAD":
            # A name and address is one value, although the handbooks make its parts conditional.
            parts = (each for each in entry.attributes if isinstance(each, Value))
            copies |= {each.name: part.copy for each in parts if (part := self.of(each, source))}
        return Found(copies, all(each.certain for each in found.values()))

    def _place(self, at: Located) -> Place:
        steps = [self._step(entry) for entry in at.entries if not _is_first_of_group(entry)]
        if isinstance(at.item, Value):
            steps.append(at.item.name if self._same_mig else f"DE{element_of(at.item)}")
        return tuple(steps)

    def _step(self, entry: Entry) -> str:
        """Returns a key for an entry. Segments of two MIGs match by qualifier, or else by name."""
        node = entry.node
        if self._same_mig:
            return str(node.segment.nr)
        if node.qualifier and len(node.qualifier.values) == 1:
            return node.label
        return f"{node.segment.tag} {entry.mig_name}"


def _is_first_of_group(entry: Entry) -> bool:
    """Tells whether the segment opens its group. BGM counts as opening the whole message."""
    parent = entry.node.parent
    if entry.node.segment.tag == "BGM":
        return True
    return bool(parent and parent.parent and parent.children[0] is entry.node)


def _opens_group(at: Located) -> bool:
    return isinstance(at.item, Entry) and _is_first_of_group(at.item)


def _is_the_requests_own(at: Located) -> bool:
    """Tells whether a value concerns only the request, and so must not be copied.

    Examples are its sender's contact, and what it refers to or answers.
    """
    if isinstance(at.item, Value) and at.item.trees:
        return True
    return any(each.label in REFERENCES or each.label in _PARTIES for each in at.entries)


def _from(path: str, copy: Copy) -> Copy:
    """Returns the copy with its source moved below this path."""
    if isinstance(copy, str) and not copy.startswith("="):
        return ".".join(filter(None, (path, copy)))
    if isinstance(copy, tuple):
        return ".".join(filter(None, (path, copy[0]))), copy[1]
    return (path, copy) if path else copy


def _value(target: Value, source: Value) -> Found | None:
    if isinstance(target.local, LocalClass) or _kind(target) != _kind(source):
        return None
    if not set(source.formats) <= set(target.formats):
        return None
    copy = f"={source.fixed}" if source.fixed else ""
    allowed, sent = _codes(target), _codes(source)
    if allowed is None:
        return Found(copy, source.required)
    if sent is not None and allowed.isdisjoint(sent):
        return None
    return Found(copy, source.required and sent is not None and sent <= allowed)


def _kind(value: Value) -> tuple[bool, str]:
    """Returns whether the value is a tuple, and the type of its items. A code counts as text."""
    part = part_of(value.source)
    item = part.items[0] if isinstance(part, Repeat) else part
    if isinstance(item, Moment):
        return False, "time"
    is_code = value.local or value.fixed or any(slot.enum for slot in slots_of(item))
    return isinstance(part, Repeat), "str" if is_code else part_type(item)


def _codes(value: Value) -> set[str] | None:
    """Returns the codes that the value allows, or `None` if it takes any."""
    if value.fixed:
        return {value.fixed}
    if isinstance(value.local, LocalEnum) and not value.local.is_open:
        return {code.value for code in value.local.members.values()}
    return None
