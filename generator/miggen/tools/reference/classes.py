"""The classes and enums of a message's or a use case's module, as the pages list them."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import MISSING, fields
from typing import NamedTuple

from ediwire import periods
from ediwire.record import Name, Strasse
from miggen.mig.matching import name_of
from miggen.plan import Module
from miggen.plan.annotations import declaration
from miggen.plan.runtime_names import RUNTIME
from miggen.plan.structure import Class, Enum, Field, Node, slots_of
from miggen.tools.reference.anchors import element_anchor, entry_anchor
from miggen.tools.reference.message_rows import element_name
from miggen.tools.reference.snippets import class_snippet
from miggen.use_cases import annotations
from miggen.use_cases.model import Attribute, LocalClass, UseCaseModule, Value

_DEFAULTS = {
    "field(default_factory=list)": "[]",
    "field(default_factory=now)": "now",
    "field(default_factory=new_document_number)": "a new number",
}


class Link(NamedTuple):
    """Words, and the anchor of the row that they stand for, if any."""

    text: str
    anchor: str = ""


class Argument(NamedTuple):
    """One keyword of a constructor. It is required if it has no default."""

    name: str
    type: str
    default: str
    about: Link


class TypeDoc(NamedTuple):
    """A class with its arguments, or an enum with its members."""

    name: str
    about: Link
    arguments: list[Argument]
    members: list[tuple[str, str, str]]
    """Name, code and label."""
    snippet: str = ""
    home: str = ""
    """The runtime's module, for a class that all guides share."""


def message_types(module: Module, package: str) -> list[TypeDoc]:
    """The message's class first, then the others and the enums by name."""
    assert module.tree.cls is not None
    ordered = (module.tree.cls, *sorted(module.classes, key=lambda cls: cls.name))
    classes = [_class(cls, module, package) for cls in ordered]
    enums = map(_enum, sorted(module.enums, key=lambda enum: enum.name))
    return [*classes, *_shared(a for cls in classes for a in cls.arguments), *enums]


def use_case_types(plan: UseCaseModule) -> list[TypeDoc]:
    """`Vorgang` first, and each class before those that it uses."""
    classes, enums = [], []
    for each in reversed(plan.types):
        if isinstance(each, LocalClass):
            arguments = list(map(_local_argument, each.attributes))
            classes.append(TypeDoc(each.name, _entry_link(each.node), arguments, []))
        else:
            members = [(name, code.value, code.label) for name, code in each.members.items()]
            enums.append(TypeDoc(each.name, Link(each.title), [], members))
    assert plan.vorgang.cls is not None
    first = plan.vorgang.cls.name
    classes.sort(key=lambda doc: doc.name != first)
    used = [*header_arguments(plan), *(each for cls in classes for each in cls.arguments)]
    return [*classes, *_shared(used), *sorted(enums, key=lambda doc: doc.name)]


def header_arguments(plan: UseCaseModule) -> list[Argument]:
    """What `message()` takes besides the keywords that it has in every module."""
    return list(map(_local_argument, plan.header))


def _class(cls: Class, module: Module, package: str) -> TypeDoc:
    arguments = [
        _argument(each.name, declaration(each, cls.is_bundle), _field_link(each))
        for each in cls.fields
    ]
    snippet = class_snippet(cls, module, package)
    return TypeDoc(cls.name, _entry_link(cls.uses[0]), arguments, [], snippet)


def _enum(enum: Enum) -> TypeDoc:
    node, slot = enum.uses[0]
    anchor = element_anchor(node.segment.nr, *slot.place)
    members = [(enum.members[code.value], code.value, code.label) for code in enum.codes]
    return TypeDoc(enum.name, Link(f"DE{slot.source.id} {slot.source.name}", anchor), [], members)


def _argument(name: str, declared: str, about: Link) -> Argument:
    kind, _, default = declared.partition(" = ")
    return Argument(name, kind, _DEFAULTS.get(default, default), about)


def _local_argument(attribute: Attribute) -> Argument:
    if isinstance(attribute, Value):
        # The column may leave an element to the MIG, so that only its segment has a row.
        anchor = entry_anchor(attribute.source.node.segment.nr, group=False)
        about = Link(_field_link(attribute.source).text, anchor)
    else:
        about = _entry_link(attribute.node)
    return _argument(attribute.name, annotations.declaration(attribute), about)


def _entry_link(node: Node) -> Link:
    if node.parent is None:
        return Link("The message")
    anchor = entry_anchor(node.segment.nr, group=node.is_group)
    return Link(f"{node.label} {name_of(node.source)}", anchor)


def _field_link(value: Field) -> Link:
    if isinstance(value.content, Node):
        return _entry_link(value.content)
    slot, segment = next(slots_of(value.content)), value.node.segment
    text = f"{segment.tag} DE{slot.source.id} {element_name(slot.source)}"
    return Link(text, element_anchor(segment.nr, *slot.place))


def _shared(arguments: Iterable[Argument]) -> Iterator[TypeDoc]:
    """The runtime's classes among the types."""
    used = {word for each in arguments for word in re.findall(r"\w+", each.type)}
    for cls in (Name, Strasse):
        if cls.__name__ in used:
            declared = [
                (f.name, f.type, "" if f.default is MISSING else "None") for f in fields(cls)
            ]
            yield _runtime_class(cls, declared)
    for name in RUNTIME["ediwire.periods"]:
        if name in used:
            period = getattr(periods, name)
            yield _runtime_class(period, [(n, t, "") for n, t in period.__annotations__.items()])


def _runtime_class(cls: type, declared: Iterable[tuple[str, object, str]]) -> TypeDoc:
    arguments = [
        Argument(name, _spelled(kind), default, Link("")) for name, kind, default in declared
    ]
    return TypeDoc(cls.__name__, Link(cls.__doc__ or ""), arguments, [], home=cls.__module__)


def _spelled(kind: object) -> str:
    if isinstance(kind, type):
        return kind.__name__
    return str(getattr(kind, "__forward_arg__", kind)).removeprefix("typing.")
