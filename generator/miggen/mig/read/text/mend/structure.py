"""Fills in and checks the Nachrichtenstruktur by the heads of the layouts, which repeat it.

A guide prints each segment's line twice, and each group's once more for every segment in it.
"""

from collections import Counter
from dataclasses import replace
from itertools import combinations

from miggen.mig.read.text.damaged_draft import EntryDraft, LayoutDraft
from miggen.mig.read.text.mend.knowledge import Knowledge
from miggen.mig.read.text.mend.log import Log
from miggen.mig.read.text.mend.ocr_lookalikes import likeness, readings
from miggen.mig.read.text.mend.spelling import Speller

_COLUMNS = {
    "counter": "Zähler",
    "standard_status": "standard status",
    "status": "status",
    "standard_max": "standard MaxWdh",
    "max": "MaxWdh",
    "level": "Ebene",
}
_SHARED_BY_VARIANTS = ("standard_status", "standard_max", "level")
_NAME_WIDTH = 35
"""No name of this length or less is cut off by its column."""


def mend_structure(
    entries: list[EntryDraft],
    layouts: list[LayoutDraft],
    knowledge: Knowledge,
    speller: Speller,
    log: Log,
) -> list[EntryDraft]:
    """The entries with every cell filled. Their segments are in the order of the layouts."""
    entries = _with_lost_rows(entries, layouts, log)
    log.raise_problems()
    repetitions: list[list[EntryDraft]] = [[] for _ in entries]
    open_groups: dict[str, int] = {}
    remaining = iter(layouts)
    last_nr = 0
    for index, entry in enumerate(entries):
        if entry.is_group:
            open_groups[entry.tag] = index
            continue
        layout = next(remaining)
        for head in layout.heads:
            if head is layout.head:
                repetitions[index].append(head)
            elif head.tag in open_groups:
                repetitions[open_groups[head.tag]].append(head)
        _mend_tag(entry, layout, knowledge, log)
        last_nr = _mend_nr(entry, layout, last_nr, log)
    _fill_columns(entries, repetitions, log)
    for entry, heads in zip(entries, repetitions, strict=True):
        _mend_name(entry, heads, speller, log)
    for index, entry in enumerate(entries):
        group = entries[index - 1] if index and entries[index - 1].is_group else None
        _fill_gaps(entry, group, log)
    return entries


def _with_lost_rows(
    entries: list[EntryDraft], layouts: list[LayoutDraft], log: Log
) -> list[EntryDraft]:
    """Pairs segments and layouts. A row that only the heads still have is put back."""
    pending = list(entries)
    by_order = sum(not entry.is_group for entry in entries) == len(layouts)
    paired: list[EntryDraft] = []
    for layout in layouts:
        head = layout.head
        segments = [entry for entry in pending if not entry.is_group]
        listed = {entry.nr: entry for entry in reversed(segments)}
        segment = listed.get(head.nr) if head and head.nr else None
        if segments and (by_order or not segment) and _may_be(segments[0], layout, by_order):
            segment = segments[0]
        end = pending.index(segment) if segment else _groups_opened_by(head, pending)
        for skipped in pending[:end]:
            if not skipped.is_group:
                log.problem(skipped.line, f"Nr {skipped.nr} {skipped.tag} has no layout")
        paired += pending[:end]
        del pending[: end + bool(segment)]
        group = layout.heads[-2] if head and len(layout.heads) > 1 else None
        levels = {entry.level for entry in (group, head, segment) if entry and entry.level}
        opens = head and group and group.is_group and head.level and levels == {group.level}
        if group and opens and not (paired and paired[-1].is_group):
            log.repair(group.line, f"{group.tag} is missing in the structure; taken from here")
            paired.append(replace(group))
        if segment:
            paired.append(segment)
        elif head and head.nr:
            log.repair(head.line, f"Nr {head.nr} is missing in the structure; taken from here")
            paired.append(replace(head))
        else:
            log.problem(layout.line, "this layout belongs to no line of the Nachrichtenstruktur")
    for entry in pending:
        if not entry.is_group:
            log.problem(entry.line, f"Nr {entry.nr} {entry.tag} has no layout")
    return paired + pending


def _may_be(segment: EntryDraft, layout: LayoutDraft, by_order: bool) -> bool:
    head = layout.head
    if not head:
        return likeness(segment.tag, layout.tag) > 0.5
    if head.nr and segment.nr and not by_order and int(head.nr) == int(segment.nr) - 1:
        return False
    return head.nr == segment.nr or likeness(segment.tag, head.tag) > 0.3


def _groups_opened_by(head: EntryDraft | None, pending: list[EntryDraft]) -> int:
    return int(bool(head and pending and pending[0].is_group and pending[0].level == head.level))


def _mend_tag(entry: EntryDraft, layout: LayoutDraft, knowledge: Knowledge, log: Log) -> None:
    seen = [tag for tag in (entry.tag, layout.head and layout.head.tag, layout.tag) if tag]
    first = layout.elements[0].id if layout.elements else ""
    fitting = [tag for tag in knowledge.tags if any(r[0] == first for r in knowledge.runs(tag))]
    exact = Counter(tag for token in seen for tag in fitting if tag in readings(token))
    if exact:
        tag = exact.most_common(1)[0][0]
    elif len(set(seen)) == 1 and len(entry.tag) == 3 and entry.tag.isupper():
        tag = entry.tag
    else:
        plain = [tag for tag in seen if len(tag) == 3 and tag.isupper()]
        tag = max(fitting + plain or seen, key=lambda t: sum(likeness(t, s) for s in seen))
        log.doubt(entry.line, f"the tag reads {' and '.join(seen)}; took {tag}")
    entry.tag = layout.tag = log.mended(entry.line, "tag", entry.tag, tag, "its layout")


