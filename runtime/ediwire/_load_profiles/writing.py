"""MSCONS messages from the rows of a load profile.

As with an answer, a message is put together as text and read with the module in force, so it
depends on no attribute name. The use case's column in the AHB says which segments it gets.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import UTC, date, datetime, time
from functools import lru_cache
from itertools import chain, islice
from typing import Any

from ediwire._codec.message_text import Segment, message_text
from ediwire._codec.traits import Traits, traits_of
from ediwire._german_time import german_clock
from ediwire._load_profiles.qualities import SUBSTITUTE, TRUE_VALUE
from ediwire._load_profiles.rows import RowOptions, Rows, Value, Wording, time_series
from ediwire._load_profiles.use_case_segments import UseCaseSegments, segments_of
from ediwire.ahb._plain.text_rules import periods
from ediwire.ahb._plain.warn import log_warnings
from ediwire.ahb.facts import Facts
from ediwire.catalog import Catalog
from ediwire.envelope import AGENCIES, new_reference, qualifier_for
from ediwire.findings import Finding, SerializeError
from ediwire.format_versions import german_day
from ediwire.limits import DEFAULT_LIMITS
from ediwire.market.meter_values import day_start
from ediwire.message import Message

_MOST_SEGMENTS = 999_900
"""What UNT can count, less room for the header."""
_ORIGINAL = "9"
_ORDER = "RFF"
"""The header's reference, whose qualifier varies."""

_Series = list[Value]
_Source = tuple[int, str] | str
"""What a segment comes from: a row and a column, an argument, or a conditional segment's name."""


class Options(RowOptions, total=False):
    """The further keywords of `load_profile`, whose docstring explains them."""

    created: datetime | None
    document_number: str | None
    document_type: str | None
    order: str | None
    series_version: datetime | None
    series_type: str | None
    balancing_groups: Sequence[str] | None
    facts: Facts | Mapping[int, bool] | None


def load_profile(
    catalog: Catalog,
    rows: Rows,
    use_case: str | int,
    sender: str,
    recipient: str,
    on: date | None,
    options: Options,
    wording: Wording | None = None,
) -> list[Message]:
    """See `FrontDoor.load_profile`."""
    if unknown := sorted(options.keys() - Options.__annotations__.keys()):
        raise TypeError(f"load_profile() got an unexpected keyword argument {unknown[0]!r}")
    now = _utc("created", options.get("created") or datetime.now(UTC))
    day = german_day(now if on is None else on, "on")
    allowed = segments_of(catalog.in_force("MSCONS", day), str(use_case), day)
    wording = wording or Wording()
    writer = _Writer(allowed, (sender, recipient), now, day, options, wording)
    all_series = time_series(rows, options, allowed.codes("QTY", "6411"), wording)
    traits = traits_of(allowed.cls, allowed.use_case.key)
    daily = writer.document_type in traits.daily_types
    faults = (_out_of_step(series, traits, daily, wording) for series in all_series)
    if findings := list(islice(chain.from_iterable(faults), DEFAULT_LIMITS.findings)):
        raise SerializeError(findings)
    contents = list(_contents(all_series, allowed, daily))
    stem = options.get("document_number") or new_reference()
    messages: list[Message] = []
    errors: dict[Finding, None] = {}
    for count, content in enumerate(contents, 1):
        try:
            messages.append(writer.message(f"{stem}-{count}" if contents[1:] else stem, content))
        except SerializeError as error:
            errors |= dict.fromkeys(error.findings)
            if len(errors) >= DEFAULT_LIMITS.findings:
                break
    if errors:
        raise SerializeError(errors)
    log_warnings(writer.warnings.values())
    return messages


def _out_of_step(
    series: _Series, traits: Traits, daily: bool, wording: Wording
) -> Iterator[Finding]:
    """Where a series lacks the periods that its use case prescribes (MSCONS AHB, chapter 5)."""
    first, last = series[0], series[-1]
    if fault := periods.out_of_step([(v.start, v.end) for v in series], first.obis, traits):
        yield Finding(code=periods.CODE, text=fault[1], path=wording.row(series[fault[0]].row))
    for row, column, moment in ((first.row, "start", first.start), (last.row, "end", last.end)):
        if daily and (text := periods.within_a_day(moment)):
            yield Finding(code=periods.CODE, text=text, path=wording.row(row, column))


def _contents(
    all_series: list[_Series], allowed: UseCaseSegments, daily: bool
) -> Iterator[list[_Series]]:
    """What each message holds: the series of one location that fill one and the same period."""
    together: dict[tuple[str, datetime, datetime], list[_Series]] = {}
    for series in all_series:
        for piece in _pieces(series, allowed, daily):
            key = piece[0].location, piece[0].start, piece[-1].end
            together.setdefault(key, []).append(piece)
    for pieces in together.values():
        content: list[_Series] = []
        size = 0
        for piece in pieces:
            segments = 2 + sum(3 + len(value.statuses) for value in piece)
            if content and size + segments > _MOST_SEGMENTS:
                yield content
                content, size = [], 0
            content.append(piece)
            size += segments
        yield content


