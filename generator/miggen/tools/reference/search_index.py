"""What the search knows, as a script: pages that are opened from files cannot fetch JSON.

`search.js` reads the lists by position.
"""

import json
from collections.abc import Iterator, Sequence

from miggen.base.versions import version_order
from miggen.tools.reference.classes import TypeDoc
from miggen.tools.reference.contents import Contents, MessagePage
from miggen.tools.reference.message_rows import ElementRow, Row


def message_index(page: MessagePage, rows: list[Row], types: Sequence[TypeDoc]) -> object:
    module = page.module
    return {
        "title": page.title,
        "file": page.file(),
        "classesFile": page.file("classes"),
        "family": module.message_type + version_order(module.version)[0],
        "releases": [each.name for each in page.releases],
        "rows": list(_rows(rows, "")),
        "types": [[each.name, each.about.text] for each in types],
        "useCases": [
            [
                case.file,
                case.bound.use_case.id,
                case.bound.use_case.name,
                case.bound.use_case.direction,
                handbook.title,
                [each.name for each in handbook.releases],
            ]
            for handbook in page.handbooks
            for case in handbook.use_cases
        ],
    }


def index_script(contents: Contents, messages: Sequence[object]) -> str:
    """The messages stand newest first, so that of equal matches the newest is shown."""
    releases = [[each.file, each.name, str(each.version.start)] for each in contents.releases]
    data = json.dumps({"releases": releases, "messages": messages[::-1]}, separators=(",", ":"))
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
