"""What a type checker makes of the front door."""

from support.type_checkers import assert_errors_as_marked, each_checker

PROGRAM = """
from collections.abc import Iterator
from pathlib import Path
from typing import assert_type

import edi_energy
from edi_energy import Interchange, Message, MeterValue, Unparsed
from edi_energy.contrl.v2_0b import Contrl
from edi_energy.remadv import AnyRemadv
from edi_energy.remadv.v2_9 import Remadv

path = Path("a.edi")
assert_type(edi_energy.read(path), Interchange[Message])
assert_type(edi_energy.read("a.edi", strict=False), Interchange[Message | Unparsed])
assert_type(edi_energy.read(path.open("rb"), expect=Remadv), Interchange[Remadv])
assert_type(edi_energy.parse(b"", expect=Remadv, strict=False), Interchange[Remadv | Unparsed])
assert_type(edi_energy.parse("", expect=(Remadv, Contrl)), Interchange[Remadv | Contrl])
assert_type(edi_energy.read(path, expect=AnyRemadv), Interchange[AnyRemadv])
assert_type(edi_energy.parse("", expect=(Remadv,)).messages, list[Remadv])
assert_type(edi_energy.iter_messages(path, expect=Remadv), Iterator[Remadv])
assert_type(edi_energy.iter_messages(path, strict=False), Iterator[Message | Unparsed])
assert_type(Interchange(messages=[Remadv.from_edifact("")]), Interchange[Remadv])
assert_type(edi_energy.meter_values(edi_energy.read(path, expect=Remadv)), Iterator[MeterValue])
assert_type(edi_energy.anonymise(path), bytes)
assert_type(edi_energy.anonymise(edi_energy.read(path, expect=Remadv)), Interchange[Remadv])
assert_type(edi_energy.upgrade(Remadv.from_edifact(""), Remadv), Remadv)
assert_type(edi_energy.upgrade(Remadv.from_edifact("")), Message)
edi_energy.read(b"")  # type: ignore[call-overload]
edi_energy.meter_values(edi_energy.read(path, strict=False))  # type: ignore[arg-type]
edi_energy.raed  # type: ignore[attr-defined]
"""


@each_checker
def test_expect_and_strict_decide_the_type(checker, tmp_path):
    assert_errors_as_marked(checker, PROGRAM, tmp_path)
