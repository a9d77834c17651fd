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
    from ediwire._answers.respond import Check
    from ediwire._answers.sent_file import Sent
    from ediwire._load_profiles.rows import Rows
    from ediwire._load_profiles.writing import Options
    from ediwire.ahb.facts import Facts
    from ediwire.code_lists.at_hand import CodeList
    from ediwire.code_lists.members import AnswerCode
    from ediwire.findings import AmountFinding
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
    """Holds the functions of a generated package, such as `read`, as methods.

    The package makes one instance with its catalog, and exports each method as a function.
    """

    def format_version(self, day: date | None = None) -> "FormatVersion":
        """Return the format version, which is the set of guides that is in force on a day.

        The market switches from one format version to the next at midnight, German time.

        Args:
            day: A date, or a datetime with a time zone. The default is today.

        Raises:
            ValueError: The day lies before the first format version that the package knows.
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
        """Return the class for a message type, either by its version or by the day.

        Given only the type, it returns the package's newest version, leaving out those that are not
        in force yet.

        Args:
            message_type: The type, such as `"MSCONS"`.
            version: The version of the MIG, such as `"2.4c"`, as `to_dict` states it. It cannot be
                combined with `on` or `sector`.
            on: Asks for the version that is in force on this day.
            sector: Asks for the version that is in force in this sector, today unless `on` is
                given. UTILMD needs it, because electricity and gas have separate guides.

        Raises:
            EdifactError: The package has no module for that type and version.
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
        """Look up an answer code in BDEW's decision trees (Entscheidungsbaum-Diagramme, EBD).

        Args:
            tree: The name of a decision tree or of a flat list of codes, such as `"E_0624"`.
            code: The code, such as `"A35"`.
            on: The day whose edition of the EBD is used. The default is today.
            strict: Whether an unknown tree or code raises. If it is false, the result is a code
                whose `known` is false.

        Raises:
            LookupError: The tree or the code is unknown, and `strict` is true.
        """
        from ediwire.code_lists.by_name import answer_code
        from ediwire.format_versions import german_day

        return answer_code(self.catalog.package, tree, code, german_day(on, "on"), strict)

    def code_list(self, name: str, *, on: date | None = None) -> "CodeList":
        """Return one of BDEW's code lists in the edition that applies on a day.

        If the package lacks the edition that is in force, it returns an earlier one, whose
        `in_force` is false.

        Args:
            name: The name of the list in any letter case, such as `"OBIS"`.
            on: The day whose edition is wanted. The default is today.

        Raises:
            LookupError: The package has no such list for that day.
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
        """Check each transaction of a received file, and make the CONTRL and APERAK that are due.

        It follows the rules of the recipient's sector. A faulty file raises no exception, because
        its faults are part of the result. Nothing is written until you call `Response.write`.

        Args:
            file: The received file, as a path, an open binary file or its bytes.
            recipients: Your own market partner IDs (MP-IDs). If they are given, a file for anyone
                else is rejected.
            facts: What you know and the messages do not say, as for `Message.check_ahb`. It also
                tells the sector of a recipient whose MP-ID is a GLN.
            check: Your own check, called as `check(message, transaction)` for each transaction that
                has passed the handbook. It returns your objections as `AhbFinding` objects.
            now: The time of the answer, with a time zone. It decides which versions are in force.
                The default is the present time.
            received: The time at which the file arrived. The deadline in `Response.due` counts from
                it. The default is `now`.
            refuse: A function that may give a reason to reject the whole file, as in `contrl_for`.
            limits: The bounds on the size of the input. See `Limits`.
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
        """Make the CONTRL message that acknowledges a received file or rejects its syntax.

        Args:
            file: The received file, as a path, an open binary file or its bytes.
            reference: The reference in the answer's own envelope. The default is a new one.
            created: The time at which the answer is made. The default is the present time.
            refuse: A function that gets the received `Envelope`. It returns `None`, or a reason for
                rejection that only your application can know: `"wrong-recipient"`,
                `"unknown-sender"`, `"test-file"` or `"duplicate-file"`.
            limits: The bounds on the size of the input. See `Limits`.
            read_as: Lets another module read a version that has none, as in `read`.
            exact: Whether to reject what reading tolerates, too: UTF-8, UTF-16, a byte order mark,
                and a decimal comma that no UNA segment declares.

        Returns:
            The answer, whose `findings` are the reasons for a rejection and are empty for an
                acknowledgement. It is `None` if the file is itself a CONTRL, which is never
                answered.

        Raises:
            ParseError: The file's UNB segment lacks the parties or the reference, so no CONTRL can
                answer it.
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
        """Make the APERAK that tells a sender which errors were found in a message.

        Args:
            message: The received message.
            findings: The result of `message.check_ahb()`. You may add `AhbFinding` objects of your
                own.
            reference: The reference in the answer's own envelope. The default is a new one.
            created: The time at which the answer is made. The default is the present time.
            version: The version of APERAK to write. The default is the one in force at `created`.

        Returns:
            The answer, or `None` if the findings hold no error. From APERAK 2.1i on, the answer has
                one message for each faulty transaction.

        Raises:
            SerializeError: A finding has an unknown code, or lacks the details that its code needs.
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
        """Read a partner's CONTRL or APERAK, and return a `Feedback` per acknowledgement or error.

        Args:
            file: The received file, as a path, an open binary file or its bytes.
            sent: The file that you sent, or several files among which it is. Each `Feedback` then
                also points to the segment in that file which the partner means.
            limits: The bounds on the size of the input. See `Limits`.
            read_as: Lets another module read a version that has none, as in `read`.

        Raises:
            ParseError: `file` is not a readable CONTRL or APERAK.
            EdifactError: The answer is about none of the files in `sent`. The code is `wrong-file`.
        """
        from ediwire._answers.read_answer import read_answer

        stand_ins = StandIns(self.catalog, read_as)
        return read_answer(self.catalog, file, sent, limits, stand_ins)

    def is_working_day(self, day: date) -> bool:
        """Tell whether a day is a working day of the energy market.

        A public holiday in any one German state counts as a holiday for the whole market.

        Args:
            day: A date, or a datetime with a time zone, which stands for its day in Germany.
        """
        from ediwire._deadlines.working_days import is_working_day

        return is_working_day(self.catalog.package, _given_day(day, "day"))

    def add_working_days(self, day: date, n: int) -> date:
        """Return the day that lies a number of the market's working days after another.

        Args:
            day: The day to count from. It is not counted itself.
            n: The number of working days. A negative number counts backwards, and 0 returns `day`.
        """
        from ediwire._deadlines.working_days import add_working_days

        return add_working_days(self.catalog.package, _given_day(day, "day"), n)

    def answer_due(
        self, message: Message, transaction: "Transaction", *, received: date
    ) -> datetime | None:
        """Return the time by which the business answer to a request must be sent.

        Args:
            message: The message that holds the request.
            transaction: The request, which is one of `message.transactions`.
            received: When the request arrived, as a datetime with a time zone or as a day in
                Germany.

        Returns:
            The deadline, or `None` if the package knows no rule for this use case. If the rule
                names a whole day, the deadline is the midnight at the end of that day.
        """
        from ediwire._deadlines.due import answer_due, german_time

        day = _given_day(received, "received")
        moment = received if isinstance(received, datetime) else german_time(day, 0)
        return answer_due(self.catalog.package, message, transaction, moment)

    def last_day_to_send(self, use_case: str | int, start: date) -> date | None:
        """Return the last day on which a request can be sent in time.

        Args:
            use_case: The request's Prüfidentifikator, such as `55001`.
            start: The day on which the request is to take effect, such as the first day of supply.

        Returns:
            The day, or `None` if the package knows no rule for this use case.
        """
        from ediwire._deadlines.due import last_day_to_send

        return last_day_to_send(self.catalog.package, str(use_case), _given_day(start, "start"))

    @staticmethod
    def check_amounts(message: Message) -> list["AmountFinding"]:
        """Check that the amounts of an invoice (INVOIC) or a payment advice (REMADV) add up.

        Args:
            message: The message to check. A message of any other type gives no findings.

        Returns:
            One finding for each mistake. Its attribute `expected` holds the right amount.
        """
        from ediwire._amounts.check import check_amounts

        return check_amounts(message)

    def meter_values(
        self, messages: Message | Iterable[Message] | Interchange[Message]
    ) -> Iterator["MeterValue"]:
        """Yield the values of MSCONS messages as flat rows, which pandas and Polars accept.

        Args:
            messages: One message, several, or an interchange. They may be of any version of MSCONS.
        """
        from ediwire.market.meter_values import meter_values

        return meter_values(messages)

    def meter_table(
        self,
        source: "_Metered | Iterable[_Metered]",
        *,
        limits: Limits = DEFAULT_LIMITS,
        read_as: ReadAs | None = None,
    ) -> "MeterTable":
        """Collect the values of MSCONS messages in a table that is ready to be stored.

        Unlike `meter_values`, it also tells where each value comes from and which are cancelled.

        Args:
            source: A file, its bytes, an interchange or a message, or an iterable of any of these.
            limits: The bounds on the size of each file. See `Limits`.
            read_as: Lets another module read a version that has none, as in `read`.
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
        """Make MSCONS messages from the rows of a load profile, and check them as their sender.

        Args:
            rows: The rows, or a data frame, with the columns `location`, `obis`, `start`, `end` and
                `value`. They may also have `unit`, `quality` and `statuses`.
            use_case: The Prüfidentifikator, such as `13025`.
            sender: The sender's market partner ID (MP-ID).
            recipient: The recipient's MP-ID.
            on: The day whose version of MSCONS is written. The default is the day of `created`.
            **options: The keywords below. Most calls need none of them.

        Keyword Args:
            columns (Mapping[str, str]): The names that the columns have in your rows, as in
                `{"value": "Bezug (kW)"}`.
            location (str): The location's ID, for rows that have none.
            obis (str): The OBIS code, for rows that have none.
            interval (int | timedelta): The minutes that each value covers. With it, a row needs
                only one of `start` and `end`.
            unit (str): The unit of your values, such as `kW`. They are converted to the unit that
                is sent.
            round (int): The number of decimals to which the converted values are rounded, half up.
                Only with it may the values be floats.
            substitute_reason (str | Sequence[str]): The `statuses` for each substitute value that
                has none, such as `Z32:Z92 Z40:Z74`.
            created (datetime): The messages' date, cut to the minute. The default is the present
                time.
            document_number (str): The number in BGM. If there are several messages, `-1`, `-2` and
                so on are appended to it. The default is a new number.
            document_type (str): The code in BGM, if the use case allows several.
            order (str): The document number of the ORDERS message that asked for the values.
            series_version (datetime): The Versionsangabe, cut to the second. The default is the
                messages' date.
            series_type (str): The Zeitreihentyp of an EEG-Überführungszeitreihe.
            balancing_groups (Sequence[str]): The two Bilanzkreise of such a series: first the one
                that it goes to, then the one that it comes from.
            facts (Facts): What the check cannot tell from the message, as for `Message.check_ahb`.

        Raises:
            SerializeError: Some rows are faulty. The findings name them.
            ValueError: Another argument is wrong.
        """
        from ediwire._load_profiles.writing import load_profile

        return load_profile(self.catalog, rows, use_case, sender, recipient, on, options)

    @overload
    def anonymise(self, data: "os.PathLike[str]", *, limits: Limits = ...) -> bytes: ...

    @overload
    def anonymise(self, data: _Kind, *, limits: Limits = ...) -> _Kind: ...

    def anonymise(self, data: object, *, limits: Limits = DEFAULT_LIMITS) -> object:
        """Return a copy without personal data, which you can attach to a bug report.

        Names, addresses, contacts, bank data, free text and the IDs of locations and meters are
        replaced by random values of the same pattern, so the copy gives the same findings. Market
        partners' IDs, dates, amounts, codes and document numbers are kept.

        Args:
            data: Bytes, text, an interchange or a message; the copy is of the same kind. For a
                `Path` the copy is bytes, and the file is not changed.
            limits: The bounds on the size of the input. See `Limits`.

        Raises:
            ParseError: The data is not EDIFACT.
        """
        from ediwire._anonymise.any_kind import anonymise

        return anonymise(self.catalog, data, limits)

    @overload
    def upgrade(self, message: Message, to: type[_M]) -> _M: ...

    @overload
    def upgrade(self, message: Message, to: str | None = None) -> Message: ...

    def upgrade(self, message: Message, to: type[Message] | str | None = None) -> Message:
        """Return a copy of a message in a later version of its guide.

        Values for which the later guide has no place are left out, and each of them gives a warning
        in the copy's `findings`.

        Args:
            message: The message to convert. It is not changed.
            to: A version such as `"S2.2"`, or its class. The default is the version in force today.

        Raises:
            ParseError: The later guide requires something that the message lacks.
        """
        from ediwire._json.upgrade import upgrade

        return upgrade(self.catalog, message, to)

    @staticmethod
    def german_day(moment: date) -> date:
        """Return the day in Germany on which a time lies.

        For example, 23:00 UTC on 31 December lies on 1 January.

        Args:
            moment: The time. One without a zone, as older guides have it, counts as German time. A
                plain date is returned as it is.
        """
        from ediwire.format_versions import day_of

        return day_of(_day_or_time(moment))

    @staticmethod
    def gas_day(moment: date) -> date:
        """Return the day of the gas market on which a time lies. It starts at 06:00 German time.

        Args:
            moment: The time. One without a zone counts as German time. A plain date is returned as
                it is.
        """
        from ediwire.format_versions import gas_day_of

        return gas_day_of(_day_or_time(moment))

    @staticmethod
    def to_unoc(text: str) -> str:
        """Replace the characters that a message cannot hold by their usual substitutes.

        Messages use the character set UNOC, which is ISO 8859-1. So `Yıldız` becomes `Yildiz`, and
        `€` becomes `EUR`.

        Args:
            text: The text to convert.

        Raises:
            ValueError: A character has no substitute, as is the case for Cyrillic letters.
        """
        from ediwire._codec.unoc import to_unoc

        return to_unoc(text)


def _given_day(moment: date, argument: str) -> date:
    """Return the day in Germany for an argument that must not be `None`."""
    from ediwire.format_versions import german_day

    if moment is None:
        raise TypeError(f"{argument}: expected a date or datetime, found None")
    return german_day(moment, argument)


def _day_or_time(moment: date) -> date:
    if not isinstance(moment, date):
        raise TypeError(f"expected a date or datetime, found {type(moment).__name__}")
    return moment
