"""Runs a message module that is not yet written, beside one handbook's rules."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import count
from types import ModuleType

from ediwire.ahb.rules import SUFFIX, Handbook
from ediwire.message import Message

_SERIALS = count()
"""The runtime remembers rules by their module's name, so no name is used twice."""


@contextmanager
def message_class(source: str, rules: Handbook) -> Iterator[type[Message]]:
    """The class that the source defines; `check_ahb` finds the rules while the block lasts."""
    name = f"_miggen_example_{next(_SERIALS)}"
    module, rules_module = ModuleType(name), ModuleType(name + SUFFIX)
    vars(rules_module)["RULES"] = (rules,)
    sys.modules.update({name: module, name + SUFFIX: rules_module})
    try:
        exec(compile(source, name, "exec"), vars(module))
        classes = (each for each in vars(module).values() if isinstance(each, type))
        yield next(each for each in classes if issubclass(each, Message) and each is not Message)
    finally:
        del sys.modules[name], sys.modules[name + SUFFIX]
