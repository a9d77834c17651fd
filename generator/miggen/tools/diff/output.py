"""A diff for the terminal, for a pull request and for programs."""

import json
import re
from dataclasses import asdict

from click import style

from miggen.mig.model import Guide
from miggen.tools.diff.effects import Change
from miggen.tools.diff.inputs import Diff

FORMAT = 1

_SIGNS = {"added": ("+", "green"), "removed": ("-", "red"), "changed": ("~", "yellow")}


def as_text(diff: Diff) -> str:
    """With colours, which `click.echo` drops where the output is no terminal."""
    blocks = []
    for comparison in diff.comparisons:
        lines = [style(f"{comparison.heading}: {comparison.tally}", bold=True)]
        for place, changes in comparison.sections():
            lines.append(_printable(place))
            for change in changes:
                sign, colour = _SIGNS[change.action]
                lines.append(style(f"  {sign} {_printable(change.text)}", fg=colour))
                for effect in change.effects:
                    mark = style("BREAKING ", fg="red", bold=True) if effect.breaking else ""
                    lines.append(f"      {mark}{effect.path}: {_printable(effect.text)}")
                if change.attribute and not change.effects:
                    lines.append(style(f"      {change.attribute}: {_unmoved(change)}", dim=True))
        blocks.append("\n".join(lines))
    return "\n\n".join([*blocks, *diff.notes]) or "No changes."


def as_markdown(diff: Diff) -> str:
    blocks = [f"- {_escaped(note)}" for note in diff.notes]
    for comparison in diff.comparisons:
        blocks.append(f"### {_escaped(comparison.heading)}: {comparison.tally}")
        if comparison.changes:
            rows = ["| Place | Change | Python |", "|---|---|---|"]
            blocks.append("\n".join([*rows, *map(_markdown_row, comparison.changes)]))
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
                    "api": [effect._asdict() for effect in change.effects],
                }
                for change in comparison.changes
            ],
        }
        for comparison in diff.comparisons
    ]
    data = {"format": FORMAT, "comparisons": comparisons, "notes": diff.notes}
    return json.dumps(data, ensure_ascii=False, indent=1)


def _unmoved(change: Change) -> str:
    is_limit = change.difference and change.difference.aspect in ("max", "format", "status")
    return "checked by the new rule" if is_limit else "not changed by this"


def _identity(guide: Guide) -> dict[str, str]:
    return {"type": guide.message_type, "version": guide.version, "edition": guide.source.edition}


def _markdown_row(change: Change) -> str:
    effects = [
        f"{'**breaking** ' * effect.breaking}`{effect.path}`: {_escaped(effect.text)}"
        for effect in change.effects
    ] or ([f"`{change.attribute}`: {_unmoved(change)}"] if change.attribute else [])
    text = f"{change.action} {change.text}"
    return f"| {_escaped(change.place)} | {_escaped(text)} | {'<br>'.join(effects)} |"


def _printable(text: str) -> str:
    return "".join(character if character.isprintable() else " " for character in text)


def _escaped(text: str) -> str:
    return re.sub(r"[\\`*_\[\]<>|&~$@#]", r"\\\g<0>", _printable(text))
