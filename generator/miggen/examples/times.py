"""Plausible times: day starts near the message's date, and intervals that run forward."""

from datetime import date, datetime, timedelta

from ediwire._german_time import german_clock, moment_of
from ediwire.ahb._plain.text_rules.intervals import is_empty, pairs_in, time_of
from miggen.examples.assumptions import Assumptions, day_start
from miggen.examples.trial import Part

_AS_CREATED = ("137", "171", "9", "293", "334")
"""The qualifiers of times at which something was written."""
_DUE = "265"
_USED_FROM = "Z25"
"""The first period of master data starts no later than the day after the message."""
_WITHOUT_A_DAY = {
    "104": "01010102",
    "106": "1231",
    "401": "0000",
    "406": "+0100",
    "501": "08001700",
    "802": "12",
    "Z01": "01MM",
}


def times_for(dtm: Part, assumed: Assumptions) -> list[str]:
    """Returns plausible times for a DTM, best first, in the format that the segment names."""
    code, qualifier = dtm.value(1, 3), dtm.value(1)
    if code in _WITHOUT_A_DAY or code.startswith("8"):
        return [_WITHOUT_A_DAY.get(code, "1")]
    starts = {end: start for start, end in pairs_in(dtm.holder.layout)}
    start = starts.get(dtm.layout.opening)
    back = assumed.looking_back and qualifier != _DUE
    months = [step + bool(start) for step in ((-2, 1) if back else (1, -2))]
    days = [_month(assumed.day, step) for step in months]
    if qualifier == _USED_FROM:
        days.insert(0, assumed.day + timedelta(days=1))
    days += [date(assumed.day.year + years, 1, 1) for years in (1, 2, 0)]
    sectors = dict.fromkeys((assumed.sector, "Strom", "Gas"))
    moments = [day_start(day, sector) for day in days for sector in sectors]
    moments.insert(0 if qualifier in _AS_CREATED else len(moments), assumed.created)
    texts = [written(moment, code) for moment in moments]
    begun = [time_of(each) for each in dtm.holder.members(start)] if start else []
    return [t for t in texts if not any(is_empty(each, moment_of(t)) for each in begun)]


def written(moment: datetime, code: str) -> str:
    clock = german_clock(moment)
    if code in ("303", "304"):
        return f"{moment:%Y%m%d%H%M}{'00' * (code == '304')}+00"
    if code == "719":
        return f"{clock:%Y%m%d%H%M}{clock + timedelta(days=1):%Y%m%d%H%M}"
    return f"{clock:%Y%m%d%H%M%S}"[: {"602": 4, "610": 6, "102": 8, "203": 12}.get(code, 14)]


def _month(day: date, step: int) -> date:
    year, month = divmod(day.year * 12 + day.month - 1 + step, 12)
    return date(year, month + 1, 1)
