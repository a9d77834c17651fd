"""The names that generated code imports, by the module that defines them.

Released packages import from these modules, so none of the runtime's may move.
"""

from collections.abc import Mapping

Homes = Mapping[str, list[str]]
"""Names by their module, both in the order of the import lines."""

_PERIODS = "Duration MonthDay NoticePeriod Period TimeRange WeekRange YearMonth".split()

STANDARD: Homes = {
    "dataclasses": ["dataclass", "field"],
    "datetime": ["date", "datetime", "time", "timezone"],
    "decimal": ["Decimal"],
    "typing": ["TYPE_CHECKING"],
}
"""What a message module may take from the standard library."""

RUNTIME: Homes = {
    "ediwire.codes": ["Code", "OpenCode"],
    "ediwire.dates": ["as_datetime"],
    "ediwire.fast": (
        "Dates Mismatch Number Pattern Series by_code each expect get_text get_texts is_set new "
        "once optional padded put_code put_count put_number put_text reads_furthest trimmed "
        "unless unused"
    ).split(),
    "ediwire.message": ["Message"],
    "ediwire.periods": _PERIODS,
    "ediwire.record": ["Name", "Record", "Strasse"],
}
"""What a message module may take from the runtime when it is imported."""

LAYOUT: Homes = {"ediwire.layout": "Bundle GroupLayout Moment Repeat SegmentLayout Slot".split()}
"""What a message module may import when its layout is first asked for."""

MODULE_NAMES = frozenset(
    name for homes in (STANDARD, RUNTIME, LAYOUT) for names in homes.values() for name in names
)
"""No generated class or enum may have one of these names."""

USE_CASE: Homes = {
    "collections.abc": ["Iterable", "Mapping", "Sequence"],
    "dataclasses": ["dataclass", "field"],
    "datetime": ["UTC", "date", "datetime", "time", "timedelta", "timezone"],
    "decimal": ["Decimal"],
    "typing": ["TYPE_CHECKING", "Literal", "TypeAlias", "overload"],
    "ediwire.ahb.facts": ["Facts"],
    "ediwire.code_lists.use_case": ["AnswerCodes"],
    "ediwire.codes": ["Code", "OpenCode"],
    "ediwire.message": ["Message"],
    "ediwire.periods": _PERIODS,
    "ediwire.record": ["Name", "Strasse"],
    "ediwire.transaction": ["Transaction"],
    "ediwire.use_cases": ["Answer", "Part", "UseCase", "new_document_number", "now"],
}
"""What the module of a use case may import."""

RULES: Homes = {
    "ediwire.ahb.logic": ["And", "One", "Or", "Then"],
    "ediwire.ahb.rules": ["Condition", "Handbook", "UseCase"],
}
"""What a rules module may import, besides the predicates."""

EXPORTS: Homes = {
    "ediwire.ahb.facts": ["Facts", "Question"],
    "ediwire.ahb.finding": ["AhbFinding"],
    "ediwire.code_lists.at_hand": ["CodeList"],
    "ediwire.code_lists.members": ["AnswerCode", "ListedCode", "ListRow"],
    "ediwire.codes": ["Code"],
    "ediwire.envelope": ["Envelope"],
    "ediwire.findings": [
        "AmountFinding",
        "EdifactError",
        "Finding",
        "ParseError",
        "SerializeError",
    ],
    "ediwire.format_versions": ["FormatVersion"],
    "ediwire.interchange": ["Interchange"],
    "ediwire.limits": ["Limits"],
    "ediwire.market.feedback": ["Feedback"],
    "ediwire.market.meter_table": ["Cancellation", "MeterRow", "MeterTable"],
    "ediwire.market.meter_values": ["MeterValue"],
    "ediwire.market.response": ["Response", "Verdict"],
    "ediwire.message": ["Message"],
    "ediwire.periods": sorted([*_PERIODS, "LeapSecond"]),
    "ediwire.record": ["Name", "Strasse"],
    "ediwire.syntax": ["Syntax"],
    "ediwire.transaction": ["Transaction"],
    "ediwire.unparsed": ["Unparsed"],
}
"""The runtime's classes that a package offers under its own name."""

FUNCTIONS = (
    "add_working_days anonymise answer_code answer_due aperak_for check_amounts code_list"
    " contrl_for format_version gas_day german_day is_working_day iter_messages last_day_to_send"
    " load_profile message_class meter_table meter_values parse read read_answer respond to_unoc"
    " upgrade"
).split()
"""The methods of `ediwire.api.FrontDoor` that a package offers as its functions."""
