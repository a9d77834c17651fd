"""The names that the guide's wording suggests for a place, best first.

Later proposals settle clashes by meaning: the aside, the segment, the qualifier, the parent.
"""

import re
from collections.abc import Sequence
from itertools import dropwhile, takewhile

from miggen.mig import model
from miggen.plan.identifiers import is_tag_chain, joined, snake, without_asides
from miggen.plan.structure import Bundle, Field, Moment, Node, Part, Repeat, Slot, slots_of

_LONGEST_LABEL = 48
_LONGEST_MEMBER = 72

# Our own short names for elements whose names in the UN directories are a mouthful.
_SHORT = {
    "1001": "dokumentenart",
    "1004": "dokumentennummer",
    "1082": "positionsnummer",
    "1225": "nachrichtenfunktion",
    "2379": "format",
    "3045": "namensformat",
    "3055": "codevergabestelle",
    "3155": "kanal",
    "3148": "adresse",
    "3164": "ort",
    "3207": "land",
    "3251": "postleitzahl",
    "3412": "name",
    "5004": "betrag",
    "5118": "preis",
    "5153": "steuerart",
    "5189": "art",
    "5278": "steuersatz",
    "5305": "steuerkategorie",
    "6060": "menge",
    "6345": "waehrung",
    "6411": "einheit",
}
# Elements that can hold anything. The guide's label says what; these stand in without one.
_GENERIC = {
    "1050": "folgenummer",
    "1131": "codeliste",
    "1153": "qualifier",
    "1154": "referenz",
    "1156": "zeilennummer",
    "1229": "qualifier",
    "2005": "qualifier",
    "2380": "wert",
    "3035": "qualifier",
    "3036": "name",
    "3039": "id",
    "3042": "strasse",
    "3124": "zeilen",
    "3225": "id",
    "3227": "qualifier",
    "4405": "status",
    "4440": "text",
    "4441": "textcode",
    "4451": "qualifier",
    "5025": "qualifier",
    "6063": "qualifier",
    "7009": "beschreibung",
    "7036": "merkmal",
    "7037": "merkmal",
    "7059": "klassentyp",
    "7081": "art",
    "7110": "wert",
    "7111": "code",
    "7140": "nummer",
    "7143": "nummernart",
    "7402": "id",
    "9012": "text",
    "9013": "anlass",
}
# Elements that the market uses for something else than their name says: a label wins.
_BORROWED = frozenset("0004 0007 0010 1490 1496 3194 3223 3224 3433 4465 8260".split())
_SMALL_WORDS = frozenset(
    "am an auf aus bei das dem den der des die einer eines fuer im in mit nach oder und vom von zu "
    "zum zur".split()
)
_DIRECTORY_NAME = re.compile(
    r",|-/|^(Beteiligter|Freier Text|Merkmal|Merkmalswert|Statusanla\w+|Straße .*|Zeile .*)$"
)
_EMPTY_LABELS = ("bezeichnung", "identifikator")
_VAGUE = {*_GENERIC.values(), "format", "codeliste", "handlung", "art", "typ"}


def entry_names(node: Node) -> list[str]:
    """Proposes names for the field that holds a group or segment."""
    own, opening = node.source.name, node.segment.name
    title = opening if is_tag_chain(own) else own
    base = snake(without_asides(title)) or node.segment.tag.lower()
    qualifier = node.qualifier
    codes = qualifier.codes if qualifier else ()
    meaning = snake(without_asides(codes[0].label)) if len(codes) == 1 else ""
    if base == "datum_uhrzeit_zeitspanne" and 0 < len(meaning) <= _LONGEST_LABEL:
        base = meaning  # The guide has left DTM its name from the directory.
    follower = snake(without_asides(node.children[1].source.name)) if node.children[1:] else ""
    return _distinct(
        base,
        snake(title),
        snake(without_asides(opening)),
        snake(opening),
        joined(base, meaning),
        joined(base, follower),
        joined(base, node.segment.tag.lower()),
        joined(base, snake(codes[0].value)) if codes else "",
        joined(base, snake(node.key)),
    )


def value_names(value: Field) -> list[str]:
    """Proposes names for a field that holds one or several elements."""
    part = value.content
    assert not isinstance(part, Node)
    slot = next(slots_of(part))
    base = _value_name(part, slot)
    label = snake(slot.source.label)
    composite = _bare(slot.composite.name) if slot.composite else ""
    return _distinct(
        base,
        snake(without_asides(slot.source.label)),
        label,
        joined(composite, base),
        joined(base, _common_words([snake(code.label) for code in slot.codes])),
        _bare(slot.source.name),
        joined(base, snake(slot.values[0])) if slot.codes else "",
        joined(base, value.node.segment.tag.lower()),
        joined(base, f"de{slot.source.id}"),
        joined(base, snake(f"element {slot.element} {slot.component or ''}")),
    )


