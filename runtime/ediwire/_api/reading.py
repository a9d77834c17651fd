"""`read`, `parse` and `iter_messages`, with the overloads that type their results."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Literal, TypeAlias, TypeVar, overload

from ediwire._files.byte_source import Data, File, Text
from ediwire._files.class_for_unh import expected_classes
from ediwire._files.read_as import ReadAs, StandIns
from ediwire._files.reading import collect, stream
from ediwire._files.scan import Scanner
from ediwire.catalog import Catalog
from ediwire.interchange import Interchange, received
from ediwire.limits import DEFAULT_LIMITS, Limits
from ediwire.message import Message
from ediwire.unparsed import Unparsed

if TYPE_CHECKING:
    # To a type checker, `AnyMscons` is a union, which is no `type`. It brings this module itself.
    from typing_extensions import TypeForm

M = TypeVar("M", bound=Message)
N = TypeVar("N", bound=Message)

Expect: TypeAlias = type[M] | tuple[type[M], ...]


class Reading:
    """Turns files into the messages of one catalog."""

    def __init__(self, catalog: Catalog) -> None:
        self.catalog = catalog

    @overload
    def read(
        self,
        file: File,
        *,
        expect: None = None,
        strict: Literal[True] = True,
        limits: Limits = ...,
        read_as: ReadAs | None = ...,
    ) -> Interchange[Message]: ...

    @overload
    def read(
        self,
        file: File,
        *,
        expect: tuple[type[M], type[N]],
        strict: Literal[True] = True,
        limits: Limits = ...,
        read_as: ReadAs | None = ...,
    ) -> Interchange[M | N]: ...

    @overload
    def read(
        self,
        file: File,
        *,
        expect: Expect[M],
        strict: Literal[True] = True,
        limits: Limits = ...,
        read_as: ReadAs | None = ...,
    ) -> Interchange[M]: ...

    @overload
    def read(
        self,
        file: File,
        *,
        expect: "TypeForm[M]",
        strict: Literal[True] = True,
        limits: Limits = ...,
        read_as: ReadAs | None = ...,
    ) -> Interchange[M]: ...

    @overload
    def read(
        self,
        file: File,
        *,
        expect: None = None,
        strict: bool,
        limits: Limits = ...,
        read_as: ReadAs | None = ...,
    ) -> Interchange[Message | Unparsed]: ...

    @overload
    def read(
        self,
        file: File,
        *,
        expect: tuple[type[M], type[N]],
        strict: bool,
        limits: Limits = ...,
        read_as: ReadAs | None = ...,
    ) -> Interchange[M | N | Unparsed]: ...

    @overload
    def read(
        self,
        file: File,
        *,
        expect: Expect[M],
        strict: bool,
        limits: Limits = ...,
        read_as: ReadAs | None = ...,
    ) -> Interchange[M | Unparsed]: ...

    @overload
    def read(
        self,
        file: File,
        *,
        expect: "TypeForm[M]",
        strict: bool,
        limits: Limits = ...,
        read_as: ReadAs | None = ...,
    ) -> Interchange[M | Unparsed]: ...

    def read(
        self,
        file: File,
        *,
        expect: "Expect[Message] | TypeForm[Message] | None" = None,
        strict: bool = True,
        limits: Limits = DEFAULT_LIMITS,
        read_as: ReadAs | None = None,
    ) -> Interchange[Message | Unparsed]:
        """Read the interchange at a path or in a binary file, packed with gzip or not.

        UNH picks each message's module; `expect` narrows that to one class or a tuple of them.
        Faults raise `ParseError` with all findings. With `strict=False` they are only listed in
        `.findings`, and an `Unparsed` stands for each message that cannot be typed.

        `read_as` lets another version's module read a version that has none, with the warning
        `read-as`: "nearest", or a mapping such as `{"MSCONS 2.3c": "2.4a"}`.
        """
        scanner = self._scan(Text.of_file(file, limits), expect, limits, read_as)
        return received(*collect(scanner, strict, limits))

    @overload
    def parse(
        self,
        data: Data | str,
        *,
        expect: None = None,
        strict: Literal[True] = True,
        limits: Limits = ...,
        read_as: ReadAs | None = ...,
    ) -> Interchange[Message]: ...

    @overload
    def parse(
        self,
        data: Data | str,
        *,
        expect: tuple[type[M], type[N]],
        strict: Literal[True] = True,
        limits: Limits = ...,
        read_as: ReadAs | None = ...,
    ) -> Interchange[M | N]: ...

    @overload
    def parse(
        self,
        data: Data | str,
        *,
        expect: Expect[M],
        strict: Literal[True] = True,
        limits: Limits = ...,
        read_as: ReadAs | None = ...,
    ) -> Interchange[M]: ...

    @overload
    def parse(
        self,
        data: Data | str,
        *,
        expect: "TypeForm[M]",
        strict: Literal[True] = True,
        limits: Limits = ...,
        read_as: ReadAs | None = ...,
    ) -> Interchange[M]: ...

    @overload
    def parse(
        self,
        data: Data | str,
        *,
        expect: None = None,
        strict: bool,
        limits: Limits = ...,
        read_as: ReadAs | None = ...,
    ) -> Interchange[Message | Unparsed]: ...

    @overload
    def parse(
        self,
        data: Data | str,
        *,
        expect: tuple[type[M], type[N]],
        strict: bool,
        limits: Limits = ...,
        read_as: ReadAs | None = ...,
    ) -> Interchange[M | N | Unparsed]: ...

    @overload
    def parse(
        self,
        data: Data | str,
        *,
        expect: Expect[M],
        strict: bool,
        limits: Limits = ...,
        read_as: ReadAs | None = ...,
    ) -> Interchange[M | Unparsed]: ...

    @overload
    def parse(
        self,
        data: Data | str,
        *,
        expect: "TypeForm[M]",
        strict: bool,
        limits: Limits = ...,
        read_as: ReadAs | None = ...,
    ) -> Interchange[M | Unparsed]: ...

    def parse(
        self,
        data: Data | str,
        *,
        expect: "Expect[Message] | TypeForm[Message] | None" = None,
        strict: bool = True,
        limits: Limits = DEFAULT_LIMITS,
        read_as: ReadAs | None = None,
    ) -> Interchange[Message | Unparsed]:
        """Read the interchange in bytes or text, as `read` does for a file."""
        scanner = self._scan(Text.of_data(data, limits), expect, limits, read_as)
        return received(*collect(scanner, strict, limits))

    @overload
    def iter_messages(
        self,
        file: File,
        *,
        expect: None = None,
        strict: Literal[True] = True,
        limits: Limits = ...,
        read_as: ReadAs | None = ...,
    ) -> Iterator[Message]: ...

    @overload
    def iter_messages(
        self,
        file: File,
        *,
        expect: tuple[type[M], type[N]],
        strict: Literal[True] = True,
        limits: Limits = ...,
        read_as: ReadAs | None = ...,
    ) -> Iterator[M | N]: ...

    @overload
    def iter_messages(
        self,
        file: File,
        *,
        expect: Expect[M],
        strict: Literal[True] = True,
        limits: Limits = ...,
        read_as: ReadAs | None = ...,
    ) -> Iterator[M]: ...

    @overload
    def iter_messages(
        self,
        file: File,
        *,
        expect: "TypeForm[M]",
        strict: Literal[True] = True,
        limits: Limits = ...,
        read_as: ReadAs | None = ...,
    ) -> Iterator[M]: ...

    @overload
    def iter_messages(
        self,
        file: File,
        *,
        expect: None = None,
        strict: bool,
        limits: Limits = ...,
        read_as: ReadAs | None = ...,
    ) -> Iterator[Message | Unparsed]: ...

    @overload
    def iter_messages(
        self,
        file: File,
        *,
        expect: tuple[type[M], type[N]],
        strict: bool,
        limits: Limits = ...,
        read_as: ReadAs | None = ...,
    ) -> Iterator[M | N | Unparsed]: ...

    @overload
    def iter_messages(
        self,
        file: File,
        *,
        expect: Expect[M],
        strict: bool,
        limits: Limits = ...,
        read_as: ReadAs | None = ...,
    ) -> Iterator[M | Unparsed]: ...

    @overload
    def iter_messages(
        self,
        file: File,
        *,
        expect: "TypeForm[M]",
        strict: bool,
        limits: Limits = ...,
        read_as: ReadAs | None = ...,
    ) -> Iterator[M | Unparsed]: ...

    def iter_messages(
        self,
        file: File,
        *,
        expect: "Expect[Message] | TypeForm[Message] | None" = None,
        strict: bool = True,
        limits: Limits = DEFAULT_LIMITS,
        read_as: ReadAs | None = None,
    ) -> Iterator[Message | Unparsed]:
        """The messages of a file one by one, in bounded memory, from all its interchanges.

        `ParseError` comes when the fault is reached, for UNZ after the last message. With
        `strict=False`, the envelope's findings are added to those of the nearest message, and
        an `Unparsed` stands for whatever is missing from a file that is cut off.
        """
        return stream(
            self._scan(Text.of_file(file, limits), expect, limits, read_as), strict, limits
        )

    def _scan(self, text: Text, expect: object, limits: Limits, read_as: object = None) -> Scanner:
        stand_ins = StandIns(self.catalog, read_as)
        return Scanner(text, self.catalog, expected_classes(expect), limits, stand_ins=stand_ins)
