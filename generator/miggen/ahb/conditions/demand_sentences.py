"""From the parse tree of a demand on a value to its rule."""

from collections.abc import Callable
from dataclasses import replace as replace_clause
from typing import Any, cast

from lark import Token, v_args
from msgspec.structs import replace

from ediwire.ahb.predicates import Relation
from miggen.ahb.conditions import model as m
from miggen.ahb.conditions.clauses import Clause, Scope, main_value, predicate_of, read_of
from miggen.ahb.conditions.join_sentences import Joins
from miggen.ahb.conditions.references import NotUnderstood, count, step_of, test_for
from miggen.ahb.conditions.wenn_sentences import (
    AREAS,
    UNITS,
    Noun,
    codes_of,
    path_to,
)

Consequence = Callable[[Clause | m.Test], m.Test]
"""What follows "Wenn ..., " in a demand. It may refer back to the segments of that case."""


def area_of(token: Token) -> str:
    if token.type != "SEGMENT":
        return AREAS[token] or "group"
    step = step_of(token)
    if within := step.group or {"IDE": "transaction", "UNH": "message"}.get(step.tag):
        return within
    raise NotUnderstood(token)


def _whole(token: str) -> int:
    return -count(token.replace("-", "", 1)) if "-" in token else count(token)


def _elsewhere(read: m.Read) -> m.Read:
    if read.path is None:
        raise NotUnderstood("a comparison without a segment")
    return read


def _comparison(left: m.Read, op: Relation, right: m.Read, plus: int = 0) -> m.Compare:
    return m.Compare(left=left, op=op, right=_elsewhere(right), plus=plus)


def _subject(case: Clause | m.Test) -> tuple[m.Step, ...]:
    path = case.path() if isinstance(case, Clause) else None
    if path is None or len(path.steps) < 2:
        raise NotUnderstood("nothing to refer back to")
    return path.steps


def _also(siblings: m.Present, *steps: m.Step, lacking: bool = False) -> m.Present:
    """Narrows the siblings to those that hold these steps or, with `lacking`, that do not."""
    inside = m.Present(path=path_to(*steps, within="group"))
    first = replace(siblings.path.steps[0], having=(m.Not(of=inside) if lacking else inside,))
    return replace(siblings, path=replace(siblings.path, steps=(first,)))


def _recoded(step: m.Step, codes: Token) -> m.Step:
    if len(step.values) != 1:
        raise NotUnderstood("which code is meant?")
    return replace(step, values=(test_for(codes_of((codes,)), step.values[0].field),))


