"""What the search knows, as a script: pages that are opened from files cannot fetch JSON.

`search.js` reads the lists by position.
"""

import json
from collections import defaultdict
from collections.abc import Iterator, Sequence

from miggen.base.versions import version_order
from miggen.tools.reference.classes import TypeDoc
from miggen.tools.reference.code_pages import EditionPage, TreePage
from miggen.tools.reference.contents import Contents, HandbookPage, MessagePage, UseCasePage
from miggen.tools.reference.message_rows import ElementRow, Row
from miggen.tools.reference.use_case_rows import TableRow


class HandbookIndex:
    """The use cases of one handbook. A field or class that several have alike is listed once."""

    def __init__(self, handbook: HandbookPage) -> None:
        self._handbook = handbook
        self._use_cases: list[object] = []
        self._fields: dict[tuple[str, ...], list[int]] = defaultdict(list)
        self._types: dict[tuple[str, str], list[int]] = defaultdict(list)

    def add(self, page: UseCasePage, rows: Sequence[TableRow], types: Sequence[TypeDoc]) -> None:
        number, case = len(self._use_cases), page.bound.use_case
        self._use_cases.append([page.file, case.id, case.name, case.direction])
        seen = {""}
        for row in rows if page.plan else ():
            # A segment and its only value have one path, which leads to the segment.
            if row.place.path not in seen and "(" not in row.place.path:
                seen.add(row.place.path)
                self._fields[row.anchor, row.tag, row.name, row.place.path].append(number)
        for each in types:
            self._types[each.name, each.about.text].append(number)

    def data(self) -> object:
        return {
            "title": self._handbook.title,
            "releases": [each.name for each in self._handbook.releases],
            "useCases": self._use_cases,
            "fields": [[*key, numbers] for key, numbers in self._fields.items()],
            "types": [[*key, numbers] for key, numbers in self._types.items()],
        }


def message_index(
    page: MessagePage, rows: list[Row], types: Sequence[TypeDoc], books: Sequence[HandbookIndex]
) -> object:
    module = page.module
    return {
        "title": page.title,
        "type": module.message_type,
        "file": page.file(),
        "classesFile": page.file("classes"),
        "family": module.message_type + version_order(module.version)[0],
        "releases": [each.name for each in page.releases],
        "rows": list(_rows(rows, "")),
        "types": [[each.name, each.about.text] for each in types],
        "handbooks": [each.data() for each in books],
    }


def index_script(contents: Contents, messages: Sequence[object]) -> str:
    """Messages and editions stand newest first, so that of equal matches the newest is shown."""
    index = {
        "releases": [[each.file, each.name, str(each.version.start)] for each in contents.releases],
        "messages": messages[::-1],
        "editions": [_edition(each) for each in reversed(contents.editions)],
    }
    data = json.dumps(index, separators=(",", ":"))
    # A browser reads JSON in a string faster than the same data as a literal.
    text = data.replace("\\", "\\\\").replace("'", "\\'")
    return f"const INDEX = JSON.parse('{text}');\n"


def _rows(rows: list[Row], within: str) -> Iterator[object]:
    for row in rows:
        elements = None if row.node.is_group else list(map(_element, row.elements))
        yield [row.anchor, row.tag, row.name, within, row.place.path, elements]
        yield from _rows(row.children, f"{row.tag} {row.name}")


def _element(row: ElementRow) -> object:
    codes = [[c.value, c.label, c.member, c.anchor.removeprefix(row.anchor)] for c in row.codes]
    return [*row.position, row.source.id, row.name, row.format, row.closed, row.place.path, codes]


def _edition(page: EditionPage) -> object:
    # A pattern may have other values in another chapter, so each row with one is listed.
    anchors = {row.code: row.anchor for _, rows in page.tables for row in rows if row.anchor}
    codes = {
        (row.code, row.pattern): [anchors[row.code], row.code, row.label, chapter.title, row.member]
        for chapter, rows in reversed(page.tables)
        for row in reversed(rows)
        if row.code
    }
    return {
        "title": page.title,
        "name": page.model.source.title,
        "file": page.file,
        "family": page.name,
        "releases": page.releases,
        "trees": list(map(_tree, page.trees.values())),
        "codes": [[*row, pattern] for (_, pattern), row in reversed(codes.items())],
    }


def _tree(page: TreePage) -> object:
    codes = [[each.anchor, each.member.code, each.member.doc] for each in page.codes]
    return [page.file, page.tree.name, page.tree.title, page.tree.process, codes]
