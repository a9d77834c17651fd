"""`miggen conditions`: how many of each handbook's conditions are compiled."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from pathlib import Path

import msgspec

from ediwire.ahb._plain.conditions.in_english import NEEDS, describe, describe_request
from ediwire.format_versions import german_day
from miggen.ahb.binding import bind_all
from miggen.ahb.binding.conditions import Misfit, bind_request, bind_rule
from miggen.ahb.conditions.compiler import kind_of
from miggen.ahb.conditions.model import Kind
from miggen.ahb.model import Condition, Handbook, Part
from miggen.ahb.store import load_all
from miggen.base.calendar import FormatVersion
from miggen.errors import MiggenError
from miggen.mig import store
from miggen.mig.model import Guide
from miggen.pipeline.calendar import checked_calendar
from miggen.pipeline.request import Request

_COLUMNS = (
    *("Handbook", "Type", "MIG", "Requirements", "Compiled", "Outside", "Not compiled"),
    *("Of all", "Formats", "Repeats"),
)


@dataclass(frozen=True)
class Verdict:
    """Whether one condition is compiled, with its rule or the reason why not."""

    condition: Condition
    state: str
    """`compiled`, `outside` or `not compiled`."""
    detail: str
    fits: bool = True
    """False if its rule names something that a MIG lacks."""

    @property
    def kind(self) -> Kind:
        return kind_of(self.condition.number)

    @property
    def has_rule(self) -> bool:
        """Whether a rule decides it once the caller's facts are given, or decides a part of it."""
        meaning = self.condition.meaning
        if meaning is None or meaning.state == "compiled":
            return False
        return meaning.rule is not None or meaning.request is not None

    @property
    def has_whole_rule(self) -> bool:
        """Whether the message and the outside knowledge that its rule names decide all of it."""
        rule = self.condition.meaning and self.condition.meaning.rule
        return self.has_rule and self.fits and b'"is":"unknown"' not in msgspec.json.encode(rule)

    @property
    def need(self) -> str:
        """What it waits for, if it is not compiled."""
        meaning = self.condition.meaning
        if meaning is None:
            return "a wording, which the handbook lacks"
        if meaning.needs == "business" and meaning.source:
            return "an earlier message"
        if meaning.needs:
            return NEEDS[meaning.needs]
        return (
            "a wording that fits the MIG"
            if meaning.state == "compiled"
            else "a wider grammar or a clear wording"
        )


@dataclass(frozen=True)
class Section:
    """What one handbook says about one message type, and the MIGs that it is bound to."""

    handbook: Handbook
    part: Part
    guides: tuple[Guide, ...]
    verdicts: tuple[Verdict, ...]

    @property
    def name(self) -> str:
        types = dict.fromkeys(part.message_type for part in self.handbook.parts)
        return f"{'/'.join(types)} {self.handbook.source.version}"


def verdict_of(condition: Condition, guides: Sequence[Guide]) -> Verdict:
    """Judges one condition. Its rule counts as compiled only if it fits each of the MIGs."""
    meaning = condition.meaning
    if meaning is None:
        return Verdict(condition, "outside", "the handbook cites it and does not word it")
    details = [f"needs {meaning.source or NEEDS[meaning.needs]}"] if meaning.needs else []
    state = {"uncompiled": "not compiled"}.get(meaning.state, meaning.state)
    if meaning.request is not None:
        details.append(describe_request(bind_request(meaning.request)))
    if meaning.rule is not None:
        try:
            rules = [bind_rule(meaning.rule, guide) for guide in guides]
            details += map(describe, rules[:1])
        except Misfit as misfit:
            details.append(str(misfit))
            state = "not compiled" if state == "compiled" else state
            return Verdict(condition, state, ": ".join(details), fits=False)
    return Verdict(condition, state, ": ".join(details))


def sections_of(extracted: Path) -> list[Section]:
    handbooks = load_all(extracted)
    if not handbooks:
        raise MiggenError(f"{extracted}: holds no AHB; `miggen extract` puts one there")
    return sections_for(handbooks, extracted)


def sections_for(handbooks: Sequence[Handbook], extracted: Path) -> list[Section]:
    bound = bind_all(handbooks, [store.load(path) for path in store.model_paths(extracted)])
    sections = []
    for handbook in handbooks:
        for part in handbook.parts:
            guides = tuple(b.guide for found in bound.values() for b in found if b.part is part)
            conditions = (c for c in part.conditions if kind_of(c.number) != "hint")
            verdicts = tuple(verdict_of(condition, guides) for condition in conditions)
            sections.append(Section(handbook, part, guides, verdicts))
    return [section for section in sections if section.verdicts]


