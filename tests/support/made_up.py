"""Valid objects of any generated module, made by chance from its layout table."""

from datetime import date, datetime, time, timedelta, timezone
from decimal import Decimal

import edi_energy
from ediwire import periods
from ediwire.codes import Code
from ediwire.dates import FORMATS
from ediwire.layout import Bundle, GroupLayout, Moment, SegmentLayout, Slot, slots_of

TEXTS = ("Müller & Söhne", "a?b", "1+1:2'", "??+", "?", "x y", "0", "é\xa0ÿ", "UNT+1+1'")
UNITS = {"801": "years", "802": "months", "803": "weeks", "804": "days", "805": "hours"}


def message_classes():
    catalog = edi_energy._catalog
    return [catalog.load(entry) for entry in catalog.entries]


def name_of(cls):
    return f"{cls.message_type}_{cls.version}"


class Maker:
    """`share` is the chance that something optional is there."""

    def __init__(self, chance, share=0.4, texts=TEXTS):
        self.chance, self.share, self.texts = chance, share, texts

    def message(self, cls):
        return self.entry(cls.layout())

    def entry(self, layout):
        values = self.group(layout) if isinstance(layout, GroupLayout) else self.segment(layout)
        return layout.cls(**values) if layout.cls else next(iter(values.values()), True)

    def group(self, layout):
        values = {}
        for run in layout.runs:
            room = (run[0].total or 10**6) - sum(entry.required for entry in run)
            for entry in run:
                if isinstance(entry, SegmentLayout) and entry.inline:
                    values |= self.segment(entry)
                elif entry.attribute:
                    count = int(entry.required)
                    while count < min(entry.max, 2) and room and self.maybe():
                        count, room = count + 1, room - 1
                    items = [self.entry(entry) for _ in range(count)]
                    absent = False if entry.is_flag else None
                    values[entry.attribute] = items if entry.listed else (*items, absent)[0]
        return values

    def maybe(self):
        return self.chance.random() < self.share

    def segment(self, layout):
        slots = layout.slots
        used = {s.element for s in slots if s.need == "always" or self.maybe()} | {*layout.filled}
        filled = {s for s in slots if s.element in used and (s.need != "optional" or self.maybe())}
        for element in layout.filled:
            filled.add(next(slot for slot in slots if slot.element == element))
        values, formats = {}, {}
        for moment in layout.moments.values():
            stated = layout.slot_at[moment.format.element, moment.format.component]
            formats[moment.format] = formats[stated] = self.chance.choice(stated.codes)
            if moment.value in filled:
                filled.add(stated)
        for name, part in layout.fields.items():
            values[name] = self.part(part, filled, formats)
        return values

    def part(self, part, filled, formats):
        if isinstance(part, Moment):
            return self.date(formats[part.format]) if part.value in filled else None
        if isinstance(part, Slot):
            if part not in filled:
                return None
            return part.type(formats[part]) if part in formats else self.value(part)
        if isinstance(part, Bundle):
            if not any(slot in filled for slot, _ in slots_of(part)):
                return None
            return part.cls(**{n: self.part(p, filled, formats) for n, p in part.fields.items()})
        items = [self.part(item, filled, formats) for item in part.items]
        while items and items[-1] is None:
            items.pop()
        return tuple(part.gap if item is None else item for item in items)

    def value(self, slot):
        chance = self.chance
        if issubclass(slot.type, Code):
            return chance.choice(list(slot.type))
        length = chance.choice([slot.shortest, min(slot.longest, 40), max(slot.shortest, 2)])
        length = min(length, slot.longest)
        digits = str(chance.randrange(10 ** (length - 1), 10**length))
        if slot.type is Decimal:
            return Decimal(
                (chance.randrange(2), tuple(map(int, digits)), -chance.randrange(length))
            )
        if slot.type is int or slot.characters == "n":
            return slot.type(digits)
        text = "Ab" if slot.characters == "a" else chance.choice(self.texts)
        return (text * slot.longest)[: chance.choice([length, max(length, len(text))])][
            : slot.longest
        ]

    def date(self, code):
        chance = self.chance
        moment = datetime(1990, 1, 1) + timedelta(minutes=chance.randrange(30_000_000))
        if code in ("204", "304"):
            moment = moment.replace(second=chance.randrange(60))
        zone = timezone(timedelta(hours=chance.choice([0, 0, 1, 2, -5])))
        return {
            datetime: moment.replace(tzinfo=zone if code in ("303", "304") else None),
            date: moment.date(),
            time: moment.time(),
            timezone: zone,
            int: moment.year,
            periods.MonthDay: periods.MonthDay(moment.month, moment.day),
            periods.YearMonth: periods.YearMonth(moment.year, moment.month),
            periods.WeekRange: periods.WeekRange(moment.month, 1, 12, chance.randint(1, 4)),
            periods.TimeRange: periods.TimeRange(time(8), moment.time()),
            periods.Period: periods.Period(moment, moment + timedelta(days=1)),
            periods.Duration: periods.Duration(moment.day, UNITS.get(code, "minutes")),
            periods.NoticePeriod: periods.NoticePeriod(moment.day, "M", chance.choice("MQHJTR")),
        }[FORMATS[code].type]
