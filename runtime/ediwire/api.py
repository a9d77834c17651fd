"""The functions that a generated package offers, bound to its catalog."""

import os
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from datetime import date, datetime
from typing import TYPE_CHECKING, Literal, TypeAlias, TypeVar, Unpack, overload

from ediwire._api.reading import Expect as Expect
from ediwire._api.reading import Reading
from ediwire._files.byte_source import Data, File, Text
from ediwire._files.read_as import ReadAs, StandIns
from ediwire.catalog import SECTORS
from ediwire.envelope import Envelope
from ediwire.findings import Finding
from ediwire.interchange import Interchange
from ediwire.limits import DEFAULT_LIMITS, Limits
from ediwire.message import Message
from ediwire.unparsed import Unparsed

if TYPE_CHECKING:
    from ediwire._amounts.finding import AmountFinding
    from ediwire._answers.respond import Check
    from ediwire._answers.sent_file import Sent
    from ediwire._load_profiles.rows import Rows
    from ediwire._load_profiles.writing import Options
    from ediwire.ahb.facts import Facts
    from ediwire.code_lists.at_hand import CodeList
    from ediwire.code_lists.members import AnswerCode
    from ediwire.format_versions import FormatVersion
    from ediwire.market.feedback import Feedback
    from ediwire.market.meter_table import MeterTable
    from ediwire.market.meter_values import MeterValue
    from ediwire.market.response import Response
    from ediwire.transaction import Transaction

_M = TypeVar("_M", bound=Message)
_Kind = TypeVar("_Kind", bound=Data | str | Message | Unparsed | Interchange[Message | Unparsed])
_Metered: TypeAlias = "File | Data | Message | Interchange[Message]"
Refusal: TypeAlias = Literal["wrong-recipient", "unknown-sender", "test-file", "duplicate-file"]


