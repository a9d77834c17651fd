"""Settles every Python name. The ledger's names win; clashes among the rest go by meaning."""

import keyword
from collections import defaultdict
from collections.abc import Callable, Container, Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import TypeVar

from miggen.errors import GuideError
from miggen.mig.model import Code
from miggen.plan import proposals
from miggen.plan.annotations import declaration
from miggen.plan.identifiers import joined, pascal, snake
from miggen.plan.ledger import Place
from miggen.plan.runtime_names import MODULE_NAMES
from miggen.plan.structure import (
    Bundle,
    Class,
    Enum,
    Field,
    Node,
    Slot,
    bundles_of,
    part_of,
    slots_of,
)

T = TypeVar("T")

# What a class body needs for its annotations, and what the message's base class defines.
_FIELDS_TAKEN = frozenset(
    "bool classmethod date datetime field int list property self str time timezone tuple".split()
)
_MESSAGE_TAKEN = frozenset(
    "announces check_ahb created document_number envelope findings from_dict from_edifact layout "
    "json_schema message_type recipient_agency recipient_id reference sender_agency "
    "sender_id to_dict to_edifact type validate version".split()
)
_TYPES_TAKEN = MODULE_NAMES | {"ClassVar", "False", "None", "Self", "True"}


@dataclass
class _Claim:
    """One thing that needs a name."""

    where: str
    remembered: str
    proposals: list[str]
    rank: tuple[int, ...] = ()
    """Of those who want one name, the highest gets it: most uses, outermost, largest."""


def _settle(claims: Sequence[_Claim], taken: Iterable[str]) -> list[str]:
    """Gives each claim a name of its own: the ledger's if it is free, or else a proposed one."""
    used = set(taken)
    names = _take_remembered(claims, used)
    left = {index: list(claim.proposals) for index, claim in enumerate(claims) if not names[index]}
    while left:
        wanted = defaultdict(list)
        for index, options in left.items():
            options[:] = [n for n in options if n not in used and not keyword.iskeyword(n)]
            if not options:
                raise GuideError(
                    f"{claims[index].where}: no name is left that tells it from its neighbours "
                    f"(tried {', '.join(claims[index].proposals)}); give it one in names.json"
                )
            wanted[options[0]].append(index)
        for name, rivals in wanted.items():
            # Who has no other choice comes first. Among equals nobody gets the name.
            ranks = {i: (len(left[i]) == 1, claims[i].rank) for i in rivals}
            best = [index for index in rivals if ranks[index] == max(ranks.values())]
            used.add(name)
            if len(best) == 1:
                names[best[0]] = name
                del left[best[0]]
    return names


def _take_remembered(claims: Sequence[_Claim], used: set[str]) -> list[str]:
    """Returns the ledger's name for each claim that can have it, and adds those to `used`."""
    names = [""] * len(claims)
    for index in sorted(range(len(claims)), key=lambda i: claims[i].rank, reverse=True):
        claim = claims[index]
        name = claim.remembered
        if name and not (name.isascii() and name.isidentifier() and name[0] != "_"):
            raise GuideError(f"{claim.where}: the ledger's name {name!r} is no public identifier")
        if name and name not in used and not keyword.iskeyword(name):
            names[index] = name
            used.add(name)
    return names


def _where(node: Node) -> str:
    return f"Nr {node.segment.nr} {node.label} ({node.source.name})"


def _lettered(names: Iterable[str], prefix: str) -> list[str]:
    return [name if name[0].isalpha() else f"{prefix}_{name}" for name in names]


def name_fields(root: Node) -> None:
    for node in root.walk():
        if not node.inline:
            _name_siblings(node.fields, _MESSAGE_TAKEN if node is root else ())
        if not node.is_group:
            for value in node.fields:
                _name_bundles(bundles_of(part_of(value)))


def _name_bundles(bundles: list[Bundle]) -> None:
    """Names the fields of a repeated composite. All repetitions take the names of the first."""
    for first in bundles[:1]:
        _name_siblings(first.fields, ())
        for bundle in bundles[1:]:
            for value, named in zip(bundle.fields, first.fields, strict=True):
                value.name = named.name


