"""Short names for the classes and enums of a use case's module, and for fields with one value."""

import re
from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Mapping

from miggen.plan.identifiers import pascal
from miggen.plan.runtime_names import MODULE_NAMES, USE_CASE
from miggen.use_cases.annotations import chain, declaration
from miggen.use_cases.model import VORGANG, Entry, LocalClass, LocalEnum

Local = LocalEnum | LocalClass

_LINKS = frozenset(
    "Als Am An Auf Aus Bei Beim Der Des Einer Eines Fuer Im In Mit Nach Vom Von Zu Zum Zur".split()
)
_ARTICLES = frozenset("Das Dem Den Die Ein Eine Einen".split())
_VAGUE = frozenset(
    "Angabe Angaben Art Beginn Bestandteil Code Daten Datum Einzelheiten Ende Grund Id Information "
    "Informationen Merkmal Name Nummer Qualifier Referenz Status Typ Wert".split()
)
_RESERVED = MODULE_NAMES | {name for names in USE_CASE.values() for name in names}


def name_types(
    root: Entry, reserved: str, chosen: Mapping[str, str], remembered: Mapping[str, str]
) -> list[Local]:
    """Names every type, and returns one of each set of equal ones, after those that it uses.

    `chosen` wins, by place or MIG's name; `remembered` is by place. Else a type gets the shortest
    of its proposals that no other type of the module wants, so position decides nothing.
    """
    kinds = _kinds(root)
    taken = {*_RESERVED, reserved, VORGANG}

    def give(same: list[Local], name: str | None) -> None:
        if name and name not in taken and not same[0].name:
            taken.add(name)
            for each in same:
                each.name = name

    origins = Counter(same[0].origin for same in kinds)
    for same in kinds:
        if same[0].origin == VORGANG and same[0].place.count(".") == 0:
            same[0].name = VORGANG
        for each in same:
            give(same, chosen.get(each.place))
        if origins[same[0].origin] == 1:
            give(same, chosen.get(same[0].origin))
    for same in kinds:
        for each in same:
            give(same, remembered.get(each.place))
    proposals = _proposals_for_unnamed(root, kinds, chosen)
    wanted = Counter(name for _, names in proposals for name in set(names))
    for same, names in proposals:
        give(same, next((name for name in names if wanted[name] == 1 and name not in taken), None))
    for same, names in proposals:
        name = names[-1]
        while not same[0].name:
            give(same, name)
            name += "_"
    return [same[0] for same in kinds]


def _proposals_for_unnamed(
    root: Entry, kinds: list[list[Local]], chosen: Mapping[str, str]
) -> list[tuple[list[Local], list[str]]]:
    """Returns each set of equal types that has no name yet, with the names proposed for it."""
    plain = (entry.attributes[0] for entry in root.walk() if entry.how == "value")
    alone = {each.local for each in plain if not isinstance(each, Entry)}
    return [
        (same, list(_proposals(same[0], chosen, alone=same[0] in alone)))
        for same in kinds
        if not same[0].name
    ]


def name_fields(root: Entry, remembered: Mapping[str, str] | None) -> None:
    """Names each field whose group holds only one value after that value.

    A module that the ledger knows has its names `remembered` by place, and gets no others.
    A name that is vague, or that a neighbour has or wants too, is not given.
    """
    for owner in (root, *(entry for entry in root.walk() if entry.cls and entry is not root)):
        wanted = {
            entry: _value_name(entry) if remembered is None else remembered.get(path_of(entry), "")
            for entry in owner.attributes
            if isinstance(entry, Entry)
        }
        uses = Counter([*wanted.values(), *(each.name for each in owner.attributes)])
        for entry, name in wanted.items():
            if name and uses[name] == 1:
                entry.value_name = name


def path_of(entry: Entry) -> str:
    """The path of attributes in the MIG's message, by which the ledger knows a field."""
    names, node = [], entry.node
    while node.parent:
        names += [node.holder.name] if node.holder else []
        node = node.parent
    return ".".join(reversed(names))


def _value_name(entry: Entry) -> str:
    """Empty unless the group's one value stands in a segment with a telling name of its own."""
    *holders, last = chain(entry)
    if isinstance(last, Entry) or holders[-1] is entry:
        return ""
    name = holders[-1].name
    return "" if {*_words(pascal(name))} <= _VAGUE | {"Uhrzeit", "Zeitspanne"} else name


def locals_of(root: Entry) -> Iterator[Local]:
    """Yields the type at every place, each after those that it uses."""
    for entry in root.walk():
        for value in entry.values:
            if isinstance(value.local, LocalClass):
                for inner in value.local.attributes:
                    if not isinstance(inner, Entry) and inner.local:
                        yield inner.local
            if value.local:
                yield value.local
        if entry.cls:
            yield entry.cls


def _kinds(root: Entry) -> list[list[Local]]:
    """Groups the types that come from the same type of the MIG and are narrowed alike."""
    kinds: dict[Hashable, list[Local]] = {}
    for each in locals_of(root):
        if isinstance(each, LocalEnum):
            signature: Hashable = tuple(each.members), each.is_open
        else:
            # The cells are in the docstrings, so classes that differ in them are not one.
            signature = tuple((a.name, declaration(a), a.cell) for a in each.attributes)
        same = kinds.setdefault((isinstance(each, LocalEnum), each.origin, signature), [])
        same.append(each)
        each.name = same[0].place  # Stands in for its name in the signatures of those that use it.
    for same in kinds.values():
        for each in same:
            each.name = ""
    return list(kinds.values())


def _proposals(local: Local, chosen: Mapping[str, str], *, alone: bool) -> Iterator[str]:
    """Proposes names for a type, shortest first.

    The last one spells out its place. A value that is `alone` in its segment may take the segment's
    name.
    """
    *owners, own = [pascal(step) for step in local.place.split(".")]
    # The MIG's names may have a parent before them, or codes behind, to tell them from others.
    bare = own if local.origin.endswith(own) or local.origin.startswith(own) else local.origin
    if isinstance(local, LocalClass):
        yield from _shortened(_words(bare))
    elif alone and owners and (own in _VAGUE or local.origin == owners[-1] + own):
        yield owners[-1]
    if bare not in _VAGUE or bare == local.origin:
        yield bare
    for owner in owners[-1:]:
        for short in (chosen.get(owner), *_shortened(_words(owner))):
            if short and bare == own and short != own:
                yield short + own
    if isinstance(local, LocalEnum) and owners[-1:] == [own]:
        yield f"{own}Code"
    if not local.origin.startswith(own) or not owners:
        yield local.origin
    for depth in range(1, len(owners) + 1):
        yield "".join(owners[-depth:]) + own


def _words(name: str) -> list[str]:
    return re.findall("[A-Z][^A-Z]*", name)


def _shortened(words: Iterable[str]) -> Iterator[str]:
    """Yields the shorter versions of a name, such as `Kunde` for `KundeDesLieferanten`."""
    kept: list[str] = []
    for word in words:
        if word in _LINKS and kept and kept[-1] not in _VAGUE | _LINKS | _ARTICLES:
            yield "".join(kept)
        kept.append(word)
