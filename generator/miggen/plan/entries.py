"""Decides which groups and segments are classes, lists, plain values, flags or pure syntax."""

from collections.abc import Mapping

from miggen.errors import GuideError
from miggen.mig import model
from miggen.plan.ledger import Place
from miggen.plan.ledger_lookup import assign_keys, recall
from miggen.plan.structure import Field, Node, is_present
from miggen.plan.values import add_value_fields, read_slots


def build_tree(guide: model.Guide, places: Mapping[str, Place], pinned: bool) -> Node:
    """Builds the plan's tree, as yet without names.

    `pinned` says that `places` are the ledger's for this very version, so that the structure must
    stay as it was.
    """
    message = model.Group(
        counter="",
        tag=guide.message_type,
        name=guide.source.title,
        standard_status="M",
        status="M",
        standard_max=1,
        max=1,
        level=0,
        children=guide.children,
    )
    root = _node_for(message, None)
    tags = [child.source.tag for child in root.children]
    if tags[:1] != ["UNH"] or tags[-1:] != ["UNT"]:
        raise GuideError(f"{guide.message_type} {guide.version}: a message runs from UNH to UNT")
    _settle_header(root.children[0], guide.version)
    root.memory = Place(places=dict(places))
    _add_fields(root, _is_in_utc(root), pinned)
    return root


def _settle_header(header: Node, version: str) -> None:
    """Makes UNH's reference required and its message identifier a constant.

    The identifier is what picks the module for a message.
    """
    slots = {slot.place: slot for slot in header.slots}
    where = f"Nr {header.segment.nr} UNH"
    if (1, 1) not in slots:
        raise GuideError(f"{where}: the message reference DE0062 is not used")
    slots[1, 1].need = "always"
    if number := slots.get((2, 5)):
        own = tuple(code for code in number.codes if code.value == version)
        number.codes = own or number.codes or (model.Code(value=version, label=""),)
    for component in range(1, 6):
        slot = slots.get((2, component))
        if slot is None or not slot.codes:
            raise GuideError(
                f"{where}: the message identifier S009 lists no code in component {component}"
            )
        slot.need, slot.kind, slot.codes = "always", "code", slot.codes[:1]
    header.filled = tuple(element for element in header.filled if element != 2)


def _node_for(source: model.Segment | model.Group, parent: Node | None) -> Node:
    node = Node(source, parent)
    if isinstance(source, model.Segment):
        read_slots(node)
        return node
    used = [source.children[0], *(child for child in source.children[1:] if child.status != "N")]
    node.children = [_node_for(child, node) for child in used]
    node.children[0].inline = True
    for run in node.runs():
        limits = [child.source.max for child in run]
        # Where BDEW allows or demands more than the standard, its column governs.
        total = max(run[0].source.standard_max, *limits, sum(child.required for child in run))
        for child in run:
            child.total = total if total < sum(limits) else None
        if parent is None and run[0].source.tag == "BGM" and limits == [1] and run[0].required:
            run[0].inline = True
    return node


def _is_in_utc(root: Node) -> bool:
    """Tells whether the guide gives times in UTC. Those that do have a zone in the message date."""
    return any(
        slot.source.id == "2379" and {"303", "304"} & set(slot.values)
        for child in root.children
        if child.label == "DTM+137"
        for slot in child.slots
    )


def _add_fields(node: Node, utc: bool, pinned: bool) -> None:
    if node.is_group:
        assign_keys(node.children)
        named = node.children if node.parent is None else node.children[1:]
        recall(named, node.memory.places if node.memory else {})
        if node.parent is not None:
            node.children[0].memory = node.memory
        for child in node.children:
            _add_fields(child, utc, pinned)
            node.fields += child.fields if child.inline else [child.holder] if child.holder else []
    else:
        add_value_fields(node, utc, pinned)
    if node.parent is None:
        node.has_class = True
    elif not node.inline:
        _add_field_in_parent(node, node.memory if pinned else None)


def _add_field_in_parent(node: Node, before: Place | None) -> None:
    node.listed = node.source.max > 1 or bool(before and before.listed)
    single = node.required and not node.listed
    if len(node.fields) == 1:
        # An absent entry and one with an empty value must stay two things.
        node.has_class = not (single or is_present(node.fields[0]))
    else:
        node.has_class = bool(node.fields) or node.listed
    node.has_class |= bool(before and before.type)
    if node.fields or node.has_class or not single:
        node.holder = Field(node, node, node.memory)
