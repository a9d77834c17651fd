"""Writes the pages of the reference."""

import re
from collections.abc import Callable, Container, Iterator
from functools import cache, partial
from itertools import groupby
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup, escape

from miggen.base.resources import data_folder
from miggen.pipeline import manifest
from miggen.pipeline.cache import Cache
from miggen.pipeline.output import commit, locked
from miggen.pipeline.request import Request
from miggen.pipeline.workers import Workers
from miggen.tools.diff.effects import compare
from miggen.tools.reference import classes, use_case_rows
from miggen.tools.reference.cell_words import CellWords
from miggen.tools.reference.change_links import link_in_message
from miggen.tools.reference.contents import (
    Contents,
    HandbookPage,
    MessagePage,
    contents_of,
    file_of,
)
from miggen.tools.reference.message_rows import STATUSES, Row, rows_of, walk
from miggen.tools.reference.search_index import HandbookIndex, index_script, message_index
from miggen.tools.reference.use_case_changes import changes_of_use_cases
from miggen.tools.reference.use_case_links import UseCaseLinks

_COPIED = ("style.css", "search.js", "search_box.js", "page.js")

_Render = Callable[..., bytes]


def write_site(request: Request, out: Path, package: str, say: Callable[[str], None]) -> int:
    """Writes the reference, and returns the number of files that changed."""
    with locked(request.extracted, out, say=say), Workers(Cache.of_user(), None) as workers:
        contents = contents_of(request, package, workers, say)
        changes = manifest.changes_to(out, dict(_files(contents)))
        commit(changes)
    return len(changes)


def _files(contents: Contents) -> Iterator[tuple[str, bytes]]:
    folder = data_folder("templates") / "reference"
    links = UseCaseLinks(contents)
    render = _renderer(folder, contents, links)
    yield from ((name, (folder / name).read_bytes()) for name in _COPIED)
    by_type = groupby(contents.messages, lambda page: page.module.message_type)
    yield "index.html", render("index", types={name: [*pages][::-1] for name, pages in by_type})
    for release in contents.releases:
        yield release.file, render("release", release=release)
    for edition in contents.editions:
        yield edition.file, render("trees" if edition.trees else "code_list", edition=edition)
        for tree in edition.trees.values():
            users = sorted(links.users.get(tree, ()), key=lambda page: page.key)
            yield tree.file, render("tree", root="../", edition=edition, page=tree, users=users)
    index: list[object] = []
    for page in contents.messages:
        yield from _message_files(page, contents.package, render, index)
    yield "index.js", index_script(contents, index).encode()


def _message_files(
    page: MessagePage, package: str, render: _Render, index: list[object]
) -> Iterator[tuple[str, bytes]]:
    """The pages of a message and of its handbooks. What they hold is added to the search index."""
    rows, types = rows_of(page.module, package), classes.message_types(page.module, package)
    names = {each.name for each in types}
    used = {row.node.source.status for row in walk(rows)}
    used |= {each.source.status for row in walk(rows) for each in row.elements}
    legend = {status: text for status, text in STATUSES.items() if status in {*"MRDO", *used}}
    there, here = _linker(names, page.file("classes")), _linker(names, "")
    yield page.file(), render("message", message=page, rows=rows, legend=legend, link=there)
    yield page.file("classes"), render("classes", message=page, types=types, link=here)
    if page.earlier:
        changes = compare(page.earlier, page.module)
        row_of = partial(link_in_message, earlier_file=file_of(page.earlier), file=page.file())
        yield page.file("changes"), render("changes", message=page, changes=changes, row_of=row_of)
    books = [HandbookIndex(handbook) for handbook in page.handbooks]
    for handbook, book in zip(page.handbooks, books, strict=True):
        nested = partial(render, root="../", message=page, handbook=handbook)
        yield handbook.file, nested("handbook")
        yield from _use_cases(handbook, rows, names, package, nested, book)
    index.append(message_index(page, rows, types, books))


def _use_cases(
    handbook: HandbookPage,
    rows: list[Row],
    names: set[str],
    package: str,
    render: _Render,
    index: HandbookIndex,
) -> Iterator[tuple[str, bytes]]:
    table = use_case_rows.Table(CellWords(handbook.book), rows)
    of_message = _linker(names, f"../{handbook.message.file('classes')}")
    for page in handbook.use_cases:
        types = classes.use_case_types(page.plan) if page.plan else []
        own = table.rows(page)
        index.add(page, own, types)
        yield page.file, render(
            "use_case",
            page=page,
            rows=own,
            anchors={row.anchor for row in own},
            unbound=[each for each in handbook.book.binding.unbound if page.key in each.use_cases],
            module=use_case_rows.module_of(page, package),
            program=use_case_rows.example_program(page, package),
            edifact=use_case_rows.example_segments(page),
            header=classes.header_arguments(page.plan) if page.plan else [],
            types=types,
            link=_linker({each.name for each in types}, "") if page.plan else of_message,
        )


def _linker(names: Container[str], file: str) -> Callable[[str], Markup]:
    """Gives an annotation with a link on each of the names, which `file` describes."""
    link = Markup('<a href="{0}#{1}">{1}</a>')

    @cache
    def linked(annotation: str) -> Markup:
        words = re.split(r"(\w+)", annotation)
        return Markup().join(link.format(file, word) if word in names else word for word in words)

    return linked


@cache
def _path(path: str) -> Markup:
    """Dims all of a path but its last name, and lets a long one break before each dot."""
    way, dot, name = (escape(part) for part in path.rpartition("."))
    way = way.replace(".", Markup("<wbr>."))
    return Markup("<i>{}</i><wbr>{}{}").format(way, dot, name) if way else name


def _renderer(folder: Path, contents: Contents, links: UseCaseLinks) -> _Render:
    environment = Environment(
        loader=FileSystemLoader(folder),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    environment.filters["path"] = _path
    environment.globals.update(contents=contents, statuses=STATUSES, root="", message=None)
    environment.globals.update(changed=changes_of_use_cases(contents), links_of=links.of)

    def render(name: str, **variables: object) -> bytes:
        return environment.get_template(f"{name}.html.jinja").render(variables).encode()

    return render
