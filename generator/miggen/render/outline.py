"""The outline of a MIG's modules: all that the files for the whole package may know of them."""

from collections import defaultdict

from ediwire.ahb._plain.answer_codes import trees_of
from miggen.plan import Module
from miggen.render.package import Outline, Package, UseCaseFolder
from miggen.render.traits import traits_for


def outline_of(module: Module, package: Package) -> Outline:
    names = defaultdict(list)
    for each in package.use_cases:
        if each.module is module:
            names[each.folder, each.book.binding.source.version].append(each.name)
    books = package.handbooks.get(module.module, ())
    return Outline(
        message_type=module.message_type,
        version=module.version,
        module=module.module,
        root=module.root,
        announces=module.announces,
        has_rules=bool(books),
        cites_trees=any(trees_of(case) for book in books for case in book.rules.use_cases),
        use_cases=tuple(
            UseCaseFolder(folder=folder, ahb_version=version, modules=" ".join(own))
            for (folder, version), own in names.items()
        ),
        traits=traits_for(module, package),
    )