def is_reference(value: Field) -> bool:
    """Tells whether the field is UNH's reference, which the base class of all messages declares."""
    content = value.content
    return isinstance(content, Slot) and value.node.segment.tag == "UNH" and content.element == 1


def _name_siblings(siblings: list[Field], taken: Iterable[str]) -> None:
    fields = [value for value in siblings if not is_reference(value)]
    claims = []
    for value in fields:
        is_entry = isinstance(value.content, Node)
        names = proposals.entry_names(value.node) if is_entry else proposals.value_names(value)
        names = _lettered(names, value.node.segment.tag.lower())
        remembered = value.memory.name if value.memory else ""
        claims.append(_Claim(_where(value.node), remembered, names, (is_entry,)))
    for value, name in zip(fields, _settle(claims, {*_FIELDS_TAKEN, *taken}), strict=True):
        value.name = name
    for value in siblings:
        value.name = value.name or "reference"


def name_types(
    root: Node, root_name: str, members: Mapping[str, Mapping[str, str]]
) -> tuple[list[Enum], list[Class]]:
    """Names and returns the module's enums and classes, each class after those that it uses."""
    claims: dict[Enum | Class, _Claim] = {}
    enums = _share_enums(root, members, claims)
    classes = _share_classes(root, claims)
    for claim in claims.values():
        claim.proposals = list(dict.fromkeys(map(pascal, _lettered(claim.proposals, "code"))))
    names = _settle(list(claims.values()), {*_TYPES_TAKEN, root_name})
    for (named, claim), name in zip(claims.items(), names, strict=True):
        named.name = name
        if isinstance(named, Enum):
            named.members = member_names(name, named.codes, members.get(claim.remembered, {}))
    root.cls = Class(root_name, [value for value in root.fields if not is_reference(value)], [root])
    return enums, classes


def _coded(root: Node) -> Iterator[tuple[Field, Slot]]:
    for node in root.walk():
        for value in () if node.is_group else node.fields:
            inner = [f for bundle in bundles_of(part_of(value)) for f in bundle.fields]
            for holder in inner or [value]:
                yield from ((holder, s) for s in slots_of(part_of(holder)) if s.kind == "code")


def _grouped(
    items: Iterable[T], signature: Callable[[T], Hashable], remembered: Callable[[T], str]
) -> Iterator[tuple[str, list[T]]]:
    """Groups the items that share a type: those with one signature and one name in the ledger."""
    by_signature: dict[Hashable, dict[str, list[T]]] = defaultdict(lambda: defaultdict(list))
    for item in items:
        by_signature[signature(item)][remembered(item)].append(item)
    for by_name in by_signature.values():
        if len(by_name) > 1 and "" in by_name:
            newcomers = by_name.pop("")
            max(by_name.values(), key=len).extend(newcomers)
        yield from by_name.items()


def _type_of(memory: Place | None) -> str:
    return memory.type if memory else ""


def _share_enums(
    root: Node, members: Mapping[str, Mapping[str, str]], claims: dict[Enum | Class, _Claim]
) -> list[Enum]:
    enums = []
    for remembered, uses in _grouped(
        _coded(root),
        lambda use: frozenset((code.value, snake(code.label)) for code in use[1].codes),
        lambda use: _type_of(use[0].memory),
    ):
        value, slot = uses[0]
        enum = Enum(codes=slot.codes, uses=[(holder.node, place) for holder, place in uses])
        for _, place in uses:
            place.enum = enum
        names = proposals.enum_names(uses)
        # When a shared list splits, the part that is as it was keeps the name.
        unchanged = set(members.get(remembered, ())) == set(slot.values)
        rank = unchanged, len(uses), -_depth(value.node) - 1, len(slot.codes)
        claims[enum] = _Claim(_where(value.node), remembered, names, rank)
        enums.append(enum)
    return _unite(enums, claims)


