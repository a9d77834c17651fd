"""From the parse tree of a sentence that holds two groups against each other to its predicate."""

from typing import Any

from lark import Token, v_args

from miggen.ahb.conditions import model as m
from miggen.ahb.conditions.clauses import Container, Scope, Section, clause_of, predicate_of
from miggen.ahb.conditions.joins import Key, opening_value
from miggen.ahb.conditions.references import NotUnderstood, count
from miggen.ahb.conditions.siblings import Likeness, Side, differing_in, sibling_test, side_of
from miggen.ahb.conditions.wenn_sentences import Cases, Noun, holding, path_to


@v_args(inline=True)
class Joins(Cases):
    """Adds the methods for the rules of wording.lark that join two groups."""

    def same(self, left: m.Read, *items: Any) -> m.Test:
        right = next(item for item in items if isinstance(item, m.Read))
        if not (left.path and right.path):
            raise NotUnderstood("a comparison without a segment")
        found = m.Compare(left=left, op="=", right=right)
        return m.Not(of=found) if "not" in items else found

    def serial(self, noun: Token) -> Key:
        """The "fortlaufende Nummer" of a reference is its line number, DE1156."""
        if noun != "_Nummer":
            raise NotUnderstood(noun)
        return Key(m.Step(tag="RFF"), "1156")

    def recurs(
        self, _: Token, holder: m.Step, field: m.Field, own: m.Step, other: m.Step, *keys: Any
    ) -> m.Test:
        if own.group != other.group:
            raise NotUnderstood("another group of another kind")
        links = [Key(holder, field.element).link(other)]
        for key in keys:
            if isinstance(key, Key) and key.holder and key.holder.tag == holder.tag:
                # "im DE1156 des RFF" is the RFF that the sentence is about.
                key = Key(key.holder if key.holder.values else holder, key.element, key.here)
            links.append(key.link(other) if isinstance(key, Key) else key)
        found = m.Present(path=path_to(other), other=True, links=tuple(links))
        # In a group of another qualifier, the sentence may be false or may mean that qualifier.
        foreign = m.Not(of=m.Present(path=path_to(own, within=own.group)))
        return m.Any(of=(found, m.All(of=(foreign, m.Unknown(needs="wording")))))

    def period(self, *items: Any) -> m.Test:
        *ours, period, there = items
        field = next(item for item in ours if isinstance(item, m.Field))
        group = ours[0].within if isinstance(ours[0], Scope) else ours[-1].group
        if not group.startswith("SG"):
            raise NotUnderstood("the period of what?")
        here = opening_value(group, field.element)
        link = m.Link(here=here, there=m.Read(field=m.Field(name="Zeitraum-ID")))
        return m.Present(path=path_to(holding(period, there)), links=(link,))

    def pair(self, two: Token, group: m.Step, *items: Any) -> m.Test:
        if count(two) != 2:
            raise NotUnderstood("more groups than codes")
        named = [item for item in items[:-2] if not isinstance(item, Noun)]
        if not isinstance(named[-1], Container):
            raise NotUnderstood("the codes of what?")
        each = (clause_of([group, *named, code, "verb"]) for code in items[-2:])
        return m.All(of=tuple(map(predicate_of, each)))

    def side(self, *items: Token | Section) -> Side:
        return side_of(items)

    def likeness(self, theirs: Side, *items: Any) -> Likeness:
        if isinstance(items[0], Section):
            return differing_in(theirs, items[0])
        words = items[:-1]
        sign = 1 if "größer" in words else -1 if "kleiner" in words else 0
        return Likeness(theirs, items[-1], sign, by_one="eins" in words)

    def sibling(self, *items: Any) -> m.Test:
        within = items[0].within if isinstance(items[0], Scope) else ""
        if within == "segment" or (isinstance(items[0], Scope) and items[0].step):
            raise NotUnderstood("another segment in what?")
        other, *likenesses = (item for item in items if not isinstance(item, Scope))
        return sibling_test(other, within, likenesses)
