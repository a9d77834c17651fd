"""Reads a MIG from BDEW's XML, which holds the tree itself and so needs no interpreter."""

from miggen.documents.identify import Document
from miggen.documents.safexml import Node, clean, load_xml, name_of, value_of
from miggen.mig.draft import Draft, DraftCode, DraftElement, DraftEntry, DraftLayout
from miggen.mig.finish import Extraction, Progress, from_draft
from miggen.mig.interpret import split_examples
from miggen.mig.remark_column import describe
from miggen.mig.rows import Note, Reading


def extract(document: Document, progress: Progress | None, jobs: int | None) -> Extraction:
    draft = read_xml(load_xml(document.path))
    return from_draft(
        document.identity, draft, Reading([]), document.corrections, document.inherited
    )


def read_xml(root: Node) -> Draft:
    draft = Draft()
    _read_entries(root, [], draft)
    return draft


def _read_entries(parent: Node, groups: list[DraftEntry], draft: Draft) -> None:
    for node in parent:
        kind = name_of(node)[:2]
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
        counter=value_of(node, "Counter"),
        nr=value_of(node, "Number"),
        tag=name_of(node)[2:],
        standard_status=value_of(node, "Status_Std"),
        status=value_of(node, "Status_Specification"),
        standard_max=value_of(node, "MaxRep_Std"),
        max=value_of(node, "MaxRep_Specification"),
        level=value_of(node, "Level"),
        name=value_of(node, "Name"),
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
        if name_of(node).startswith(kinds):
            elements.append(_element(node, draft))
        else:
            _reject(node, draft)
    return elements


def _element(node: Node, draft: Draft) -> DraftElement:
    element = DraftElement(
        id=name_of(node)[2:],
        name=value_of(node, "Name"),
        standard_status=value_of(node, "Status_Std"),
        standard_format=value_of(node, "Format_Std"),
        status=value_of(node, "Status_Specification"),
        format=value_of(node, "Format_Specification"),
        line=_line(node),
    )
    if name_of(node).startswith("C_"):
        element.components = _elements(node, ("D_",), draft)
        return element
    paragraphs = _paragraphs(node, "Description")
    for child in node:
        label, remark = value_of(child, "Name"), value_of(child, "Description")
        if name_of(child) != "Code":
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
    draft.problems.append(Note(f"<{name_of(node)}> has no meaning here", line=_line(node)))


def _line(node: Node) -> int | None:
    line: object = node.sourceline
    return line if isinstance(line, int) else None


def _paragraphs(node: Node, attribute: str) -> list[str]:
    return [text for text in map(clean, node.get(attribute, "").splitlines()) if text]
