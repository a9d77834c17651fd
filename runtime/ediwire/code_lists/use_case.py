"""The `CODES` of a use case's module."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from importlib import import_module
from typing import TYPE_CHECKING, overload

if TYPE_CHECKING:
    from ediwire.code_lists.members import AnswerCode


class AnswerCodes(Sequence["AnswerCode"]):
    """The answer codes that one use case may carry. Their trees are loaded on first use.

    `in` tells an `AnswerCode` from the same code of another tree. For a plain `str` it says
    whether any of the trees has it.
    """

    def __init__(
        self, module: str = "", package: str | None = None, trees: Mapping[str, str] | None = None
    ) -> None:
        """`module` is the EBD's, relative to `package`. `trees` has codes with spaces between."""
        self._module = module, package
        self._trees = {tree: codes.split() for tree, codes in (trees or {}).items()}

    @cached_property
    def _members(self) -> "tuple[AnswerCode, ...]":
        ebd = import_module(*self._module) if self._trees else None
        trees = self._trees.items()
        return tuple(getattr(ebd, tree)(code) for tree, codes in trees for code in codes)

    @overload
    def __getitem__(self, index: int) -> "AnswerCode": ...

    @overload
    def __getitem__(self, index: slice) -> "Sequence[AnswerCode]": ...

    def __getitem__(self, index: int | slice) -> "AnswerCode | Sequence[AnswerCode]":
        return self._members[index]

    def __len__(self) -> int:
        return sum(map(len, self._trees.values()))

    def __contains__(self, code: object) -> bool:
        trees = [code.tree] if hasattr(code, "tree") else self._trees
        return any(code in self._trees.get(tree, ()) for tree in trees)

    def __repr__(self) -> str:
        return repr(self._members)
