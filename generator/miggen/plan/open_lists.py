"""Opens the code lists of a finished plan that the MIG's handbooks have shown to be incomplete."""

from miggen.mig.model import Guide
from miggen.plan.structure import Node


def open_lists(tree: Node, as_bound: Guide) -> None:
    """Lets fields take unlisted codes wherever `as_bound`, a binding's guide, has `open_codes`.

    Names and types were settled from the MIG alone, so adding a handbook changes none of them.
    An opened field keeps its enum and its default, and takes any other code besides.
    """
    segments = {segment.nr: segment for segment in as_bound.segments()}
    for node in tree.walk():
        if node.is_group:
            continue
        positions = segments[node.segment.nr].positions()
        places = {(at, part) for at, part, _, element in positions if element.open_codes}
        for slot in node.slots:
            if slot.enum and slot.place in places:
                slot.codes, slot.enum.is_open = (), True
