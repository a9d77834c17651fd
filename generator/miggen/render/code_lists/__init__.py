"""The package `code_lists`: a module for each edition of the EBD and of BDEW's code lists.

A module holds its codes as a table, and a stub beside it declares them for type checkers.
"""

from collections.abc import Iterator
from functools import partial

from miggen.ebd.model import Ebd
from miggen.render.code_lists.list_module import list_source, list_stub
from miggen.render.code_lists.stages import FOLDER, editions_in, module_of, stages_in
from miggen.render.code_lists.tree_module import trees_source, trees_stub
from miggen.render.package import File, Package
from miggen.render.source_text import render_template


def code_list_files(package: Package) -> Iterator[File]:
    if package.code_lists and any(outline.has_rules for outline in package.outlines):
        yield _users_lists(package)
    yield from _editions(package)


def sources_for_checks(package: Package) -> dict[str, str]:
    """Returns the source of each module that the AHB check may import, by the module's name."""
    files = [*([_users_lists(package)] if package.code_lists else []), *_editions(package)]
    return {
        file.path.removesuffix(".py").removesuffix("/__init__").replace("/", "."): file.render()
        for file in files
        if file.path.endswith(".py")
    }


def _users_lists(package: Package) -> File:
    editions = package.code_lists.editions if package.code_lists else ()
    return File(
        "_code_lists.py", partial(render_template, "code_lists.py.jinja", editions=editions)
    )


def _editions(package: Package) -> Iterator[File]:
    models = editions_in(package)
    if models:
        stages = stages_in(package)
        index = partial(render_template, "code_lists/init.py.jinja", stages=stages)
        yield File(f"{FOLDER}/__init__.py", index, formatted=True)
    for model in models:
        if isinstance(model, Ebd):
            source, stub = (partial(each, model, package) for each in (trees_source, trees_stub))
        else:
            source, stub = (partial(each, model, package) for each in (list_source, list_stub))
        path = f"{FOLDER}/{module_of(model)}"
        yield File(f"{path}.py", source, (model.source,), formatted=True)
        yield File(f"{path}.pyi", stub, (model.source,), formatted=True)
