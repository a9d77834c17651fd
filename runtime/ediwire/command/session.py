"""What all commands share: their inputs, their output and the exit status."""

import argparse
import os
import sys
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from glob import glob
from itertools import chain
from typing import TYPE_CHECKING

from ediwire._files.byte_source import File, Text
from ediwire._files.read_as import NEAREST, ReadAs, StandIns
from ediwire._files.reading import KeptFindings
from ediwire._files.scan import Scanner
from ediwire.catalog import Catalog
from ediwire.command.streams import print_edifact, standard_input
from ediwire.command.terminal import explain, printable
from ediwire.envelope import Envelope
from ediwire.findings import Finding, SerializeError
from ediwire.interchange import Interchange
from ediwire.limits import Limits
from ediwire.message import Message
from ediwire.syntax import DEFAULT_SYNTAX, Syntax
from ediwire.unparsed import Unparsed

if TYPE_CHECKING:
    from ediwire.ahb.facts import Facts

FINE, FAULTY, WRONG_CALL = 0, 1, 2
UNCHECKED = ("no-ahb", "no-use-case")
"""The findings which say that no AHB check took place."""


class WrongCall(Exception):
    """Raised when the command's arguments are wrong, rather than its input."""


def ahb_findings(
    message: Message,
    facts: "Facts | None",
    use_case: str | None,
    incoming: bool = True,
    on: date | None = None,
) -> Sequence[Finding]:
    try:
        return message.check_ahb(incoming=incoming, facts=facts, use_case=use_case, on=on)
    except ValueError as error:
        if use_case is None and facts is None:
            raise
        raise WrongCall(str(error)) from None


class Input:
    """One file, read leniently. Its findings are complete once it has been iterated."""

    def __init__(self, name: str, catalog: Catalog, limits: Limits, stand_ins: StandIns) -> None:
        self.name = name
        self.kept = KeptFindings(limits)
        self.syntaxes: list[Syntax] = []
        """For each finding kept, the separators in its `raw` text."""
        self._syntax = DEFAULT_SYNTAX
        self._catalog = catalog
        self._limits = limits
        self._stand_ins = stand_ins

    @property
    def file(self) -> File:
        return standard_input() if self.name == "-" else os.path.join(os.curdir, self.name)

    def read_bytes(self) -> bytes:
        if self.name == "-":
            return standard_input().read()
        with open(self.name, "rb") as file:
            return file.read()

    def scan(self, *, bare: bool) -> Scanner:
        text = Text.of_file(self.file, self._limits)
        return Scanner(
            text, self._catalog, None, self._limits, bare=bare, stand_ins=self._stand_ins
        )

    def __iter__(self) -> Iterator[Envelope | Message | Unparsed]:
        for event in self.scan(bare=True):
            if isinstance(event, Finding):
                self.add([event])
            elif isinstance(event, Envelope):
                self._syntax = event.syntax
                yield event
            elif event is not None:
                self.add(event.findings)
                yield event

    def add(self, findings: Iterable[Finding]) -> None:
        self.kept.add(findings)
        self.syntaxes += [self._syntax] * (len(self.kept.findings) - len(self.syntaxes))

    def explained(self, undecided: bool = True) -> Iterator[str]:
        for finding, syntax in zip(self.kept.findings, self.syntaxes, strict=True):
            if undecided or finding.severity != "undecided" or finding.code in UNCHECKED:
                yield explain(self.name, finding, syntax)


