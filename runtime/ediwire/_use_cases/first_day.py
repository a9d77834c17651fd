"""Lets a use case be written before its handbook is in force, as it will be on its first day."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import UTC, date, datetime
from functools import cache
from importlib import import_module
from typing import Any

from ediwire._use_cases.field_types import start_of_day
from ediwire._use_cases.table import Table
from ediwire.ahb.facts import Facts

_Given = Facts | Mapping[int, bool] | None


def not_before_first_day(table: Table[Any, Any], facts: _Given) -> _Given:
    """Return the caller's facts, with `now` moved to the first day if that still lies ahead."""
    cls = table.message_class
    day = table.on or _first_day(cls.__module__, cls.message_type, cls.version)
    start = start_of_day(0, day)
    if not isinstance(start, datetime) or start <= datetime.now(UTC):
        return facts
    if isinstance(facts, Facts):
        return replace(facts, now=facts.now or start)
    return Facts(conditions={cls.message_type: facts or {}}, now=start)


@cache
def _first_day(module: str, message_type: str, version: str) -> date | None:
    """Return the day on which a MIG comes into force, by the calendar of its package."""
    package = module.rsplit(".", 2)[0]
    starts: list[date] = [
        each.start
        for each in import_module(f"{package}._calendar").FORMAT_VERSIONS
        for title, listed in each.versions.items()
        if title.startswith(message_type) and listed == version
    ]
    return min(starts, default=None)
