"""Converts `Vorgang` objects into a message of the MIG, and checks it as its sender."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import is_dataclass, replace
from datetime import UTC, date, datetime, timezone
from typing import Any

from ediwire._amounts.check import check_amounts
from ediwire._codec.find_transactions import groups_of, number_slots, transaction_groups
from ediwire._codec.object_to_tree import found
from ediwire._german_time import DAY_STARTS, Hour, german_clock
from ediwire._use_cases.field_types import is_day_start, start_of_day, title_of
from ediwire._use_cases.first_day import not_before_first_day
from ediwire._use_cases.paths import Paths, way_to
from ediwire._use_cases.table import M, MappingRow, Table
from ediwire.ahb._plain.warn import log_warnings
from ediwire.ahb.facts import Facts
from ediwire.codes import Code, is_allowed, lenient_code
from ediwire.dates import FORMATS
from ediwire.envelope import AGENCIES, issuing_sector, new_reference, qualifier_for
from ediwire.findings import Finding, SerializeError
from ediwire.layout import Bundle, GroupLayout, Layout, Moment, Part, Repeat, SegmentLayout, Slot
from ediwire.message import Message

_EIC = "305"
_ON_AGENCY = (
    "the code follows from the MP-ID: 99… is BDEW's (Strom), 98… DVGW's (Gas), others GS1's"
)
_ON_SECTOR = (
    "a day starts at midnight in electricity and at 06:00 in gas, and the recipient's ID does not"
    " tell its sector; give it in `facts=Facts(sectors=...)`, or give a datetime"
)
_Scope = Callable[[str, str], tuple[object, str]]
"""Gives the value of a field and its path, for its name and the path of what holds it."""


def checked_message(
    table: Table[M, Any],
    vorgaenge: Sequence[object],
    given: Mapping[str, object],
    header: Mapping[str, object],
    facts: "Facts | Mapping[int, bool] | None",
) -> M:
    """See `UseCase.message`. `given` has the caller's value for each role."""
    writer = Writer(table, given, _sector_of(given["recipient"], facts))
    message: M = writer.message(vorgaenge, header)
    checked: list[Finding] = [*message.validate()]
    facts = not_before_first_day(table, facts)
    checked += message.check_ahb(incoming=False, facts=facts, use_case=table.named, on=table.on)
    checked += _repeated_numbers(message)
    errors = [finding for finding in checked if finding.severity == "error"]
    if errors or writer.findings:
        paths = Paths(table)
        # The message is never written, so its reference and segment numbers would not help.
        errors = [
            replace(f, path=paths.translate(f.path or "") or None, reference=None, segment=None)
            for f in errors
        ]
        raise SerializeError(map(writer.with_advice, _one_per_mistake(writer.findings, errors)))
    checked += (replace(finding, severity="warning") for finding in check_amounts(message))
    if warnings := [finding for finding in checked if finding.severity == "warning"]:
        paths = Paths(table)
        log_warnings(replace(f, path=paths.translate(f.path or "") or None) for f in warnings)
    return message


def _sector_of(mp_id: object, facts: "Facts | Mapping[int, bool] | None") -> str | None:
    if not isinstance(mp_id, str):
        return None
    return (facts.sector_of(mp_id) if isinstance(facts, Facts) else None) or issuing_sector(mp_id)


def _repeated_numbers(message: Message) -> Iterator[Finding]:
    """Answers cite a transaction by its number alone. The UTILMD MIG's remark on DE7402 makes it
    unique across a list's head and its entries too.
    """
    root = message.layout()
    groups = {
        group.attribute: group for group in transaction_groups(root) if group.opening.tag == "IDE"
    }
    seen: set[str | None] = set()
    for each in groups_of(message) if groups else ():
        if each.number and each.number in seen:
            group = groups[each.path.partition("[")[0]]
            step = group.opening.path_in(group, next(number_slots(group)))
            text = f"expected a number that no other transaction has, found {each.number!r} again"
            path = f"{each.path}.{step.lstrip('.')}"
            yield Finding(code="duplicate-number", text=text, tag="IDE", path=path)
        seen.add(each.number)


def _one_per_mistake(own: list[Finding], checked: Iterable[Finding]) -> list[Finding]:
    """Drop the findings that repeat another, as MIG and AHB often object to the same value."""
    refused = {finding.path for finding in own}
    by_mig: set[str | None] = set()
    left_out = any(finding.code == "wrong-type" for finding in own)
    result = list(own)
    for finding in checked:
        if not refused.isdisjoint(way_to(finding.path)):
            continue
        if type(finding) is Finding:
            by_mig.add(finding.path)
            if finding.code in ("wrong-type", "too-many-elements"):
                refused.add(finding.path)
        elif finding.path in by_mig or (left_out and finding.code == "ahb-not-allowed"):
            continue
        result.append(finding)
    return result


