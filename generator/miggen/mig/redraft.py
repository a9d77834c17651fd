"""Turns a MIG's model back into a draft, so that further corrections can be tried on it."""

from collections.abc import Sequence

from miggen.mig.draft import Draft, DraftCode, DraftElement, DraftEntry, DraftLayout
from miggen.mig.model import Composite, Element, Group, Segment


def draft_of(entries: Sequence[Segment | Group]) -> Draft:
    draft = Draft()
    for entry in entries:
        draft.structure.append(_entry(entry))
        if isinstance(entry, Group):
            inner = draft_of(entry.children)
            draft.structure += inner.structure
            draft.layouts += inner.layouts
        else:
            elements = list(map(_element, entry.elements))
            draft.layouts.append(DraftLayout(head=_entry(entry), elements=elements))
    return draft


def _entry(entry: Segment | Group) -> DraftEntry:
    columns = (
        "counter",
        "tag",
        "standard_status",
        "status",
        "standard_max",
        "max",
        "level",
        "name",
    )
    nr, page = (str(entry.nr), entry.page) if isinstance(entry, Segment) else ("", None)
    texts = {name: str(getattr(entry, name)) for name in columns}
    return DraftEntry(nr=nr, page=page, line=None, **texts)


def _element(item: Element | Composite) -> DraftElement:
    element = DraftElement(
        id=item.id,
        name=item.name,
        standard_status=item.standard_status,
        standard_format="",
        status=item.status,
        format="",
    )
    if isinstance(item, Composite):
        element.components = list(map(_element, item.components))
    else:
        element.standard_format, element.format = item.standard_format, item.format
        element.label, element.open_codes = item.label, item.open_codes
        element.codes = [DraftCode(value=code.value, label=code.label) for code in item.codes]
    return element
