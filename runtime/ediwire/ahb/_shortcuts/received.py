"""Puts transactions into a sample as they were received, where a finding has to cite them so."""

from bisect import bisect
from collections.abc import Collection

from ediwire._codec.dispatch import decode_fast
from ediwire._codec.node import Node
from ediwire._codec.text_to_tree import Explanation
from ediwire.ahb._plain.received import Cited
from ediwire.ahb._shortcuts.skeletons import FilledTransaction
from ediwire.message import Message


def swap_in_received(message: Message, root: Node, cited: Collection[Cited]) -> bool:
    """Replaces the transactions that arrived otherwise than cited by their received trees.

    A sender may order variants freely, and that should not cost the tree of the whole message.
    Returns whether it could be done, which takes transactions that are unchanged since reading.
    """
    assert message._received is not None
    text, syntax = message._received
    segments, tops = syntax.segments(text), root.children
    starts = [node.position for node in tops]
    ranks = _differing(cited, segments, starts)
    old = [node for rank in ranks if isinstance(node := tops[rank], FilledTransaction)]
    if len(old) < len(ranks) or len(segments) != starts[-1]:
        return False
    layout = old[0].layout
    part = segments[: next(node.position for node in tops if node.layout is layout) - 1]
    for node in old:
        part += segments[node.position - 1 : node.position - 1 + node.skeleton.size]
    part.append(syntax.join([["UNT"], [str(len(part) + 1)], [str(message.reference)]]))
    text = syntax.terminator.join([*part, ""])
    read, name = decode_fast(type(message), text, syntax), layout.attribute or ""
    if any(node.layout is not layout for node in old) or getattr(read, name, None) != [
        getattr(message, name)[node.index] for node in old
    ]:
        return False
    tree = Explanation(message.layout(), text, syntax, len(part)).root
    new = [node for node in tree.children if node.layout is layout]
    for rank, written, node in zip(ranks, old, new, strict=True):
        node.parent, node.index, tops[rank] = root, written.index, node
        _shift(node, written.position - node.position)
    return True


def _differing(cited: Collection[Cited], segments: list[str], starts: list[int]) -> list[int]:
    """Return the indices of the root's children in which a cited segment arrived otherwise."""
    return sorted(
        {bisect(starts, at) - 1 for at, raw in cited if at and segments[at - 1 : at] != [raw]}
    )


def _shift(node: Node, by: int) -> None:
    node.position += by
    for child in node.children:
        _shift(child, by)
