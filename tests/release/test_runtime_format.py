"""A runtime that is too old for a package says so, and says what to do."""

import pickle
import runpy

import pytest

import edi_energy
from ediwire import catalog
from ediwire.catalog import Catalog


def refusal():
    with pytest.raises(ImportError) as caught:
        runpy.run_path(edi_energy.__file__, run_name="newer")
    return str(caught.value)


def expected(found):
    return (
        f"newer needs runtime format {edi_energy._catalog.runtime_format}, but the installed"
        f" ediwire has format {found}; upgrade miggen, or generate newer again with the"
        " installed one"
    )


def test_the_shipped_package_states_the_format_of_this_runtime():
    assert edi_energy._catalog.runtime_format == Catalog.RUNTIME_FORMAT
    assert pickle.loads(pickle.dumps(edi_energy._catalog)).runtime_format == Catalog.RUNTIME_FORMAT


def test_a_package_that_states_none_has_format_1():
    assert Catalog("older", []).runtime_format == 1


def test_a_runtime_refuses_a_later_format(monkeypatch):
    monkeypatch.setattr(Catalog, "RUNTIME_FORMAT", Catalog.RUNTIME_FORMAT - 1)
    assert refusal() == expected(Catalog.RUNTIME_FORMAT)


def test_a_package_refuses_the_runtime_that_knows_no_formats(monkeypatch):
    class FirstCatalog:
        def __init__(self, package, entries):
            self.package, self.entries = package, entries

    monkeypatch.setattr(catalog, "Catalog", FirstCatalog)
    assert refusal() == expected(1)
