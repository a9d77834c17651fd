"""The check of a message whose AHB is not built, so that an earlier one stood in for it."""

import sys
from dataclasses import replace
from datetime import date

from ediwire.ahb._handbooks import UseCases, date_of, generated_class
from ediwire.ahb.finding import AhbFinding
from ediwire.catalog import Catalog
from ediwire.format_versions import FormatVersion, german_day, in_force
from ediwire.message import Message


def without_superseded_errors(
    message: Message, on: date | None, use_cases: UseCases, findings: list[AhbFinding]
) -> list[AhbFinding]:
    """The AHB in force may allow what an earlier one forbids, so that one's errors are warnings."""
    failed = {f.use_case for f in findings if f.severity == "error" and f.use_case in use_cases}
    if not failed:
        return findings
    day = date_of(message) if on is None else german_day(on, "on")
    superseded = _superseded(message, day)
    names = {key: use_cases[key][0].handbook.name for key in failed if key}
    stale = {key: name for key, name in names.items() if name.partition(" of ")[0] in superseded}
    if not stale:
        return findings
    text = (
        f"the AHB in force on {day} is not built; what would be an error under the earlier"
        f" {', '.join(sorted(set(stale.values())))} is a warning"
    )
    return [
        AhbFinding(severity="undecided", code="no-ahb", text=text, reference=message.reference),
        *(
            replace(f, severity="warning") if f.severity == "error" and f.use_case in stale else f
            for f in findings
        ),
    ]


def _superseded(message: Message, day: date) -> set[str]:
    """The earlier AHBs of the message's MIG. None if that MIG is not in force on the day."""
    package = sys.modules.get(generated_class(type(message)).__module__.rsplit(".", 2)[0])
    catalog = getattr(package, "_catalog", None)
    calendar = catalog.calendar() if isinstance(catalog, Catalog) else ()
    current = in_force(calendar, day)
    if current is None or not (due := _handbooks(current, message)):
        return set()
    earlier = (_handbooks(fv, message) for fv in calendar if fv.start < current.start)
    return {name for names in earlier for name in names} - due


def _handbooks(fv: FormatVersion, message: Message) -> set[str]:
    """Such as `INVOIC AHB 1.0a`. A type's AHB may come in parts, or one for each sector."""
    kind = message.message_type
    migs = [
        title
        for title, version in fv.versions.items()
        if title.partition(" ")[0] == kind and version == message.version
    ]
    return {
        f"{kind} AHB {version}"
        for title, version in fv.handbooks.items()
        if any(title == mig or title.startswith(f"{mig} ") for mig in migs)
    }
