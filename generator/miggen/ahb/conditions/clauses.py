"""Puts the parts of a clause together: where to look, for which segments, with which values."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Literal

from msgspec.structs import replace

from ediwire.ahb.predicates import Part
from miggen.ahb.conditions import model as m
from miggen.ahb.conditions.joins import Key
from miggen.ahb.conditions.references import MAIN_ELEMENT, NotUnderstood


@dataclass(frozen=True)
class Scope:
    """Where to look, and the segment that is named with it, as in "in dieser SG8 SEQ+Z01"."""

    within: str
    step: m.Step | None = None


@dataclass(frozen=True)
class Container:
    """The group that holds what is looked for, as in "in SG8 SEQ+Z01"."""

    step: m.Step


@dataclass(frozen=True)
class Quantity:
    """How many segments a sentence asks for: at least so many, or exactly."""

    least: int
    exact: bool = False


@dataclass(frozen=True)
class Label:
    """What the words after a code call it, for the MIG to confirm."""

    name: str


@dataclass(frozen=True)
class Section:
    """The part of a value that the next test is about, as in "an vierter Stelle"."""

    part: Part


Mark = Literal["not", "verb", "other", "value"]
Piece = (Scope | Container | m.Step | m.Field | Section | m.Value) | (
    m.Link | Key | Quantity | Label | Mark
)


@dataclass
class Clause:
    """What the words of one clause have named, sorted by kind."""

    within: str = ""
    frame: list[m.Step] = field(default_factory=list)
    """The steps that say where the others are."""
    steps: list[m.Step] = field(default_factory=list)
    fields: list[m.Field] = field(default_factory=list)
    tests: list[m.Value] = field(default_factory=list)
    links: list[m.Link | Key] = field(default_factory=list)
    label: str = ""
    valued: bool = False
    """A noun such as "Artikel-ID" speaks of a value, so the segment alone is not enough."""
    quantity: Quantity | None = None
    counted_last: bool = False
    """The quantity follows the segments."""
    other: bool = False
    verb: bool = False
    negated: bool = False
    negated_last: bool = False
    """The "nicht" follows the segments, so that it may serve the clauses before this one too."""
    framed_last: bool = False
    """The same for the scope or frame."""
    placed: bool = False
    """An "in" stands before the first segment."""

    def add(self, step: m.Step) -> None:
        last = self.steps[-1] if self.steps else None
        if last and not last.tag and step.tag in _OPENERS and step.group in ("", last.group):
            self.steps[-1] = replace(step, group=last.group)  # "SG29 mit Z27 in LIN DE1229"
            return
        if last and self.counted_last:
            raise NotUnderstood("what is counted?")
        if last and self.fields and len(self.fields) == len(self.tests):
            self.steps[-1] = replace(last, values=last.values + _values(self, last))
            self.fields, self.tests = [], []
        self.steps.append(step)

    def path(self) -> m.Path | None:
        steps = _merged([*self.frame, *self.steps])
        return m.Path(steps=tuple(steps), within=self.within) if steps else None


def clause_of(pieces: Sequence[Piece]) -> Clause:
    clause = Clause(placed=bool(pieces) and isinstance(pieces[0], Container))
    if any(isinstance(a, Quantity) and isinstance(b, m.Value) for a, b in pairwise(pieces)):
        raise NotUnderstood("a bound on a value, not a number of segments")
    if any(isinstance(a, m.Link) and isinstance(b, m.Field) for a, b in pairwise(pieces)):
        raise NotUnderstood("the data element of a key that is not known")
    for piece in _sectioned(pieces):
        match piece:
            case Scope(within, step):
                if clause.within:
                    raise NotUnderstood("two scopes")
                clause.within = within
                clause.framed_last = bool(clause.steps)
                if step and (step.tag in _OPENERS or clause.steps or within == "segment"):
                    clause.frame.insert(0, step)
                elif step:
                    clause.steps.append(step)
            case Container(step) if step.group and step.tag in _OPENERS and not clause.other:
                clause.frame.append(step)
                clause.framed_last = bool(clause.steps)
            case Container(step) | (m.Step() as step):
                clause.add(step)
            case m.Field():
                clause.fields.append(piece)
            case m.Value():
                clause.tests.append(piece)
            case Label(name) if not clause.label:
                clause.label = name
            case "value":
                clause.valued = True
            case Key(holder=None, element="") if clause.steps:
                # "das RFF+MG der in diesem RFF genannten Gerätenummer"
                clause.links.append(Key(clause.steps[-1], here=piece.here))
            case m.Link() | Key():
                clause.links.append(piece)
                clause.verb = True
            case Quantity() if not (clause.quantity or clause.fields):
                clause.quantity = piece
                clause.counted_last = bool(clause.steps)
            case "not" if not clause.negated:
                clause.negated = True
                clause.negated_last = bool(clause.steps or clause.fields or clause.tests)
            case "verb":
                clause.verb = True
            case "other":
                clause.other = True
            case _:
                raise NotUnderstood(f"{piece} has no place")
    return clause


def _sectioned(pieces: Sequence[Piece]) -> Iterator[Piece]:
    """Yields the pieces, with each section merged into the test that follows it."""
    part: Part = ""
    for piece in pieces:
        if isinstance(piece, Section) and not part:
            part = piece.part
        elif isinstance(piece, m.Value) and part:
            yield replace(piece, field=m.Field(part=part))
            part = ""
        else:
            yield piece
    if part:
        raise NotUnderstood("a part of a value without a test")


# Segments that open a group with others of its kind inside: "CCI+Z19 in SG8 SEQ+Z15".
_OPENERS = frozenset({"CCI", "CNI", "DOC", "IDE", "LIN", "LOC", "NAD", "SEQ"})
_AMOUNTS = frozenset({"5004", "5118", "5278", "5284", "5482", "6060", "6152", "6162"})


def _merged(steps: list[m.Step]) -> list[m.Step]:
    """Merges the steps of a segment that is named twice, as in "IMD+C in diesem IMD"."""
    merged: list[m.Step] = []
    for step in steps:
        last = merged[-1] if merged else None
        if last and last.tag == step.tag and not (last.values and step.values):
            values = last.values or step.values
            merged[-1] = replace(
                last,
                group=last.group or step.group,
                values=values,
                having=last.having + step.having,
                name=last.name or step.name,
            )
        elif last and last.tag == step.tag:
            raise NotUnderstood("a list of segments")
        else:
            merged.append(step)
    return merged


def coordinated(clauses: Sequence[Clause | m.Test], conjunction: str) -> m.Test:
    """Combines clauses joined by "und" or "oder", which may share one frame and one verb."""
    plain = [clause for clause in clauses if isinstance(clause, Clause)]
    for before, after in pairwise(plain):
        if not after.within and not after.frame and not (before.verb and after.steps):
            after.within, after.frame = before.within, before.frame
            after.steps = _continued(before.steps, after.steps)
    for after, before in pairwise(reversed(plain)):
        if after.verb and not before.verb:
            _share_verb(before, after, conjunction)
    tests = tuple(predicate_of(clause) for clause in clauses)
    return m.All(of=tests) if conjunction == "und" else m.Any(of=tests)


def _continued(before: list[m.Step], after: list[m.Step]) -> list[m.Step]:
    """Completes a path with the start of the one before.

    In "SEQ+Z01 CCI+++ZA6 oder CCI+++ZC0", the second CCI belongs to that SEQ too.
    """
    tags = [step.tag for step in before]
    if not after or after[0].tag not in tags:
        return after or before
    steps = [*before[: tags.index(after[0].tag)], *after]
    if len(steps) > len(before):
        raise NotUnderstood("does the end of the path serve both?")
    return steps


def _share_verb(before: Clause, after: Clause, conjunction: str) -> None:
    """Gives a clause the verb of the next, and the scope and "nicht" that stand with the verb."""
    before.verb = True
    if before.negated and not (after.links or after.frame):
        raise NotUnderstood('"nicht A und B" has two readings')
    if after.negated_last and not before.negated:
        if conjunction == "oder":
            raise NotUnderstood('"A oder B nicht" has two readings')
        before.negated = before.negated_last = True
    if after.framed_last and not (before.within or before.frame):
        before.within, before.frame, before.framed_last = after.within, after.frame, True


def predicate_of(clause: Clause | m.Test) -> m.Test:
    if not isinstance(clause, Clause):
        return clause
    path = clause.path()
    if path is None and not clause.fields:
        raise NotUnderstood("no segment")
    steps = list(path.steps) if path else [m.Step()]
    if not (clause.verb or clause.tests or len(steps[-1].values) > 1):
        raise NotUnderstood("no verb")
    last = steps[-1]
    if clause.valued and not (clause.tests or clause.fields or any(s.values[1:] for s in steps)):
        raise NotUnderstood("which value?")
    values = last.values + _values(clause, last)
    steps[-1] = replace(last, values=values, name=clause.label or last.name)
    found = _counted(clause, steps)
    if clause.negated and isinstance(found, m.Present) and _joins_its_frame(clause):
        # "In the SG8 with this key, X is missing" does not say what holds without such a group.
        frame = replace(found, path=replace(found.path, steps=found.path.steps[:1]))
        return m.All(of=(m.Not(of=found), m.Any(of=(frame, m.Unknown(needs="wording")))))
    if clause.negated and isinstance(found, m.Present) and _lacks_in_its_frame(clause):
        # "In the SEQ+Z03, X is missing": where there are several, in each of them or in one?
        first, *inside = found.path.steps
        missing = m.Not(of=m.Present(path=m.Path(steps=tuple(inside), within="group")))
        lacking = replace(first, having=(*first.having, missing))
        in_one = m.All(of=(m.Present(path=m.Path(steps=(lacking,))), m.Unknown(needs="wording")))
        return m.Any(of=(m.Not(of=found), in_one))
    return m.Not(of=found) if clause.negated else found


def _lacks_in_its_frame(clause: Clause) -> bool:
    """Tells whether the clause says that a certain group lacks something. "In dem SEQ+Z03 das
    RFF+Z14 nicht vorhanden" does, and "in keinem SEQ+Z03" does not.
    """
    plain = not (clause.within or clause.quantity or clause.other or clause.links)
    steps = [*clause.frame, *clause.steps]
    return (
        plain
        and clause.negated_last
        and clause.placed
        and steps[0].tag == "SEQ"
        and steps[1:] != []
    )


def _joins_its_frame(clause: Clause) -> bool:
    """Tells whether the clause looks for its frame by a key, as in "im SG8 SEQ+Z01 mit derselben
    Zeitraum-ID das CCI ...".
    """
    plain = not (clause.within or clause.quantity or clause.other)
    return plain and bool(clause.links and clause.frame) and clause.frame[0].tag != "IDE"


def _values(clause: Clause, step: m.Step) -> tuple[m.Value, ...]:
    """Pairs the data elements with the tests; an element alone must be filled."""
    fields, tests, tag = clause.fields, clause.tests, step.tag
    if not tests:
        return tuple(m.Value(field=found, op="filled") for found in fields)
    if not fields and len(tests) == 1:
        by_code = tests[0].op == "in" and tag not in ("LIN", "PIA", "LOC")
        if tag == "CAV" and by_code:
            fields = [m.Field(element="7110" if step.values else "7111")]
        elif tag in MAIN_ELEMENT and not by_code:
            fields = [m.Field(element=MAIN_ELEMENT[tag])]
    if len(fields) != len(tests):
        raise NotUnderstood("values without their data elements")
    return tuple(map(_applied, tests, fields))


def _applied(test: m.Value, field: m.Field) -> m.Value:
    # A quantity of 1 may be written 1.0, while a code of 1 is that very text.
    amount = field.element in _AMOUNTS and test.op == "in" and all(map(str.isdigit, test.values))
    return replace(test, op="=" if amount else test.op, field=replace(field, part=test.field.part))


def _counted(clause: Clause, steps: list[m.Step]) -> m.Test:
    quantity = clause.quantity or Quantity(1)
    if clause.other and quantity.exact:
        raise NotUnderstood("one other")
    within, outer = clause.within, []
    if (
        (clause.quantity or clause.other or clause.links)
        and clause.steps
        and not _joins_its_frame(clause)
    ):
        # What is counted is the first segment after the frame.
        framing = len(steps) - len(clause.steps)
        outer, steps = steps[:framing], steps[framing:]
        if outer and (clause.other or clause.links):
            if len(outer) > 1 or outer[0].tag != "IDE":
                raise NotUnderstood("a join inside a frame")
            within, outer = "transaction", []
    path = m.Path(steps=tuple(steps), within="group" if outer else within)
    links = tuple(key.link(steps[0]) if isinstance(key, Key) else key for key in clause.links)
    present = m.Present(path=path, least=quantity.least, other=clause.other, links=links)
    found: m.Test = present
    if quantity.exact:
        found = m.All(of=(present, m.Not(of=replace(present, least=quantity.least + 1))))
    if outer:
        outer[-1] = replace(outer[-1], having=(*outer[-1].having, found))
        return m.Present(path=m.Path(steps=tuple(outer), within=within))
    return found


def read_of(pieces: Sequence[Piece], part: Part = "") -> m.Read:
    """Returns the value that some words name: that of a segment, or else the one being checked."""
    clause = clause_of(pieces)
    if len(clause.fields) > 1:
        raise NotUnderstood("two data elements")
    if [step.tag for step in clause.steps] == ["RFF", "STS"]:
        clause.steps.reverse()  # A genitive: "das RFF+ACW der SG15 STS+Z27".
    path = clause.path()
    if clause.fields:
        return m.Read(path=path, field=replace(clause.fields[0], part=part))
    if path is None:
        return m.Read(field=m.Field(part=part))
    return main_value(path, part)


def main_value(path: m.Path, part: Part = "") -> m.Read:
    tag = path.steps[-1].tag
    element = "7110" if tag == "CAV" else MAIN_ELEMENT.get(tag)
    if element is None:
        raise NotUnderstood(f"which value of {tag}?")
    return m.Read(path=path, field=m.Field(element=element, part=part))
