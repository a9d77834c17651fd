"""Corrects the wording of a condition, or the expression of a package or a time condition."""

import re
from dataclasses import replace

from msgspec import structs

from ediwire.ahb.logic import FORMATS
from miggen.ahb.cell_expression import parse_expression
from miggen.ahb.correct.places import NotApplicable, expect
from miggen.ahb.draft import Draft, DraftTable, Package, Wording
from miggen.ahb.model import Definition
from miggen.ahb.read.split_conditions import cited
from miggen.ahb.split_by_type import usual_wording


def correct_condition(
    draft: Draft, message_type: str, number: int, old: str, new: str, *, withdrawn: bool
) -> None:
    """Corrects the wording that would be taken, which then stands for all its printings."""
    tables = draft.tables_of(message_type)
    packages = [package for package in draft.packages if package.serves(message_type)]
    types = _types_that_word(tables, number)
    wording = wording_of(draft, message_type, number)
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


def wording_of(draft: Draft, message_type: str, number: int) -> Wording:
    """Returns the wording that would be taken. It is empty for a condition that is only cited."""
    tables = draft.tables_of(message_type)
    packages = [package for package in draft.packages if package.serves(message_type)]
    types = _types_that_word(tables, number)
    if len(types) > 1 and number not in FORMATS:
        raise NotApplicable(f"put one of {', '.join(sorted(types))} before the place")
    lists = [each.wordings for each in tables] + [each.wordings for each in packages]
    if printed := [w for wordings in lists for w in wordings if w.number == number]:
        return usual_wording(printed, Draft())
    cells = {cell for holder in tables for row in holder.table.rows for cell in row.cells}
    if number not in cited(*cells, *(package.definition.expression for package in packages)):
        raise NotApplicable("the handbook neither words nor cites that condition")
    return Wording(number, "", None)


def _types_that_word(tables: list[DraftTable], number: int) -> set[str]:
    return {t.announced("0065") for t in tables if any(w.number == number for w in t.wordings)}


def fragment_in(text: str, old: str) -> re.Match[str] | None:
    """Searches for `old`, in which `…` stands for any text.

    So a correction need not quote a whole sentence.
    """
    return re.search(".*".join(map(re.escape, old.split("…"))), text, re.DOTALL)


def _replaced(text: str, old: str, new: str) -> str:
    if not old:
        expect(text, old)
        return new
    first = next(filter(None, old.split("…")), "")
    found = fragment_in(text, old)
    if not found or (first and text.count(first) != 1):
        raise NotApplicable(f"it must occur once in the wording {text!r}")
    return (text[: found.start()] + new + text[found.end() :]).strip()


def correct_definition(draft: Draft, message_type: str, name: str, old: str, new: str) -> None:
    """Corrects the expression of a package or time condition, or adds one that is not listed."""
    if new:
        parse_expression(new)
    packages = _packages(draft, message_type, name)
    if len({package.heading for package in packages}) > 1:
        raise NotApplicable("several tables list it; put the message type before the place")
    for expression in sorted(expressions_of(draft, message_type, name)):
        expect(expression, old)
    if name.startswith("UB"):
        listed = {definition.name: definition for definition in draft.time_conditions}
        listed[name] = structs.replace(listed.get(name, Definition(name=name)), expression=new)
        draft.time_conditions = list(listed.values())
    elif not packages:
        draft.packages.append(Package(Definition(name=name, expression=new), [], message_type))
    for package in packages:
        package.definition = structs.replace(package.definition, expression=new)


def expressions_of(draft: Draft, message_type: str, name: str) -> set[str]:
    """Returns the expressions of a package or time condition. An unlisted one has the empty one."""
    listed = [package.definition for package in _packages(draft, message_type, name)]
    listed += [definition for definition in draft.time_conditions if definition.name == name]
    return {definition.expression for definition in listed} or {""}


def _packages(draft: Draft, message_type: str, name: str) -> list[Package]:
    return [p for p in draft.packages if p.definition.name == name and p.serves(message_type)]
