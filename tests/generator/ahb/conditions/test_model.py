"""Binding goes by names, so a stored predicate and the runtime's must agree in them."""

from dataclasses import fields
from typing import get_args

import pytest

from ediwire.ahb import predicates
from miggen.ahb.conditions import model


@pytest.mark.parametrize("stored", get_args(model.Test), ids=lambda cls: cls.__name__)
def test_a_stored_predicate_has_the_fields_of_the_runtimes(stored):
    twin = getattr(predicates, stored.__name__)
    assert twin in get_args(predicates.Predicate)
    assert {field.name for field in fields(twin)} == set(stored.__struct_fields__)
