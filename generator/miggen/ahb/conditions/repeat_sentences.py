"""From the parse tree of a repeatability to its rule."""

from dataclasses import dataclass
from typing import Any

from lark import Token, v_args
from msgspec.structs import replace

from miggen.ahb.conditions import model as m
from miggen.ahb.conditions.clauses import Clause, Scope, predicate_of
from miggen.ahb.conditions.demand_sentences import area_of
from miggen.ahb.conditions.references import NotUnderstood, count, step_of
from miggen.ahb.conditions.wenn_sentences import Cases, Noun, path_to, with_value


@dataclass(frozen=True)
class Per:
    """What a repeatability is counted in: each segment on a path, or else a scope."""

    path: m.Path | None = None
    within: str = "group"


@v_args(inline=True)
class Repeats(Cases):
    """One method for each rule of repeats.lark."""

    def repeat(self, *items: Any) -> m.Repeat:
        times = [item for item in items if isinstance(item, m.Repeat)]
        pers = [item for item in items if isinstance(item, Per)]
        pers += [Per(within=item.within or "group") for item in items if isinstance(item, Scope)]
        if len(times) != 1 or len(pers) > 1:
            raise NotUnderstood("how often, and per what?")
        per = pers[0] if pers else Per()
        return replace(times[0], per=per.path, within=per.within)

    def repeat_if(self, case: Clause | m.Test, repeat: m.Repeat) -> m.Repeat:
        return replace(repeat, when=predicate_of(case))

    def repeat_where(self, repeat: m.Repeat, clause: Clause) -> m.Repeat:
        """As in "für jede ID aus STS+E01, wenn im selben STS+E01 ...": only those count."""
        case = predicate_of(clause)
        if not (repeat.per and clause.within and isinstance(case, m.Present)):
            return self.repeat_if(case, repeat)
        each, narrowed = repeat.per.steps, case.path.steps
        if len(narrowed) > 1 or replace(narrowed[0], values=narrowed[0].values[:-1]) != each[0]:
            raise NotUnderstood("which segments count?")
        return replace(repeat, per=path_to(*narrowed))

    def times(self, *tokens: Token) -> m.Repeat:
        times = count(tokens[-1])
        match tokens[0]:
            case "mindestens":
                return m.Repeat(least=times)
            case "genau":
                return m.Repeat(least=times, most=times)
        return m.Repeat(most=times)

    def per(self, token: Token) -> Per:
        if token.type == "SEGMENT" and token != "<UNH>":
            return Per(path_to(step_of(token)))
        return Per(within=area_of(token))

    def per_id(self, *items: Any) -> Per:
        step = next(item for item in items if isinstance(item, m.Step))
        fields = [item for item in items if isinstance(item, m.Field)]
        tests = [item for item in items if isinstance(item, m.Value)]
        for test in tests:
            step = with_value(step, replace(test, field=fields[0 if test is items[0] else -1]))
        return Per(path_to(step))

    def identified(self, kind: Token) -> m.Value:
        return self.location(kind)

    def subject(self, *_: Noun) -> None:
        return None
