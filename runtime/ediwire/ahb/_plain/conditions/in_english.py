"""Predicates in English, for findings. Each is a clause that is true when the predicate is."""

from collections.abc import Iterable
from typing import assert_never

from ediwire.ahb import predicates as p

NEEDS = {
    "role": "a market partner's role",
    "sector": "a market partner's sector",
    "code-list": "a code list or standard outside the guides",
    "calendar": "the market's calendar of working days",
    "clock": "the current time",
    "interchange": "the other messages of the transfer",
    "business": "facts of the business case",
    "wording": "the other reading of its wording",
}

_KINDS = {
    "malo-id": "a Marktlokations-ID (11 digits, the last a check digit)",
    "melo-id": "a Zählpunktbezeichnung (2 letters, 11 digits, 20 capitals or digits)",
    "nelo-id": "a Netzlokations-ID (E, 9 capitals or digits, a check digit)",
    "sr-id": "an SR-ID (C, 9 capitals or digits, a check digit)",
    "tr-id": "a TR-ID (D, 9 capitals or digits, a check digit)",
    "mp-id": "an MP-ID (13 digits, the last a check digit)",
    "article-number": "an article number (13 digits, the last a check digit)",
    "device-id": "a device number by DIN 43863-5 (14 characters, as in 1ABC0012345678)",
    "eic": "an EIC (16 characters, as in 11XBEISPIEL----1)",
    "phone-number": "a plus sign followed by digits",
    "upper-case": "free of lower-case letters",
    "month-start": "midnight German time on the first of a month",
    "summer-time": "in German summer time",
    "winter-time": "in German winter time",
}
_RELATIONS = {"<": "less than", "<=": "at most", ">=": "at least", ">": "more than"}
_TIME_RELATIONS = {"<": "before", "<=": "at or before", ">=": "at or after", ">": "after"}
_PARTS = {
    "fourth": "the fourth character",
    "last": "the last character",
    "last-two": "the ending",
    "suffix": "the number after the last hyphen",
    "prefix": "the part before the last hyphen",
    "but-last": "the part before the last character",
    "tariff": "the tariff",
    "ZZZ": "the time zone",
}
_SECTORS = {"Strom": "electricity", "Gas": "gas"}
_DAYS = {
    "Strom": "midnight German time",
    "Gas": "06:00 German time",
    "": "the start of the recipient's day (midnight German time for electricity, 06:00 for gas)",
}


def describe(rule: p.Predicate | p.Repeat) -> str:
    match rule:
        case p.Value(field=field):
            return f"{_field(field)} {_test(rule)}"
        case p.Present():
            return _present(rule, negated=False)
        case p.Holds(group):
            return f"the group holds {'a group' if group else 'another segment'}"
        case p.Not(p.Present() as present):
            return _present(present, negated=True)
        case p.Not(p.Party() as party):
            return _party(party, "is not")
        case p.Not(p.Compare(op="=", times=1, plus=0) as compare):
            return f"{_read(compare.left)} differs from {_read(compare.right)}"
        case p.Not(inner):
            return f"it is not so that {_nested(inner)}"
        case p.If(p.Any(), p.All() as each) if all(isinstance(part, p.If) for part in each.of):
            return "; ".join(map(describe, each.of))
        case p.If(case, then):
            return f"if {describe(case)}, {describe(then)}"
        case p.All(parts):
            return " and ".join(map(_nested, parts))
        case p.Any(parts):
            return " or ".join(map(_nested, parts))
        case p.Compare(left, op, right, times, plus):
            sums = (f" times {times}" if times != 1 else "") + (f" plus {plus}" if plus else "")
            if plus and right.field.id == "2380" and not right.field.part:
                sums += " day" if plus == 1 else " days"
            return f"{_read(left)} {_relation(op, right.field.id == '2380')} {_read(right)}{sums}"
        case p.Uniform(read):
            return f"{_read(read)} is always the same"
        case p.Extreme(end, own, among, links):
            word = (
                {"least": "earliest", "greatest": "latest"}[end] if own.field.id == "2380" else end
            )
            others = _read(among).removeprefix("the ")
            return f"{_read(own)} is the {word} of all {others}{_links(links)}"
        case p.Ordinal(among):
            counted = f" of {_steps(among)}" if among else ""
            return f"the value counts the repetitions{counted} from 1, without a gap"
        case p.Span(times, op, amount, unit):
            distance = f"{amount} {unit if amount != 1 else unit[:-1]}"
            return f"the time between {' and '.join(map(_read, times))} {_relation(op)} {distance}"
        case p.Party():
            return _party(rule, "is")
        case p.Past():
            return "the time is not in the future"
        case p.DayStart(sector):
            return f"the time is {_DAYS[sector]}, given in UTC"
        case p.Listed():
            return _listed(rule)
        case p.Unknown(needs, source):
            return f"{source or NEEDS[needs]} says so"
        case p.Repeat():
            # Imported here because it is made of the parts of this module.
            from ediwire.ahb._plain.conditions.repeats_in_english import describe_repeat

            return describe_repeat(rule)
    assert_never(rule)


