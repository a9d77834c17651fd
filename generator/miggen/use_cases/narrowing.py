"""Narrows a MIG's plan to one column, and decides what is a class, a list or a plain value."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

from ediwire.ahb import rules
from ediwire.ahb.logic import REPEATS, atoms
from miggen.ahb.binding.model import BoundUseCase, bound_segments
from miggen.plan.identifiers import pascal
from miggen.plan.structure import Moment, Node, part_of, slots_of
from miggen.use_cases.cells import Cells
from miggen.use_cases.model import VORGANG, Attribute, Entry, How, LocalClass, Role, Value
from miggen.use_cases.values import SegmentValues

_PARTIES: dict[tuple[str, ...], Role] = {("MS",): "sender", ("MR",): "recipient"}
_VAGUE = frozenset("code codeliste id merkmal name qualifier referenz wert".split())
"""Attributes that mean nothing without the name of their group."""


def narrow(
    tree: Node, bound: BoundUseCase, ruled: rules.UseCase, cells: Cells
) -> tuple[Entry, Entry]:
    """Narrows the tree, and returns the message's entry and the entry of the `Vorgang`."""
    column = _Column(bound, ruled, cells)
    root = column.entry(tree, "")
    vorgang = next((each for each in reversed(root.children) if _is_transaction(each.node)), root)
    # The Nachrichten-Referenznummer is given when the message is written.
    del root.children[0].values[0]
    for child in root.children:
        _assign_roles(child)
    for child in root.children:
        _decide(child, child.name, vorgang)
    root.attributes = list(_attributes(root.children))
    if vorgang is root:
        root.how = "class"
        root.cls = LocalClass(place="", origin=VORGANG, node=tree, attributes=root.attributes)
    return root, vorgang


class _Column:
    def __init__(self, bound: BoundUseCase, ruled: rules.UseCase, cells: Cells) -> None:
        self._cells, self._outline = cells, bound.outline
        self._bound = {each.segment.nr: each for each in bound_segments(bound.children)}
        self._groups: dict[int, rules.Group] = {}
        self._segments: dict[int, rules.Segment] = {}
        self._index(ruled.children)

    def _index(self, rows: Iterable[rules.Segment | rules.Group]) -> None:
        for row in rows:
            if isinstance(row, rules.Group):
                self._groups[row.nr] = row
                self._index(row.children)
            else:
                self._segments[row.nr] = row

    def entry(self, node: Node, path: str, before: Sequence[Entry] = ()) -> Entry:
        nr = node.segment.nr
        segment, group = self._segments.get(nr), self._groups.get(nr) if node.is_group else None
        cell = (group.cell if group else ()) or (segment.cell if segment else ())
        opening = SegmentValues(
            node.opening, self._bound.get(nr), segment, self._cells, open_ended=self._outline
        )
        entry = Entry(node=node, label=opening.label, cell=cell)
        entry.required = node.required or self._cells.always_due(cell, node, before)
        entry.listed = node.listed and not (
            self._cells.at_most_once(cell, node)
            or (opening.allowed_once() and not self._has_period(node))
        )
        if not node.is_group:
            entry.values = opening.values(path)
        for child in filter(self._has, node.children):
            name = child.holder.name if child.holder else ""
            entry.children.append(self.entry(child, f"{path}.{name}".strip("."), entry.children))
        return entry

    def _has(self, node: Node) -> bool:
        """Tells whether the column keeps the node.

        What the MIG demands stays even if the column omits it, because no message is valid without
        it.
        """
        return node.required or node.segment.nr in (
            self._groups if node.is_group else self._segments
        )

    def _has_period(self, node: Node) -> bool:
        """Tells whether the node holds a Zeitraum-ID. A package's limit then applies to each ID."""
        carriers = {nr for nr, _, _ in self._cells.handbook.periods}
        return any(each.segment.nr in carriers for each in node.walk())


