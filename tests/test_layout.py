"""The shape of the source tree. `lint-imports` checks its layers; see docs/architecture.md."""

import pytest

from support.corpus import ROOT
from support.imports import libraries_imported_by


@pytest.mark.parametrize(("package", "most"), [("runtime/ediwire", 20), ("generator/miggen", 6)])
def test_few_modules_lie_directly_in_a_package(package, most):
    modules = sorted(path.name for path in (ROOT / package).glob("*.py"))
    assert 0 < len(modules) <= most, modules


def test_the_runtime_needs_only_the_standard_library():
    assert libraries_imported_by("ediwire") == set()
