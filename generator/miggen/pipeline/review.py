"""Compares a build's documents with their predecessors, to find what a person should look at."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date
from itertools import pairwise

from miggen.ahb.binding import guide_for
from miggen.ahb.binding.conditions import Misfit, bind_rule
from miggen.ahb.model import Condition, Handbook, Part
from miggen.ahb.sentences import ask_for_sentences, with_sentences
from miggen.base.calendar import FILE_NAME, Calendar, Listed
from miggen.base.counting import counted
from miggen.base.kinds import Model, handler_of
from miggen.base.versions import VersionKey, version_order
from miggen.errors import GuideError
from miggen.mig.model import Guide
from miggen.overview.directions import with_directions
from miggen.overview.infer import may_name_a_request
from miggen.overview.pairs import Pairs, ask_for_request
from miggen.pipeline.calendar import ModelsAtHand, entries_of, misfits
from miggen.pipeline.carrying import Corrected

_NAMED = 4
"""How many of the documents that a format version lacks are named."""


def review_handbook(book: Handbook, others: Sequence[Model]) -> Iterator[str]:
    """Yields what a person should look at in a new handbook.

    `others` are all models at hand, including the edition that this one replaces.
    """
    guides = [model for model in others if isinstance(model, Guide)]
    for part in with_directions(book, others).parts:
        name = f"{part.message_type} AHB {book.source.version}"
        cases = list(part.use_cases())
        lacking = dict.fromkeys(case.key for case in cases if not case.direction)
        if lacking and any(case.direction for case in cases):
            yield (
                f"{name} gives no direction for {', '.join(lacking)}; look at the page, and add it"
                f" by a correction at 'use case {next(iter(lacking))} direction'"
            )
        if earlier := _predecessor(book, part, others):
            if unpaired := _new_without_request(part, earlier[1], others):
                yield ask_for_request(name, unpaired)
            since = f"{earlier[0].source.version} of {earlier[0].source.edition}"
            for condition in _less_compiled(earlier[1], part, guides):
                page = f" (page {condition.page})" if condition.page else ""
                yield (
                    f"{name}: condition [{condition.number}]{page} compiled in {since} and no"
                    " longer does; `miggen conditions GUIDE` shows its wording"
                )


def without_sentences(
    book: Handbook, others: Sequence[Model], sentences: Mapping[str, str]
) -> Iterator[str]:
    """Asks only for wordings that are new since its predecessor, so a first handbook needs none."""
    earlier = [found[1] for part in book.parts if (found := _predecessor(book, part, others))]
    if earlier:
        known = {condition.text_hash for part in earlier for condition in part.conditions}
        yield from ask_for_sentences(with_sentences(book, sentences), known)


def _new_without_request(part: Part, before: Part, others: Sequence[Model]) -> list[str]:
    """Returns the new use cases that look like answers but have no known request.

    A use case looks like an answer if it has a reference of the sort that answers have.
    """
    pairs = Pairs(others)
    known = {case.id for case in before.use_cases()} | {pair.answer for pair in pairs.all}
    found = (
        case.id
        for table in part.tables
        for row in table.rows
        for case, cell in zip(table.use_cases, row.cells, strict=True)
        if cell and may_name_a_request(case.id, f"RFF+{row.code}" if row.code else row.tag)
    )
    return sorted(set(found) - known) if pairs.all else []


def _predecessor(
    book: Handbook, part: Part, others: Iterable[Model]
) -> tuple[Handbook, Part] | None:
    """Returns the latest earlier handbook that shares a use case with the part."""

    def age(one: Handbook, own: Part) -> tuple[VersionKey, str, VersionKey]:
        return version_order(own.mig_version), one.source.edition, version_order(one.source.version)

    keys = {case.key for case in part.use_cases()}
    earlier = [
        (other, own)
        for other in others
        if isinstance(other, Handbook) and other.source.sha256 != book.source.sha256
        for own in other.parts
        if own.message_type == part.message_type
        and age(other, own) <= age(book, part)
        and any(case.key in keys for case in own.use_cases())
    ]
    return max(earlier, key=lambda pair: age(*pair), default=None)


def _less_compiled(old: Part, new: Part, guides: Sequence[Guide]) -> Iterator[Condition]:
    before = {condition.number: condition for condition in old.conditions}
    then, now = guide_for(old, guides), guide_for(new, guides)
    for condition in new.conditions:
        was = before.get(condition.number)
        if was and _how_far_compiled(condition, now) < _how_far_compiled(was, then):
            yield condition


def _how_far_compiled(condition: Condition, guide: Guide | None) -> int:
    """Rates a condition from 0 to 2.

    It gets 0 if it has no rule that fits the MIG, 1 if its rule needs more than the message, and 2
    if the message alone decides it.
    """
    meaning = condition.meaning
    if meaning is None or meaning.rule is None:
        return int(bool(meaning and (meaning.code_list or meaning.request)))
    try:
        if guide:
            bind_rule(meaning.rule, guide)
    except Misfit:
        return 0
    return 2 if meaning.state == "compiled" else 1


def outside_the_calendar(model: Model, calendar: Calendar) -> Iterator[str]:
    """Reports a document that no format version lists, unless it is older than the calendar."""
    is_old = "" < model.source.edition < calendar.format_versions[0].start.isoformat()
    if not (is_old or all(map(calendar.lists, entries_of(model)))):
        yield (
            f"{handler_of(model).title(model)} is in no format version; build it with"
            " --in-force and its first day"
        )


def incomplete_format_versions(
    calendar: Calendar, at_hand: ModelsAtHand, in_package: ModelsAtHand, day: date | None
) -> Iterator[str]:
    """Reports the format versions that lack models.

    It looks at those that are still to be completed, and at the one that starts on `day`. An
    earlier edition can stand in for a code list or an EBD, so of these only a new edition counts as
    lacking.
    """
    pending = at_hand.pending(calendar)
    for index, fv in enumerate(calendar.format_versions):
        if fv not in pending and fv.start != day:
            continue
        earlier = {entry for each in calendar.format_versions[:index] for entry in each.guides}
        lacking = [entry for entry in at_hand.lacking(fv) if not (entry.type or entry in earlier)]
        if lacking := [entry for entry in in_package.lacking(fv) if entry.type] + lacking:
            has_migs = all(entry.kind != "MIG" for entry in lacking)
            effect = "is incomplete" if has_migs else f"gets no package {fv.name.lower()}"
            remedy = "--with-shipped adds them" if all(map(at_hand.of, lacking)) else "build them"
            number = counted(len(lacking), "model")
            yield f"{fv.name} {effect}: it lacks {number} ({_some(lacking)}); {remedy}"
    if (last := calendar.format_versions[-1]).confirmed:
        yield from misfits(last, in_package)


def behind_its_corrections(model: Model, corrected: Corrected) -> Iterator[str]:
    """Reports a model whose file of corrections has changed since its guide was read.

    Corrections are applied while reading, so generating alone does not pick them up.
    """
    try:
        path, file = corrected.file_for(model.source) or (None, None)
    except GuideError:  # Extraction reports a file that is damaged.
        return
    if file and len(file.corrections) != model.source.corrections:
        applied = counted(model.source.corrections, "correction")
        yield (
            f"{handler_of(model).title(model)} was read with {applied}, but {path} has"
            f" {len(file.corrections)}; build it from its guide again"
        )


def behind_the_shipped_calendar(calendar: Calendar, shipped: Calendar) -> Iterator[str]:
    """Reports each new document of a shipped format version that the user's calendar hides.

    That happens when the user has a format version of the same name.
    """
    own = {fv.name: fv for fv in calendar.format_versions}
    for before, ours in pairwise(shipped.format_versions):
        theirs = own.get(ours.name, ours)
        replaced = {entry.place for entry in theirs.guides if entry in before.guides}
        news = [e for e in ours.guides if e.place in replaced and e not in theirs.guides]
        if news and not theirs.confirmed:
            yield (
                f"{ours.name} in your {FILE_NAME} hides the one that ships with miggen, which has"
                f" {_some(news)}; enter these, or delete {ours.name} from your file"
            )


def _some(entries: Sequence[Listed]) -> str:
    return ", ".join(map(str, entries[:_NAMED])) + ", …" * (len(entries) > _NAMED)
