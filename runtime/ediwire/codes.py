"""The base of every generated code list."""

from enum import StrEnum
from typing import Self, SupportsIndex, TypeVar


class Code(StrEnum):
    """A code of a guide. It equals its wire text: `Waehrung.EUR == "EUR"`."""

    _label: str
    _known: bool

    def __new__(cls, value: str, label: str = "") -> Self:
        member = str.__new__(cls, value)
        member._value_ = value
        member._label = label
        member._known = True
        return member

    @property
    def label(self) -> str:
        """The guide's words for the code; empty for an unknown one."""
        return self._label

    @property
    def known(self) -> bool:
        """False for a code outside the guide's list, kept by reading with `strict=False`."""
        return self._known

    def __reduce_ex__(self, protocol: SupportsIndex | object) -> tuple[object, ...]:
        return lenient_code, (type(self), self.value)


C = TypeVar("C", bound=Code)


def lenient_code(codes: type[C], value: str) -> C:
    """The member for `value`, or a stand-in whose `known` is false. The list stays as it is."""
    try:
        return codes(value)
    except ValueError:
        member = str.__new__(codes, value)
        member._name_ = "UNKNOWN"
        member._value_ = value
        member._label = ""
        member._known = False
        return member