def _is_transaction(node: Node) -> bool:
    """Tells whether the node is a transaction, by the rule of `ediwire.transaction`.

    If a column has several, the first is the head of a list.
    """
    if not node.is_group or node.segment.tag == "RFF":
        return False
    return node.segment.tag == "IDE" or any(each.label == "RFF+Z13" for each in node.walk())


def _party(entry: Entry) -> Role:
    node = entry.node
    at_top = node.parent is not None and node.parent.parent is None
    if not at_top or node.segment.tag != "NAD" or node.qualifier is None:
        return ""
    return _PARTIES.get(node.qualifier.values, "")


def _assign_roles(entry: Entry) -> None:
    """Marks the values of a top-level entry that `message()` fills in."""
    roles: dict[str, Role] = {}
    if party := _party(entry):
        roles = {"3039": party, "3055": "agency"}
    elif entry.node.segment.tag == "BGM":
        roles = {"1004": "number"}
    elif entry.node.label == "DTM+137":
        roles = {"2380": "created"}
    for value in (entry.children[0] if entry.children else entry).values:
        part = part_of(value.source)
        role = roles.get(next(slots_of(part)).source.id, "")
        if role and (role != "created" or isinstance(part, Moment)):
            value.role, value.fixed, value.local, value.required = role, "", None, True
            entry.required, entry.listed = True, False


def _decide(entry: Entry, path: str, vorgang: Entry) -> None:
    whole = vorgang.node.parent is None
    for child in entry.children:
        _decide(child, f"{path}.{child.name}".strip("."), vorgang)
    if entry is not vorgang:
        _merge_groups(entry)
    own = [value for value in entry.values if _is_given(value, whole)]
    entry.attributes = [*own, *_attributes(entry.children)]
    if not entry.attributes and not any(a in REPEATS for c in entry.cell for a in atoms(c.term)):
        # Repetitions would all be the same, and no count asks for them.
        entry.listed = False
    attributes = entry.attributes
    if entry is vorgang or (attributes and _party(entry)):
        entry.how = "class"
        entry.implied = entry is not vorgang and not any(each.required for each in attributes)
    else:
        entry.how = _simplest_way(entry)
    if entry.how == "class":
        node = entry.node
        origin = VORGANG if entry is vorgang else node.cls.name if node.cls else pascal(entry.name)
        entry.cls = LocalClass(place=path, origin=origin, node=node, attributes=attributes)


def _simplest_way(entry: Entry) -> How:
    """Returns the simplest way in which a parent can hold the entry without losing anything."""
    attributes, single = entry.attributes, entry.required and not entry.listed
    if entry.node.inline or (single and not attributes):
        return "inline"
    if not attributes and not entry.listed:
        return "flag"
    if len(attributes) == 1 and (single or _is_present(attributes[0])):
        return "value"
    return "class"


def _is_given(value: Value, whole: bool) -> bool:
    """Tells whether the value is an attribute.

    Number and date are attributes only where the `whole` message is one transaction, because they
    then identify it.
    """
    return not value.fixed and (not value.role or (whole and value.role in ("number", "created")))


def _attributes(children: Iterable[Entry]) -> Iterator[Attribute]:
    for child in children:
        yield from child.attributes if child.how == "inline" else [child]


def _is_present(attribute: Attribute) -> bool:
    """Tells whether the attribute always holds a value, so that `None` can mean an absent entry."""
    if isinstance(attribute, Value):
        return attribute.required
    if attribute.listed or not attribute.required:
        return False
    return attribute.how == "class" or _is_present(attribute.attributes[0])


def _merge_groups(entry: Entry) -> None:
    """Moves the attributes of each group that occurs exactly once into its parent's class."""
    siblings = list(_attributes(entry.children))
    groups = [
        child
        for child in entry.children
        if child.node.is_group and child.how == "class" and child.required and not child.listed
    ]
    names = Counter(each.name for each in siblings)
    names.update(each.name for group in groups for each in group.attributes)
    for group in groups if len(siblings) > 1 else ():
        own = {each.name for each in group.attributes}
        if not own & _VAGUE and all(names[name] == 1 + (name == group.name) for name in own):
            group.how, group.cls = "inline", None
