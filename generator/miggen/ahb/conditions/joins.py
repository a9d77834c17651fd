"""The key of a join, as in "mit derselben Zeitraum-ID im DE1050 wie im DE3224 dieses Segments".

Its segments and data elements say where the key stands, and not what must be present. So the
phrase becomes one token before the sentence is parsed.
"""

import re
from dataclasses import dataclass

from miggen.ahb.conditions import model as m
from miggen.ahb.conditions.references import MAIN_ELEMENT, NotUnderstood, step_of

_SEGMENT = "<[^<>= ][^<>]*>"
_KEY = re.compile(
    rf"""(?:und\ )?(?:mit\ )?selb\ (?:zeitraum-id|code|id|fortlaufende\ _Nummer)
    \ in(?:\ (?P<holder>{_SEGMENT}))?(?:\ (?P<there>DE\d{{4}}))?(?<!\ in)
    (?(holder)|(?:\ (?P<owner><SG\d+\ (?:SEQ[^<>]*|RFF)>)|\ dies\ <SG\d+>)?)
    (?:(?P<verb>(?:\ nicht)?\ vorhanden)?\ wie\ in
      (?:\ (?P<own>DE\d{{4}})\ dies\ segment
        |\ dies\ <(?P<group>SG\d+)(?:\ SEQ)?>(?:\ in\ (?P<here>DE\d{{4}})\ <SEQ[^<>]*>)?))?""",
    re.VERBOSE,
)


def with_keys(tokens: str) -> str:
    """Writes each key as `~segment;element;own element;own group;its element~`."""

    def token(key: re.Match[str]) -> str:
        parts = (key["holder"] or key["owner"], *key.group("there", "own", "group", "here"))
        return f"~{';'.join(part or '' for part in parts)}~{key['verb'] or ''}"

    return _KEY.sub(token, tokens)


@dataclass(frozen=True)
class Key:
    """A value that a candidate must share with the place."""

    holder: m.Step | None = None
    """The segment with the candidate's value; `None` is the candidate itself."""
    element: str = ""
    here: m.Read | None = None
    """The place's value, if it does not stand where the candidate's does."""

    def link(self, candidate: m.Step) -> m.Link:
        holder = self.holder
        if holder is None or holder.tag == candidate.tag:
            if holder and holder.values not in ((), candidate.values):
                raise NotUnderstood("the key of another segment")
            if not (self.element and (self.here or candidate.group)):
                raise NotUnderstood("where is the key?")
            field = m.Field(element=self.element)
            here = self.here or opening_value(candidate.group, self.element)
            return m.Link(here=here, there=m.Read(field=field))
        field = m.Field(element=self.element or MAIN_ELEMENT.get(holder.tag, ""))
        if not (field.element and holder.values):
            raise NotUnderstood("which segment has the key?")
        there = m.Read(path=m.Path(steps=(holder,), within="group"), field=field)
        here = m.Read(path=m.Path(steps=(holder,), within=candidate.group), field=field)
        return m.Link(here=self.here or here, there=there)


def key_of(token: str) -> Key:
    holder, element, own, group, its = token.strip("~").split(";")
    here = own_value(own[2:]) if own else opening_value(group, its[2:]) if its else None
    return Key(step_of(holder) if holder else None, element[2:], here)


def opening_value(group: str, element: str) -> m.Read:
    """Returns a data element of the segment that opens this group around the place."""
    path = m.Path(steps=(m.Step(group=group),), within=group)
    return m.Read(path=path, field=m.Field(element=element))


def own_value(element: str, tag: str = "") -> m.Read:
    """Returns a data element of "this segment"."""
    field = m.Field(element=element)
    step = m.Step(tag=tag, values=(m.Value(field=field, op="filled"),))
    return m.Read(path=m.Path(steps=(step,), within="segment"), field=field)
