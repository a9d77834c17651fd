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
    """Holds the functions that turn files into the messages of one generated package."""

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
        """Read a file and return its messages as typed objects, in one `Interchange`.

        The type and version in each message's UNH segment decide which class reads it. Reading
        checks the syntax and the MIG. To check the handbook's conditions too, call
        `Message.check_ahb`.

        Args:
            file: A path or an open binary file. It may be compressed with gzip.
            expect: The message class, or a tuple of classes, that the file may hold. Any other
                message is an error, and type checkers know the type of the result.
            strict: Whether an error in the file raises. If it is false, the errors are listed in
                the result's `findings`, and an `Unparsed` takes the place of each message that is
                too faulty to become an object.
            limits: The bounds on the size of the input. See `Limits`.
            read_as: Lets the module of another version read a version that has no module, with the
                warning `read-as`. It is `"nearest"`, or a mapping such as `{"MSCONS 2.3c":
                "2.4a"}`.

        Raises:
            ParseError: The file has errors and `strict` is true. The exception holds all findings.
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
        """Read an interchange from bytes or text, as `read` does from a file.

        Args:
            data: The content of the file.
            expect: The message class, or a tuple of classes, that the file may hold, as in `read`.
            strict: Whether an error raises, or is only listed in the result's `findings`.
            limits: The bounds on the size of the input. See `Limits`.
            read_as: Lets another module read a version that has none, as in `read`.

        Raises:
            ParseError: The data has errors and `strict` is true.
        """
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
        """Yield the messages of a file one by one, so that a large file needs little memory.

        The file may hold several interchanges, and the messages of all of them are yielded.

        Args:
            file: A path or an open binary file. It may be compressed with gzip.
            expect: The message class, or a tuple of classes, that the file may hold, as in `read`.
            strict: Whether an error raises. If it is false, the findings about the envelope are
                added to those of the nearest message, and an `Unparsed` takes the place of whatever
                is missing from a file that is cut off.
            limits: The bounds on the size of the input. See `Limits`.
            read_as: Lets another module read a version that has none, as in `read`.

        Raises:
            ParseError: Reading has reached an error and `strict` is true. An error in the closing
                UNZ segment is therefore raised after the last message.
        """
        return stream(
            self._scan(Text.of_file(file, limits), expect, limits, read_as), strict, limits
        )

    def _scan(self, text: Text, expect: object, limits: Limits, read_as: object = None) -> Scanner:
        stand_ins = StandIns(self.catalog, read_as)
        return Scanner(text, self.catalog, expected_classes(expect), limits, stand_ins=stand_ins)
