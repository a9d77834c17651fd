"""Sorts a handbook's tables by message type, and gives each type its packages and conditions."""

import dataclasses
import re
from collections import Counter, defaultdict
from collections.abc import Iterator

from msgspec.structs import replace

from ediwire.ahb.logic import FORMATS
from miggen.ahb.conditions.compiler import compile_condition
from miggen.ahb.conditions.model import Meaning
from miggen.ahb.draft import Draft, DraftTable, Package, Wording
from miggen.ahb.model import Condition, Part, Table
from miggen.ahb.read.split_conditions import cited
from miggen.ahb.sentences import wording_hash
from miggen.ahb.whole_names import with_whole_name, words_in
from miggen.base.versions import VERSION
from miggen.errors import GuideError

_NAMED_MIGS = re.compile(r"Stand MIG ?:?(.{0,300}?)(?:datum|Autor|$)")
_NAMED_MIG = re.compile(rf"(?:([A-Z]{{6}})(?: Strom| Gas)? )?({VERSION.pattern})")
_TYPE = re.compile(r"\b[A-Z]{6}\b")


def named_migs(cover: str, message_type: str) -> dict[str, str]:
    """Returns the versions under `Stand MIG`. One without a type is for the type in the title."""
    found = _NAMED_MIGS.search(cover)
    versions: dict[str, str] = {}
    for named_type, version in _NAMED_MIG.findall(found[1] if found else ""):
        versions.setdefault(named_type or message_type, version)
    return versions


def assemble(draft: Draft, migs: dict[str, str], *, prose: bool) -> tuple[Part, ...]:
    if not draft.tables:
        raise GuideError("no Anwendungsübersicht was found: no table starts 'EDIFACT Struktur'")
    by_mig: dict[tuple[str, str], list[DraftTable]] = defaultdict(list)
    for table in draft.tables:
        by_mig[_mig_of(table, migs, draft)].append(table)
        _check_columns(table.table, draft)
    _mend_names(draft)
    return tuple(_part(draft, *mig, tables, prose) for mig, tables in by_mig.items())


def _check_columns(table: Table, draft: Draft) -> None:
    """Warns unless each column allows its own Prüfidentifikator and no other.

    A mismatch suggests that cells were read into the wrong column.
    """
    ids = {use_case.id for use_case in table.use_cases if use_case.id}
    qualifier = ""
    for row in table.rows:
        qualifier = row.code if row.element == "1153" else qualifier
        if row.element != "1154":
            continue
        if ids and qualifier == "Z13" and row.code.isdigit() and row.code not in ids:
            text = (
                f"the table lists the Prüfidentifikator {row.code[-5:]}, but has no column for it"
            )
            draft.warn(row.page, text)
        elif row.code in ids:
            for use_case, cell in zip(table.use_cases, row.cells, strict=True):
                if bool(cell) != (use_case.id == row.code):
                    verb = "allows" if cell else "does not allow"
                    text = f"the column of {use_case.key} {verb} the Prüfidentifikator {row.code}"
                    draft.warn(row.page, f"{text}; the table's cells may be in the wrong columns")


def _mend_names(draft: Draft) -> None:
    texts = [wording.text for table in draft.tables for wording in table.wordings]
    for table in draft.tables:
        texts += [each.name for each in table.table.use_cases]
        texts += [row.name for row in table.table.rows]
    known = words_in(texts) | draft.words
    for table in draft.tables:
        use_cases = tuple(with_whole_name(each, known) for each in table.table.use_cases)
        table.table = replace(table.table, use_cases=use_cases)


def _mig_of(table: DraftTable, migs: dict[str, str], draft: Draft) -> tuple[str, str]:
    name = "the table of " + ", ".join(use_case.key for use_case in table.table.use_cases)
    rows = table.table.rows
    if not any(any(row.cells) for row in rows):
        raise GuideError(f"{name} has no rows")
    message_type, announced = table.announced("0065"), table.announced("0057")
    if message_type not in migs and len(migs) == 1 and not _TYPE.fullmatch(message_type):
        [message_type] = migs
    version = migs.get(message_type, announced)
    if not (_TYPE.fullmatch(message_type) and VERSION.fullmatch(version)):
        raise GuideError(f"neither the cover nor UNH says which MIG {name} is for")
    if announced and announced != version:
        draft.warn(rows[0].page, f"{name} announces {announced}, the cover {version}")
    if not table.table.outline and not any(row.tag == "UNT" for row in rows):
        if not table.chapter_follows:
            raise GuideError(f"{name} breaks off before UNT, on page {rows[-1].page}")
        draft.warn(rows[-1].page, f"{name} ends without UNT before the next chapter")
    return message_type, version


