"""From the parse tree of a "Format: ..." sentence to its test."""

from typing import cast

from lark import Token, v_args

from ediwire.ahb.predicates import Part, Relation
from miggen.ahb.conditions import model as m
from miggen.ahb.conditions.demand_sentences import Demands
from miggen.ahb.conditions.references import NotUnderstood, count, number

_IDENTIFIERS = {
    "marktlokation": "malo-id",
    "zählpunktbezeichnung": "melo-id",
    "netzlokation": "nelo-id",
    "tr-id": "tr-id",
    "sr-id": "sr-id",
    "mp-id": "mp-id",
    "artikelnummer": "article-number",
}


@v_args(inline=True)
class Formats(Demands):
    """Adds the methods for the rules of wording.lark that describe formats."""

    def format(self, rule: m.Test) -> m.Meaning:
        return self.demand(rule)

    def limit(self, op: Token, value: Token) -> m.Value:
        if value.type == "DATE":
            return self.relation(op, value)
        return m.Value(op=cast(Relation, str(op)), values=(number(value),))

    def bounds(self, first: m.Value, *rest: m.Value | Token) -> m.Test:
        if len({item for item in rest if isinstance(item, Token)}) > 1:
            raise NotUnderstood('"und" beside "oder"')
        tests = (first, *(item for item in rest if isinstance(item, m.Value)))
        if not rest:
            return first
        return m.All(of=tests) if rest[0] == "und" else m.Any(of=tests)

    def range(self, *ends: Token) -> m.Test:
        ops: tuple[Relation, ...] = (">=", "<=")
        tests = [m.Value(op=op, values=(number(end),)) for op, end in zip(ops, ends, strict=False)]
        # Whether the number may have decimals is another format's to say.
        return tests[0] if len(tests) == 1 else m.All(of=tuple(tests))

    def constant(self, *values: Token) -> m.Test:
        return m.Value(op="=", values=tuple(number(value) for value in values))

    def sequence(self, first: Token, start: Token) -> m.Test:
        if count(first) != 1 or count(start) != 1:
            raise NotUnderstood("a sequence that does not start at 1")
        return m.Ordinal()

    def digits(self, *tokens: Token) -> m.Test:
        most = (str(count(tokens[0]) if len(tokens) > 1 else 0),)
        if tokens[-1] == "nachkommastellen":
            return m.Value(op="max-decimals", values=most)
        if most == ("0",):
            raise NotUnderstood("a number without a digit before the mark")
        return m.Value(op="max-integer-digits", values=most)

    def width(self, bound: Token, digits: Token) -> m.Test:
        if bound not in ("genau", "maximal"):
            raise NotUnderstood(bound)
        return m.Value(
            op="length" if bound == "genau" else "max-length", values=(str(count(digits)),)
        )

    def part_test(self, part: Token, op: Token, value: Token) -> m.Test:
        field = m.Field(part=cast(Part, part.upper()))
        if op == "=":
            return m.Value(field=field, op="in", values=(value.strip('"'),))
        return m.Value(field=field, op=cast(Relation, str(op)), values=(number(value),))

    def shapes(self, *shapes: Token) -> m.Test:
        return m.Value(op="shape", values=tuple(map(str, shapes)))

    def identifier(self, *kinds: Token) -> m.Test:
        return m.Value(op="is", values=tuple(_IDENTIFIERS[kind] for kind in kinds))

    def device(self, *standard: Token) -> m.Test:
        if standard != ('"DIN"', '"43863-5"'):
            raise NotUnderstood("another standard")
        return m.Value(op="is", values=("device-id",))

    def not_negative(self, zero: Token) -> m.Test:
        if count(zero):
            raise NotUnderstood(zero)
        return m.Value(op=">=", values=("0",))

    def characters(self) -> m.Test:
        return m.All(of=tuple(m.Value(op="contains", values=(sign,)) for sign in "@."))

    def phone(self) -> m.Test:
        return m.Value(op="is", values=("phone-number",))

    def capitals(self) -> m.Test:
        return m.Value(op="is", values=("upper-case",))
