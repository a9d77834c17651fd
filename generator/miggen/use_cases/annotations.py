"""The type and the default of each attribute of a use case's classes, as Python source."""

from ediwire._german_time import Hour
from ediwire.dates import FORMATS
from miggen.plan.annotations import EMPTY_LIST, part_type
from miggen.plan.structure import Moment, Repeat, part_of
from miggen.use_cases.model import Attribute, Entry, LocalEnum, Value

_GIVEN_TEXTS = "str | Sequence[str]"
_FACTORIES = {("number", "str"): "new_document_number", ("created", "datetime"): "now"}


def declaration(attribute: Attribute) -> str:
    """Returns the annotation and default of an attribute, which is what follows its colon."""
    value = default(attribute)
    return annotation(attribute) + (f" = {value}" if value else "")


def annotation(attribute: Attribute, *, given: bool = False) -> str:
    """Returns the attribute's type or, with `given`, the type that a constructor takes for it."""
    if isinstance(attribute, Value):
        item = _item(attribute, given)
        if isinstance(part_of(attribute.source), Repeat):
            if item != "str":
                return f"tuple[{item} | None, ...]"
            return _GIVEN_TEXTS if given else "tuple[str, ...]"
        return item if attribute.required else f"{item} | None"
    if attribute.how == "flag":
        return "bool"
    item = attribute.cls.name if attribute.cls else annotation(attribute.attributes[0], given=given)
    if attribute.listed:
        # In a list, texts could be the values of one segment as well as one value of each.
        item = item.replace(_GIVEN_TEXTS, "tuple[str, ...]")
        # A list of codes is not a list of "codes or their text".
        wider = given and not attribute.cls and item != annotation(attribute.attributes[0])
        return f"Sequence[{item}]" if wider else f"list[{item}]"
    return item if attribute.required and not attribute.implied else f"{item} | None"


def default(attribute: Attribute) -> str:
    """Returns the source of the attribute's default, or "" for a required argument."""
    if isinstance(attribute, Value):
        if factory := _FACTORIES.get((attribute.role, annotation(attribute))):
            return f"field(default_factory={factory})"
        if attribute.default and attribute.local:
            return f"{attribute.local.name}.{attribute.default}"
        if attribute.required:
            return ""
        return "()" if isinstance(part_of(attribute.source), Repeat) else "None"
    if attribute.implied:
        return "None"
    if attribute.required:
        plain = attribute.how == "value" and not attribute.listed
        return default(attribute.attributes[0]) if plain else ""
    return EMPTY_LIST if attribute.listed else "False" if attribute.how == "flag" else "None"


def chain(attribute: Attribute) -> list[Attribute]:
    """Follows an attribute down through the entries that hold nothing but one other attribute."""
    found = [attribute]
    while isinstance(last := found[-1], Entry) and last.how == "value":
        found.append(last.attributes[0])
    return found


def day_starts(attribute: Attribute) -> Hour | None:
    """Returns the German hour that a plain date stands for, if the attribute accepts dates."""
    *holders, value = chain(attribute)
    if not isinstance(value, Value) or any(isinstance(h, Entry) and h.listed for h in holders):
        return None
    return value.day_starts if _takes_day(value) else None


def _takes_day(value: Value) -> bool:
    return value.day_starts is not None and set(value.formats) <= {"303", "304"}


def _item(value: Value, given: bool) -> str:
    part = part_of(value.source)
    if value.local:
        return "_" * (given and isinstance(value.local, LocalEnum)) + value.local.name
    if isinstance(part, Moment):
        if given and _takes_day(value):
            return "date | datetime"
        return " | ".join(sorted({FORMATS[code].type.__name__ for code in value.formats}))
    return part_type(part.items[0] if isinstance(part, Repeat) else part)
