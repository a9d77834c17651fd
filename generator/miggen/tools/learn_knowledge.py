"""Derives `knowledge.json` from the clean guides: `python -m miggen.mend.learn GUIDE...`."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

import msgspec

from miggen.documents.identify import open_document
from miggen.documents.sniff import sniff
from miggen.mig.extract import extract
from miggen.mig.model import Composite, Element, Group, Guide, Segment
from miggen.mig.read.text import extract_with
from miggen.mig.read.text.mend.knowledge import PATH, Knowledge, KnownElement
from miggen.mig.read.text.mend.spelling import WORD


def learn(guides: Iterable[Guide]) -> Knowledge:
    """Collects what the guides teach.

    Text guides have no indents, so they add only their words and codes.
    """
    parts: defaultdict[str, set[str]] = defaultdict(set)
    items: defaultdict[str, list[Element | Composite]] = defaultdict(list)
    labels: defaultdict[str, defaultdict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
    words: Counter[str] = Counter()
    sources = []
    for guide in guides:
        source = guide.source
        sources.append(f"{guide.message_type} {guide.version} {source.edition} {source.form}")
        words.update(word for text in _texts(guide.children) for word in WORD.findall(text))
        for segment in guide.segments():
            for *_, element in segment.positions():
                for code in element.codes:
                    labels[element.id][code.value].append(code.label)
            for parent, children in _parents(segment) if source.form != "text" else ():
                parts[parent].add(" ".join(child.id for child in children))
                for child in children:
                    items[child.id].append(child)
    return Knowledge(
        sources=tuple(sorted(sources)),
        parts={parent: _longest(runs) for parent, runs in sorted(parts.items())},
        elements={id: _known(items[id], labels[id]) for id in sorted({*items, *labels})},
        words=dict(sorted(words.items())),
    )


def _parents(segment: Segment) -> Iterator[tuple[str, tuple[Element | Composite, ...]]]:
    yield segment.tag, segment.elements
    for item in segment.elements:
        if isinstance(item, Composite):
            yield item.id, item.components


def _texts(entries: tuple[Segment | Group, ...]) -> Iterator[str]:
    for entry in entries:
        yield entry.name
        if isinstance(entry, Group):
            yield from _texts(entry.children)
            continue
        yield entry.remark
        yield from (item.name for item in entry.elements if isinstance(item, Composite))
        for *_, element in entry.positions():
            yield from (element.name, element.remark)
            yield from (text for code in element.codes for text in (code.label, code.remark))


def _longest(runs: set[str]) -> tuple[str, ...]:
    return tuple(sorted(run for run in runs if not any(r.startswith(f"{run} ") for r in runs)))


def _known(items: list[Element | Composite], labels: dict[str, list[str]]) -> KnownElement:
    return KnownElement(
        names=_by_frequency(item.name for item in items),
        standard_statuses=_by_frequency(item.standard_status for item in items),
        standard_formats=_by_frequency(i.standard_format for i in items if isinstance(i, Element)),
        codes={value: _by_frequency(labels[value]) for value in sorted(labels)},
    )


def _by_frequency(values: Iterable[str]) -> tuple[str, ...]:
    counts = Counter(filter(None, values))
    return tuple(sorted(counts, key=lambda value: (-counts[value], value)))


def dumps(knowledge: Knowledge) -> bytes:
    return msgspec.json.format(msgspec.json.encode(knowledge), indent=1) + b"\n"


def derive(clean: Sequence[Guide], texts: Iterable[Path], corrections: Sequence[Path]) -> Knowledge:
    """Learns from the clean guides, and then from the texts as read with that knowledge.

    So the shipped `knowledge.json` has no influence on the result.
    """
    first = learn(clean)
    mended = [extract_with(open_document(path, corrections), first).guide for path in texts]
    return learn([*clean, *mended])


def main(paths: list[Path]) -> None:
    corrections = [Path("extracted")]
    texts = [path for path in paths if sniff(path) == "text"]
    clean = [extract(path, corrections).guide for path in paths if path not in texts]
    PATH.write_bytes(dumps(derive(clean, texts, corrections)))