def _part(
    draft: Draft, message_type: str, version: str, tables: list[DraftTable], prose: bool
) -> Part:
    pages: dict[str, int | None] = {}
    for table in tables:
        for row in table.table.rows:
            for cell in row.cells:
                pages.setdefault(cell, row.page)
    packages = _packages(draft, message_type, pages)
    for definition in [package.definition for package in packages] + draft.time_conditions:
        pages.setdefault(definition.expression, definition.page)
    numbers: dict[int, int | None] = {}
    for expression, page in pages.items():
        for number in cited(expression):
            numbers.setdefault(number, page)

    worded = _wordings_by_number(draft, tables, packages)
    usual = {n: usual_wording(worded[n], draft) for n in sorted(numbers) if n in worded}
    sound = {number: each.text for number, each in usual.items() if not each.withdrawn}
    conditions = []
    for number, page in sorted(numbers.items()):
        if number in usual:
            conditions.append(_condition(usual[number], sound, prose))
        else:
            draft.warn(page, f"the {message_type} condition [{number}] is cited, but not worded")
            conditions.append(Condition(number=number, page=page))
    return Part(
        message_type=message_type,
        mig_version=version,
        tables=tuple(_with_distinct_keys([table.table for table in tables])),
        conditions=tuple(conditions),
        packages=tuple(package.definition for package in packages),
        time_conditions=tuple(draft.time_conditions),
    )


def _wordings_by_number(
    draft: Draft, tables: list[DraftTable], packages: list[Package]
) -> dict[int, list[Wording]]:
    """Collects all printed wordings of each condition of one message type."""
    worded: dict[int, list[Wording]] = defaultdict(list)
    for found in [table.wordings for table in tables] + [package.wordings for package in packages]:
        for wording in found:
            worded[wording.number].append(wording)
    for table in draft.tables:
        for wording in table.wordings:
            # Format conditions are the same for all message types.
            if wording.number in FORMATS and wording.number not in worded:
                worded[wording.number].append(wording)
    return worded


def _with_distinct_keys(tables: list[Table]) -> Iterator[Table]:
    """Numbers the use cases with the same name, as callers go by the name where there is no
    Prüfidentifikator.
    """
    seen: Counter[str] = Counter()
    for table in tables:
        use_cases = []
        for use_case in table.use_cases:
            seen[use_case.key] += 1
            count = seen[use_case.key]
            if count > 1 and use_case.id:
                page = f"page {table.rows[0].page}: " if table.rows[0].page else ""
                raise GuideError(f"{page}a second use case has the Prüfidentifikator {use_case.id}")
            suffix = f" ({count})" if count > 1 else ""
            printed = use_case.printed and use_case.printed + suffix
            use_cases.append(replace(use_case, name=use_case.name + suffix, printed=printed))
        yield replace(table, use_cases=tuple(use_cases))


def _packages(draft: Draft, message_type: str, pages: dict[str, int | None]) -> list[Package]:
    """Returns the packages that the cells cite. One table of packages may serve several types."""
    listed = {
        package.definition.name: package
        for package in draft.packages
        if package.serves(message_type)
    }
    used: dict[str, int | None] = {}
    for cell, page in pages.items():
        for name in re.findall(r"\[(\d+P)", cell):
            used.setdefault(name, page)
    for name, page in used.items():
        if name not in listed:
            draft.warn(page, f"the {message_type} package [{name}] is cited, but not listed")
    return [package for name, package in listed.items() if name in used]


def usual_wording(wordings: list[Wording], draft: Draft) -> Wording:
    """Picks the commonest wording of a condition that is printed many times.

    Among its copies, it takes the one with the fewest breaks.
    """
    alike: dict[str, list[Wording]] = defaultdict(list)
    for wording in wordings:
        alike[_letters(wording.text)].append(wording)
    # One that is the start of another was cut off.
    whole = [alike[text] for text in alike if not any(_extends(other, text) for other in alike)]
    same = max(whole, key=len)
    for other in (group[0] for group in whole if group is not same):
        text = f"[{other.number}] is worded otherwise on page {same[0].page}, which is taken"
        draft.warn(other.page, text)
    shortest = min(same, key=lambda wording: len(wording.text))
    return dataclasses.replace(shortest, page=same[0].page)


def _extends(longer: str, text: str) -> bool:
    return longer != text and longer.startswith(text)


def _letters(text: str) -> str:
    return re.sub(r"""[\s\-.,"„“”]""", "", text).lower()


def _condition(wording: Wording, others: dict[int, str], prose: bool) -> Condition:
    meaning = compile_condition(wording.number, wording.text, others)
    if wording.withdrawn and meaning.state != "hint":
        meaning = Meaning(state="uncompiled", demand=meaning.demand)
    return Condition(
        number=wording.number,
        page=wording.page,
        unnumbered=wording.unnumbered,
        meaning=meaning,
        text_hash=wording_hash(wording.text),
        wording=wording.text if prose else "",
    )
