"""The two libraries that make source text: Jinja fills the templates, and black formats."""

from functools import cache

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from miggen.base.resources import data_folder
from miggen.render.escaping import docstring, literal

LINE_LENGTH = 100


def render_template(name: str, /, **variables: object) -> str:
    return _environment().get_template(name).render(variables)


def format_source(source: str) -> str:
    from black import format_str
    from black.mode import Mode, TargetVersion

    mode = Mode({TargetVersion.PY311}, line_length=LINE_LENGTH)
    return format_str(source, mode=mode)


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=FileSystemLoader(data_folder("templates")),
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters |= {"literal": literal, "docstring": docstring}
    return environment