class FrontDoor(Reading):
    """The functions of a generated package, such as `read`, as methods bound to its catalog."""

    def format_version(self, day: date | None = None) -> "FormatVersion":
        """The format version in force on a day, or at a time with a zone; by default today.

        The switch is at German midnight. Raises `ValueError` before the first that is known.
        """
        from ediwire.format_versions import german_day

        return self.catalog.format_version(german_day(day, "day"))

    def message_class(
        self,
        message_type: str,
        version: str | None = None,
        *,
        on: date | None = None,
        sector: Literal["Strom", "Gas"] | None = None,
    ) -> type[Message]:
        """The class for a type and version, such as `to_dict` states them.

        With `on` or `sector` it is that of the version in force, by default today; UTILMD needs
        the `sector`. With the type alone it is the package's newest that is not ahead of its time.
        Raises `EdifactError` if the package has no such module.
        """
        if version is not None:
            if not isinstance(version, str):
                raise TypeError(f"version: expected a str, or a day as `on`, found {version!r}")
            if on is not None or sector is not None:
                raise ValueError("expected either a version, or `on` and `sector` to choose one")
            return self.catalog.exactly(message_type, version)
        from ediwire.format_versions import german_day

        day = german_day(on, "on")
        if on is None and sector is None:
            return self.catalog.current(message_type, day)
        if sector is not None and sector not in SECTORS:
            raise ValueError(f"sector: expected 'Strom' or 'Gas', found {sector!r}")
        return self.catalog.in_force(message_type, day, sector)

    def answer_code(
        self, tree: str, code: str, *, on: date | None = None, strict: bool = True
    ) -> "AnswerCode":
        """A code of a decision tree or flat list, from the EBD in force `on` a day or today.

        Raises `LookupError` if the tree or the code is unknown. With `strict=False` it then gives
        a code whose `known` is false.
        """
        from ediwire.code_lists.by_name import answer_code
        from ediwire.format_versions import german_day

        return answer_code(self.catalog.package, tree, code, german_day(on, "on"), strict)

    def code_list(self, name: str, *, on: date | None = None) -> "CodeList":
        """One of BDEW's code lists, such as `OBIS`, as it applies `on` a day or today.

        An earlier edition stands in where the package lacks the one in force, and `in_force` is
        then false. Raises `LookupError` if the package has no such list for the day.
        """
        from ediwire.code_lists.by_name import code_list
        from ediwire.format_versions import german_day

        return code_list(self.catalog.package, name, german_day(on, "on"))

    def respond(
        self,
        file: "File | Data",
        *,
        recipients: Collection[str] | None = None,
        facts: "Facts | None" = None,
        check: "Check | None" = None,
        now: datetime | None = None,
        received: datetime | None = None,
        refuse: Callable[[Envelope], Refusal | None] | None = None,
        limits: Limits = DEFAULT_LIMITS,
    ) -> "Response":
        """Judge each transaction of a received file, and make the CONTRL and APERAK that are due.

        The rules are those of the recipient's sector, and the versions those in force, at `now`.
        A file for anyone but `recipients` is rejected, and so is one that `refuse` names a reason
        for, as in `contrl_for`. `facts` is as for `check_ahb`, and gives the sector of a GLN.
        `check(message, transaction)` returns the application's own `AhbFinding`s for a transaction
        that has passed the AHB. Bad input raises nothing; `write` sends.
        The response's `due` counts from `received`, the time of the file's arrival, or from `now`.
        """
        from ediwire._answers.contrl import only_for
        from ediwire._answers.respond import respond

        refusal = only_for(recipients, refuse)
        return respond(self.catalog, file, refusal, facts, check, now, limits, received)

    def contrl_for(
        self,
        file: "File | Data",
        *,
        reference: str | None = None,
        created: datetime | None = None,
        refuse: Callable[[Envelope], Refusal | None] | None = None,
        limits: Limits = DEFAULT_LIMITS,
        read_as: ReadAs | None = None,
        exact: bool = False,
    ) -> Interchange[Message] | None:
        """The CONTRL that acknowledges or rejects a received file; `None` for a CONTRL.

        The answer's `findings` are the reasons for a rejection, and empty for an acknowledgement.
        `reference` and `created` are the answer's own.
        `refuse` sees the received envelope and may name a reason that only the application knows.
        With `read_as`, a version without a module is judged by the guide that stands in for it.
        `exact` also rejects what reading tolerates: UTF-8, UTF-16, a byte order mark, and a decimal
        comma without UNA.
        No CONTRL can answer a file whose UNB lacks the parties or the reference: `ParseError`.
        """
        from ediwire._answers.contrl import SyntaxCheck, contrl_for

        text = Text.of_data(file, limits) if isinstance(file, Data) else Text.of_file(file, limits)
        events = self._scan(text, None, limits, read_as)
        check = SyntaxCheck(limits, refuse, exact)
        return contrl_for(self.catalog, text, check, events, reference, created)

    def aperak_for(
        self,
        message: Message,
        findings: Sequence[Finding],
        *,
        reference: str | None = None,
        created: datetime | None = None,
        version: str | None = None,
    ) -> Interchange[Message] | None:
        """The APERAK that reports the errors of `message.check_ahb()`; `None` if there are none.

        From APERAK 2.1i on it holds one message for each faulty transaction. Without `version` it
        is in the one in force at `created`. `findings` may hold the application's own; an unknown
        code, or one without the details that it needs, raises `SerializeError`.
        """
        from ediwire._answers.aperak import aperak_for

        return aperak_for(
            self.catalog, message, findings, reference=reference, created=created, version=version
        )

    def read_answer(
        self,
        file: "File | Data",
        *,
        sent: "Sent | Sequence[Sent] | None" = None,
        limits: Limits = DEFAULT_LIMITS,
        read_as: ReadAs | None = None,
    ) -> list["Feedback"]:
        """What a received CONTRL or APERAK says: one `Feedback` per acknowledgement or error.

        With `sent`, the file or files that it answers, each also points to the segment there.
        Raises `ParseError` if `file` is no readable answer, and `EdifactError` with the code
        `wrong-file` if it is not about a file in `sent`.
        """
        from ediwire._answers.read_answer import read_answer

        stand_ins = StandIns(self.catalog, read_as)
        return read_answer(self.catalog, file, sent, limits, stand_ins)

    def is_working_day(self, day: date) -> bool:
        """Whether the market works on a day. A holiday of any one German state is none."""
        from ediwire._deadlines.working_days import is_working_day

        return is_working_day(self.catalog.package, _given_day(day, "day"))

    def add_working_days(self, day: date, n: int) -> date:
        """The `n`th working day after a day, or before it if `n` is negative. 0 gives the day."""
        from ediwire._deadlines.working_days import add_working_days

        return add_working_days(self.catalog.package, _given_day(day, "day"), n)

    def answer_due(
        self, message: Message, transaction: "Transaction", *, received: date
    ) -> datetime | None:
        """When the business answer to a request must be out; `None` where no rule is known.

        `received` is the request's time of arrival, with a zone, or its German day. Where the rule
        names a whole day, the result is the midnight that ends it.
        """
        from ediwire._deadlines.due import answer_due, german_time

        day = _given_day(received, "received")
        moment = received if isinstance(received, datetime) else german_time(day, 0)
        return answer_due(self.catalog.package, message, transaction, moment)

    def last_day_to_send(self, use_case: str | int, start: date) -> date | None:
        """The last day on which a request is in time; `None` where no rule is known.

        `start` is the day on which it is to take effect, such as the first day of supply.
        """
        from ediwire._deadlines.due import last_day_to_send

        return last_day_to_send(self.catalog.package, str(use_case), _given_day(start, "start"))

    @staticmethod
    def check_amounts(message: Message) -> list["AmountFinding"]:
        """The amounts of an INVOIC or REMADV that do not add up, each with the expected one.

        One mistake gives one finding. Messages of other types have none.
        """
        from ediwire._amounts.check import check_amounts

        return check_amounts(message)

    def meter_values(
        self, messages: Message | Iterable[Message] | Interchange[Message]
    ) -> Iterator["MeterValue"]:
        """The values of MSCONS messages of any version as flat rows, for pandas or Polars."""
        from ediwire.market.meter_values import meter_values

        return meter_values(messages)

    def meter_table(
        self,
        source: "_Metered | Iterable[_Metered]",
        *,
        limits: Limits = DEFAULT_LIMITS,
        read_as: ReadAs | None = None,
    ) -> "MeterTable":
        """The values of MSCONS messages as columns fit for storing.

        `source` is a file, its bytes, an interchange or a message, or an iterable of any of them.
        `limits` and `read_as` apply to each file, as in `read`.
        """
        from ediwire.market.meter_table import meter_table

        return meter_table(source, lambda f: self.iter_messages(f, limits=limits, read_as=read_as))

    def load_profile(
        self,
        rows: "Rows",
        *,
        use_case: str | int,
        sender: str,
        recipient: str,
        on: date | None = None,
        **options: "Unpack[Options]",
    ) -> list[Message]:
        """MSCONS messages from rows with `location`, `obis`, `start`, `end` and `value`.

        They are in the version in force `on` that day, by default that of their date, and are
        checked as the sender. `SerializeError` names the faulty rows, and `ValueError` a wrong
        argument. `ediwire._load_profiles.writing.Options` explains the other keywords.
        """
        from ediwire._load_profiles.writing import load_profile

        return load_profile(self.catalog, rows, use_case, sender, recipient, on, options)

    @overload
    def anonymise(self, data: "os.PathLike[str]", *, limits: Limits = ...) -> bytes: ...

    @overload
    def anonymise(self, data: _Kind, *, limits: Limits = ...) -> _Kind: ...

    def anonymise(self, data: object, *, limits: Limits = DEFAULT_LIMITS) -> object:
        """A copy of bytes, text, an interchange or a message that is fit for a bug report.

        A `Path` gives the bytes of such a copy, and its file stays as it is.

        Names, addresses, contacts, bank data, free text and the IDs of locations and meters are
        replaced at random, in their form, so that the findings stay. Market partners' IDs, dates,
        amounts, codes and document numbers are left. Raises `ParseError` if it is no EDIFACT.
        """
        from ediwire._anonymise.any_kind import anonymise

        return anonymise(self.catalog, data, limits)

    @overload
    def upgrade(self, message: Message, to: type[_M]) -> _M: ...

    @overload
    def upgrade(self, message: Message, to: str | None = None) -> Message: ...

    def upgrade(self, message: Message, to: type[Message] | str | None = None) -> Message:
        """A copy of the message in a later version, by default the one in force.

        `to` is a version such as `"S2.2"`, or its class. What that guide has removed is left out,
        each with a warning in the copy's `findings`. What it newly needs raises `ParseError`.
        """
        from ediwire._json.upgrade import upgrade

        return upgrade(self.catalog, message, to)

    @staticmethod
    def german_day(moment: date) -> date:
        """The day in Germany on which a time lies: 23:00 UTC on 31 December is 1 January.

        A time without a zone, as older guides have it, is German time. A plain date is that day.
        """
        from ediwire.format_versions import day_of

        return day_of(_day_or_time(moment))

    @staticmethod
    def gas_day(moment: date) -> date:
        """As `german_day`, for the day of the gas market, which starts at 06:00 German time."""
        from ediwire.format_versions import gas_day_of

        return gas_day_of(_day_or_time(moment))

    @staticmethod
    def to_unoc(text: str) -> str:
        """The text in ISO 8859-1, with the usual stand-ins: `Yıldız` is `Yildiz`, `€` is `EUR`.

        Raises `ValueError` for a character that has none, such as a Cyrillic letter.
        """
        from ediwire._codec.unoc import to_unoc

        return to_unoc(text)


def _given_day(moment: date, argument: str) -> date:
    """The German day of an argument that has no default."""
    from ediwire.format_versions import german_day

    if moment is None:
        raise TypeError(f"{argument}: expected a date or datetime, found None")
    return german_day(moment, argument)


def _day_or_time(moment: date) -> date:
    if not isinstance(moment, date):
        raise TypeError(f"expected a date or datetime, found {type(moment).__name__}")
    return moment