class Writer:
    """Builds the MIG's objects. It reports what the checks of MIG and AHB could not see in them."""

    def __init__(
        self, table: Table[Any, Any], given: Mapping[str, object], sector: str | None = None
    ) -> None:
        self.findings: list[Finding] = []
        self._table = table
        self._given = given
        self._vorgaenge: Sequence[object] = ()
        self._recipients_hour = DAY_STARTS.get(sector or "")
        self._no_day_starts: set[str] = set()
        """The paths at which a day's start is due and something else was given."""

    def message(self, vorgaenge: Sequence[object], header: Mapping[str, object]) -> Any:
        table = self._table
        row = table.transaction
        if not vorgaenge or (len(vorgaenge) > 1 and not (row and row.listed)):
            expected = "at least one" if row and row.listed else "exactly one"
            if vorgaenge or row is None or row.count in "1+":
                code = "too-many-groups" if vorgaenge else "missing-segment"
                text = f"expected {expected} Vorgang of {table.key}, found {len(vorgaenge)}"
                raise SerializeError([Finding(code=code, text=text, path="vorgaenge")])
        for index, vorgang in enumerate(vorgaenge):
            self._is_a(table.vorgang, vorgang, f"vorgaenge[{index}]" if row else "vorgang")
        if self.findings:
            raise SerializeError(self.findings)
        if row is None:
            return self._occurrence(table.root, self._fields_of(vorgaenge[0]), "vorgang")
        self._vorgaenge = vorgaenge
        return self._occurrence(table.root, self._scope(header.get, table.days), "")

    def with_advice(self, finding: Finding) -> Finding:
        """Add advice to a finding, since the caller may have given a value in another way."""
        if finding.path in self._no_day_starts:
            return replace(finding, text=f"{finding.text}; give a date for the start of that day")
        if finding.path in ("sender", "recipient") and finding.component == 3:
            return replace(finding, text=f"{finding.text}; {_ON_AGENCY}")
        return finding

    def _fields_of(self, part: object) -> _Scope:
        return self._scope(lambda name: getattr(part, name, None), getattr(part, "_days", {}))

    def _scope(self, value_of: Callable[[str], object], days: Mapping[str, Hour]) -> _Scope:
        """Give access to an object's fields, converting days as its constructor would have."""

        def field(name: str, path: str) -> tuple[object, str]:
            value, path = value_of(name), f"{path}.{name}" if path else name
            if name in days and value is not None:
                value = self._day_start(days[name], value, path)
            return value, path

        return field

    def _day_start(self, declared: Hour, value: object, path: str) -> object:
        hour = self._recipients_hour if declared == "recipient" else declared
        if hour is None:
            if type(value) is date:
                self.findings.append(Finding(code="wrong-type", text=_ON_SECTOR, path=path))
                return start_of_day(0, value)
            return value
        value = start_of_day(hour, value)
        if not is_day_start(hour, value):
            self._no_day_starts.add(path)
        return value

    def _refuse(self, code: str, expected: str, value: object, path: str) -> None:
        text = f"expected {expected}, found {found(value)}"
        self.findings.append(Finding(code=code, text=text, path=path))

    def _is_a(self, cls: type, value: object, path: str) -> bool:
        if isinstance(value, cls):
            return True
        shown = title_of(type(value)) if is_dataclass(value) else found(value)
        text = f"expected {title_of(cls)}, found {shown}"
        if path.startswith("vorgaenge[") and path.count("[") == 1 and "." not in path:
            text += "; pass several as *vorgaenge" * isinstance(value, list | tuple | Iterator)
        self.findings.append(Finding(code="wrong-type", text=text, path=path))
        return False

    def _occurrence(self, row: MappingRow, scope: _Scope, path: str) -> object:
        layout = row.layout
        values = self._values(layout, row, scope, path)
        return layout.cls(**values) if layout.cls else next(iter(values.values()), True)

    def _values(
        self, layout: Layout, row: MappingRow | None, scope: _Scope, path: str
    ) -> dict[str, object]:
        """The fields of the MIG's object for one occurrence."""
        if not isinstance(layout, GroupLayout):
            return self._segment(layout, row, scope, path)
        assert row is not None
        values: dict[str, object] = {}
        for entry in layout.children:
            child = row.children.get(entry)
            if isinstance(entry, SegmentLayout) and entry.inline:
                values |= self._segment(entry, child, scope, path)
            elif entry.attribute is not None:
                items = self._items(child, scope, path) if child else []
                if entry.listed:
                    values[entry.attribute] = items
                else:
                    values[entry.attribute] = items[0] if items else _absent(entry)
        return values

    def _items(self, row: MappingRow, scope: _Scope, path: str) -> list[object]:
        if row.how == "inline":
            return [self._occurrence(row, scope, path)]
        if row is self._table.transaction:
            return self._each(row, self._vorgaenge, "vorgaenge")
        value, path = scope(row.attribute, path)
        if row.count == "~" and value is None:
            return [self._occurrence(row, lambda name, at: (None, f"{at}.{name}"), path)]
        if row.listed:
            if isinstance(value, list | tuple):
                return self._each(row, value, path)
            if value is not None:
                self._refuse("wrong-type", "a list", value, path)
            return []
        if row.how == "flag":
            if value is not None and not isinstance(value, bool):
                self._refuse("wrong-type", "a bool", value, path)
            return [self._occurrence(row, _only(None), path)] if value is True else []
        # A required entry whose only value is optional is written without it.
        empty = value is None or (isinstance(value, list | tuple) and not value and not row.cls)
        if empty and (row.cls or row.count == "?"):
            return []
        return self._one(row, value, path)

    def _each(self, row: MappingRow, values: Sequence[object], path: str) -> list[object]:
        """A refused item leaves `None`, so that the later ones keep their index."""
        return [(self._one(row, v, f"{path}[{i}]") or [None])[0] for i, v in enumerate(values)]

    def _one(self, row: MappingRow, value: object, path: str) -> list[object]:
        if row.cls is None:
            return [self._occurrence(row, _only(value), path)]
        if self._is_a(row.cls, value, path):
            return [self._occurrence(row, self._fields_of(value), path)]
        return []

    def _segment(
        self, layout: SegmentLayout, row: MappingRow | None, scope: _Scope, path: str
    ) -> dict[str, object]:
        values: dict[str, object] = {}
        for name, part in layout.fields.items():
            value: object = None
            at = path
            if row is not None:
                if name in row.own:
                    value, at = scope(name, path)
                if name in row.fixed:
                    value = row.fixed[name]
                elif name in row.roles:
                    value = self._filled_in(row, row.roles[name], part, value)
            values[name] = self._part(part, value, at)
        return values

    def _part(self, part: Part, value: object, path: str) -> object:
        """A value with the MIG's types. One of a wrong type is left for the MIG's check."""
        if value is None:
            return () if isinstance(part, Repeat) else None
        if isinstance(part, Slot):
            return self._simple(part, value, path)
        if isinstance(part, Moment) and isinstance(value, datetime):
            # The MIG's classes write an offset back if a file or JSON stated it. A sender may not.
            fixed = part.utc and isinstance(value.tzinfo, timezone) and value.utcoffset()
            return value.replace(tzinfo=timezone(fixed)) if fixed else value
        if isinstance(part, Bundle) and is_dataclass(value) and not isinstance(value, part.cls):
            return self._composite(part, value, path)
        if isinstance(part, Repeat) and isinstance(value, list | tuple | str):
            items = (value,) if isinstance(value, str) else value
            return tuple(self._part(part.items[0], v, f"{path}[{i}]") for i, v in enumerate(items))
        return value

    def _simple(self, slot: Slot, value: object, path: str) -> object:
        """Give a code the type that the MIG has for it, and report one that its list lacks."""
        if isinstance(value, Code) and not is_allowed(value):
            codes = ", ".join(type(value))
            self._refuse("invalid-code", f"one of {codes}", value.value, path)
        if isinstance(value, str) and issubclass(slot.type, Code):
            return lenient_code(slot.type, str.__str__(value))
        return value.value if isinstance(value, Code) else value

    def _composite(self, part: Bundle, value: Any, path: str) -> object:
        """Copy a use case's object into the MIG's class, if that has all of its fields."""
        if not value.__dataclass_fields__.keys() <= part.fields.keys():
            return value
        return part.cls(
            **{
                name: self._part(inner, getattr(value, name, None), f"{path}.{name}")
                for name, inner in part.fields.items()
            }
        )

    def _filled_in(self, row: MappingRow, role: str, part: Part, own: object) -> object:
        """Return what the caller gave, or else the `Vorgang`'s own value, or else a new one."""
        if role == "agency":
            party = next(each for each in row.roles.values() if each != "agency")
            return self._agency(party, part)
        value = own if self._given[role] is None else self._given[role]
        if role == "number":
            return new_reference() if value is None else value
        if role == "created":
            assert isinstance(part, Moment)
            return _cut(datetime.now(UTC) if value is None else value, part.format.codes)
        return value

    def _agency(self, party: str, part: Part) -> str:
        mp_id = self._given[party]
        assert isinstance(part, Slot)
        if isinstance(mp_id, str) and len(mp_id) == 16 and _EIC in part.codes:
            return _EIC
        if not (isinstance(mp_id, str) and len(mp_id) == 13 and mp_id.isdecimal()):
            code = "invalid-value" if isinstance(mp_id, str) else "wrong-type"
            self._refuse(code, "an MP-ID, a str of 13 digits", mp_id, party)
        qualifier = qualifier_for(str(mp_id))
        return qualifier if qualifier in part.codes else AGENCIES[qualifier]


def _only(value: object) -> _Scope:
    return lambda _, path: (value, path)


def _absent(entry: Layout) -> bool | None:
    return False if entry.is_flag else None


def _cut(moment: object, codes: tuple[str, ...]) -> object:
    """Cut the message's date to its format's precision. Without a zone, it is German time."""
    picture = max((FORMATS[code].picture for code in codes), key=len)
    if not isinstance(moment, date) or ("HH" not in picture and not isinstance(moment, datetime)):
        return moment
    moment = start_of_day(0, moment)
    if not isinstance(moment, datetime):
        return moment
    if "ZZZ" not in picture:
        moment = german_clock(moment).replace(tzinfo=None)
    if "HH" not in picture:
        return moment.date()
    return moment.replace(second=moment.second * ("SS" in picture), microsecond=0)
