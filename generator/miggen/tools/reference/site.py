"""Writes the pages of the reference."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from miggen.base.resources import data_folder
from miggen.errors import MiggenError
from miggen.pipeline import manifest
from miggen.pipeline.extraction import describe
from miggen.pipeline.output import commit, locked
from miggen.pipeline.request import Request
from miggen.pipeline.stored import plan_folder
from miggen.plan import Module
from miggen.tools.diff.effects import Comparison, compare
from miggen.tools.diff.inputs import predecessor
from miggen.tools.reference.rows import Row, rows_of


@dataclass(frozen=True)
class Page:
    """What the page of one message type and version shows."""

    title: str
    file: str
    module: str
    root: str
    source: str
    rows: list[Row]
    changes: Comparison | None
    """Since the version before."""
    changes_file: str


def write_site(request: Request, out: Path, package: str, say: Callable[[str], None]) -> int:
    """Writes the reference, and returns the number of files that changed."""
    with locked(request.extracted, out, say=say):
        modules = list(plan_folder(request).values())
        if not modules:
            raise MiggenError(f"there is no model of a MIG in {request.extracted}")
        pages = [_page(module, modules, package) for module in modules]
        changes = manifest.changes_to(out, _files(pages, package))
        commit(changes)
    return len(changes)


def _page(module: Module, modules: list[Module], package: str) -> Page:
    earlier = predecessor(module, modules)
    stem = f"{module.message_type.lower()}-{module.version}"
    return Page(
        title=f"{module.message_type} {module.version}",
        file=f"{stem}.html",
        module=f"{package}.{module.module}",
        root=module.root,
        source=describe(module.guide.source),
        rows=rows_of(module),
        changes=compare(earlier, module) if earlier else None,
        changes_file=f"{stem}-changes.html",
    )


def _files(pages: list[Page], package: str) -> dict[str, bytes]:
    folder = data_folder("templates") / "reference"
    environment = Environment(
        loader=FileSystemLoader(folder),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )

    def render(name: str, **variables: object) -> bytes:
        return environment.get_template(f"{name}.html.jinja").render(variables).encode()

    files = {name: (folder / name).read_bytes() for name in ("style.css", "search.js")}
    files["index.html"] = render("index", pages=pages, package=package)
    for page in pages:
        files[page.file] = render("version", page=page)
        if page.changes:
            files[page.changes_file] = render("changes", page=page)
    return files
