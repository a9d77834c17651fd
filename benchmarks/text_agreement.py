"""How far a text guide agrees with a clean file of the same guide.

    python benchmarks/text_agreement.py TEXT CLEAN [--held-out] [--no-corrections] [--list]

With --held-out, the reader knows only the committed models of other message types, so it cannot
look the answers up.
"""

import argparse
from collections.abc import Iterator
from pathlib import Path

from miggen.documents.corrections import correct_text
from miggen.documents.identify import open_document
from miggen.documents.sniff import decode_text
from miggen.mig import store
from miggen.mig.extract import extract
from miggen.mig.finish import Extraction, from_reading
from miggen.mig.model import Composite, Group, Guide, Segment
from miggen.mig.read.text import read_text
from miggen.mig.read.text.mend.knowledge import shipped_knowledge
from miggen.tools.learn_knowledge import learn

EXTRACTED = Path(__file__).resolve().parent.parent / "extracted"
KINDS = ("structure", "status", "format", "code", "name", "label")

Facts = dict[tuple[str, str], object]
"""The value at each kind and place."""


def facts(guide: Guide) -> Facts:
    return dict(_entry_facts((*guide.envelope, *guide.children)))


def _entry_facts(entries: tuple[Segment | Group, ...]) -> Iterator[tuple[tuple[str, str], object]]:
    for entry in entries:
        nr = entry.opening.nr if isinstance(entry, Group) else entry.nr
        at = f"Nr {nr} {entry.tag}"
        yield ("structure", at), (entry.counter, entry.level, entry.standard_max, entry.max)
        yield ("status", at), (entry.standard_status, entry.status)
        yield ("name", at), entry.name
        if isinstance(entry, Group):
            yield from _entry_facts(entry.children)
            continue
        for position, item in enumerate(entry.elements, 1):
            if isinstance(item, Composite):
                yield ("status", f"{at} {position}"), (item.standard_status, item.status)
                yield ("name", f"{at} {position}"), item.name
        for position, component, composite, element in entry.positions():
            place = f"{at} {position}.{component}"
            yield ("structure", place), (composite and composite.id, element.id)
            yield ("status", place), (element.standard_status, element.status)
            yield ("format", place), (element.standard_format, element.format)
            yield ("name", place), element.name
            for code in element.codes:
                yield ("code", f"{place} {code.value}"), True
                yield ("label", f"{place} {code.value}"), code.label


def read(path: Path, held_out: bool, corrected: bool) -> Extraction:
    document = open_document(path, [EXTRACTED])
    identity, corrections = document.identity, document.corrections if corrected else ()
    knowledge = shipped_knowledge()
    if held_out:
        guides = map(store.load, store.model_paths(EXTRACTED))
        knowledge = learn(g for g in guides if g.message_type != identity.message_type)
    text = correct_text(decode_text(path.read_bytes()), corrections)
    settled = {int(c.place.split()[1]) for c in corrections if c.place.startswith("line ")}
    return from_reading(identity, read_text(text, settled, knowledge), corrections)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("text", type=Path)
    parser.add_argument("clean", type=Path)
    for flag in ("--held-out", "--no-corrections", "--list"):
        parser.add_argument(flag, action="store_true")
    options = parser.parse_args()
    extraction = read(options.text, options.held_out, not options.no_corrections)
    ours, theirs = facts(extraction.guide), facts(extract(options.clean, [EXTRACTED]).guide)
    for kind in KINDS:
        places = [key for key in {**theirs, **ours} if key[0] == kind]
        wrong = [key for key in places if ours.get(key) != theirs.get(key)]
        print(f"{kind:10} {len(places) - len(wrong)} of {len(places)}")
        for key in wrong if options.list else ():
            print(f"    {key[1]}: {ours.get(key)!r}, clean {theirs.get(key)!r}")
    doubts = sum(note.text.startswith("uncertain") for note in extraction.warnings)
    print(f"{len(extraction.repairs)} repairs, {doubts} doubts")


if __name__ == "__main__":
    main()