def _pieces(series: _Series, allowed: UseCaseSegments, daily: bool) -> Iterator[_Series]:
    """A series that is too long is cut where a month begins, or else a day.

    A use case that states its Bilanzierungsmonat is cut at every month, and a daily series at every
    day.
    """
    day_begins, monthly = time(day_start(series[0].obis)), "LOC DTM+492" in allowed
    first = month = day = 0
    for index, value in enumerate(series):
        if (clock := german_clock(value.start)).time() == day_begins:
            day = index
            month = index if clock.day == 1 else month
        if (
            index - first == allowed.most_values
            or (monthly and month > first)
            or (daily and day > first)
        ):
            cut = next(at for at in (month, day, index) if at > first)
            yield series[first:cut]
            first = cut
    yield series[first:]


class _Writer:
    """Writes the messages of one call, and words the check's findings in the caller's terms."""

    def __init__(
        self,
        allowed: UseCaseSegments,
        parties: tuple[str, str],
        now: datetime,
        day: date,
        options: Options,
        wording: Wording,
    ) -> None:
        self.warnings: dict[str, Finding] = {}
        """The warnings by their text, since the messages of a call tend to have the same."""
        self._allowed = allowed
        self._day = day
        self._options = options
        self._wording = wording
        self._sender, self._recipient = map(_party, ("sender", "recipient"), parties)
        self._created = now
        self._version = _utc("series_version", options.get("series_version") or now)
        key = allowed.use_case.key
        types = allowed.codes("BGM", "1001")
        self.document_type = options.get("document_type") or _only(types)
        if self.document_type not in types:
            expected = " or ".join(types)
            raise ValueError(
                f"document_type: {key} needs {expected}, found {self.document_type or None}"
            )
        for option, segment in _SEGMENTS_OF_OPTIONS.items():
            if options.get(option) and segment not in allowed:
                raise ValueError(f"{option}: {key} has no place for it")
            if not options.get(option) and allowed.requires(segment) and option != "series_version":
                raise ValueError(f"{option}: {key} requires it")
        groups = options.get("balancing_groups")
        if groups and (isinstance(groups, str) or len(groups) != 2):
            raise ValueError(f"balancing_groups: expected two, to and from, found {groups!r}")
        qualities = allowed.codes("QTY", "6063")
        self._quality = TRUE_VALUE if TRUE_VALUE in qualities else _only(qualities)
        self._unit = _only(allowed.codes("QTY", "6411"))

    def message(self, number: str, content: list[_Series]) -> Message:
        """A conditional date of the location is left out if the check objects to it."""
        body = [*self._header(number), *self._place(content[0]), *self._lines(content)]
        message, errors = self._checked(body)
        objected = {_source_of(error, body) for error in errors}
        surplus = {each for each in _PLACE_DATES if not self._allowed.requires(each)} & objected
        if surplus:
            body = [entry for entry in body if entry[1] not in surplus]
            message, errors = self._checked(body)
        if message is None or errors:
            values = {value.row: value for series in content for value in series}
            raise SerializeError(self._worded(e, _source_of(e, body), values) for e in errors)
        message.reference = None
        return message

    def _checked(self, body: list[tuple[Segment, _Source]]) -> tuple[Message | None, list[Finding]]:
        cls = self._allowed.cls
        message = cls.from_edifact(message_text(cls, [each for each, _ in body]), strict=False)
        errors = [finding for finding in message.findings if finding.severity == "error"]
        if errors or not isinstance(message, Message):
            return None, errors
        found = message.check_ahb(incoming=False, facts=self._options.get("facts"), on=self._day)
        self.warnings |= {each.text: each for each in found if each.severity == "warning"}
        return message, [finding for finding in found if finding.severity == "error"]

    def _worded(self, error: Finding, source: _Source, values: Mapping[int, Value]) -> Finding:
        if isinstance(source, tuple):
            row, column = source
            if error.tag == "STS":
                column = "statuses"
            elif error.tag == "QTY":
                column = {1: "quality", 3: "unit"}.get(error.component or 0, column)
            source = self._wording.row(row, column)
            error = replace(error, text=error.text + self._advice(column, values[row]))
        nowhere: dict[str, Any] = dict.fromkeys(
            ("reference", "segment", "tag", "element", "component")
        )
        return replace(error, path=source or None, **nowhere)

    def _advice(self, column: str, value: Value) -> str:
        """Names the keyword that would mend the row."""
        option = self._wording.option
        if column == "value" and len(value.value.partition(".")[2]) > 3:
            return f"; {option('round', 3)} rounds it"
        if column == "statuses" and value.quality == SUBSTITUTE and not value.statuses:
            return (
                "; a substitute value needs its reason, in the column statuses or as with "
                + option("substitute_reason", "Z32:Z92 Z40:Z74")
            )
        return ""

    def _header(self, number: str) -> Iterator[tuple[Segment, _Source]]:
        yield [["BGM"], [self.document_type], [number], [_ORIGINAL]], "document_number"
        yield _dtm("137", self._created), "created"
        if order := self._options.get("order"):
            yield [["RFF"], ["AGI", order]], "order"
        yield [["RFF"], ["Z13", self._allowed.use_case.key]], "use_case"
        yield [["NAD"], ["MS"], self._sender], "sender"
        yield [["NAD"], ["MR"], self._recipient], "recipient"
        yield [["UNS"], ["D"]], ""

    def _place(self, series: _Series) -> Iterator[tuple[Segment, _Source]]:
        allowed, first = self._allowed, series[0]
        yield [["NAD"], allowed.codes("NAD", "3035")[:1]], ""
        if groups := self._options.get("balancing_groups"):
            yield [["LOC"], ["237"], [groups[0]], [groups[1]]], "balancing_groups"
        yield [["LOC"], allowed.codes("LOC", "3227")[:1], [first.location]], (first.row, "location")
        dates = (
            _dtm("163", first.start),
            _dtm("164", series[-1].end),
            [["DTM"], ["492", f"{german_clock(first.start):%Y%m}", "610"]],
            [["DTM"], ["293", f"{self._version:%Y%m%d%H%M%S}+00", "304"]],
        )
        yield from ((dtm, at) for dtm, at in zip(dates, _PLACE_DATES, strict=True) if at in allowed)
        if series_type := self._options.get("series_type"):
            yield [["CCI"], ["15"], [""], [series_type]], "series_type"

    def _lines(self, content: list[_Series]) -> Iterator[tuple[Segment, _Source]]:
        kind = self._allowed.codes("PIA+5", "7143")[0]
        for number, series in enumerate(content, 1):
            yield [["LIN"], [str(number)]], (series[0].row, "obis")
            yield [["PIA"], ["5"], [series[0].obis, kind]], (series[0].row, "obis")
            for row, _, _, start, end, value, unit, quality, statuses in series:
                quantity = [quality or self._quality, value, unit or self._unit]
                yield [["QTY"], quantity], (row, "value")
                yield _dtm("163", start), (row, "start")
                yield _dtm("164", end), (row, "end")
                for status in statuses:
                    yield self._sts(status), (row, "statuses")

    def _sts(self, status: str) -> Segment:
        """Build the STS segment for a status, with its code in the element that the MIG names."""
        category, *codes = status.split(":")
        layout = self._allowed.statuses.get(category)
        gap = layout.slots[1].element - 2 if layout and layout.slots[1:] else 1
        return [["STS"], [category], *[[""]] * gap, *([code] for code in codes)]