def _mend_nr(entry: EntryDraft, layout: LayoutDraft, last: int, log: Log) -> int:
    seen = [int(e.nr) for e in (entry, layout.head) if e and e.nr and int(e.nr) > last]
    nr = min(seen, default=last + 1)
    if not seen:
        log.doubt(entry.line, f"{entry.tag} has no readable Nr; took {nr}")
    entry.nr = log.mended(entry.line, "Nr", entry.nr, str(nr), "its layout and the order")
    return nr


def _fill_columns(entries: list[EntryDraft], repetitions: list[list[EntryDraft]], log: Log) -> None:
    """The majority of a line's printings decides; then its variants, which share a Zähler."""
    undecided = []
    for entry, heads in zip(entries, repetitions, strict=True):
        for column in _COLUMNS:
            votes = Counter(value for e in (entry, *heads) if (value := getattr(e, column)))
            if _is_undecided(votes):
                undecided.append((entry, heads, column, votes))
            else:
                _set(entry, column, votes.most_common(1)[0][0], "heads of the layouts", log)
        _place_loose_numbers(entry, heads, log)
    for entry, heads, column, votes in undecided:
        if not votes and getattr(entry, column):
            continue
        if column in _SHARED_BY_VARIANTS and entry.counter:
            variants = [e for e in entries if e.counter == entry.counter and e is not entry]
            votes.update(value for e in variants if (value := getattr(e, column)))
        if not votes:
            continue
        winner = votes.most_common(1)[0][0]
        rival = next((head for head in heads if getattr(head, column) not in ("", winner)), None)
        if _is_undecided(votes) and rival:
            what, other = f"{_COLUMNS[column]} of {entry.tag}", getattr(rival, column)
            log.doubt(entry.line, f"the {what} is {other} in line {rival.line}; took {winner}")
        _set(entry, column, winner, "lines with the same Zähler", log)
    for entry, heads in zip(entries, repetitions, strict=True):
        _place_loose_numbers(entry, heads, log)


def _place_loose_numbers(entry: EntryDraft, heads: list[EntryDraft], log: Log) -> None:
    """Fills a column if the numbers that are left of a row fit its known cells in one way only."""
    columns = ("standard_max", "max", "level")
    for row in (entry, *heads):
        free = columns if row is entry else columns[1:]
        ways = [
            dict(zip(places, row.loose_numbers, strict=True))
            for places in combinations(free, len(row.loose_numbers))
        ]
        ways = [w for w in ways if all(getattr(entry, c) in ("", n) for c, n in w.items())]
        for column in columns:
            values = {way.get(column, "") for way in ways}
            if len(values) == 1 and not getattr(entry, column):
                _set(entry, column, values.pop(), "the numbers left in the row", log)


def _set(entry: EntryDraft, column: str, value: str, evidence: str, log: Log) -> None:
    what = f"{_COLUMNS[column]} of {entry.tag}"
    setattr(entry, column, log.mended(entry.line, what, getattr(entry, column), value, evidence))


def _is_undecided(votes: Counter[str]) -> bool:
    counts = [count for _, count in votes.most_common(2)]
    return not counts or counts[0] in counts[1:]


def _fill_gaps(entry: EntryDraft, group: EntryDraft | None, log: Log) -> None:
    """A segment that opens a group, or the message, comes once and has the group's level."""
    implied = {}
    if not entry.is_group and (group or entry.tag in ("UNH", "UNT")):
        implied = dict.fromkeys(("standard_status", "status"), "M")
        implied |= {"standard_max": "1", "max": "1", "level": group.level if group else "0"}
    for column, title in _COLUMNS.items():
        what = f"{title} of {entry.tag}"
        if getattr(entry, column):
            continue
        if implied.get(column):
            _set(entry, column, implied[column], "its place", log)
        elif column == "status" and entry.standard_status == "C":
            # Of BDEW's statuses it is the round O that smudges.
            entry.status = "O"
            log.doubt(entry.line, f"the {what} is readable nowhere; took O")
        else:
            log.problem(entry.line, f"the {what} is readable neither here nor in a layout")
    if not entry.name:
        log.problem(entry.line, f"the name of {entry.tag} is readable nowhere")


def _mend_name(entry: EntryDraft, heads: list[EntryDraft], speller: Speller, log: Log) -> None:
    """The structure cuts long names of groups off; the heads have them whole."""
    names = Counter(speller.mend(e.name).text for e in (entry, *heads) if e.name)
    if not names:
        return

    def merit(name: str) -> tuple[bool, int, int, bool, int]:
        is_cut = len(name) > _NAME_WIDTH and any(
            other != name and other.startswith(name) for other in names
        )
        counts = speller.counts(name)
        is_as_read = any(e.name == name for e in (entry, *heads))
        return not is_cut, -counts.count(0), names[name], is_as_read, min(counts, default=0)

    best = max(names, key=merit)
    source = next(e for e in (entry, *heads) if e.name and speller.mend(e.name).text == best)
    name = speller.mend_logged(source.name, source.line, log)
    if source is not entry:
        log.mended(entry.line, "name", entry.name, name, f"line {source.line}")
    entry.name = name
