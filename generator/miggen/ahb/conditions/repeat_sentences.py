"""From the parse tree of a repeatability to its rule."""

from dataclasses import dataclass
from typing import Any, Literal, TypeVar

from lark import Token, v_args
from msgspec.structs import replace

from miggen.ahb.conditions import model as m
from miggen.ahb.conditions.clauses import Scope, main_value
from miggen.ahb.conditions.demand_sentences import area_of
from miggen.ahb.conditions.joins import Key
from miggen.ahb.conditions.references import NotUnderstood, count, step_of
from miggen.ahb.conditions.wenn_sentences import Cases, Noun, path_to, with_value

T = TypeVar("T")

_PRICE_FIGURES = {"preisangabe": "5118", "mengenangabe": "5284"}


@dataclass(frozen=True)
class Times:
    """A number of times, with the word that makes a bound of it, and a second such pair."""

    bounds: tuple[tuple[str, int], ...]


@dataclass(frozen=True)
class Per:
    """What a repeatability is counted in, as a rule that lacks only its bounds."""

    rule: m.Repeat
    refers_to: str = ""
    """The thing, such as `SMGW`, to which the counted segments must refer."""


@dataclass(frozen=True)
class Source:
    """Where the things to count are named, as in "für jedes SMGW, das im SEQ+Z13 CCI+++Z75 CAV+Z30
    genannt ist".
    """

    name: str
    values: m.Read


@dataclass(frozen=True)
class Purpose:
    """Some of the row's occurrences: those whose code has this label, or else any."""

    label: str = ""


def _one(items: tuple[Any, ...], kind: type[T]) -> T | None:
    found = [item for item in items if isinstance(item, kind)]
    if len(found) > 1:
        raise NotUnderstood(f"more than one {kind.__name__}")
    return found[0] if found else None


def _bounded(rule: m.Repeat, times: Times, *, optional: bool = False) -> m.Repeat:
    """Gives the rule its bounds. A bare number is exact, unless the sentence only allows it."""
    match times.bounds:
        case [("mindestens", least)]:
            return replace(rule, least=least)
        case [("mindestens", least), ("maximal", most)] if least <= most:
            return replace(rule, least=least, most=most)
        case [("maximal" | "nur", most)]:
            return replace(rule, most=most)
        case [("genau" | "", exactly)]:
            return replace(rule, least=0 if optional else exactly, most=exactly)
    raise NotUnderstood("which bounds?")


def _per_path(*steps: m.Step, within: str = "", **more: Any) -> Per:
    return Per(m.Repeat(per=path_to(*steps, within=within), **more))


def _referring(per: Per, source: Source | None) -> m.Repeat:
    """Narrows the segments to count by to those whose reference is one of the source's values."""
    if per.refers_to != (source.name if source else ""):
        raise NotUnderstood("what is referred to?")
    if source is None or per.rule.per is None or source.values.path is None:
        return per.rule
    step, reference = per.rule.per.steps
    own = main_value(path_to(reference, within="group"))
    having = (
        m.Present(path=path_to(reference, within="group")),
        m.Present(path=source.values.path),
        m.Compare(left=own, op="=", right=source.values),
    )
    return replace(per.rule, per=path_to(replace(step, having=having)))


