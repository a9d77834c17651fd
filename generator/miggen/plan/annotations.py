"""The type annotation and the default of each field, as Python source."""

from ediwire.dates import FORMATS
from miggen.plan.structure import Bundle, Field, Moment, Node, Part, Repeat, Slot, is_present

EMPTY_LIST = "field(default_factory=list)"


def declaration(value: Field, within_bundle: bool = False) -> str:
    """Returns the annotation and default of a field, which is what follows its colon."""
    default = _default(value, within_bundle)
    return annotation(value, within_bundle) + (f" = {default}" if default else "")


def annotation(value: Field, within_bundle: bool = False) -> str:
    content = value.content
    if isinstance(content, Node):
        if content.listed:
            return f"list[{item_type(content)}]"
        return item_type(content) + ("" if content.required or content.is_flag else " | None")
    present = is_present(value, "with composite" if within_bundle else "always")
    return part_type(content) + ("" if present or isinstance(content, Repeat) else " | None")


def item_type(node: Node) -> str:
    """Returns the type of one occurrence of a group or segment."""
    if node.cls is not None:
        return node.cls.name
    return annotation(node.fields[0]) if node.fields else "bool"


def part_type(part: Part) -> str:
    if isinstance(part, Slot):
        if part.enum is not None:
            return part.enum.name
        return {"decimal": "Decimal", "int": "int"}.get(part.kind, "str")
    if isinstance(part, Moment):
        names = (FORMATS[code].type.__name__ for code in part.format.values)
        return " | ".join(sorted(set(names)))
    if isinstance(part, Bundle):
        return part.cls.name if part.cls else part.shared
    item = part_type(part.items[0])
    return "tuple[str, ...]" if item == "str" else f"tuple[{item} | None, ...]"


def _default(value: Field, within_bundle: bool) -> str:
    content = value.content
    if isinstance(content, Node):
        if content.required:
            plain = content.cls is None and not content.listed
            return _default(content.fields[0], False) if plain else ""
        return EMPTY_LIST if content.listed else "False" if content.is_flag else "None"
    if value.default and isinstance(content, Slot) and content.enum:
        return f"{content.enum.name}.{content.enum.members.get(value.default, value.default)}"
    if is_present(value, "with composite" if within_bundle else "always"):
        return ""
    return "()" if isinstance(content, Repeat) else "None"
