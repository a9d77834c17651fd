"""Writes docs/versions.md from the models in extracted/. Needs miggen's generator extra."""

from collections.abc import Iterator
from pathlib import Path

from miggen.ahb import store as ahb_store
from miggen.ahb.binding import guide_for
from miggen.base.source import Source
from miggen.pipeline.extraction import form_of
from miggen.pipeline.stored import stored_guides
from miggen.plan import module_name

ROOT = Path(__file__).resolve().parent.parent
PAGE = ROOT / "docs" / "versions.md"

INTRODUCTION = """\
# Shipped versions

Each module comes from the newest edition of its guide that was at hand, which need not be the one
in force: [`miggen sync`](commands.md#sync) fetches that. The form *text* is OCR output or a
conversion of the PDF, and *assembled* is written down from other documents because the published
MIG was not at hand. Corrections mend a guide's own mistakes or the damage of a conversion. They
are [model-labelled](quality.md), and stand with their reasons in
`extracted/<type>/corrections/`.

`python scripts/versions.py` writes this page.
"""


def lines(extracted: Path) -> Iterator[str]:
    guides = list(stored_guides(extracted).values())
    yield INTRODUCTION
    yield "## MIGs\n"
    yield "| Guide | Module | Segments | Edition | Form | Corrections |"
    yield "|---|---|--:|---|---|--:|"
    for guide in guides:
        module = module_name(guide.message_type, guide.version)
        segments = sum(1 for _ in guide.segments())
        title = f"{guide.message_type} {guide.version}"
        yield f"| {title} | `{module}` | {segments} | {_origin(guide.source)} |"
    yield "\n## AHBs\n"
    yield "| Handbook | Rules for | Use cases | Edition | Form | Corrections |"
    yield "|---|---|--:|---|---|--:|"
    parts = [(book, part) for book in ahb_store.load_all(extracted) for part in book.parts]
    for book, part in sorted(parts, key=lambda each: (each[1].message_type, each[1].mig_version)):
        served = guide_for(part, guides)
        rules = (
            f"`{module_name(served.message_type, served.version)}`"
            if served
            else f"none: waits for MIG {part.mig_version}"
        )
        use_cases = sum(1 for _ in part.use_cases())
        title = f"{part.message_type} AHB {book.source.version}"
        yield f"| {title} | {rules} | {use_cases} | {_origin(book.source)} |"


def _origin(source: Source) -> str:
    return f"{source.edition} | {form_of(source)} | {source.corrections}"


def page() -> str:
    return "\n".join(lines(ROOT / "extracted")) + "\n"


if __name__ == "__main__":
    PAGE.write_bytes(page().encode())