def describe_request(rule: p.InRequest) -> str:
    request = f"the {rule.message_type or 'request'}"
    request += f" with BGM+{rule.document}" if rule.document else ""
    segment = rule.name or _step(p.Step(rule.tag, (), rule.where))
    values = f"DE{rule.element} of {segment} in {request}"
    product = _listed(rule.listed) if rule.listed else f"the value is {' or '.join(rule.codes)}"
    return {
        "exists": f"the message answers a message of the type {rule.message_type}",
        "has-row": f"{request} has it too",
        "has": f"{request} has {segment}",
        "has-product": f"for a product of {request}, {product}",
        "has-value": f"the value is that of {values}",
        "each": f"it occurs for each {values}",
        "once-each": f"it occurs exactly once for each {values}",
    }[rule.op]


def _nested(rule: p.Predicate) -> str:
    return f"({describe(rule)})" if isinstance(rule, p.All | p.Any) else describe(rule)


def _choice(words: Iterable[str]) -> str:
    *others, last = words
    return f"{', '.join(others)} or {last}" if others else last


def _relation(op: str, timed: bool = False) -> str:
    words = _TIME_RELATIONS if timed else _RELATIONS
    return {"=": "is", "!=": "is not"}.get(op) or f"is {words[op]}"


def _field(field: p.Field) -> str:
    name = f"DE{field.id}" if field.id else "the value"
    if field.positions and not field.id:
        name = "position {}:{}".format(*field.positions[0])
    return f"{_PARTS.get(field.part, field.part)} of {name}" if field.part else name


def _test(test: p.Value) -> str:
    values = _choice(test.values) if test.values else ""
    match test.op:
        case "is":
            return f"is {_choice(_KINDS[kind] for kind in test.values)}"
        case "max-decimals" if values == "0":
            return "is a number without decimals"
        case "<" | "<=" | "=" | "!=" | ">=" | ">":
            return f"{_relation(test.op, '-' in test.values[0][1:])} {values}"
    return {
        "filled": "is filled",
        "in": f"is {values}",
        "obis": f"is {values}",
        "not-in": f"is not {values}",
        "starts": f"starts with {values}",
        "contains": f"contains '{values}'",
        "shape": f"has the form {values}",
        "length": f"has {values} characters",
        "max-length": f"has at most {values} characters",
        "max-decimals": f"is a number with at most {values} decimals",
        "max-integer-digits": f"is a number with at most {values} digits before the decimal mark",
    }[test.op]


