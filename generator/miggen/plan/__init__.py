"""Turns a guide's model into the plan of its module: first the structure, then the names.

Nothing here writes code.
"""

from dataclasses import dataclass

from miggen.mig.model import Guide
from miggen.plan.entries import build_tree
from miggen.plan.identifiers import pascal, snake
from miggen.plan.ledger import Api, Ledger, Version
from miggen.plan.ledger_update import places_of
from miggen.plan.naming import name_fields, name_types
from miggen.plan.places import Places
from miggen.plan.public_api import api_of
from miggen.plan.structure import Class, Enum, Node
from miggen.plan.variants import ambiguities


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
    """All classes but the message's. Each comes after those that it uses."""
    api: Api
    places: Places
    ledger: Ledger
    """The ledger with this module's names and API. Planning with it again changes nothing."""
    warnings: tuple[str, ...]

    @property
    def message_type(self) -> str:
        return self.guide.message_type

    @property
    def version(self) -> str:
        return self.guide.version


def plan_module(guide: Guide, ledger: Ledger) -> Module:
    before = ledger.nearest(guide.version) or Version(places={}, members={})
    tree = build_tree(guide, before.places, pinned=guide.version in ledger.versions)
    name_fields(tree)
    root = pascal(snake(guide.message_type))
    enums, classes = name_types(tree, root, before.members)
    assert tree.cls is not None
    api = api_of(enums, [*classes, tree.cls])
    members = {enum.name: enum.members for enum in sorted(enums, key=lambda enum: enum.name)}
    version = Version(places=places_of(tree), members=members, shipped=api)
    identifier = [slot for slot in tree.children[0].slots if slot.element == 2]
    return Module(
        guide=guide,
        module=module_name(guide.message_type, guide.version),
        root=root,
        announces=tuple(slot.values[0] for slot in identifier[:5]),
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
