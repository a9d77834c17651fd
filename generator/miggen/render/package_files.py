"""The files that make a package of the modules: each `__init__`, `__main__` and `py.typed`."""

from collections.abc import Iterator
from functools import partial

from ediwire.catalog import Catalog
from miggen.plan.runtime_names import EXPORTS, FUNCTIONS
from miggen.render.package import File, Package
from miggen.render.source_text import render_template


def package_files(package: Package) -> Iterator[File]:
    yield File("__init__.py", partial(_package_init, package))
    yield File("__main__.py", partial(render_template, "package_main.py.jinja"))
    yield File("py.typed", lambda: "")


def type_init(package: Package) -> Iterator[File]:
    folder = package.modules[0].module.partition(".")[0]
    render = partial(render_template, "type_init.py.jinja", modules=package.modules)
    yield File(f"{folder}/__init__.py", render)


def _package_init(package: Package) -> str:
    classes = sorted(name for names in EXPORTS.values() for name in names)
    return render_template(
        "package_init.py.jinja",
        modules=package.outlines,
        runtime_format=Catalog.RUNTIME_FORMAT,
        exports=EXPORTS,
        functions=FUNCTIONS,
        public=[*classes, *FUNCTIONS],
        typed_imports=sorted({**EXPORTS, "ediwire.api": ["FrontDoor"]}.items()),
    )
