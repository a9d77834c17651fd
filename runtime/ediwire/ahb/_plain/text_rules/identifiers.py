"""A missing or unknown Prüfidentifikator, which is a syntax error (CONTRL/APERAK AHB, 3.1.2).

The MIG of UTILMD lets a transaction go without one for the sake of lists, so reading accepts that.
"""

from collections.abc import Iterator
from functools import cache
from itertools import starmap

from ediwire._codec.find_transactions import heads_list, identifying, transaction_groups
from ediwire._codec.node import Node
from ediwire._codec.values_by_position import members
from ediwire._codec.walk import tree_with
from ediwire.ahb._plain.transactions import identifier_in, number_of
from ediwire.ahb.finding import AhbFinding
from ediwire.layout import GroupLayout, Layout
from ediwire.message import Message


def unidentified(root: Node) -> Iterator[Node]:
    """The transactions that lack a Prüfidentifikator; the root, if the message is its only one."""
    assert isinstance(root.layout, GroupLayout)
    holders, groups = identifying(root.layout), transaction_groups(root.layout)
    transactions = [node for node in root.children if node.layout in groups]
    if not groups & holders:
        if holders and not identifier_in(root):
            yield root
    elif not any(heads_list(node.layout) for node in transactions):
        yield from (node for node in transactions if not identifier_in(node))


def missing_identifier(node: Node, reference: str | None) -> AhbFinding:
    """Report a missing Prüfidentifikator at the segment before the place where it belongs."""
    assert isinstance(node.layout, GroupLayout)
    order = node.layout.children
    wanted = next(child for child in order if child in identifying(node.layout))
    earlier = order[: order.index(wanted)]
    before = [s for child in node.children if child.layout in earlier for s in child.segments()]
    return AhbFinding(
        code="missing-use-case",
        text="expected a Prüfidentifikator (RFF+Z13), found none; that is a syntax error",
        reference=reference,
        segment=before[-1].position if before else None,
        tag="RFF",
        raw=before[-1].raw if before else None,
        path=node.path_to(wanted) or None,
        transaction=number_of(node) if node.parent else None,
        name=wanted.name,
    )


def unknown_identifier(node: Node, key: str, reference: str | None) -> AhbFinding | None:
    """The error for a Prüfidentifikator that the MIG does not list, if this is one."""
    for rff in node.segments():
        if rff.layout.tag == "RFF" and (rff.value(1), rff.value(1, 2)) == ("Z13", key):
            slot = rff.layout.opening.slot_at.get((1, 2))
            if slot and slot.codes and key not in slot.codes:
                return AhbFinding(
                    code="unknown-use-case",
                    text=f"{key!r} is no Prüfidentifikator of this MIG; that is a syntax error",
                    reference=reference,
                    segment=rff.position,
                    tag="RFF",
                    element=1,
                    component=2,
                    raw=rff.raw,
                    path=rff.path_of(slot) or None,
                    use_case=key,
                    transaction=number_of(node) if node.parent else None,
                    name=rff.layout.name,
                )
    return None


def missing_identifiers(message: Message) -> list[AhbFinding]:
    """Find the missing Prüfidentifikatoren that reading has not reported, for the CONTRL."""
    layout = message.layout()
    groups = transaction_groups(layout) & identifying(layout)
    items = [(group, item) for group in groups for item in members(layout, group, [message])]
    if any(heads_list(group) for group, _ in items) or all(starmap(_has_one, items)):
        return []
    reported = [f.path for f in message.findings if f.severity == "error" and f.path]
    root = tree_with(message, lambda group, item: not _has_one(group, item))
    return [
        finding
        for node in unidentified(root)
        if (finding := missing_identifier(node, message.reference)).path
        if not any(path.startswith(finding.path or "") for path in reported)
    ]


def _has_one(group: Layout, item: object) -> bool:
    if not isinstance(group, GroupLayout):
        return True
    for child in _holders(group):
        for member in members(group, child, [item]):
            if _has_one(child, member):
                return True
    return False


@cache
def _holders(group: GroupLayout) -> list[Layout]:
    return [child for child in group.children if child in identifying(group)]
