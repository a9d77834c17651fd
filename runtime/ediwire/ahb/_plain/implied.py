"""Finds the use case of a message whose handbook has no Prüfidentifikatoren."""

from collections.abc import Mapping

from ediwire._codec.node import Node
from ediwire.ahb._plain.rows import PreparedHandbook, Row
from ediwire.ahb.rules import UseCase

_DOCUMENT_CODE = "1001"


def implied_use_case(
    root: Node, use_cases: Mapping[str, tuple[PreparedHandbook, UseCase]]
) -> str | None:
    """Return the handbook's only use case, or the one that the code in BGM identifies."""
    if any(key != use_case.name for key, (_, use_case) in use_cases.items()):
        return None
    if len(use_cases) == 1:
        return next(iter(use_cases))
    by_code: dict[str, str] = {}
    for key, (book, use_case) in use_cases.items():
        codes = _document_codes(book.root(use_case))
        if not codes or not by_code.keys().isdisjoint(codes):
            return None
        by_code |= dict.fromkeys(codes, key)
    sent = (child.value(1) for child in root.children if child.layout.tag == "BGM")
    return by_code.get(next(sent, ""))


def _document_codes(message: Row) -> list[str]:
    elements = (element for row in message.rows.values() for element in row.elements)
    return [code for element in elements if element.id == _DOCUMENT_CODE for code in element.codes]
