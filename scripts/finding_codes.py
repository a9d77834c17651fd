"""Writes the list of codes in docs/reference/findings.md from the runtime's table."""

from collections.abc import Iterator
from pathlib import Path

from ediwire._answers.finding_codes import SECTIONS, FindingCode

PAGE = Path(__file__).resolve().parents[1] / "docs/reference/findings.md"
MARK = "<!-- The rest is made by `python scripts/finding_codes.py`. -->\n"


def cells(row: FindingCode) -> dict[str, str]:
    exact = row.exact_contrl and f"{row.exact_contrl} with `exact`"
    return {
        "Code": f"`{row.code}`",
        "Severity": "" if row.severity == "error" else row.severity,
        "CONTRL": row.contrl or exact,
        "APERAK": row.aperak,
        "Meaning": row.meaning,
    }


def lines() -> Iterator[str]:
    """A table for each section, without the columns that would be empty."""
    for title, rows in SECTIONS.items():
        table = [cells(row) for row in rows]
        columns = [name for name in table[0] if any(each[name] for each in table)]
        yield from (
            "",
            f"## {title}",
            "",
            f"| {' | '.join(columns)} |",
            "|---" * len(columns) + "|",
        )
        for each in table:
            yield "|" + "".join(f" {each[name]} |" if each[name] else " |" for name in columns)


def page() -> str:
    """The page as it should be."""
    introduction, _ = PAGE.read_text(encoding="utf-8").split(MARK)
    return introduction + MARK + "".join(f"{line}\n" for line in lines())


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8", newline="\n")
