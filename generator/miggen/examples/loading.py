"""Runs a message module that is not yet written, with the rules of one handbook."""

import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from itertools import count
from types import ModuleType

from ediwire.ahb.rules import SUFFIX, Handbook
from ediwire.message import Message

_SERIALS = count()
"""The runtime remembers rules by their module's name, so no name is used twice."""


@contextmanager
def message_class(
    source: str, rules: Handbook, shared: Mapping[str, str]
) -> Iterator[type[Message]]:
    """Runs the source and yields its message class. Within the block, `check_ahb` finds the rules.

    `shared` has the source of further modules, by their name in the package.
    """
    package = f"_miggen_example_{next(_SERIALS)}"
    name = f"{package}.type.version"
    names = (name, name + SUFFIX, *(f"{package}.{each}" for each in shared))
    module, rules_module, *shared_modules = modules = [ModuleType(each) for each in names]
    vars(rules_module)["RULES"] = (rules,)
    sys.modules.update(zip(names, modules, strict=True))
    try:
        for text, shared_module in zip(shared.values(), shared_modules, strict=True):
            exec(text, vars(shared_module))
        exec(compile(source, name, "exec"), vars(module))
        classes = (each for each in vars(module).values() if isinstance(each, type))
        yield next(each for each in classes if issubclass(each, Message) and each is not Message)
    finally:
        for each in names:
            del sys.modules[each]
