"""The import lines of a generated module: those of the known names that its code uses."""

import re
from collections.abc import Mapping

# String literals and docstrings hold the guide's text; an f-string's braces hold code.
_STRINGS = re.compile(r'"""(?:\\.|[^\\])*?"""|(f?)"((?:\\.|[^"\\\n])*)"', re.DOTALL)
_BRACES = re.compile(r"\{\{|\{([^{}]*)\}")
_NAMES = re.compile(r"(?<![.\w])[A-Za-z_]\w*+(?!=[^=]|: )")

STANDARD = {
    "dataclasses": "dataclass field",
    "datetime": "date datetime time timezone",
    "decimal": "Decimal",
    "typing": "TYPE_CHECKING",
}
RUNTIME = {
    "ediwire.codes": "Code",
    "ediwire.dates": "as_datetime",
    "ediwire.fast": "Dates Mismatch Number Pattern by_code each expect get_text get_texts is_set "
    "new once optional padded put_code put_count put_number put_text reads_furthest trimmed "
    "unless unused",
    "ediwire.message": "Message",
    "ediwire.periods": "Duration MonthDay NoticePeriod Period TimeRange WeekRange YearMonth",
    "ediwire.record": "Name Record Strasse",
}
LAYOUT = {"ediwire.layout": "Bundle GroupLayout Moment Repeat SegmentLayout Slot"}


def names_in(code: str) -> set[str]:
    """The global names that Python source reads; attributes and keywords of calls are none."""

    def blank(match: re.Match[str]) -> str:
        return " ".join(_BRACES.findall(match[2])) if match[1] else " "

    return set(_NAMES.findall(_STRINGS.sub(blank, code)))


def import_lines(known: Mapping[str, str], used: set[str]) -> list[str]:
    chosen = {module: [n for n in names.split() if n in used] for module, names in known.items()}
    return [f"from {module} import {', '.join(names)}" for module, names in chosen.items() if names]
