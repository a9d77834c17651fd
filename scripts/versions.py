"""Writes docs/reference/versions.md from the models in extracted/.

Needs miggen's generator extra.
"""

from collections.abc import Iterator, Sequence
from pathlib import Path

from miggen.ahb import store as ahb_store
from miggen.ahb.binding import guide_for
from miggen.ahb.model import Handbook
from miggen.base.calendar import Calendar, FormatVersion, calendar_for
from miggen.base.source import Source
from miggen.mig.model import Guide
from miggen.pipeline.extraction import form_of
from miggen.pipeline.stored import stored_guides
from miggen.plan import module_name

ROOT = Path(__file__).resolve().parent.parent
PAGE = ROOT / "docs/reference/versions.md"

INTRODUCTION = """\
# Shipped versions

The market switches all its guides together, at German midnight. The set that is in force is a
*format version*; [format-versions.md](../how-to/format-versions.md) shows how a program follows
them.
`python scripts/versions.py` writes this page.

## In force

Each cell gives MIG / AHB. A version in brackets does not ship:
[`miggen sync --date`](commands.md#sync) fetches it.
"""

SOURCES = """
## Sources

Each module comes from the newest edition of its guide that was at hand. The form *text* is OCR
output or a conversion of the PDF. A [*transcribed*](../internals/guides.md#transcriptions) guide
holds the
tables that the projects hupe1980/mako and sh-prog-edi/EdifactGenerator read from the PDF named
with it; `miggen sync` replaces it by the published one. Corrections mend a guide's own mistakes or
the damage of a conversion. They are [model-labelled](quality.md), and stand with their reasons in
`extracted/<type>/corrections/`.
"""

_COLUMNS = 5


def lines(extracted: Path) -> Iterator[str]:
    guides = list(stored_guides(extracted).values())
    handbooks = ahb_store.load_all(extracted)
    yield INTRODUCTION
    yield "\n\n".join(_in_force(calendar_for(extracted), guides, handbooks))
    yield SOURCES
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
    parts = [(book, part) for book in handbooks for part in book.parts]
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


def _in_force(
    calendar: Calendar, guides: Sequence[Guide], handbooks: Sequence[Handbook]
) -> Iterator[str]:
    """Tables with a column for each format version, the latest first."""
    migs = {(guide.message_type, guide.version) for guide in guides}
    ahbs = {
        (part.message_type, part.mig_version, book.source.version)
        for book in handbooks
        for part in book.parts
    }

    def cell(fv: FormatVersion, title: str) -> str:
        for mig in fv.of_kind("MIG"):
            if mig.title == title:
                key = (mig.type, mig.version)
                due = dict.fromkeys(ahb.version for ahb in fv.handbooks_for(*key))
                shown = (_marked(each, key in migs and (*key, each) in ahbs) for each in due)
                return f"{_marked(mig.version, key in migs)} / {', '.join(shown)}"
        return ""

    latest = calendar.format_versions[::-1]
    for at in range(0, len(latest), _COLUMNS):
        columns = latest[at : at + _COLUMNS]
        titles = sorted({mig.title for fv in columns for mig in fv.of_kind("MIG")})
        rows = [
            ["", *(fv.name for fv in columns)],
            ["---"] * (len(columns) + 1),
            ["*from*", *(str(fv.start) for fv in columns)],
            *([title, *(cell(fv, title) for fv in columns)] for title in titles),
        ]
        yield "\n".join(f"| {' | '.join(row)} |" for row in rows)


def _marked(version: str, ships: bool) -> str:
    return f"**{version}**" if ships else f"({version})"


def _origin(source: Source) -> str:
    original = f" from `{source.transcribed.original}`" if source.transcribed else ""
    return f"{source.edition} | {form_of(source)}{original} | {source.corrections}"


def page() -> str:
    return "\n".join(lines(ROOT / "extracted")) + "\n"


if __name__ == "__main__":
    PAGE.write_bytes(page().encode())
