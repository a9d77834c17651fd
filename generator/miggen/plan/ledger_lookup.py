"""Finds each group and segment again in the ledger, by tags and codes and never by Nr."""

from collections import Counter
from collections.abc import Callable, Mapping

from miggen.plan.identifiers import snake
from miggen.plan.ledger import Place
from miggen.plan.structure import Node

_CODES_IN_KEY = 6
# These say how a value is written or who lists it, not what the segment means.
_NOT_MEANING = ("2379", "3055", "6411", "3155")


def assign_keys(siblings: list[Node]) -> None:
    """Gives each node a key such as `DTM+137`.

    Siblings with the same key add the key of their second segment and, if that is not enough, their
    name, counter and Nr.
    """
    for node in siblings:
        node.key = _own_key(node)
    longer: tuple[Callable[[Node], str], ...] = (
        lambda node: "".join(f" {_own_key(child)}" for child in node.children[1:2]),
        lambda node: f" {snake(node.source.name)}",
        lambda node: f" {node.source.counter}",
        lambda node: f" Nr {node.segment.nr}",
    )
    for more in longer:
        counts = Counter(node.key for node in siblings)
        for node in siblings:
            if counts[node.key] > 1:
                node.key += more(node)


def _own_key(node: Node) -> str:
    tag = node.segment.tag
    if tag.startswith("UN") or tag == "BGM":
        return tag
    coded = [
        ",".join(sorted(slot.values)[:_CODES_IN_KEY])
        for slot in node.opening.slots
        if slot.codes and slot.need == "always" and slot.source.id not in _NOT_MEANING
    ]
    return "+".join([tag, *coded[:2]])


def recall(siblings: list[Node], remembered: Mapping[str, Place]) -> None:
    """Gives each node the ledger's place that has its key, or else the most similar one left."""
    left = dict(remembered)
    for node in siblings:
        node.memory = left.pop(node.key, None)
    lost = [node for node in siblings if node.memory is None]
    pairs = [
        (likeness, node, key)
        for node in lost
        for key, place in left.items()
        if (likeness := _likeness(node, key, place)) is not None
    ]
    for _, node, key in sorted(pairs, key=lambda pair: pair[0], reverse=True):
        if node.memory is None and key in left:
            node.memory = left.pop(key)


def _likeness(node: Node, key: str, place: Place) -> tuple[bool, float] | None:
    """Rates how well a place of the ledger fits the node.

    It returns `None` unless they have the same tag, and also the same title or a common code in
    each coded element.
    """
    tag, *codes = key.split(" ")[0].split("+")
    own_tag, *own_codes = node.key.split(" ")[0].split("+")
    if tag != own_tag:
        return None
    same_title = snake(place.title) == snake(node.source.name)
    shared = [set(a.split(",")) & set(b.split(",")) for a, b in zip(codes, own_codes, strict=False)]
    related = all(shared) and bool(codes) == bool(own_codes)
    # A lone qualifier that changes makes another segment, even under the old title.
    replaced = bool(shared) and not shared[0] and "," not in codes[0] + own_codes[0]
    if not (related or (same_title and not replaced)):
        return None
    words, own_words = _words(key), _words(node.key)
    return same_title, len(words & own_words) / len(words | own_words)


def _words(key: str) -> set[str]:
    return set(key.replace("+", " ").replace(",", " ").split())
