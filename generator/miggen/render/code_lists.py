"""The code lists as a module, for a package that has AHB rules."""

from collections.abc import Iterator
from functools import partial

from miggen.render.package import File, Package
from miggen.render.source_text import render_template


def code_list_files(package: Package) -> Iterator[File]:
    if any(package.handbooks.values()):
        editions = package.code_lists.editions
        render = partial(render_template, "code_lists.py.jinja", editions=editions)
        yield File("_code_lists.py", render)
