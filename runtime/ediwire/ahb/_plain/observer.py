"""Lets others learn what the plain check relies on. An observer changes no finding."""

from typing import TYPE_CHECKING

from ediwire._codec.node import Node
from ediwire.ahb.logic import Truth
from ediwire.ahb.predicates import Predicate, Repeat
from ediwire.layout import Layout

if TYPE_CHECKING:
    from ediwire.ahb._plain.condition_truth import Place


class Observer:
    """Is told how the check comes to its findings. It may end the check by raising an exception.

    A new rule that reads the tree in any other way than through a condition must say so here.
    """

    def evaluated(self, place: "Place", rule: Predicate, truth: Truth) -> None:
        """A predicate was evaluated on the message."""

    def counted(self, rule: Repeat, member: Layout, scope: Node | None) -> None:
        """The repetitions of a group or segment were counted in `scope`."""

    def judged(self, place: "Place", atom: int | str, truth: Truth, from_message: bool) -> None:
        """A condition got its truth, from the message or else from the caller."""

    def relies_on(self, node: Node, most: int | None = None) -> None:
        """The result is this node's own, as an error or a question to the caller is.

        With `most`, the check stops after so many such results.
        """

    def relies_on_all(self, layout: Layout) -> None:
        """The result depends on every repetition of this group or segment."""