@v_args(inline=True)
class Repeats(Cases):
    """Turns a parse tree into a repeatability, with a method for each rule of repeats.lark."""

    def repeat(self, *items: Any) -> m.Repeat:
        if whole := _one(items, m.Repeat):
            if any(isinstance(item, Times | Per | Scope | Purpose | Source) for item in items):
                raise NotUnderstood("two counts")
            return whole
        times, purpose = _one(items, Times), _one(items, Purpose)
        if times is None:
            raise NotUnderstood("how often?")
        pers = tuple(self._scoped(item) if isinstance(item, Scope) else item for item in items)
        rule = _referring(_one(pers, Per) or Per(m.Repeat()), _one(items, Source))
        rule = _bounded(rule, times, optional="may" in items or "code" in items)
        if purpose and purpose.label:
            return replace(rule, only_label=purpose.label)
        if purpose:
            # The message does not say which occurrence serves the purpose, so others may be there.
            return replace(rule, most=None, share=True)
        return replace(rule, of_code="code" in items)

    def _scoped(self, scope: Scope) -> Per:
        if scope.within == "segment" and scope.step:
            return _per_path(scope.step)
        return Per(m.Repeat(within=scope.within or "group"))

    def subject(self, *_: Any) -> None:
        """The row that cites the condition says what is counted."""

    def of_code(self) -> Literal["code"]:
        return "code"

    def may(self) -> Literal["may"]:
        return "may"

    def title(self, *nouns: Noun) -> str:
        """A name as the MIG has it. Any other word could change the meaning."""
        words = [noun for noun in nouns if noun]
        if not all(word[0].isupper() or word.endswith(("lokation", "angabe")) for word in words):
            raise NotUnderstood("more than a name")
        return " ".join(word[0].upper() + word[1:] for word in words)

    def times(self, *items: Any) -> Times:
        bounds, word = [], ""
        for token in (item for item in items if isinstance(item, Token)):
            if token.type == "CODE":
                bounds.append((word, count(token)))
            word = "" if token.type == "CODE" else str(token)
        return Times(tuple(bounds))

    # Per what

    def per(self, token: Token) -> Per:
        if token.type == "SEGMENT" and token != "<UNH>":
            return _per_path(step_of(token))
        return Per(m.Repeat(within=area_of(token)))

    def inside(self, token: Token) -> Per:
        step = step_of(token)
        if step.tag or not step.group:
            raise NotUnderstood("a segment holds no other")
        return Per(m.Repeat(within=step.group))

    def same_key(self, key: Key) -> m.Repeat:
        """A rule with only a key, which belongs to the sentence before."""
        if key.holder is None or key.here or not key.element:
            raise NotUnderstood("where does the row give the key?")
        field = m.Field(element=key.element)
        return m.Repeat(each=field, key=m.Read(path=path_to(key.holder), field=field))

    def per_referring(self, each: Token, reference: Token, name: Token) -> Per:
        return Per(_per_path(step_of(each), step_of(reference)).rule, refers_to=str(name))

    def per_holding(self, each: Token, held: Token) -> Per:
        inside = m.Present(path=path_to(step_of(held), within="group"))
        return _per_path(replace(step_of(each), having=(inside,)))

    def source(self, name: Token, *steps: m.Step) -> Source:
        return Source(str(name), main_value(path_to(*steps)))

    def id_name(self, name: Token) -> m.Value | str:
        """The test for a kind of ID, or else the name under which the row repeats the ID."""
        if name == "id":
            return ""
        if name == "zeitraum-id":
            return "Zeitraum-ID"
        if name.type != "WORD":
            return self.location(name)
        if not name.endswith("-ID"):
            raise NotUnderstood(name)
        return name.lstrip("_")

    def per_id(self, kind: m.Value | str, *items: Any) -> Per:
        step = next(item for item in items if isinstance(item, m.Step))
        field, *others = (item for item in items if isinstance(item, m.Field))
        if isinstance(kind, m.Value):
            step = with_value(step, replace(kind, field=field))
        if code := _one(items, m.Value):
            step = with_value(step, replace(code, field=others[0]))
        key = m.Read(field=m.Field(name=kind)) if kind and isinstance(kind, str) else None
        return _per_path(step, each=field, key=key)

    def per_code(self, _: str, *items: Any) -> m.Repeat:
        *steps, bound, times, _, _, reference = items
        if steps[-1].tag != "CCI":
            raise NotUnderstood("which element has the code?")
        key = main_value(path_to(reference))
        per = _per_path(*steps, each=m.Field(element="7037"), key=key)
        return _bounded(per.rule, self.times(bound, times))

    def purpose(self, _: Token) -> Purpose:
        return Purpose()

    def for_label(self, title: str) -> Purpose:
        return Purpose(title)

    # "so oft"

    def as_often(self, scope: Scope, step: m.Step) -> m.Repeat:
        return m.Repeat(least=1, most=1, per=path_to(step, within=scope.within))

    def covering(self, group: Token, title: str, _: str, bound: Token, *__: Any) -> m.Repeat:
        step = step_of(group)
        if step.tag:
            raise NotUnderstood("a segment and a name")
        return _bounded(m.Repeat(per=path_to(step), per_name=title), Times(((str(bound), 1),)))

    # "Dabei muss ..."

    def portions(self, *portions: m.Repeat) -> m.Repeat:
        return replace(portions[0], also=portions[1:])

    def portion(self, *items: Any) -> m.Repeat:
        step = next(item for item in items if isinstance(item, m.Step))
        if step.tag != "PRI":
            raise NotUnderstood("the figures of another segment")
        tests = tuple(item for item in items if isinstance(item, m.Value))
        bound = str(items[0]) if isinstance(items[0], Token) else "mindestens"
        only = replace(step, values=step.values + tests)
        return _bounded(m.Repeat(only=only), Times(((bound, 1),)))

    def figure(self, *items: Any) -> m.Value:
        field = _one(items, m.Field) or m.Field(element=_PRICE_FIGURES[items[-1]])
        return m.Value(field=field, op="filled")

    def coded(self, code: m.Value, field: m.Field) -> m.Value:
        return replace(code, field=field)
