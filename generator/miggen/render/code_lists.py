"""The code lists as a module, for a package that has AHB rules."""

from collections.abc import Iterator
from functools import partial

from miggen.render.package import File, Package
from miggen.render.source_text import render_template


def code_list_files(package: Package) -> Iterator[File]:
    if any(outline.has_rules for outline in package.outlines):
        yield File("_code_lists.py", partial(code_lists_source, package))


def code_lists_source(package: Package) -> str:
    return render_template("code_lists.py.jinja", editions=package.code_lists.editions)
