"""From the parse tree of a "Wenn ..." sentence to its predicate."""

import re
from typing import Any, cast

from lark import Token, Transformer, v_args
from msgspec.structs import replace

from ediwire.ahb.predicates import Part, Relation
from miggen.ahb.conditions import model as m
from miggen.ahb.conditions.clauses import (
    Clause,
    Container,
    Label,
    Mark,
    Piece,
    Quantity,
    Scope,
    Section,
    clause_of,
    coordinated,
    main_value,
    predicate_of,
    read_of,
)
from miggen.ahb.conditions.joins import Key, key_of, own_value
from miggen.ahb.conditions.obis_kinds import OBIS_CODE, obis_test
from miggen.ahb.conditions.references import (
    NotUnderstood,
    article_ids,
    count,
    moment,
    number,
    step_of,
    test_for,
)

AREAS = {
    "segment": "segment",
    "sg": "",
    "vorgang": "transaction",
    "nachricht": "message",
    "rechnung": "message",
}
UNITS: dict[str, Any] = {"stunden": "hours", "tag": "days", "monat": "months"}


# The two kinds that are sent most are told by their form: a wrong check digit is a format's matter.
_LOCATIONS = {
    "marktlokation": m.Value(op="shape", values=("n11",)),
    "messlokation": m.Value(op="length", values=("33",)),
    "zählpunktbezeichnung": m.Value(op="length", values=("33",)),
    "netzlokation": m.Value(op="is", values=("nelo-id",)),
    "steuerbare-ressource": m.Value(op="is", values=("sr-id",)),
    "technische-ressource": m.Value(op="is", values=("tr-id",)),
}


_SECTIONS: tuple[tuple[set[str], Part], ...] = (
    ({"vor"}, "prefix"),
    ({"nach"}, "suffix"),
    ({"vierter"}, "fourth"),
    ({"beiden"}, "last-two"),
    ({"stelle"}, "last"),
    ({"ziffer"}, "last"),
)


class Noun(str):
    """A word that only labels what the segments and data elements beside it name."""


def path_to(*steps: m.Step, within: str = "") -> m.Path:
    return m.Path(steps=steps, within=within)


def codes_of(tokens: tuple[Token, ...]) -> str:
    return "/".join(token.strip('"') for token in tokens)


def with_value(step: m.Step, value: m.Value) -> m.Step:
    return replace(step, values=(*step.values, value))


def same_value(step: m.Step) -> m.Link:
    """The candidate's group holds such a segment with the value that the place's group has."""
    return m.Link(here=main_value(path_to(step)), there=main_value(path_to(step, within="group")))


def holding(step: m.Step, clause: Clause) -> m.Step:
    """The segment in whose group the clause is true."""
    if clause.within:
        raise NotUnderstood("a scope inside a join")
    clause.within = "group"
    return replace(step, having=(*step.having, predicate_of(clause)))


