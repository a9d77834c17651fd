"""The shape of the source tree.

`lint-imports` checks its layers; see docs/internals/architecture.md.
"""

import ast

import pytest

from support.corpus import ROOT
from support.imports import libraries_imported_by


@pytest.mark.parametrize(("package", "most"), [("runtime/ediwire", 20), ("generator/miggen", 6)])
def test_few_modules_lie_directly_in_a_package(package, most):
    modules = sorted(path.name for path in (ROOT / package).glob("*.py"))
    assert 0 < len(modules) <= most, modules


def test_the_runtime_needs_only_the_standard_library():
    # Only pydantic calls the module that imports its core, and only type checkers see the other.
    assert libraries_imported_by("ediwire") == {"pydantic_core", "typing_extensions"}


def undocumented(path):
    module = ast.parse(path.read_bytes())
    if not ast.get_docstring(module):
        yield "the module"
    for node in module.body:
        if isinstance(node, ast.ClassDef) and node.name[0] != "_" and not ast.get_docstring(node):
            yield node.name


@pytest.mark.parametrize("package", ["runtime/ediwire", "generator/miggen"])
def test_every_module_and_public_class_says_what_it_is_for(package):
    paths = sorted((ROOT / package).rglob("*.py"))
    assert [f"{p.relative_to(ROOT)}: {name}" for p in paths for name in undocumented(p)] == []
