"""From a guide's model to the plan of its module: shapes, then names. Nothing here writes code."""

from dataclasses import dataclass

from miggen.errors import GuideError
from miggen.ledger import Api, Ledger, Version
from miggen.model import Guide
from miggen.plan.api import api_of
from miggen.plan.entries import shape_message
from miggen.plan.memory import places_of
from miggen.plan.naming import name_fields, name_types
from miggen.plan.places import Places
from miggen.plan.shapes import Class, Enum, Node
from miggen.plan.variants import ambiguities
from miggen.plan.words import pascal, snake


@dataclass(frozen=True, kw_only=True)
class Module:
    """All that is settled about the module of one guide."""

    guide: Guide
    module: str
    """Its name within the package, such as `mscons.v2_4c`."""
    root: str
    """The name of the message's class."""
    announces: tuple[str, ...]
    tree: Node
    enums: list[Enum]
    classes: list[Class]
    """Without the message's; each comes after those that it uses."""
    api: Api
    places: Places
    ledger: Ledger
    """The ledger with this module's names and shape. Planning with it again changes nothing."""
    warnings: tuple[str, ...]

    @property
    def message_type(self) -> str:
        return self.guide.message_type

    @property
    def version(self) -> str:
        return self.guide.version


def plan_module(guide: Guide, ledger: Ledger) -> Module:
    before = ledger.nearest(guide.version) or Version(places={}, members={})
    tree = shape_message(guide, before.places, pinned=guide.version in ledger.versions)
    name_fields(tree)
    root = pascal(snake(guide.message_type))
    enums, classes = name_types(tree, root, before.members)
    assert tree.cls is not None
    api = api_of(enums, [*classes, tree.cls])
    members = {enum.name: enum.members for enum in sorted(enums, key=lambda enum: enum.name)}
    version = Version(places=places_of(tree), members=members, shipped=api)
    return Module(
        guide=guide,
        module=module_name(guide.message_type, guide.version),
        root=root,
        announces=_announces(guide, tree.children[0]),
        tree=tree,
        enums=enums,
        classes=classes,
        api=api,
        places=Places(tree),
        ledger=ledger.with_version(guide.version, version),
        warnings=tuple(ambiguities(tree)),
    )


def module_name(message_type: str, version: str) -> str:
    return f"{snake(message_type)}.v{snake(version)}"


def _announces(guide: Guide, header: Node) -> tuple[str, ...]:
    codes = {
        slot.component: slot.values[0] for slot in header.slots if slot.element == 2 and slot.codes
    }
    codes.setdefault(5, guide.version)
    if lacking := [str(component) for component in range(1, 5) if component not in codes]:
        raise GuideError(
            f"Nr {header.segment.nr} UNH: the message identifier S009 lists no code in component "
            + ", ".join(lacking)
        )
    return tuple(codes[component] for component in range(1, 6))
