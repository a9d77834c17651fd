"""A diff for the terminal, for a pull request and for programs."""

import json
import re
from collections.abc import Iterator
from dataclasses import asdict
from textwrap import fill

from click import style

from miggen.mig.model import Guide
from miggen.plan.public_api import Change as Effect
from miggen.tools.diff.effects import Change
from miggen.tools.diff.handbooks import HandbookComparison, Side, UseCaseComparison
from miggen.tools.diff.result import Diff
from miggen.tools.diff.rows import RowChange

FORMAT = 1

_SIGNS = {"added": ("+", "green"), "removed": ("-", "red"), "changed": ("~", "yellow")}
_BREAKING = style("BREAKING ", fg="red", bold=True)


def as_text(diff: Diff) -> str:
    """Returns the diff as text with colours, which `click.echo` drops outside a terminal."""
    blocks = []
    if diff.release:
        lines = [f"  {heading}: {tally}" for heading, tally in _summary(diff)]
        lines += [f"  {_printable(note)}" for note in _remarks(diff)]
        blocks.append("\n".join([style(" → ".join(diff.release), bold=True), *lines]))
    for comparison in diff.comparisons:
        lines = [style(f"{comparison.heading}: {comparison.tally}", bold=True)]
        for place, changes in comparison.sections():
            lines.append(_printable(place))
            for change in changes:
                sign, colour = _SIGNS[change.action]
                lines.append(style(f"  {sign} {_printable(change.text)}", fg=colour))
                lines += map(_effect_line, change.effects)
                if change.attribute and not change.effects:
                    lines.append(style(f"      {change.attribute}: {_unmoved(change)}", dim=True))
        blocks.append("\n".join(lines))
    for handbook in diff.handbooks:
        blocks += _handbook_text(handbook)
    if diff.notes and not diff.release:
        blocks.append("\n".join(diff.notes))
    return "\n\n".join(blocks) or "No changes."


def as_markdown(diff: Diff) -> str:
    blocks = []
    if diff.release:
        rows = [f"| {_escaped(heading)} | {tally} |" for heading, tally in _summary(diff)]
        blocks.append(f"## {' → '.join(diff.release)}")
        blocks += ["\n".join(["| Guide | Changes |", "|---|---|", *rows])] if rows else []
    blocks += [f"- {_escaped(note)}" for note in _remarks(diff)]
    for comparison in diff.comparisons:
        blocks.append(f"### {_escaped(comparison.heading)}: {comparison.tally}")
        if comparison.changes:
            rows = ["| Place | Change | Python |", "|---|---|---|"]
            blocks.append("\n".join([*rows, *map(_markdown_row, comparison.changes)]))
    for handbook in diff.handbooks:
        blocks += _handbook_markdown(handbook)
    return "\n\n".join(blocks) or "No changes."


def as_json(diff: Diff) -> str:
    comparisons = [
        {
            "old": _identity(comparison.old),
            "new": _identity(comparison.new),
            "breaking": comparison.breaking > 0,
            "changes": [
                {
                    "guide": asdict(change.difference) if change.difference else None,
                    "attribute": change.attribute,
                    "by_correction": change.by_correction,
                    "api": [effect._asdict() for effect in change.effects],
                }
                for change in comparison.changes
            ],
        }
        for comparison in diff.comparisons
    ]
    data = {
        "format": FORMAT,
        "comparisons": comparisons,
        "notes": diff.notes,
        "handbooks": list(map(_handbook_data, diff.handbooks)),
        "release": dict(zip(("old", "new"), diff.release, strict=True)) if diff.release else None,
        "unchanged": diff.unchanged,
        "breaking": diff.breaking,
    }
    return json.dumps(data, ensure_ascii=False, indent=1)


def _summary(diff: Diff) -> list[tuple[str, str]]:
    migs = [(each.heading.replace(" ", " MIG ", 1), each.tally) for each in diff.comparisons]
    both = migs + [(each.heading, each.tally) for each in diff.handbooks]
    return sorted(both, key=lambda line: line[0].split()[0])


