"""Findings as the terminal shows them."""

import re

from ediwire.findings import Finding
from ediwire.syntax import Syntax

_WIDTH = 100


def printable(text: str) -> str:
    """Replace each control character by a visible one, so a file cannot steer the terminal."""
    return text if text.isprintable() else "".join(c if c.isprintable() else "·" for c in text)


def counted(number: int, noun: str) -> str:
    return f"{number} {noun}{'s' * (number != 1)}"


def explain(name: str, finding: Finding, syntax: Syntax) -> str:
    """Format a finding, and below it the segment with the faulty place marked."""
    lines = [f"{name}: {finding.severity} [{finding.code}] {finding}"]
    if raw := finding.raw:
        start, end = _span(finding, raw, syntax)
        first = max(0, min(start - _WIDTH // 3, len(raw) - _WIDTH)) if end > _WIDTH else 0
        before, after = "…" * (first > 0), "…" * (len(raw) > first + _WIDTH)
        lines.append(f"    {before}{raw[first : first + _WIDTH]}{after}")
        if start <= first + _WIDTH:
            marks = "^" * max(1, min(end, first + _WIDTH) - start)
            lines.append(" " * (4 + len(before) + start - first) + marks)
    return "\n".join(map(printable, lines))


def _span(finding: Finding, raw: str, syntax: Syntax) -> tuple[int, int]:
    """Where the finding's element stands in the segment; its end for what is missing."""
    if finding.element is None:
        behind = finding.code in ("missing-segment", "cut-off") and finding.tag != "UNH"
        return (len(raw), len(raw)) if behind else (0, len(raw))
    masked = re.sub(f"(?s){re.escape(syntax.release)}.", "xx", raw)
    start, end = 0, len(raw)
    steps = [(syntax.element, finding.element)]
    if finding.component is not None:
        steps.append((syntax.component, finding.component - 1))
    for separator, index in steps:
        parts = masked[start:end].split(separator)
        if index >= len(parts):
            return end, end
        start += sum(len(part) + 1 for part in parts[:index])
        end = start + len(parts[index])
    return start, end