def _value_name(part: Part, slot: Slot) -> str:
    element = slot.source
    if isinstance(part, Bundle):
        return snake(part.shared)
    if isinstance(part, Repeat) and isinstance(part.items[0], Bundle) and slot.composite:
        return _bare(slot.composite.name)
    if element.id == "1082" and slot.codes:
        return "codeliste"  # AJT names the decision tree in its line number.
    if element.id in _SHORT:
        return _SHORT[element.id]
    # BDEW's XML has the label in the place of the directory's name.
    renamed = "" if _DIRECTORY_NAME.search(element.name) else element.name
    label = snake(without_asides(element.label or renamed))
    if len(label) > _LONGEST_LABEL:
        label = "_".join(takewhile(lambda word: word not in _SMALL_WORDS, label.split("_")))
    telling = 0 < len(label) <= _LONGEST_LABEL and label not in _EMPTY_LABELS
    if telling and not isinstance(part, Moment) and element.id in {*_GENERIC, *_BORROWED}:
        return re.sub(r"_(teil_)?1$", "", label) if isinstance(part, Repeat) else label
    if element.id in _GENERIC:
        return _GENERIC[element.id]
    if "qualifier" in element.name.lower():
        return "qualifier"
    return _bare(element.name) or f"de{element.id}"


def _bare(name: str) -> str:
    """Turns an element's name, such as `Dokumentenname, Code`, into `dokumentenname`."""
    name = re.sub(r"(?i),\s*(code|codiert|qualifier)\s*$", "", without_asides(name))
    return snake(name)


def _common_words(names: Sequence[str]) -> str:
    """Returns the words that all names share, without small words such as `der` left dangling."""
    split = [name.split("_") for name in names] or [[]]
    words: list[str] = []
    follows = False
    for word in reversed(split[0]):
        follows = all(word in other for other in split) and (follows or word not in _SMALL_WORDS)
        words[:0] = [word] * follows
    return "_".join(dropwhile(_SMALL_WORDS.__contains__, words))


def class_names(node: Node) -> list[str]:
    """Proposes names for the class of a group or segment, in snake case."""
    own = node.holder.name if node.holder else snake(node.source.name)
    names = [own]
    outer = node.parent
    while outer is not None and outer.holder is not None:
        names += [joined(outer.holder.name, own), joined(outer.holder.name, names[-1])]
        outer = outer.parent
    proposals = entry_names(node)
    return _distinct(*names, *proposals[1:], *(joined(names[-1], name) for name in proposals))


def enum_names(uses: Sequence[tuple[Field, Slot]]) -> list[str]:
    """Proposes names for an enum, in snake case.

    An enum that several places share is preferably not named after just one of them.
    """
    value, slot = uses[0]
    own = _place_names(value, slot)
    name = "" if value.name in _VAGUE else value.name
    labels = [snake(without_asides(code.label)) for code in slot.codes]
    spelled = "_oder_".join(labels) if len(labels) <= 2 else ""
    by_codes = (
        joined(name, spelled)
        if 0 < len(spelled) <= _LONGEST_LABEL and name != "pruefidentifikator"
        else ""
    )
    if slot.source.id == "6411":
        return _distinct(name, joined(name, *map(snake, slot.values[:6])), *own)
    firsts = [_place_names(*use)[0] for use in uses]
    if len(set(firsts)) == 1:
        return _distinct(own[0], by_codes if name and len(uses) > 1 else "", *own)
    common = _common_words(firsts)
    common = "" if common in _VAGUE else common
    return _distinct(common, by_codes, joined(common, _common_words(labels)), *own)


def _place_names(value: Field, slot: Slot) -> list[str]:
    """Proposes an enum's names from its field or, if that is vague, from its segment or group."""
    node = value.node
    holder = node.parent if node.inline and node.parent else node
    while not holder.has_class and holder.parent and not holder.parent.has_class:
        holder = holder.parent
    outer = class_names(holder) if holder.holder else [node.segment.tag.lower()]
    qualified = [joined(name, value.name) for name in outer]
    last = [joined(qualified[0], "code"), joined(qualified[-1], snake(slot.key))]
    if value.name not in _VAGUE:
        return _distinct(value.name, *qualified, *last)
    return _distinct(*([] if holder.has_class else outer), *qualified, *last)


def member_names(code: model.Code) -> list[str]:
    """Proposes names for an enum member.

    The label comes first, unless it repeats the code, is a sentence or starts with a digit.
    """
    value = snake(code.value) or "_".join(f"u{ord(character):x}" for character in code.value)
    own = value if value[0].isalpha() else f"code_{value}"
    bare = without_asides(code.label).strip()
    label, full = snake(bare), snake(code.label)
    is_sentence = len(label) > _LONGEST_MEMBER or (bare.endswith(".") and label.count("_") > 4)
    names = [own, f"{own}_{code.value.encode().hex()}"]
    repeats = label == value or (own == value and len(value) > 2 and f"_{value}_" in f"_{label}_")
    if label and label[0].isalpha() and not repeats and not is_sentence:
        names[:0] = label, full if len(full) <= _LONGEST_MEMBER else "", f"{label}_{value}"
    return [name.upper() for name in _distinct(*names)]


def _distinct(*names: str) -> list[str]:
    return list(dict.fromkeys(filter(None, names)))