def _step(step: p.Step) -> str:
    """One step of a path in handbook notation, `STS+7++E02`, with any other tests in words."""
    written: dict[tuple[int, int], str] = {}
    rest = []
    for test in step.where:
        if isinstance(test, p.Value) and test.field.positions and not test.field.id:
            written[test.field.positions[0]] = "/".join(test.values).replace(":", "?:")
        else:
            rest.append(_nested(test).replace("this group", "its group"))
    text, last = step.tag or "segment of this kind", (0, 1)
    for (element, component), codes in sorted(written.items()):
        text += "+" * (element - last[0])
        text += ":" * (component - (last[1] if element == last[0] else 1)) + codes
        last = element, component
    return f"{text} where {' and '.join(rest)}" if rest else text


def _steps(path: p.Path) -> str:
    return " with ".join(map(_step, path.steps))


def _scope(within: str) -> str:
    return "the message" if within == "message" else f"this {within}"


def _read(read: p.Read) -> str:
    if read.path is None:
        return _field(read.field)
    within = read.path.within
    scope = f" in {_scope(within)}" if within not in ("", "segment") else ""
    each = "" if read.path.steps[0].nrs else "each "
    return f"{_field(read.field)} of {each}{_steps(read.path)}{scope}"


def _links(links: tuple[p.Link, ...]) -> str:
    return "".join(f"{' and' if n else ' with'} {_link(link)}" for n, link in enumerate(links))


def _link(link: p.Link) -> str:
    here, there = (
        _field(read.field) + (f" of {_steps(read.path)}" if read.path else "")
        for read in (link.here, link.there)
    )
    if link.here.path and link.here.path.within == "segment":
        here = f"{_field(link.here.field)} of this {link.here.path.steps[0].tag}"
    elif link.here.path and not link.there.path:
        here = (
            f"{_field(link.here.field)} of this {link.here.path.within or 'group'}"
            if not link.here.path.steps[0].where
            else here
        )
    here += f" {link.plus:+}" if link.plus else ""
    theirs = there.removeprefix("the ")
    return f"the same {theirs}" if here == there else f"{here} as its {theirs}"


def _present(present: p.Present, *, negated: bool) -> str:
    path = present.path
    what = _steps(path)
    if present.links:
        what += "," * (" where " in what or " with " in what) + _links(present.links)
    if path.within in ("segment", "own"):
        return f"this segment is {'not ' if negated else ''}{what}"
    other = "other " if present.other else ""
    if present.least > 1:
        amount = f"{'fewer than' if negated else 'at least'} {present.least} {other}"
    else:
        amount = f"no {other}" if negated else other and "another "
    if path.within:
        return f"{_scope(path.within)} has {amount}{what}"
    return f"there {'are' if present.least > 1 else 'is'} {amount}{what}"


def _listed(rule: p.Listed) -> str:
    code, column = _read(rule.code), f"the column {rule.column}"
    if rule.list == "EBD":
        cluster = "".join(f"the cluster {name} of " for name in rule.values)
        return f"{code} is in {cluster}its decision tree"
    where = f"chapter {rule.chapter} of " * bool(rule.chapter) + f"the list {rule.list}"
    return {
        "listed": f"{code} is in {where}",
        "is": f"{code} has {''.join(rule.values)} in {column} of {where}",
        "filled": f"{code} has an entry in {column} of {where}",
        "use-case": f"{code} is meant for this use case in {where}",
        "has-value": f"{code} has the value in {column} of {where}",
        "asks-value": f"{column} of {where} asks for a value for {code}",
        "admits-value": f"{column} of {where} admits the value for {code}",
    }[rule.op]


def _party(party: p.Party, verb: str) -> str:
    who = _steps(party.id.path) if party.id.path else "this MP-ID"
    traits = [f"in the role {_choice(party.roles)}"] if party.roles else []
    traits += [f"in the {_SECTORS[party.sector]} sector"] if party.sector else []
    both = "both " if len(traits) > 1 and verb != "is" else ""
    return f"the partner of {who} {verb} {both}{' and '.join(traits)}"
