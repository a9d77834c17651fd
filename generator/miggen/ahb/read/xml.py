"""Reads BDEW's XML, which has a tree for each use case and no pages."""

import re
from collections import Counter
from collections.abc import Iterator

from miggen.ahb.draft import Draft, DraftTable, Package, Wording
from miggen.ahb.interpret import expression
from miggen.ahb.model import Definition, Row, Table, UseCase
from miggen.documents.identify import Document
from miggen.documents.safexml import Node, clean, load_xml
from miggen.errors import GuideError

_RETIRED = re.compile(r"#+\s*alt\s*#+", re.IGNORECASE)
"""What BDEW's editors put before, or in place of, the Prüfidentifikator of a retired use case."""


def read(document: Document) -> Draft:
    return read_xml(load_xml(document.path))


def read_xml(root: Node) -> Draft:
    draft = Draft()
    wordings = [
        Wording(_number(node, _name(node)), clean(node.text or ""), None)
        for node in root.iterfind("Bedingungen/Bedingung")
    ]
    for node in root.iterfind("AWF"):
        if _RETIRED.search(marked := node.get("Pruefidentifikator", "")):
            name = f"{' '.join(marked.split())!r} ({_attribute(node, 'Beschreibung')})"
            draft.warn(None, f"line {node.sourceline}: the retired use case {name} is passed over")
            continue
        use_case = UseCase(
            id=_attribute(node, "Pruefidentifikator"),
            name=_attribute(node, "Beschreibung"),
            direction=_attribute(node, "Kommunikation_von"),
        )
        table = Table(use_cases=(use_case,), rows=tuple(_rows(node, "")))
        draft.tables.append(DraftTable(table, wordings))
    draft.packages = [Package(_definition(node), []) for node in root.iterfind("Pakete/Paket")]
    draft.time_conditions = [
        _definition(node) for node in root.iterfind("UB_Bedingungen/UB_Bedingung")
    ]
    return draft


def _rows(parent: Node, group: str) -> Iterator[Row]:
    for node in parent:
        kind, _, name = str(node.tag).partition("_")
        cells = _cells(node)
        if kind == "G":
            yield Row(group=name, name=_attribute(node, "Name"), cells=cells)
            yield from _rows(node, name)
        elif kind == "S":
            number = _attribute(node, "Number")
            nr = _number(node, number) if number else None
            yield Row(group=group, tag=name, nr=nr, name=_attribute(node, "Name"), cells=cells)
            yield from _element_rows(node)
        elif kind in ("M", "Uebertragungsdatei"):
            yield from _rows(node, group)
        else:
            raise GuideError(f"line {node.sourceline}: <{node.tag!s}> is unknown in a use case")


def _element_rows(segment: Node) -> Iterator[Row]:
    listings: Counter[str] = Counter()
    for node in segment.iterdescendants():
        kind, _, element = str(node.tag).partition("_")
        if kind != "D":
            continue
        listings[element] += 1
        occurrence = listings[element] if listings[element] > 1 else None
        codes = [code for code in node.iterfind("Code") if clean(code.text or "")]
        if _cells(node) != ("",) or not codes:
            name = _attribute(node, "Name")
            yield Row(element=element, occurrence=occurrence, name=name, cells=_cells(node))
        for code in codes:
            value = clean(code.text or "")
            yield Row(element=element, occurrence=occurrence, code=value, cells=_cells(code))


def _cells(node: Node) -> tuple[str]:
    return (expression(_attribute(node, "AHB_Status")),)


def _definition(node: Node) -> Definition:
    return Definition(name=_name(node), expression=expression(clean(node.text or "")).strip("-– "))


def _name(node: Node) -> str:
    return _attribute(node, "Nummer").strip("[] ")


def _attribute(node: Node, name: str) -> str:
    return clean(node.get(name, ""))


def _number(node: Node, text: str) -> int:
    if not re.fullmatch(r"[0-9]{1,9}", text):
        raise GuideError(f"line {node.sourceline}: <{node.tag!s}> has {text!r} for a number")
    return int(text)
