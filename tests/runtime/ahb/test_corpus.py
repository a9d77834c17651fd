"""The AHB check on the messages that others wrote."""

from functools import cache
from itertools import product

import pytest

import edi_energy
from edi_energy import Message
from ediwire.ahb._sampling import sample
from support.corpus import message_files, needs_corpus
from support.reshaped import FACTS, bindings, shortened

pytestmark = needs_corpus


@cache
def messages():
    """Those of the versions that have rules, by file."""
    found = []
    for message_type, version in bindings():
        for path in message_files(f"{message_type}_{version}/*"):
            name = f"{path.parent.name}/{path.name}"
            read = edi_energy.read(path, strict=False).messages
            found += [(name, message) for message in read if isinstance(message, Message)]
    return found


@pytest.mark.slow
def test_skimming_changes_no_finding_under_any_use_case(monkeypatch):
    for name, message in messages():
        message = shortened(message) if not message.findings else message
        for binding in bindings()[message.message_type, message.version]:
            for case, incoming in product(binding.use_cases, [True, False]):
                options = {"use_case": case.use_case.key, "incoming": incoming, "facts": FACTS}
                monkeypatch.setattr(sample, "LONG", 2)
                skimmed = message.check_ahb(**options)
                monkeypatch.setattr(sample, "LONG", 10**9)
                assert skimmed == message.check_ahb(**options), (name, options)
