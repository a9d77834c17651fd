"""Completes the directions that a handbook lacks, or that were cut off when it was read."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence

from msgspec.structs import replace

from miggen.ahb.model import Handbook, Table, UseCase
from miggen.base.kinds import Model
from miggen.overview.model import Step
from miggen.overview.pairs import overviews_in

_CUT_OFF = "…"
_REMARK = re.compile(r" ?[(\[].*")


def is_incomplete(direction: str) -> bool:
    return not direction or direction.endswith(_CUT_OFF)


def with_directions(book: Handbook, models: Iterable[Model]) -> Handbook:
    """Returns the handbook with complete directions.

    Roles change over time, so it uses no overview that is later than the handbook.
    """
    rows: dict[str, list[Step]] = {}
    for overview in overviews_in(models):
        if overview.source.edition <= book.source.edition:
            own = defaultdict(list)
            for step in overview.steps:
                if step.use_case and step.sender and step.recipient:
                    own[step.use_case].append(step)
            rows |= own

    def completed(case: UseCase) -> UseCase:
        if case.id not in rows or not is_incomplete(case.direction):
            return case
        return replace(case, direction=_direction(rows[case.id], case.direction))

    def with_cases(table: Table) -> Table:
        return replace(table, use_cases=tuple(map(completed, table.use_cases)))

    parts = (replace(part, tables=tuple(map(with_cases, part.tables))) for part in book.parts)
    return replace(book, parts=tuple(parts))


def _direction(steps: Sequence[Step], printed: str) -> str:
    """Writes a direction such as `MSB an NB/LF, NB an LF`.

    A role that only the handbook names is kept.
    """
    recipients: dict[str, dict[str, None]] = defaultdict(dict)
    for step in steps:
        recipients[_REMARK.sub("", step.sender)][_REMARK.sub("", step.recipient)] = None
    senders = sorted(recipients, key=lambda sender: not printed.startswith(sender))
    direction = ", ".join(f"{sender} an {'/'.join(recipients[sender])}" for sender in senders)
    beginning = printed.removesuffix(_CUT_OFF).rstrip(" ,/")
    roles = set(re.findall(r"\b\w*[A-Z]{2}\w*", _REMARK.sub("", beginning)))
    if roles <= set(re.findall(r"\w+", direction)):
        return direction
    return f"{direction}; the AHB begins with {beginning}"
