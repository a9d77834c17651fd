"""The labels that `show` takes from BDEW's decision trees and code lists."""

from itertools import pairwise

from ediwire._codec.generated_class import generated_class
from ediwire._codec.node import Node
from ediwire.code_lists.at_hand import list_at_hand, package_of, tree_at_hand
from ediwire.code_lists.places import CODE_ELEMENTS, LISTS_BY_ELEMENT, STATUS_ELEMENT, TREE_NAME
from ediwire.format_versions import day_of, german_day
from ediwire.message import Message


class ListedLabels:
    """Looks up the codes of one message, in the editions at hand for the day of its date."""

    def __init__(self, message: Message) -> None:
        self._package = package_of((generated_class(type(message)) or type(message)).__module__)
        self._day = day_of(message.created) if message.created else german_day(None, "")
        self.sources: dict[str, None] = {}
        """The editions that have been used, in words."""

    def of(self, segment: Node, element: str, code: str) -> str:
        """Return the code's label, or an empty one if no tree or list is known for this element."""
        if element in CODE_ELEMENTS or (element == STATUS_ELEMENT and _tree_follows(segment, code)):
            return self._answer(segment, code)
        for name in LISTS_BY_ELEMENT.get(element, ()):
            listed = list_at_hand(self._package, name, self._day)
            labels = (row.label for row in listed.rows_of(code) if row.label) if listed else ()
            if listed and (label := next(iter(labels), "")):
                self.sources[listed.source] = None
                return label
        return ""

    def _answer(self, segment: Node, code: str) -> str:
        values = (value for element in segment.elements for value in element)
        name = next(filter(TREE_NAME.fullmatch, values), None)
        tree = tree_at_hand(self._package, name, self._day) if name else None
        if tree is None:
            return ""
        self.sources[tree.source] = None
        if found := tree.get(code):
            return ": ".join(filter(None, (found.cluster, found.label)))
        return f"not in {name}"


def _tree_follows(segment: Node, code: str) -> bool:
    pairs = (pair for element in segment.elements for pair in pairwise(element))
    return any(first == code and TREE_NAME.fullmatch(second) for first, second in pairs)