_PLACE_DATES = ("LOC DTM+163", "LOC DTM+164", "LOC DTM+492", "LOC DTM+293")
_SEGMENTS_OF_OPTIONS = {
    "order": _ORDER,
    "series_version": "LOC DTM+293",
    "series_type": "CCI+15",
    "balancing_groups": "LOC+237",
}


def _source_of(finding: Finding, body: list[tuple[Segment, _Source]]) -> _Source:
    index = (finding.segment or 0) - 2
    return body[index][1] if 0 <= index < len(body) else ""


@lru_cache(4)
def _spelled(moment: datetime) -> str:
    """Write a time as text. It is cached, because each period's end is the next one's start."""
    return f"{moment:%Y%m%d%H%M}+00"


def _dtm(qualifier: str, moment: datetime) -> Segment:
    return [["DTM"], [qualifier, _spelled(moment), "303"]]


def _only(codes: list[str]) -> str:
    return codes[0] if len(codes) == 1 else ""


def _utc(argument: str, moment: object) -> datetime:
    if not isinstance(moment, datetime) or moment.utcoffset() is None:
        raise ValueError(f"{argument}: expected a datetime with a time zone, found {moment!r}")
    return moment.astimezone(UTC)


def _party(argument: str, mp_id: object) -> list[str]:
    if not (isinstance(mp_id, str) and len(mp_id) == 13 and mp_id.isascii() and mp_id.isdigit()):
        raise ValueError(f"{argument}: expected an MP-ID, a str of 13 digits, found {mp_id!r}")
    return [mp_id, "", AGENCIES[qualifier_for(mp_id)]]
