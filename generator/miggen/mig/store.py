"""Where the models of MIGs lie in `extracted/`, and what is stored of them."""

from pathlib import Path

from msgspec.structs import replace

from miggen.base import jsonfile
from miggen.base.versions import VERSION
from miggen.mig.model import FORMAT, Composite, Element, Group, Guide, Segment

_CALLED = "a model of a guide"


def model_path(extracted: Path, guide: Guide) -> Path:
    return extracted / guide.message_type.lower() / f"{guide.version}.json"


def model_paths(extracted: Path) -> list[Path]:
    """Returns the MIG models in a folder, without the ledgers and other files beside them."""
    return sorted(path for path in extracted.glob("??????/*.json") if VERSION.fullmatch(path.stem))


def load(path: Path) -> Guide:
    return jsonfile.load(path, Guide, FORMAT, _CALLED)


def loads(text: str | bytes) -> Guide:
    return jsonfile.loads(text, Guide, FORMAT, _CALLED)


def dumps(guide: Guide) -> str:
    return jsonfile.compact_json(guide)


def without_prose(guide: Guide) -> Guide:
    """Returns the guide without its remarks and examples, which are the publisher's own text."""
    return replace(
        guide,
        children=tuple(map(_bare_entry, guide.children)),
        envelope=tuple(map(_bare_segment, guide.envelope)),
    )


def _bare_entry(entry: Segment | Group) -> Segment | Group:
    if isinstance(entry, Group):
        return replace(entry, children=tuple(map(_bare_entry, entry.children)))
    return _bare_segment(entry)


def _bare_segment(segment: Segment) -> Segment:
    elements = tuple(
        (
            replace(item, components=tuple(map(_bare_element, item.components)))
            if isinstance(item, Composite)
            else _bare_element(item)
        )
        for item in segment.elements
    )
    return replace(segment, elements=elements, remark="", examples=())


def _bare_element(element: Element) -> Element:
    return replace(element, remark="", codes=tuple(replace(c, remark="") for c in element.codes))
