"""The base of every generated code list."""

from collections.abc import Mapping
from enum import StrEnum
from typing import ClassVar, Self, SupportsIndex, TypeVar


class Code(StrEnum):
    """The base of the enums that hold a guide's codes.

    A member is a `str` and equals the text that is sent, so `Waehrung.EUR == "EUR"`.

    A member is declared as its text alone, because only then does pyright know that it equals that
    text. The labels stand in `__labels__`. Packages of runtime formats 1 and 2 declare pairs of
    text and label.
    """

    __labels__: ClassVar[Mapping[str, str]] = {}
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
        """What the code means, in the guide's words. It is empty for an unknown code."""
        return self._label or self.__labels__.get(self, "")

    @property
    def known(self) -> bool:
        """Whether the guide lists the code.

        An unlisted code comes from reading with `strict=False`, or from a list that the guide
        prints only in part.
        """
        return self._known

    def __reduce_ex__(self, protocol: SupportsIndex | object) -> tuple[object, ...]:
        return lenient_code, (type(self), self.value)


class OpenCode(Code):
    """A code of a list that the guide prints only in part, such as that of a decision tree.

    Calling the class with any other code gives a member whose `known` is false. Such a member is
    read and written like the others.
    """

    @classmethod
    def _missing_(cls, value: object) -> Self | None:
        return _unlisted(cls, str.__str__(value)) if isinstance(value, str) else None


C = TypeVar("C", bound=Code)


def lenient_code(codes: type[C], value: str) -> C:
    """Return the member for `value`, or a new one whose `known` is false and that no list holds."""
    try:
        return codes(value)
    except ValueError:
        return _unlisted(codes, value)


def is_allowed(code: Code) -> bool:
    """Tell whether the code is in its list, or that list accepts any code."""
    return code.known or isinstance(code, OpenCode)


def _unlisted(codes: type[C], value: str) -> C:
    member = str.__new__(codes, value)
    member._name_ = "UNKNOWN"
    member._value_ = value
    member._label = ""
    member._known = False
    return member
