"""The messages that others wrote, moved to FV2610 and read by their use case's module.

What counts as lost is measured without the module's table: the handbook's rules say which places
the column has, and each value in such a place must be there again when the Vorgänge are written.
"""

from collections import Counter
from dataclasses import replace
from datetime import date
from functools import cache

import pytest

import edi_energy
from edi_energy import Message, ParseError, fv2610
from ediwire._codec.find_transactions import groups_of, transaction_groups
from ediwire._codec.tree_of import tree_of
from ediwire._use_cases.writing import Writer
from ediwire.ahb._plain.handbooks import use_cases_for
from ediwire.ahb.rules import Group
from ediwire.findings import has_errors
from support.corpus import message_files, needs_corpus
from support.real_verdicts import with_check_digits
from support.vorgaenge import PARTIES, anmeldung

pytestmark = needs_corpus

DAY = date(2026, 10, 1)
AGENCIES = {("NAD+MS", (2, 3)), ("NAD+MR", (2, 3))}


@cache
def moved():
    """Those that pass the receiver's check in FV2610, by file, and what became of the others."""
    passing, others = [], Counter()
    for path in message_files():
        for old in edi_energy.parse(with_check_digits(path.read_bytes()), strict=False).messages:
            if not isinstance(old, Message):
                others["not typed"] += 1
                continue
            sector = "Gas" if old.version.startswith("G") else "Strom"
            cls = edi_energy.message_class(old.message_type, on=DAY, sector=sector)
            try:
                new = cls.from_dict(old.to_dict(), strict=False)
            except edi_energy.EdifactError:
                others["not movable"] += 1
                continue
            findings = new.check_ahb(on=DAY)
            if new.validate() or has_errors(findings):
                others["rejected"] += 1
            elif any(finding.code in ("no-ahb", "no-use-case") for finding in findings):
                others["no such use case"] += 1
            else:
                passing.append((f"{path.parent.name}/{path.name}", new))
    return passing, others


def places(rows):
    """By the segment's Nr, the positions that a column has."""
    found = {}
    for row in rows:
        if isinstance(row, Group):
            found |= places(row.children)
        else:
            found[row.nr] = {place for element in row.elements for place in element.places}
    return found


def column_values(message, key):
    """Each value that the column has in the use case's transactions, with its place and group."""
    column = places(use_cases_for(message, DAY)[key][1].children)
    root = tree_of(message)
    groups = transaction_groups(root.layout)
    nodes = [node for node in root.children if node.layout in groups] or [root]
    mine = [
        node
        for node, transaction in zip(nodes, groups_of(message), strict=True)
        if transaction.use_case in (key, None) and node.layout.opening.label != "IDE+Z01"
    ]
    return [
        (number, segment.layout.nr, place, segment.value(*place))
        for number, node in enumerate(mine)
        for segment in node.segments()
        if segment.layout.tag not in ("UNH", "UNT")
        for place in sorted(column.get(segment.layout.nr, ()))
        # Who issued a party's ID is the message's `sender_agency`, and no part of a Vorgang.
        if segment.value(*place) and (segment.layout.label, place) not in AGENCIES
    ]


def modules_of(message):
    if message.use_cases:
        return [getattr(fv2610, f"p{key}") for key in message.use_cases]
    named = (name for name, target in fv2610._MODULES.items() if ".aperak.ahb_" in target)
    return [module for name in named if (module := getattr(fv2610, name)).read(message)]


def lost(message, module, vorgaenge):
    table = module._USE_CASE._table
    given = {"sender": message.sender_id, "recipient": message.recipient_id}
    written = Writer(table, given | {"number": None, "created": None}).message(vorgaenge, {})
    before = column_values(message, table.key)
    return len(before), Counter(before) - Counter(column_values(written, table.key))


@pytest.mark.slow
def test_no_value_of_the_column_is_lost():
    passing, others = moved()
    counts, faults = Counter(), []
    for name, message in passing:
        modules = modules_of(message)
        assert modules, name
        for module in modules:
            try:
                vorgaenge = module.read(message)
            except ParseError as error:
                faults.append((name, str(error)))
                continue
            values, missing = lost(message, module, vorgaenge)
            counts.update(vorgaenge=len(vorgaenge), values=values)
            if missing or not vorgaenge:
                faults.append((name, list(missing)[:5]))
    print(len(passing), "messages", dict(counts), "left out:", dict(others))
    assert faults == []
    assert len(passing) >= 400


def test_the_measure_sees_a_loss():
    vorgang = anmeldung()
    message = fv2610.p55001.message(vorgang, **PARTIES)
    assert not lost(message, fv2610.p55001, [vorgang])[1]
    assert lost(message, fv2610.p55001, [replace(vorgang, beginn_zum=None)])[1]