def _remarks(diff: Diff) -> list[str]:
    return [f"Unchanged: {', '.join(diff.unchanged)}."] * bool(diff.unchanged) + diff.notes


def _effect_line(effect: Effect, indent: int = 6) -> str:
    return f"{' ' * indent}{_BREAKING * effect.breaking}{effect.path}: {_printable(effect.text)}"


def _handbook_text(handbook: HandbookComparison) -> Iterator[str]:
    heading = style(_printable(f"{handbook.heading}: {handbook.tally}"), bold=True)
    yield "\n".join([heading, *(fill(_printable(note), 100) for note in handbook.notes)])
    for case in handbook.changed:
        mark = _BREAKING * (case.action == "removed")
        lines = [mark + style(_printable(f"{case.title}: {case.tally}"), bold=True)]
        for place, changes in case.sections():
            lines.append(f"  {_printable(place)}")
            for change in changes:
                sign, colour = _SIGNS[change.action]
                lines.append(style(f"    {sign} {_printable(change.text)}", fg=colour))
                if change.narrows:
                    lines.append(f"        {_BREAKING}{_printable(change.narrows)}")
        if case.effects:
            lines.append(f"  Module {case.module}")
            lines += (_effect_line(effect, 4) for effect in case.effects)
        yield "\n".join(lines)


def _handbook_markdown(handbook: HandbookComparison) -> Iterator[str]:
    yield f"### {_escaped(handbook.heading)}: {handbook.tally}"
    yield from map(_escaped, handbook.notes)
    for case in handbook.changed:
        yield f"#### {_escaped(case.title)}: {case.tally}"
        if case.changes:
            rows = ["| Place | Change | Breaking |", "|---|---|---|"]
            yield "\n".join([*rows, *map(_markdown_cells, case.changes)])
        if case.effects:
            yield f"Module `{case.module}`:"
            yield "\n".join(f"- {_markdown_effect(effect)}" for effect in case.effects)


def _markdown_cells(change: RowChange) -> str:
    cells = change.place, f"{change.action} {change.text}", change.narrows
    return f"| {' | '.join(map(_escaped, cells))} |"


def _markdown_effect(effect: Effect) -> str:
    return f"{'**breaking** ' * effect.breaking}`{effect.path}`: {_escaped(effect.text)}"


def _handbook_data(handbook: HandbookComparison) -> dict[str, object]:
    def identity(side: Side) -> dict[str, str]:
        return {"type": handbook.message_type, "version": side.version, "edition": side.edition}

    return {
        "old": identity(handbook.old),
        "new": identity(handbook.new),
        "breaking": handbook.breaking > 0,
        "notes": handbook.notes,
        "use_cases": list(map(_use_case_data, handbook.use_cases)),
    }


def _use_case_data(case: UseCaseComparison) -> dict[str, object]:
    return {
        "id": case.use_case.id,
        "name": case.use_case.name,
        "action": case.action,
        "breaking": case.breaking,
        "by_correction": case.by_correction,
        "changes": list(map(asdict, case.changes)),
        "uncompared": case.uncompared,
        "module": case.module,
        "api": [effect._asdict() for effect in case.effects],
    }


def _unmoved(change: Change) -> str:
    is_limit = change.difference and change.difference.aspect in ("max", "format", "status")
    return "checked by the new rule" if is_limit else "not changed by this"


def _identity(guide: Guide) -> dict[str, str]:
    return {"type": guide.message_type, "version": guide.version, "edition": guide.source.edition}


def _markdown_row(change: Change) -> str:
    effects = list(map(_markdown_effect, change.effects)) or (
        [f"`{change.attribute}`: {_unmoved(change)}"] if change.attribute else []
    )
    text = f"{change.action} {change.text}"
    return f"| {_escaped(change.place)} | {_escaped(text)} | {'<br>'.join(effects)} |"


def _printable(text: str) -> str:
    return "".join(character if character.isprintable() else " " for character in text)


def _escaped(text: str) -> str:
    return re.sub(r"[\\`*_\[\]<>|&~$@#]", r"\\\g<0>", _printable(text))
