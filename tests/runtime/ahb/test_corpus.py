"""The AHB check on the messages that others wrote."""

from itertools import cycle, islice, product

import pytest

import edi_energy
from edi_energy import Message
from ediwire.ahb._shortcuts import sample
from ediwire.ahb.check import without_shortcuts
from support.corpus import message_files, needs_corpus
from support.reshaped import FACTS, bindings, shortened

pytestmark = needs_corpus


FOREIGN = 5
"""Each message gets at least so many use cases besides its own. All pairs take too long."""


def messages_of(message_type, version):
    found = []
    for path in message_files(f"{message_type}_{version}/*"):
        read = edi_energy.read(path, strict=False).messages
        found += [(path.name, message) for message in read if isinstance(message, Message)]
    return found


@pytest.mark.slow
def test_the_shortcuts_change_no_finding(monkeypatch):
    """A version's use cases are dealt out to its messages, so that each meets at least one."""
    compared = 0
    for version, bound in bindings().items():
        keys = list(dict.fromkeys(case.use_case.key for each in bound for case in each.use_cases))
        messages, dealt = messages_of(*version), cycle(keys)
        for name, message in messages:
            message = shortened(message) if not message.findings else message
            share = min(len(keys), max(FOREIGN, len(keys) // len(messages) + 1))
            for key, incoming in product([None, *islice(dealt, share)], [True, False]):
                options = {"use_case": key, "incoming": incoming, "facts": FACTS}
                monkeypatch.setattr(sample, "LONG", 2)
                quick = message.check_ahb(**options)
                with without_shortcuts():
                    assert quick == message.check_ahb(**options), (version, name, options)
                compared += 1
    assert compared > 1000
