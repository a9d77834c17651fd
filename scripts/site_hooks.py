"""What MkDocs needs to make a site of pages that are also read as plain Markdown.

A page may link to a file outside docs/, which then becomes a page of the site. It may also ask for
the docstring of a name by the path that users import, as in `::: edi_energy.read`.
"""

import inspect
import pkgutil
import posixpath
import re
import shutil
from pathlib import Path

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.plugins import event_priority
from mkdocs.structure.files import File, Files, InclusionLevel
from mkdocs.structure.pages import Page

ROOT = Path(__file__).resolve().parent.parent
LINK = re.compile(r"(?<=\]\()(?!\w+:)[\w./-]+(?=[#)])")
ENTRY = re.compile(r"^::: (edi_energy\S*)\.(\w+)$", re.M)
# mkdocstrings parses the whole package around a module, which is slow for `edi_energy`.
# So it is given a copy of each generated module that a page shows.
COPIES = ROOT / "build" / "site-modules"

sources: dict[str, Path] = {}
"""The file in the project behind each page of the site."""


def site_path(file: Path) -> str:
    if file.is_relative_to(ROOT / "docs"):
        return file.relative_to(ROOT / "docs").as_posix()
    name = file.relative_to(ROOT).as_posix().removesuffix(".md").lstrip(".")
    return f"project/{name.lower()}.md"


def as_markdown(file: Path) -> str:
    text = file.read_text("utf-8")
    if file.suffix == ".md":
        return text
    return f"# {file.name}\n\n````{file.suffix.lstrip('.') or 'text'}\n{text}````\n"


@event_priority(100)  # Before mkdocstrings, which looks for the folder.
def on_config(config: MkDocsConfig) -> None:
    COPIES.mkdir(parents=True, exist_ok=True)


def on_files(files: Files, config: MkDocsConfig) -> None:
    """Adds a page for each file outside docs/ that a link leads to."""
    waiting = sorted((ROOT / "docs").rglob("*.md"))
    sources.clear()
    sources.update({site_path(file): file for file in waiting})
    while waiting:
        page = waiting.pop()
        for link in LINK.findall(page.read_text("utf-8")) if page.suffix == ".md" else ():
            file = (page.parent / link).resolve()
            if file.is_file() and not files.get_file_from_path(path := site_path(file)):
                sources[path] = file
                waiting.append(file)
                hidden = InclusionLevel.NOT_IN_NAV
                files.append(
                    File.generated(config, path, content=as_markdown(file), inclusion=hidden)
                )


def definition_of(entry: re.Match[str]) -> str:
    """The entry with the path at which the name is defined, which is where mkdocstrings looks."""
    module, name = pkgutil.resolve_name(entry[1]), entry[2]
    if entry[1] == "edi_energy":
        value = getattr(module, name)
        return f"::: {value.__module__}.{value.__qualname__}"
    copy = Path(shutil.copy(inspect.getfile(module), COPIES))
    return f"::: {copy.stem}.{name}"


def on_page_markdown(markdown: str, page: Page, config: MkDocsConfig, files: Files) -> str:
    here = page.file.src_uri

    def within_site(link: re.Match[str]) -> str:
        file = (sources[here].parent / link[0]).resolve()
        if not file.is_file():
            return link[0]
        return posixpath.relpath(site_path(file), posixpath.dirname(here) or ".")

    return ENTRY.sub(definition_of, LINK.sub(within_site, markdown))