class Session:
    """One run of a command: opens its inputs, delivers its output and keeps the exit status."""

    def __init__(self, catalog: Catalog, options: argparse.Namespace, limits: Limits) -> None:
        self.catalog = catalog
        self.options = options
        self.limits = limits
        try:
            self.stand_ins = StandIns(catalog, _read_as(options.read_as), command=True)
        except ValueError as error:
            raise WrongCall(str(error)) from None
        self.status = FINE
        self._written: set[str] = set()

    def names(self) -> list[str]:
        """The files named, and the visible ones in the folders named."""
        names = []
        for name in chain.from_iterable(map(_expanded, self.options.files)):
            if name == "-" or not os.path.isdir(name):
                names.append(name)
                continue
            before = len(names)
            for folder, folders, files in os.walk(name, onerror=self._unreadable_folder):
                folders[:] = sorted(f for f in folders if not f.startswith("."))
                names += (os.path.join(folder, f) for f in sorted(files) if not f.startswith("."))
            if len(names) == before:
                self.say(f"{name}: the folder holds no files")
        return names

    def inputs(self) -> Iterator[Input]:
        """The files that can be opened; the others are reported."""
        for name in self.names():
            try:
                if name == "-":
                    standard_input()
                elif os.path.isfile(name) or not os.path.exists(name):
                    open(name, "rb").close()
            except OSError as error:
                self.unreadable(name, error.strerror)
            else:
                yield Input(name, self.catalog, self.limits, self.stand_ins)

    def messages_in(self, name: str) -> list[Message]:
        """Read the messages of a file that an option names, ignoring faults that leave them
        readable.
        """
        source = Input(name, self.catalog, self.limits, self.stand_ins)
        messages = [item for item in source if isinstance(item, Message)]
        if not messages:
            cause = next((f.text for f in source.kept.findings if f.severity == "error"), "")
            raise WrongCall(f"{name}: {cause or 'the file has no message'}")
        return messages

    def facts(self) -> "Facts | None":
        if self.options.facts is None:
            return None
        import json

        from ediwire.ahb.facts import Facts

        try:
            with open(self.options.facts, "rb") as file:
                return Facts.from_dict(json.load(file))
        except ValueError as error:
            raise WrongCall(f"{self.options.facts}: {error}") from None

    def say(self, text: str) -> None:
        sys.stdout.flush()
        print(printable(text), file=sys.stderr)

    def fail(self, status: int = FAULTY) -> None:
        self.status = max(self.status, status)

    def unreadable(self, name: str, reason: str | None) -> None:
        self.say(f"{name}: cannot be read: {reason}")
        self.fail(WRONG_CALL)

    def report(self, source: Input) -> bool:
        """Print a file's findings as messages. False if there are errors among them."""
        sys.stdout.flush()
        for text in source.explained(undecided=False):
            print(text, file=sys.stderr)
        if source.kept.failed:
            self.fail()
        return not source.kept.failed

    def deliver(self, source: Input, result: Interchange[Message] | bytes) -> bool:
        """Write to `--out` or standard output. A failure becomes a finding of `source`."""
        out, line_breaks = self.options.out, self.options.line_breaks
        try:
            data = result if isinstance(result, bytes) else result.to_bytes(line_breaks=line_breaks)
        except SerializeError as error:
            source.add(error.findings)
            return False
        if out is None:
            print_edifact(data)
            return True
        from pathlib import Path

        from ediwire._files.whole_files import add_files, replacing
        from ediwire._files.writing import gzipped

        target = Path(out)
        if target.is_dir() or out.endswith(("/", os.sep)):
            if isinstance(result, bytes):
                raise WrongCall("a message without envelope has no standard name; name a file")
            target.mkdir(parents=True, exist_ok=True)
            target /= result.file_name
            try:
                add_files([(target, [data])])
            except FileExistsError:
                raise WrongCall(
                    f"a result would replace {target}; each needs its own reference"
                ) from None
        else:
            if str(target) in self._written:
                raise WrongCall(f"a second result would replace {target}; each needs its own name")
            self._written.add(str(target))
            with replacing(target) as file:
                file.writelines(gzipped([data]) if target.suffix.lower() == ".gz" else [data])
        self.say(f"{source.name}: wrote {target}")
        return True

    def _unreadable_folder(self, error: OSError) -> None:
        self.unreadable(error.filename, error.strerror)


def _read_as(given: list[str]) -> ReadAs:
    """Combine all uses of `--read-as` into the library's argument `read_as`."""
    if NEAREST in given:
        if set(given) != {NEAREST}:
            raise WrongCall('--read-as nearest covers all versions; "MSCONS 2.3c=nearest" one')
        return NEAREST
    chosen: dict[str, str] = {}
    for text in given:
        found, equals, wanted = (part.strip() for part in text.partition("="))
        if not equals:
            raise WrongCall(
                f'--read-as: expected nearest or a pair such as "MSCONS 2.3c=2.4a", found {text!r}'
            )
        if chosen.setdefault(found, wanted) != wanted:
            raise WrongCall(f"--read-as: {found} is given as {chosen[found]} and as {wanted}")
    return chosen


def _expanded(name: str) -> list[str]:
    """The files that match a pattern, as the shells of Windows leave that to the program."""
    return [name] if name == "-" or os.path.exists(name) else sorted(glob(name)) or [name]