@v_args(inline=True)
class Cases(Transformer[Token, Any]):
    """Turns a parse tree into a predicate, with a method for each rule of wording.lark."""

    def case(self, statement: Clause | m.Test) -> m.Meaning:
        return m.Meaning(state="compiled", rule=predicate_of(statement))

    def bare_case(self, clause: Clause) -> m.Meaning:
        if not clause.verb:
            raise NotUnderstood("no verb")
        return self.case(clause)

    def exception(self, statement: Clause | m.Test) -> m.Meaning:
        return self.case(m.Not(of=predicate_of(statement)))

    def coordination(self, *items: Any) -> m.Test:
        if len(set(items[1::2])) > 1:
            raise NotUnderstood('"und" beside "oder"')
        return coordinated(items[::2], items[1])

    def clause(self, *parts: Piece) -> Clause:
        return clause_of(parts)

    def bare(self, *parts: Piece) -> Clause:
        return self.clause(*parts, "verb")

    # The parts of a clause

    def scope(self, token: Token) -> Scope:
        if token.type != "SEGMENT":
            return Scope(AREAS[token])
        step = step_of(token)
        return Scope(step.group or "segment", step if step.tag else None)

    def container(self, token: Token) -> Container:
        return Container(step_of(token))

    def segment(self, token: Token) -> m.Step:
        return step_of(token)

    def ignored(self, token: Token) -> Noun:
        return Noun(token)

    def noun(self, word: str = "") -> Noun:
        return Noun(word.lstrip("_"))

    def element(self, *tokens: Token) -> m.Field:
        occurrence = {"erstes": 1, "zweites": 2, "drittes": 3, "viertes": 4}.get(tokens[0])
        return m.Field(element=tokens[-1][2:], occurrence=occurrence)

    def negation(self) -> Mark:
        return "not"

    def verb(self, *_: Noun) -> Mark:
        return "verb"

    def other(self) -> Mark:
        return "other"

    def code(self, *codes: Token) -> m.Value:
        return test_for(codes_of(codes), m.Field())

    def relation(self, op: Token, value: Token) -> m.Value:
        if value.type == "DIFFERS":
            return self.relation(Token("RELATION", "!="), op)
        if value.type == "DATE":
            return m.Value(op=cast(Relation, str(op)), values=(moment(value),))
        if op == "=" and not re.fullmatch(r'"(0|-\d+|\d+[.,]\d+)"', value):
            return self.code(value)
        if op == "!=" and re.search("[A-Z]", value):
            return m.Value(op="not-in", values=self.code(value).values)
        return m.Value(op=cast(Relation, str(op)), values=(number(value),))

    def length(self, digits: Token) -> m.Value:
        return m.Value(op="length", values=(str(count(digits)),))

    def shape(self, shape: Token) -> m.Value:
        return m.Value(op="shape", values=(str(shape),))

    def prefix(self, codes: Token) -> m.Value:
        text = codes_of((codes,))
        return m.Value(op="starts", values=article_ids(text))

    def piece(self, *words: Token) -> Section:
        part = next((part for cues, part in _SECTIONS if cues <= set(words)), None)
        if part is None:
            raise NotUnderstood("how many characters?")
        return Section(part)

    def value_noun(self) -> Mark:
        return "value"

    def label(self, name: Token) -> Label:
        return Label(name.strip("[]"))

    def tariffs(self, first: Token, last: Token) -> m.Test:
        tariff = replace(OBIS_CODE, part="tariff")
        least = m.Value(field=tariff, op=">=", values=(number(first),))
        return m.All(of=(least, m.Value(field=tariff, op="<=", values=(number(last),))))

    def obis(self, *items: Token | m.Test) -> m.Step:
        *kinds, segment = (item for item in items if isinstance(item, Token))
        tariffs = (item for item in items if not isinstance(item, Token))
        return replace(step_of(segment), having=(obis_test(kinds), *tariffs))

    def location(self, kind: Token) -> m.Value:
        return _LOCATIONS[kind]

    def more(self, number: str = "1") -> Quantity:
        return Quantity(count(number) + 1)

    def least(self, number: str = "1") -> Quantity:
        return Quantity(count(number))

    def exactly(self, number: str = "1") -> Quantity:
        return Quantity(count(number), exact=True)

    def link(self, *items: Any) -> m.Link:
        step = step_of(next(item for item in items if isinstance(item, Token)))
        own = next((item for item in items if isinstance(item, m.Step)), step)
        return replace(same_value(step), here=main_value(path_to(own)))

    def key_at(self, token: Token) -> Key:
        return key_of(token)

    def device_key(self, *items: Any) -> Key:
        """With "für", the candidate is that device, whose number stands in its CAV+Z30."""
        segment, field = items[1:3] if not isinstance(items[0], Token) else items[:2]
        here = own_value(field.element, step_of(segment).tag)
        if isinstance(items[0], Token):
            return Key(here=here)
        return Key(step_of("<CAV+Z30>"), "7110", here)

    def named_link(self, name: Token) -> m.Link:
        read = m.Read(field=m.Field(name=name.lstrip("_").replace("zeitraum-id", "Zeitraum-ID")))
        return m.Link(here=read, there=read)

    def operand(self, *items: Any) -> m.Read:
        parts = [item.upper() for item in items if isinstance(item, Token) and item.type != "CODE"]
        if len(parts) > 1:
            raise NotUnderstood("two parts of a value")
        pieces = [item for item in items if not isinstance(item, str)]
        return read_of(pieces, cast(Part, "".join(parts)))

    def part(self, name: Token) -> Token:
        return name

    # Whole clauses

    def both(self, first: m.Step | Mark, *items: Any) -> m.Test:
        if first == "not":
            return m.Not(of=self.both(*items))
        scopes = [item for item in items if isinstance(item, Scope)]
        return m.All(
            of=tuple(
                predicate_of(clause_of([*scopes, Quantity(count(times)), first, step, "verb"]))
                for times, step in (items[0:2], items[2:4])
            )
        )

    def every(self, step: m.Step, inside: Clause) -> m.Test:
        if inside.within:
            raise NotUnderstood("two scopes")
        inside.within = "group"
        lacking = replace(step, having=(m.Not(of=predicate_of(inside)),))
        return m.Not(of=m.Present(path=path_to(lacking, within="message")))

    def holds(self, inner: Token | None = None) -> m.Test:
        return m.Holds(group=inner is not None)

    def join(
        self, own: Token, scope: Scope, _: Noun, their: Token, group: Token, there: Clause
    ) -> m.Test:
        link = m.Link(
            here=read_of([scope, step_of(own)]),
            there=main_value(path_to(step_of(their), within="group")),
        )
        return m.Present(path=path_to(holding(step_of(group), there)), links=(link,))

    def role(self, *roles: Token) -> m.Party:
        return m.Party(roles=tuple(codes_of(roles).split("/")))

    def register(self, kind: Token, name: Token) -> m.Party:
        if kind != '"RB"':
            raise NotUnderstood(kind)
        return m.Party(roles=("RB", name.strip('"')))

    def sector(self, name: Token) -> m.Party:
        return m.Party(sector="Strom" if name == "strom" else "Gas")

    def traits(self, first: m.Party, second: m.Party | None = None) -> m.Party:
        return replace(first, sector=second.sector) if second else first

    def party(self, segment: Token, *items: m.Party | Mark) -> m.Test:
        traits = next(item for item in items if isinstance(item, m.Party))
        found = replace(traits, id=main_value(path_to(step_of(segment))))
        return m.Not(of=found) if "not" in items else found

    def same_party(self, *items: Any) -> m.Test:
        first, *others = (step_of(item) for item in items if item != "not")
        left, right = main_value(path_to(first)), main_value(path_to(*others))
        if others[-1].tag == "CAV":
            right = replace(right, field=m.Field(element="1131"))
        found = m.Compare(left=left, op="=", right=right)
        return m.Not(of=found) if "not" in items else found

    def labelled(self, *items: Any) -> m.Test:
        return predicate_of(clause_of(items[-2:]))

    def season(self, value: m.Read, _chapter: Token, name: Token) -> m.Test:
        if value.path:
            raise NotUnderstood("the season of another value")
        return m.Value(op="is", values=("summer-time" if name == "mesz" else "winter-time",))

    def interval(self, first: Token, last: Token, *amount: Token) -> m.Test:
        return m.Span(
            times=tuple(main_value(path_to(step_of(token))) for token in (first, last)),
            op=">=",
            amount=count(amount[0]) if len(amount) > 1 else 1,
            unit=UNITS[amount[-1]],
        )

    def extreme(self, own: m.Read, scope: Scope, key: m.Read, end: Token) -> m.Test:
        if own.path is None:
            raise NotUnderstood("the earliest of what?")
        return m.Extreme(
            end="least" if end == "früheste" else "greatest",
            own=own,
            among=replace(own, path=replace(own.path, within=scope.within)),
            links=(m.Link(here=key, there=key),),
        )

    def lesser(self, scope: Scope, field: m.Field, *items: Any) -> m.Test:
        other, element = items[-2:]
        among = m.Read(path=path_to(step_of(other), within="transaction"), field=element)
        own = read_of([scope, field])
        less = m.Not(of=m.Extreme(end="greatest", own=own, among=among))
        # Where the segment is missing, no such value is named.
        return m.All(of=(m.Present(path=own.path), less)) if own.path else less

    def position(self, _: Noun, *items: Any) -> m.Test:
        segment = next(item for item in items if isinstance(item, Token))
        step = with_value(step_of(segment), test_for(codes_of((items[-2],)), items[-1]))
        found = m.Present(path=path_to(step, within=step.group))
        return m.Not(of=found) if items[0] == "not" else found
