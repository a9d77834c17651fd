"""Tells which of the earlier handbooks a new one replaces."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cmp_to_key

from miggen.ahb import store
from miggen.ahb.draft import Draft
from miggen.base.source import Source
from miggen.base.versions import version_order
from miggen.documents.carrying import Earlier
from miggen.documents.identify import Identity, rank_of
from miggen.mig.matching import squeezed


@dataclass(frozen=True)
class _Scope:
    """What a handbook is about."""

    source: Source | Identity
    migs: dict[str, str]
    """The version of each message type."""
    use_cases: set[tuple[str, str]]
    """By message type and key."""


def replaced_by(
    new: Identity, draft: Draft, migs: dict[str, str], earlier: Sequence[Earlier]
) -> list[Earlier]:
    """Returns the latest earlier handbook that shares a use case, or several that are merged.

    `migs` are the versions that the new handbook's cover names.
    """
    own = _Scope(new, {}, set())
    for holder in draft.tables:
        message_type = holder.announced("0065") or new.message_type
        own.migs.setdefault(message_type, holder.announced("0057") or migs.get(message_type, ""))
        own.use_cases.update((message_type, squeezed(each.key)) for each in holder.table.use_cases)
    scopes = {each: _scope(each) for each in earlier}
    before = [
        each
        for each, scope in scopes.items()
        if scope.use_cases & own.use_cases and _compare(scope, own) <= 0
    ]
    before.sort(key=cmp_to_key(lambda one, other: _compare(scopes[other], scopes[one])))
    taken: list[Earlier] = []
    for each in before:
        if not any(scopes[each].use_cases & scopes[later].use_cases for later in taken):
            taken.append(each)
    return taken


def _scope(earlier: Earlier) -> _Scope:
    parts = earlier.model(store.load).parts
    return _Scope(
        earlier.source,
        {part.message_type: part.mig_version for part in parts},
        {(part.message_type, squeezed(each.key)) for part in parts for each in part.use_cases()},
    )


def _compare(one: _Scope, other: _Scope) -> int:
    """Compares two handbooks by age. The result is negative if the first is older.

    Versions start again at 1.0 when a handbook is split by message type, and an old version may
    get an edition after its successor's first. So neither number nor date tells it alone.
    """
    shared = sorted(one.migs.keys() & other.migs.keys())

    def age(scope: _Scope) -> tuple[object, ...]:
        if one.source.version == other.source.version:
            return rank_of(scope.source)
        migs = [version_order(scope.migs[message_type]) for message_type in shared]
        if one.migs.keys() == other.migs.keys():
            return migs, version_order(scope.source.version)
        return migs, scope.source.edition

    return (age(one) > age(other)) - (age(one) < age(other))
