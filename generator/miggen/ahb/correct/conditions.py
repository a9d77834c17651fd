"""Corrects the wording of a condition, or the expression of a package or a time condition."""

import re
from dataclasses import replace

from msgspec import structs

from ediwire.ahb.logic import FORMATS
from miggen.ahb.cell_expression import parse_expression
from miggen.ahb.correct.places import NotApplicable, expect
from miggen.ahb.draft import Draft, Package, Wording
from miggen.ahb.model import Definition
from miggen.ahb.read.split_conditions import cited
from miggen.ahb.split_by_type import usual_wording


def correct_condition(
    draft: Draft, message_type: str, number: int, old: str, new: str, *, withdrawn: bool
) -> None:
    """Corrects the wording that would be taken, which then stands for all its printings."""
    tables = draft.tables_of(message_type)
    packages = [package for package in draft.packages if package.serves(message_type)]
    wording = Wording(number, "", None)
    printed = [w for holder in tables for w in holder.wordings if w.number == number]
    types = {t.announced("0065") for t in tables if any(w.number == number for w in t.wordings)}
    if len(types) > 1 and number not in FORMATS:
        raise NotApplicable(f"put one of {', '.join(sorted(types))} before the place")
    printed += [w for holder in packages for w in holder.wordings if w.number == number]
    if printed:
        wording = usual_wording(printed, Draft())
    else:
        cells = {cell for holder in tables for row in holder.table.rows for cell in row.cells}
        if number not in cited(*cells, *(package.definition.expression for package in packages)):
            raise NotApplicable("the handbook neither words nor cites that condition")
    if not withdrawn:
        wording = replace(wording, text=_replaced(wording.text, old, new))
    elif (old, new) == ("false", "true"):
        wording = replace(wording, withdrawn=True)
    else:
        raise NotApplicable("write 'false' as old and 'true' as new")
    for table in tables:
        if not types or number in FORMATS or table.announced("0065") in types:
            table.wordings = [*(w for w in table.wordings if w.number != number), wording]
    for package in packages:
        if not message_type or package.heading:
            package.wordings = [w for w in package.wordings if w.number != number]


def _replaced(text: str, old: str, new: str) -> str:
    """In `old`, `…` stands for any text, so that a correction need not quote a whole sentence."""
    if not old:
        expect(text, old)
        return new
    fragments = old.split("…")
    first = next(filter(None, fragments), "")
    found = re.search(".*".join(map(re.escape, fragments)), text, re.DOTALL)
    if not found or (first and text.count(first) != 1):
        raise NotApplicable(f"it must occur once in the wording {text!r}")
    return (text[: found.start()] + new + text[found.end() :]).strip()


def correct_definition(draft: Draft, message_type: str, name: str, old: str, new: str) -> None:
    """One that the handbook does not list is added."""
    if new:
        parse_expression(new)
    if name.startswith("UB"):
        listed = {definition.name: definition for definition in draft.time_conditions}
        listed[name] = _redefined(listed.get(name, Definition(name=name)), old, new)
        draft.time_conditions = list(listed.values())
        return
    packages = [p for p in draft.packages if p.definition.name == name and p.serves(message_type)]
    if not packages:
        packages = [Package(Definition(name=name), [], message_type)]
        draft.packages += packages
    if len({package.heading for package in packages}) > 1:
        raise NotApplicable("several tables list it; put the message type before the place")
    for package in packages:
        package.definition = _redefined(package.definition, old, new)


def _redefined(definition: Definition, old: str, new: str) -> Definition:
    expect(definition.expression, old)
    return structs.replace(definition, expression=new)
