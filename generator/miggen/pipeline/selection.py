"""Selects the models of some message types, and works out which types `--only` stands for."""

from collections import Counter
from collections.abc import Collection, Iterator
from itertools import groupby

from msgspec import structs

from miggen.ahb.model import Handbook
from miggen.base.calendar import Calendar
from miggen.base.kinds import handler_of
from miggen.errors import MiggenError
from miggen.mig.model import Guide
from miggen.overview.pairs import Pairs
from miggen.pipeline.shipped import Models

_ANSWERS = ("APERAK", "CONTRL")
"""The message types with which `respond` answers all others."""


def types_in(models: Models) -> set[str]:
    return {name for model in models.values() for name, _ in handler_of(model).migs_of(model)}


def models_for(types: Collection[str], models: Models) -> Models:
    """Returns the models of these message types, and those that belong to no type.

    A handbook keeps only its parts for these types.
    """
    found = {}
    for path, model in models.items():
        own = handler_of(model).migs_of(model)
        if own and not any(name in types for name, _ in own):
            continue
        found[path] = model
        if isinstance(model, Handbook):
            parts = tuple(part for part in model.parts if part.message_type in types)
            found[path] = structs.replace(model, parts=parts)
    return found


def calendar_of(message_type: str, calendar: Calendar) -> Calendar:
    """Reduces the calendar to what concerns one message type.

    It keeps the documents of this type or of none, and the format versions in which they change.
    """
    versions = (
        structs.replace(fv, guides=tuple(g for g in fv.guides if g.type in ("", message_type)))
        for fv in calendar.format_versions
    )
    changing = (next(same) for _, same in groupby(versions, lambda fv: fv.guides))
    return structs.replace(calendar, format_versions=tuple(fv for fv in changing if fv.guides))


def chosen_types(only: Collection[str], models: Models, notes: list[str]) -> set[str]:
    """Returns the types that `--only` names and the types that answer them.

    Without `--only`, it returns all types.
    """
    if not only:
        return types_in(models)
    held = {model.message_type for model in models.values() if isinstance(model, Guide)}
    if unknown := sorted(set(only) - held):
        raise MiggenError(
            f"--only names {', '.join(unknown)}, but there are models of a MIG for"
            f" {', '.join(sorted(held)) or 'no message type'} only;"
            " --with-shipped adds those that ship with miggen"
        )
    if lacking := [name for name in _ANSWERS if name not in held]:
        notes.append(
            f"the package cannot answer with {' or '.join(lacking)}, for lack of a model;"
            " --with-shipped adds those that ship with miggen"
        )
    return {*only, *(held & {*_ANSWERS, *_answering(only, models)})}


def _answering(types: Collection[str], models: Models) -> Iterator[str]:
    """Yields each type that answers most use cases of one of these, as REMADV does for INVOIC.

    One that answers only a few is left to the user, because it would double many a package.
    """
    pairs = Pairs(models.values())
    books = (model for model in models.values() if isinstance(model, Handbook))
    parts = (part for book in books for part in book.parts)
    type_of = {case.id: part.message_type for part in parts for case in part.use_cases() if case.id}
    for name in types:
        own = [use_case for use_case in type_of if type_of[use_case] == name]
        answered = Counter(
            other
            for use_case in own
            for other in {type_of.get(pair.answer) for pair in pairs.answers_to(use_case)}
        )
        yield from (other for other, count in answered.items() if other and 2 * count > len(own))