@v_args(inline=True)
class Demands(Joins):
    """Turns the parse tree of a demand into a rule, with a method for each rule of wording.lark."""

    def demand(self, rule: m.Test) -> m.Meaning:
        return m.Meaning(state="compiled", demand=True, rule=rule)

    def own_party(self, traits: m.Party) -> m.Test:
        return traits

    def allowed(self, *items: Any) -> m.Test:
        *value, test = items
        if value not in ([], [m.Read()]):
            raise NotUnderstood("a demand on another value")
        return cast(m.Value, test)

    def compared(self, *items: Any) -> m.Test:
        left = items[0] if len(items) > 1 else m.Read()
        op = next((item for item in items if isinstance(item, Token)), "=")
        if op == "eins":
            found = _comparison(left, "=", items[-1], plus=1)
        else:
            found = _comparison(left, cast(Relation, str(op)), items[-1])
        return m.Not(of=found) if "not" in items else found

    def referring(self, *items: Any) -> m.Test:
        return self.compared(read_of([step_of(items[-1]), items[-2]]))

    def scaled(self, case: Token, right: m.Read, factor: str = "1") -> m.Test:
        equal = replace(_comparison(m.Read(), "=", right), times=_whole(factor))
        return m.If(case=m.Present(path=path_to(step_of(case))), then=equal)

    def unique(self, value: m.Read, area: Token) -> m.Test:
        link = m.Link(here=value, there=value)
        twins = m.Present(path=path_to(m.Step(), within=area_of(area)), other=True, links=(link,))
        if value.path:
            raise NotUnderstood("another value is unique")
        return m.Not(of=twins)

    def reference(
        self, _: Token, segment: Token, field: m.Field, scope: Scope, *keys: Any
    ) -> m.Test:
        link = m.Link(here=m.Read(), there=m.Read(field=field))
        links = (link, *(key for key in keys if isinstance(key, m.Link)))
        return m.Present(path=path_to(step_of(segment), within=scope.within), links=links)

    def uniform(self, *items: Any) -> m.Test:
        area = next(item for item in items if isinstance(item, Token))
        step = next((item for item in items if isinstance(item, m.Step)), m.Step())
        field, *others = [item for item in items if isinstance(item, m.Field)] or [m.Field()]
        if others:
            raise NotUnderstood("two data elements")
        return m.Uniform(read=m.Read(path=path_to(step, within=area_of(area)), field=field))

    def past(self) -> m.Test:
        return m.Past()

    def ordinal(self, counted: m.Step) -> m.Test:
        return m.Ordinal(among=path_to(counted))

    def month_start(self, hour: Token) -> m.Test:
        if count(hour):
            raise NotUnderstood("a month that does not start at midnight")
        return m.Value(op="is", values=("month-start",))

    # "Wenn ..., darf ..." and "Wenn ..., muss ..."

    def implication(self, case: Clause | m.Test, consequence: Consequence) -> m.Test:
        return m.If(case=predicate_of(case), then=consequence(case))

    def forbids(self, _: Noun, scope: Scope, segment: Token) -> Consequence:
        return lambda _: m.Not(of=m.Present(path=path_to(step_of(segment), within=scope.within)))

    def siblings(self, area: Token, *items: Any) -> m.Present:
        segment = next(item for item in items if isinstance(item, Token))
        links = tuple(item for item in items if isinstance(item, m.Link))
        path = path_to(step_of(segment), within=area_of(area))
        return m.Present(path=path, other=True, links=links)

    def only_with(self, siblings: m.Present, *allowed: Token) -> Consequence:
        def rule(case: Clause | m.Test) -> m.Test:
            _, *steps, last = _subject(case)
            given = allowed[-1]
            last = step_of(given) if given.type == "SEGMENT" else _recoded(last, given)
            return m.Not(of=_also(siblings, *steps, last, lacking=True))

        return rule

    def then(self, demand: m.Test) -> Consequence:
        return lambda _: demand

    def counterpart(self, *items: Any) -> m.Test:
        return self.sibling(*items)

    def none_other(self, siblings: m.Present) -> Consequence:
        return lambda _: m.Not(of=siblings)

    def one_other(
        self, siblings: m.Present, _: Noun, one: Token, __: Noun, other: Token
    ) -> Consequence:
        def rule(case: Clause | m.Test) -> m.Test:
            _, *steps, last = _subject(case)
            pair = replace(siblings, other=False)
            each = (_also(pair, *steps, _recoded(last, code)) for code in (one, other))
            return m.All(of=(*each, m.Not(of=replace(pair, least=3))))

        return rule

    def next_day(self, *items: Any) -> Consequence:
        day = next(item for item in items if isinstance(item, m.Read))
        words = [item for item in items if isinstance(item, Token)]
        if any(count(word) for word in words if word.type == "CODE"):
            raise NotUnderstood("a day that does not start at midnight")
        op: Relation = "<=" if "älterer" in words else "="
        return lambda _: m.Compare(op=op, right=_elsewhere(day), plus=1)

    def follows(self, end: m.Step, period: m.Step, *items: Any) -> Consequence:
        """The value is the end of the period whose number is one less than that of this one."""
        own = m.Read(path=path_to(period, within=period.group), field=items[-1])
        before = m.Link(here=own, there=m.Read(field=items[-1]), plus=-1)
        joins = m.Link(here=m.Read(), there=main_value(path_to(end, within="group")))
        earlier = m.Present(path=path_to(period), other=True, links=(before, joins))
        return lambda _: earlier

    def beside(self, *clauses: Clause) -> tuple[Clause, ...]:
        return clauses

    def clock_change(self, _: Token, _op: Token, hours: Token, _unit: Token) -> int:
        return count(hours)

    def apart(self, _: Scope, others: tuple[Clause, ...], *items: Any) -> m.Test:
        """The limit holds towards each of the other times that stands in the same group."""
        first, amount, unit = [item for item in items if isinstance(item, Token)][-3:]
        op = cast(Relation, str(first)) if first.type == "RELATION" else "<="
        # An hour more or less on the days of the clock change is the same span on the clock.
        if any(abs(hours - count(amount)) != 1 for hours in items if isinstance(hours, int)):
            raise NotUnderstood("another limit on the days of the clock change")
        rules: list[m.If] = []
        for other in others:
            case = predicate_of(replace_clause(other, within="group", verb=True))
            if not isinstance(case, m.Present):
                raise NotUnderstood("beside what?")
            times = (m.Read(), main_value(case.path))
            span = m.Span(times=times, op=op, amount=count(amount), unit=UNITS[unit])
            rules.append(m.If(case=case, then=span))
        if len(rules) == 1:
            return rules[0]
        return m.If(case=m.Any(of=tuple(rule.case for rule in rules)), then=m.All(of=tuple(rules)))
