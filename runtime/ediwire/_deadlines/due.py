"""Picks the deadline that applies, and counts to its end in German time."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import UTC, date, datetime, time, timedelta, timezone
from itertools import product

from ediwire._codec.tree_of import tree_of
from ediwire._deadlines.rules import Deadline, rules_of
from ediwire._deadlines.working_days import add_working_days
from ediwire._german_time import DAY_STARTS, german_offset, moment_of
from ediwire.envelope import issuing_sector
from ediwire.format_versions import day_of
from ediwire.message import Message
from ediwire.transaction import Transaction


def answer_due(
    package: str, message: Message, transaction: Transaction, received: datetime
) -> datetime | None:
    """See `FrontDoor.answer_due`."""
    if not isinstance(message, Message) or not isinstance(transaction, Transaction):
        found = f"{type(message).__name__} and {type(transaction).__name__}"
        raise TypeError(f"expected a Message and one of its transactions, found {found}")
    today = day_of(received)
    sector = issuing_sector(message.recipient_id or "") or issuing_sector(message.sender_id or "")
    case = message.message_type, transaction.use_case, sector
    for rule in _applying(package, "answer", today, *case):
        stated = rule.if_ahead or rule.counted_from
        days = _stated_days(message, transaction) if stated else {}
        if not {rule.if_ahead, rule.counted_from} <= {None, *days}:
            return None
        if rule.if_ahead is None or days[rule.if_ahead] > today:
            try:
                return _end(package, rule, received, days.get(rule.counted_from or "", today))
            except OverflowError:
                return None  # The request states a day at the very end of the calendar.
    return None


def acknowledgement_due(
    package: str,
    kind: str,
    received: datetime,
    message_types: Iterable[str | None],
    use_cases: Iterable[str | None],
    sector: str | None,
) -> datetime | None:
    """When a CONTRL or APERAK about all of these must be out, in any sector if that is unknown."""
    today = day_of(received)
    cases = product(message_types, use_cases, [sector] if sector else DAY_STARTS)
    rules = {next(_applying(package, kind, today, *case), None) for case in cases}
    return min((_end(package, rule, received, today) for rule in rules if rule), default=None)


def last_day_to_send(package: str, use_case: str, start: date) -> date | None:
    """See `FrontDoor.last_day_to_send`."""
    for rule in _applying(package, "sending", start, None, use_case, None):
        if (day := _count(package, rule, start)) >= rule.first_day:
            return day
    return None


def german_time(day: date, hour: int) -> datetime:
    """The time at which a clock in Germany shows this hour. 24 is the end of the day."""
    clock = datetime.combine(day, time(), UTC) + timedelta(hours=hour)
    return _as_german(clock - timedelta(hours=german_offset(clock - timedelta(hours=2))))


def _applying(
    package: str,
    kind: str,
    day: date,
    message_type: str | None,
    use_case: str | None,
    sector: str | None,
) -> Iterator[Deadline]:
    """Yield the deadlines that apply, beginning with the one that takes precedence."""
    for rule in reversed(rules_of(package).deadlines):
        if (
            rule.of == kind
            and rule.first_day <= day <= rule.last_day
            and (not rule.use_cases or use_case in rule.use_cases)
            and (not rule.message_types or message_type in rule.message_types)
            and rule.sector in (None, sector)
            and rule.weekday in (None, day.isoweekday())
        ):
            yield rule


def _end(package: str, rule: Deadline, received: datetime, start: date) -> datetime:
    if rule.minutes is not None:
        # In a zone with summer time, Python would add to the clock and not to the time.
        return _as_german(received.astimezone(UTC) + timedelta(minutes=rule.minutes))
    return german_time(_count(package, rule, start), rule.hour)


def _count(package: str, rule: Deadline, start: date) -> date:
    return add_working_days(package, start, rule.working_days) + timedelta(days=rule.days)


def _as_german(instant: datetime) -> datetime:
    return instant.astimezone(timezone(timedelta(hours=german_offset(instant))))


def _stated_days(message: Message, transaction: Transaction) -> dict[str, date]:
    """The German day of the first DTM with each qualifier, in the header and the transaction."""
    attribute, listed, _ = transaction.path.partition("[")
    if listed:
        message = replace(message, **{attribute: [transaction.data]})  # type: ignore[arg-type]
    days: dict[str, date] = {}
    for segment in tree_of(message, as_received=False).segments():
        if segment.layout.tag == "DTM" and (moment := moment_of(segment.value(1, 2))):
            days.setdefault(segment.value(1), day_of(moment))
    return days
