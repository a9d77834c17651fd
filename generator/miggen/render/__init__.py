"""From the description of a package to its files.

Python settles every name and expression, and templates lay them out. A new kind of output is a
module with a function from `Package` to `File`s, and one entry in one of the two lists.
"""

from collections.abc import Callable, Iterable

from miggen.render.ahb_rules import rules_modules
from miggen.render.code_lists import code_list_files
from miggen.render.deadlines import deadline_files
from miggen.render.format_versions import format_version_files
from miggen.render.message_module import message_modules, render_module
from miggen.render.package import File, Package
from miggen.render.package_files import package_files, type_init
from miggen.render.source_text import format_source
from miggen.render.traits import traits_files
from miggen.render.use_case_modules import use_case_modules

__all__ = ["File", "Package", "common_files", "files_of", "format_source", "render_module"]

_Output = Callable[[Package], Iterable[File]]

_FOR_A_TYPE: tuple[_Output, ...] = (message_modules, rules_modules, use_case_modules, type_init)
_FOR_THE_PACKAGE: tuple[_Output, ...] = (
    package_files,
    format_version_files,
    code_list_files,
    traits_files,
    deadline_files,
)


def files_of(package: Package) -> list[File]:
    """Returns the files in the folder of the package's one message type.

    They are made only when an input has changed. None is rendered before it is asked for its text.
    """
    return [file for output in _FOR_A_TYPE for file in output(package)]


def common_files(package: Package) -> list[File]:
    """Returns the files outside the folders of the message types. Every run makes them."""
    return [file for output in _FOR_THE_PACKAGE for file in output(package)]
