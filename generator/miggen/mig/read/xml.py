"""Reads a MIG from BDEW's XML, which holds the tree itself and so needs no interpreter."""

from miggen.documents.cover import Cover, mig_title, parse_date
from miggen.documents.safexml import Node, clean
from miggen.errors import NoGuideError
from miggen.mig.draft import Draft, DraftCode, DraftElement, DraftEntry, DraftLayout
from miggen.mig.interpret import split_examples
from miggen.mig.remark_column import describe
from miggen.mig.rows import Note

_TRANSFER_FILE = "Uebertragungsdatei"
"""The root, or the wrapper in an AHB, where the guide lists UNB and UNZ around the message."""


def xml_cover(root: Node) -> Cover:
    message = next((node for node in root.iter() if _name(node).startswith("M_")), None)
    if message is None or (message is not root and _name(root) not in ("AHB", _TRANSFER_FILE)):
        raise NoGuideError(f"not a guide: XML with the root <{_name(root)}>")
    message_type = _name(message)[2:]
    is_handbook = _name(root) == "AHB"
    version, published = (
        _value(root, attribute) or _value(message, attribute)
        for attribute in ("Versionsnummer", "Veroeffentlichungsdatum")
    )
    return Cover(
        kind="ahb" if is_handbook else "mig",
        message_type=message_type,
        version=version,
        edition=parse_date(published),
        title=f"{message_type} Anwendungshandbuch" if is_handbook else mig_title(message_type),
    )


def read_xml(root: Node) -> Draft:
    draft = Draft()
    _read_entries(root, [], draft)
    return draft


def _read_entries(parent: Node, groups: list[DraftEntry], draft: Draft) -> None:
    for node in parent:
        kind = _name(node)[:2]
        if kind == "M_":
            _read_entries(node, groups, draft)
        elif kind == "G_":
            draft.structure.append(_entry(node))
            _read_entries(node, [*groups, _entry(node)], draft)
        elif kind == "S_":
            draft.structure.append(_entry(node))
            draft.layouts.append(_layout(node, groups, draft))
        else:
            _reject(node, draft)


def _entry(node: Node) -> DraftEntry:
    return DraftEntry(
        counter=_value(node, "Counter"),
        nr=_value(node, "Number"),
        tag=_name(node)[2:],
        standard_status=_value(node, "Status_Std"),
        status=_value(node, "Status_Specification"),
        standard_max=_value(node, "MaxRep_Std"),
        max=_value(node, "MaxRep_Specification"),
        level=_value(node, "Level"),
        name=_value(node, "Name"),
        line=_line(node),
    )


def _layout(node: Node, groups: list[DraftEntry], draft: Draft) -> DraftLayout:
    head = _entry(node)
    lines = _paragraphs(node, "Example") + _paragraphs(node, "Remark_Example")
    examples, explanation = split_examples(lines, head.tag)
    return DraftLayout(
        head=head,
        groups=groups,
        elements=_elements(node, ("C_", "D_"), draft),
        remark=" ".join(_paragraphs(node, "Description") + explanation),
        examples=examples,
    )


def _elements(parent: Node, kinds: tuple[str, ...], draft: Draft) -> list[DraftElement]:
    elements = []
    for node in parent:
        if _name(node).startswith(kinds):
            elements.append(_element(node, draft))
        else:
            _reject(node, draft)
    return elements


def _element(node: Node, draft: Draft) -> DraftElement:
    element = DraftElement(
        id=_name(node)[2:],
        name=_value(node, "Name"),
        standard_status=_value(node, "Status_Std"),
        standard_format=_value(node, "Format_Std"),
        status=_value(node, "Status_Specification"),
        format=_value(node, "Format_Specification"),
        line=_line(node),
    )
    if _name(node).startswith("C_"):
        element.components = _elements(node, ("D_",), draft)
        return element
    paragraphs = _paragraphs(node, "Description")
    for child in node:
        label, remark = _value(child, "Name"), _value(child, "Description")
        if _name(child) != "Code":
            _reject(child, draft)
        elif value := clean(child.text or ""):
            code = DraftCode(value=value, label=label, remark=remark, line=_line(child))
            element.codes.append(code)
        else:
            # BDEW's export writes an empty Code into some elements without a list.
            paragraphs += filter(None, (remark, label))
    describe(element, paragraphs)
    return element


def _reject(node: Node, draft: Draft) -> None:
    draft.problems.append(Note(f"<{_name(node)}> has no meaning here", line=_line(node)))


def _name(node: Node) -> str:
    return str(node.tag).rpartition("}")[2]


def _line(node: Node) -> int | None:
    line: object = node.sourceline
    return line if isinstance(line, int) else None


def _value(node: Node, attribute: str) -> str:
    return clean(node.get(attribute, ""))


def _paragraphs(node: Node, attribute: str) -> list[str]:
    return [text for text in map(clean, node.get(attribute, "").splitlines()) if text]
