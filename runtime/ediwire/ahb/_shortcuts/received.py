"""Rebuilds transactions from the received text, so that findings quote what really arrived."""

from bisect import bisect
from collections.abc import Collection

from ediwire._codec.dispatch import decode_fast
from ediwire._codec.node import Node
from ediwire._codec.text_to_tree import Explanation
from ediwire.ahb._plain.received import Cited
from ediwire.ahb._shortcuts.skeletons import FilledTransaction
from ediwire.message import Message


def swap_in_received(message: Message, root: Node, cited: Collection[Cited]) -> bool:
    """Rebuild from the received text each transaction under `root` that a finding misquotes.

    `cited` has the position and text of each segment that the findings quote. These can differ from
    the received file, because a sender may put the variants of a segment in any order. Rebuilding
    only the affected transactions saves building the tree of the whole message.

    Returns whether it succeeded. It fails, for example, if one of these transactions was changed
    after it was read.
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
    """Return the indices of the root's children where a quoted segment differs from the file."""
    return sorted(
        {bisect(starts, at) - 1 for at, raw in cited if at and segments[at - 1 : at] != [raw]}
    )


def _shift(node: Node, by: int) -> None:
    node.position += by
    for child in node.children:
        _shift(child, by)
