"""Single mistakes put into valid messages, each with the segments at which it may be reported."""

from decimal import Decimal
from typing import NamedTuple

from ediwire._codec.tree_of import tree_of

KINDS = ("delete", "repeat", "swap", "cut", "code", "number", "date", "length")
SPOILING = KINDS[4:]


class Mutation(NamedTuple):
    kind: str
    text: str
    places: set[int]
    what: str


def mutate(message, kind, chance):
    """One mutation of a message that was read, or None if it has no place for that kind.

    UNT's count is kept right, since a wrong one would give every deletion away.
    """
    syntax = message._received[1]
    nodes = list(tree_of(message).segments())
    segments = [node.raw for node in nodes]
    index = chance.randrange(1, len(nodes) - 1)
    number = index + 1
    if kind == "delete":
        # A missing segment is reported at its predecessor: variants come in any order, so at
        # the last segment before their run ends.
        places = {number - 1, _end_of_run(nodes[index]) - 1}
        del segments[index]
    elif kind == "repeat":
        # Where repeats are allowed, the one too many is the last of its run.
        places = {number, number + 1, _end_of_run(nodes[index]) + 1}
        segments.insert(index, segments[index])
    elif kind == "swap":
        if number == len(nodes) - 1:
            return None
        places = {number, number + 1}
        segments[index : index + 2] = segments[index + 1], segments[index]
    elif kind == "cut":
        places = {number}
        kept = segments[index][: chance.randrange(1, len(segments[index]))]
        segments[index] = kept.rstrip(syntax.release)
    else:
        found = [(n, s) for n in nodes[1:-1] for s in n.layout.slots if _suits(kind, n, s)]
        if not found:
            return None
        node, slot = chance.choice(found)
        index, places = node.position - 1, {node.position}
        elements = [list(element) for element in node.elements]
        elements[slot.element][(slot.component or 1) - 1] = _spoiled(kind, node, slot, chance)
        segments[index] = syntax.join(elements)
    segments[-1] = syntax.join([["UNT"], [str(len(segments))], [message.reference]])
    text = "".join(segment + syntax.terminator for segment in segments)
    return Mutation(kind, text, places, f"{kind} at {index + 1}: {nodes[index].raw}")


def _end_of_run(node):
    entry = node.parent if node.layout.inline and node.parent.parent else node
    run = [n for n in entry.parent.children if n.layout.counter == entry.layout.counter]
    return list(run[-1].segments())[-1].position


def _suits(kind, node, slot):
    if not node.value(slot.element, slot.component):
        return False
    is_date = slot in node.layout.moments
    return {
        "code": bool(slot.codes),
        "number": slot.type in (Decimal, int),
        "date": is_date,
        "length": not slot.codes and not is_date,
    }[kind]


def _spoiled(kind, node, slot, chance):
    value = node.value(slot.element, slot.component)
    if kind == "code":
        return chance.choice(["QQQ", value + "Q", "q"])
    if kind == "number":
        return chance.choice(["1e3", "NaN", "1_000", "+5", "1.000,5", ".5", "5.", "1 ", "--1", "²"])
    if kind == "date":
        month_13 = [value[:4] + "13" + value[6:]] if len(value) >= 12 else []
        return chance.choice([value + "x", "x" + value[1:], *month_13, *month_13])
    return "1" * (slot.longest + 1)
