"""From a MIG's plan and a bound handbook to the plan of a module for each use case."""

import keyword
import re
from collections import Counter
from zlib import crc32

from miggen.ahb.binding.rules import BoundHandbook
from miggen.plan import Module
from miggen.plan.identifiers import snake
from miggen.use_cases.cells import Cells
from miggen.use_cases.ledger import UseCaseLedger
from miggen.use_cases.model import UseCaseModule
from miggen.use_cases.naming import name_fields, name_types
from miggen.use_cases.narrowing import narrow


def plan_use_cases(
    module: Module, book: BoundHandbook, ledger: UseCaseLedger
) -> list[UseCaseModule]:
    """Plans a module for each use case of the handbook, with the names that the ledger has."""
    cells, remembered = Cells(book.rules), ledger.names_by_module()
    fields = ledger.fields_by_module()
    found = []
    columns = zip(module_names(book), book.binding.use_cases, book.rules.use_cases, strict=True)
    for name, bound, ruled in columns:
        root, vorgang = narrow(module.tree, bound, ruled, cells)
        name_fields(root, fields.get(name))
        found.append(
            UseCaseModule(
                folder=folder_name(module, book),
                name=name,
                use_case=bound.use_case,
                module=module,
                book=book,
                root=root,
                vorgang=vorgang,
                types=name_types(root, module.root, ledger.chosen, remembered.get(name, {})),
            )
        )
    return found


def folder_name(module: Module, book: BoundHandbook) -> str:
    """Names a handbook's package, such as `mscons.ahb_3_2`.

    The sector's letter is part of the name, as in `utilmd.ahb_s2_2`.
    """
    line = re.sub(r"\d.*", "", module.version)
    version = snake(line + book.binding.source.version.removeprefix(line))
    return f"{snake(module.message_type)}.ahb_{version}"


def module_names(book: BoundHandbook) -> list[str]:
    """Names each use case's module, as in `p55001`.

    Without a Prüfidentifikator, it uses the title.
    """
    cases = [each.use_case for each in book.binding.use_cases]
    names = [snake(case.key) for case in cases]
    names = [n if n[:1].isalpha() and not keyword.iskeyword(n) else f"p{n}" for n in names]
    uses = Counter(names)
    return [
        name if uses[name] == 1 else f"{name}_{crc32(ascii((case.key, case.name)).encode()):08x}"
        for name, case in zip(names, cases, strict=True)
    ]