def in_force(sections: Sequence[Section], version: FormatVersion) -> list[Section]:
    """Returns the sections of the handbooks that a format version lists."""
    return [
        section
        for section in sections
        if any(
            listed.has_version(section.handbook.source.version)
            for guide in section.guides
            for listed in version.handbooks_for(guide.message_type, guide.version)
        )
    ]


def report(extracted: Path, *, listing: bool = False, on: date | None = None) -> str:
    """Returns the shares as Markdown tables or, with `listing`, each condition with its class.

    The first table has the handbooks that are in force `on` that day, by default today.
    """
    sections = sections_of(extracted)
    if listing:
        return "\n".join(line for section in sections for line in _listing(section))
    day = german_day(on, "on")
    calendar = checked_calendar(Request(extracted))
    begun = [each for each in calendar.format_versions if each.start <= day]
    current = in_force(sections, begun[-1]) if begun else []
    tables = (
        *(_table(f"In force ({each.name})", current) for each in begun[-1:]),
        _needs_table([verdict for section in current for verdict in section.verdicts]),
        _table("Bound to a MIG", [section for section in sections if section.guides]),
        _table("Waiting for their MIG", [section for section in sections if not section.guides]),
    )
    return "\n".join(line for table in tables for line in table)


def _table(title: str, sections: Sequence[Section]) -> Iterator[str]:
    if not sections:
        return
    yield f"### {title}\n"
    yield _row(_COLUMNS)
    yield _row(["---"] * 3 + ["---:"] * (len(_COLUMNS) - 3))
    for section in sections:
        part = section.part
        versions = ", ".join(guide.version for guide in section.guides) or part.mig_version
        yield _row((section.name, part.message_type, versions, *_figures(section.verdicts)))
    everything = [verdict for section in sections for verdict in section.verdicts]
    yield _row(("**All**", "", "", *_figures(everything))) + "\n"


def _needs_table(verdicts: Sequence[Verdict]) -> Iterator[str]:
    """Yields a table of what the uncompiled conditions need, and how many have a rule anyway."""
    kinds: tuple[Kind, ...] = ("requirement", "repeatability")
    left = [v for v in verdicts if v.state != "compiled" and v.kind in kinds]
    if not left:
        return
    yield "### What the others in force need\n"
    yield _row(("Needs", "Requirements", "With a rule", "Repeats", "With a rule"))
    yield _row(["---"] + ["---:"] * 4)
    by_need: dict[str, list[Verdict]] = {}
    for verdict in left:
        by_need.setdefault(verdict.need, []).append(verdict)
    for need, found in (*sorted(by_need.items(), key=lambda x: -len(x[1])), ("**All**", left)):
        counts = (
            sum(v.kind == kind and (v.has_rule or not ruled) for v in found)
            for kind in kinds
            for ruled in (False, True)
        )
        yield _row((need, *map(str, counts)))
    on_lists = [v for v in left if v.kind == "requirement" and v.need == NEEDS["code-list"]]
    if on_lists:
        whole = sum(verdict.has_whole_rule for verdict in on_lists)
        yield f"\nOf the {len(on_lists)} requirements on a code list, {whole} have a whole rule."
    yield ""


def _figures(verdicts: Sequence[Verdict]) -> Iterator[str]:
    counts = Counter((verdict.kind, verdict.state) for verdict in verdicts)
    states = ("compiled", "outside", "not compiled")
    compiled, outside, missed = (counts["requirement", state] for state in states)
    yield from map(str, (compiled + outside + missed, compiled, outside, missed))
    whole = compiled + outside + missed
    yield f"{compiled / whole:.0%}" if whole else ""
    for kind in ("format", "repeatability"):
        whole = sum(verdict.kind == kind for verdict in verdicts)
        yield f"{counts[kind, 'compiled']} of {whole}" if whole else ""


def _listing(section: Section) -> Iterator[str]:
    yield f"### {section.name}, {section.part.message_type}\n"
    yield _row(("Number", "Page", "Class", "Rule"))
    yield _row(["---"] * 4)
    for verdict in section.verdicts:
        condition = verdict.condition
        yield _row(
            (str(condition.number), str(condition.page or ""), verdict.state, verdict.detail)
        )
    yield ""


def _row(cells: Sequence[str]) -> str:
    return "| " + " | ".join(cell.replace("|", "\\|") for cell in cells) + " |"
