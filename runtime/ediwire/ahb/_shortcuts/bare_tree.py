"""The tree of an object as it would be written, without the search for what its MIG forbids."""

from ediwire._codec.check_elements import Fault
from ediwire._codec.node import Node
from ediwire._codec.object_to_tree import Composition
from ediwire.layout import GroupLayout, SegmentLayout


class BareTree(Composition):
    """The same nodes as `Composition` gives. Its `findings` are not complete."""

    def _fill(self, node: Node, value: object) -> None:
        layout = node.layout
        if not (isinstance(layout, GroupLayout) and layout.cls and isinstance(value, layout.cls)):
            return super()._fill(node, value)
        node.position = self._count + 1
        for entry in layout.children:
            if entry.attribute is not None and not entry.may_be_empty:
                held = getattr(value, entry.attribute, None)
                if held is None or (entry.listed and type(held) is list and not held):
                    continue
            self._entry(node, entry, value)

    def _finish(self, node: Node, layout: SegmentLayout, faults: list[tuple[Fault, str]]) -> None:
        node.raw = self._syntax.join(node.elements)


class TextlessTree(BareTree):
    """Its segments have their elements, and no `raw`."""

    def _finish(self, node: Node, layout: SegmentLayout, faults: list[tuple[Fault, str]]) -> None:
        pass
