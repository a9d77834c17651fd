"""Every use case's `example()` passes the sender's check and comes back through `read`."""

from datetime import UTC, datetime
from importlib import import_module
from pathlib import Path

import pytest

import edi_energy
from edi_energy import Facts

PACKAGE = Path(edi_energy.__file__).parent
MODULES = sorted(
    ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts)
    for path in PACKAGE.glob("*/ahb_*/[!_]*.py")
)
WITHOUT_EXAMPLE: dict[str, str] = {}
"""The modules for which none is found, each with its cause. At most 5% may stand here."""
DAYS = (datetime(2026, 9, 30, 22, tzinfo=UTC), datetime(2036, 1, 1, tzinfo=UTC))


def test_nearly_all_use_cases_have_an_example():
    assert len(MODULES) >= 505
    assert len(WITHOUT_EXAMPLE) <= 0.05 * len(MODULES)


@pytest.mark.parametrize("name", MODULES)
def test_example_is_valid_and_comes_back(name, monkeypatch):
    module = import_module(name)
    if name in WITHOUT_EXAMPLE:
        with pytest.raises(NotImplementedError):
            module.example()
        return
    given, write = [], module.message

    def spy(*vorgaenge, **header):
        given.extend(vorgaenge)
        return write(*vorgaenge, **header)

    monkeypatch.setattr(module, "message", spy)
    sent = module.example()
    received = type(sent).from_edifact(sent.to_edifact())

    key = module._USE_CASE._table.key
    for now in DAYS:
        named = None if key.isdigit() else key
        findings = received.check_ahb(incoming=False, facts=Facts(now=now), use_case=named)
        assert [each.text for each in findings if each.severity == "error"] == []
        assert not {each.code for each in findings} & {"no-ahb", "no-use-case"}
    assert given
    assert module.read(received) == given