def _unite(enums: list[Enum], claims: dict[Enum | Class, _Claim]) -> list[Enum]:
    """Merges enums with the same codes that the ledger knows as one.

    So a shared list stays whole when a label is reworded in only some of its places.
    """
    kept: dict[Hashable, Enum] = {}
    for enum in enums:
        name = claims[enum].remembered
        first = kept.setdefault(
            (name, frozenset(c.value for c in enum.codes)) if name else enum, enum
        )
        if first is not enum:
            del claims[enum]
            first.uses += enum.uses
            for _, slot in enum.uses:
                slot.enum = first
    return list(kept.values())


def member_names(
    enum: str, codes: Sequence[Code], remembered: Mapping[str, str], preferred: Container[str] = ()
) -> dict[str, str]:
    """Returns the name of each member of an enum, by its code. A `preferred` code wins a clash."""
    claims = [
        _Claim(
            f"{enum} {code.value}",
            remembered.get(code.value, ""),
            proposals.member_names(code),
            (code.value in preferred,),
        )
        for code in codes
    ]
    taken = ("label", "known", "name", "value")
    return dict(zip((code.value for code in codes), _settle(claims, taken), strict=True))


def _share_classes(root: Node, claims: dict[Enum | Class, _Claim]) -> list[Class]:
    # Until names are settled, a type's number stands for it in the signatures that use it.
    for number, enum in enumerate(claims):
        enum.name = f"E{number}"
    return [*_bundle_classes(root, claims), *_node_classes(root, claims)]


def _new_class(
    fields: list[Field], uses: list[Node], claim: _Claim, claims: dict[Enum | Class, _Claim]
) -> Class:
    cls = Class(f"C{len(claims)}", fields, uses)
    claims[cls] = claim
    return cls


def _signature(fields: list[Field], within_bundle: bool = False) -> Hashable:
    return tuple((value.name, declaration(value, within_bundle)) for value in fields)


def _bundle_classes(root: Node, claims: dict[Enum | Class, _Claim]) -> Iterator[Class]:
    """Makes the classes of the repeated composites. Those with the same fields share one."""
    repeated = [
        (value, bundles)
        for node in root.walk()
        for value in ([] if node.is_group else node.fields)
        if (bundles := bundles_of(part_of(value)))
    ]
    for remembered, values in _grouped(
        repeated,
        lambda item: (item[0].name, _signature(item[1][0].fields, True)),
        lambda item: _type_of(item[0].memory),
    ):
        value, bundles = values[0]
        owner = value.node.parent if value.node.inline and value.node.parent else value.node
        names = [value.name, *(joined(name, value.name) for name in proposals.class_names(owner))]
        claim = _Claim(_where(value.node), remembered, names, (True, len(values)))
        cls = _new_class(bundles[0].fields, [holder.node for holder, _ in values], claim, claims)
        cls.is_bundle = True
        for bundle in (bundle for _, some in values for bundle in some):
            bundle.cls = cls
        yield cls


def _node_classes(root: Node, claims: dict[Enum | Class, _Claim]) -> Iterator[Class]:
    """Makes the classes of groups and segments, innermost first. Equal ones share a class."""
    by_height = defaultdict(list)
    for node in root.walk():
        if node.has_class and node is not root:
            by_height[_height(node)].append(node)
    for height in sorted(by_height):
        for remembered, nodes in _grouped(
            by_height[height],
            lambda node: (node.holder and node.holder.name, _signature(node.fields)),
            lambda node: _type_of(node.memory),
        ):
            names = proposals.class_names(nodes[0])
            rank = True, len(nodes), -_depth(nodes[0]), len(nodes[0].fields)
            claim = _Claim(_where(nodes[0]), remembered, names, rank)
            cls = _new_class(nodes[0].fields, nodes, claim, claims)
            for node in nodes:
                node.cls = cls
            yield cls


def _depth(node: Node) -> int:
    return 0 if node.parent is None else _depth(node.parent) + (not node.inline)


def _height(node: Node) -> int:
    """Returns how many classes deep its fields go."""
    return node.has_class + max((_height(child) for child in node.children), default=0)
