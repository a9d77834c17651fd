"""What a program can see of the code: names, parameters, types and flags, as JSON data.

Where a key is absent, nothing is promised: a required parameter may gain a default, and a
keyword-only one a position.
"""

import dataclasses
import inspect
import re
import subprocess
import sys
import typing
from contextlib import suppress
from enum import Enum
from importlib import import_module

CALL = "()"
_OURS = ("ediwire", "edi_energy")
_OVERRIDDEN = ("_read", "_write", "_received")


def parameters(function):
    found = {}
    for index, (name, parameter) in enumerate(inspect.signature(function).parameters.items()):
        if parameter.kind in (parameter.VAR_POSITIONAL, parameter.VAR_KEYWORD):
            found["*" if parameter.kind == parameter.VAR_POSITIONAL else "**"] = {"default": "..."}
            continue
        entry = found[str(index) if parameter.kind == parameter.POSITIONAL_ONLY else name] = {}
        if parameter.kind != parameter.KEYWORD_ONLY:
            entry["at"] = index
        if parameter.default is not parameter.empty:
            entry["default"] = _spelled(parameter.default)
    return found


def _spelled(default):
    if isinstance(default, Enum):
        return repr(default.value)
    return repr(default) if isinstance(default, int | str | tuple | None) else "..."


def newly_required(stored, found, place):
    """The parameters that a call written against `stored` does not give, and now has to."""
    for key, old in stored.items():
        new = found.get(key)
        if key == CALL and new is not None:
            names = (name for name in new if name not in old and "default" not in new[name])
            yield from (f"{place} requires {name}" for name in names)
        elif isinstance(old, dict) and isinstance(new, dict):
            yield from newly_required(old, new, f"{place}.{key}")


def described(path, *, members):
    """The function, class or constant at a dotted path; `None` if there is none."""
    module, _, name = path.rpartition(".")
    try:
        value = getattr(import_module(module), name)
    except (ImportError, AttributeError):
        return None
    if inspect.isroutine(value) and hasattr(value, "__code__"):
        return {CALL: parameters(value)}
    if not isinstance(value, type):
        return {"value": value} if isinstance(value, int | str) else {}
    found = {}
    if not issubclass(value, Enum):
        with suppress(ValueError):  # A subclass of a built-in class may have no signature.
            found[CALL] = parameters(value)
    return found | ({"members": _members(value)} if members else {})


def _members(cls):
    found = {f"is {base.__name__}": {} for base in cls.__mro__[1:-1] if base.__name__[0] != "_"}
    if issubclass(cls, tuple):
        found["unpacks to"] = list(cls._fields)
    for base in cls.__mro__:
        for name in vars(base) if base.__module__.startswith(_OURS) else ():
            if name[0] != "_" or name in (*_OVERRIDDEN, "__iter__", "__len__", "__getitem__"):
                member = getattr(cls, name, None)
                is_method = inspect.isfunction(member) or inspect.ismethod(member)
                found[name] = {CALL: parameters(member)} if is_method else {}
    return found


def generated_names(module):
    """The classes of a generated module, with their fields or members, and its functions."""
    found = {}
    imported = import_module(module)
    # A decision tree's class is made when it is first asked for, so `vars` would miss it.
    for name, cls in ((name, getattr(imported, name)) for name in dir(imported)):
        if name[0] == "_" or not callable(cls) or getattr(cls, "__module__", "") != module:
            continue
        if inspect.isfunction(cls):
            found[name] = {CALL: parameters(cls)}
        elif issubclass(cls, Enum):
            found[name] = {member: code.value for member, code in cls.__members__.items()}
        elif dataclasses.is_dataclass(cls):
            own = {"__annotations__": cls.__annotations__, "__module__": module}
            hints = typing.get_type_hints(type(name, (), own)).items()
            found[name] = {
                CALL: parameters(cls),
                "fields": {field: _type_name(hint) for field, hint in hints if field[0] != "_"},
                "properties": {n: {} for n, v in vars(cls).items() if isinstance(v, property)},
            }
    return found


def _type_name(hint):
    return re.sub(r"<(?:class|enum) '|'>|\w+\.(?=\w)", "", repr(hint))


def flags(program, command):
    """The options that `--help` lists, whether each takes a value, and the choices for it."""
    call = [sys.executable, "-m", program, *command.split(), "--help"]
    found = {}
    for line in subprocess.run(call, capture_output=True, text=True).stdout.splitlines():
        if line.startswith("  -"):
            words = line.strip().split("  ")[0].replace(",", " ").split()
            values = [word for word in words if word[0] != "-"]
            choices = re.findall(r"\w+", values[0]) if values and "|" in values[0] else []
            entry = {"takes a value": bool(values)} | {choice: {} for choice in choices}
            found |= {word: entry for word in words if word[0] == "-"}
    return found
