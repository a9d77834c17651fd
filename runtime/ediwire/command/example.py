"""`example`: a valid message of a use case as EDIFACT, JSON or Python, and the list of them."""

import ast
import re
import sys
from collections.abc import Iterator
from difflib import get_close_matches
from functools import partial
from importlib import import_module
from importlib.util import find_spec
from operator import attrgetter
from pkgutil import iter_modules
from types import ModuleType

from ediwire.catalog import Catalog
from ediwire.command.json_files import write_document
from ediwire.command.session import Session, WrongCall
from ediwire.format_versions import german_day, in_force
from ediwire.interchange import Interchange
from ediwire.message import Message

_Modules = dict[str, str]
"""The modules of use cases, by the path that an application imports; both below the package."""

_PARTIES = {"sender": "9900123456787", "recipient": "9900000000004"}
"""The parties for the envelope of a message that names none."""

_NAMED_CODE = re.compile(r'"([\w-]+)"(,?)  # (\w+)\.(\w+\.\w+): (.*)')
"""A code whose comment gives its name and label: `"A35",  # ebd.E_0624.A35: Vertragsbindung`."""


def example(session: Session) -> None:
    catalog, options = session.catalog, session.options
    modules = _modules(session)
    if options.list:
        return _list(catalog, modules, options.use_case or "")
    if options.use_case is None:
        raise WrongCall("expected a use case such as 55001; --list shows all")
    path = _find(catalog, modules, options.use_case)
    module = import_module(f"{catalog.package}.{modules[path]}")
    try:
        message = module.example()
    except (AttributeError, NotImplementedError) as error:
        session.say(f"{path} has no example: {error}")
        return session.fail()
    if options.python:
        sys.stdout.buffer.write(_as_program(module, f"{catalog.package}.{path}").encode())
    elif options.json:
        write_document(sys.stdout.buffer, _interchange(message))
    else:
        data = _interchange(message).to_bytes(
            line_breaks=options.line_breaks or sys.stdout.isatty()
        )
        if sys.stdout.isatty():
            print(data.decode("latin-1"), end="")
        else:
            sys.stdout.buffer.write(data)


def _interchange(message: Message) -> Interchange[Message]:
    """Put an example into an envelope. A CONTRL goes to the sender of the file it is about."""
    if message.sender_id:
        created = message.created if message.created and message.created.tzinfo else None
        interchange = Interchange(messages=[message], created=created)
        if message.message_type == "MSCONS" and interchange.application is None:
            interchange.application = "VL"  # A cancellation takes that of what it cancels.
        return interchange
    from ediwire._codec.tree_of import tree_of

    cited = next((s for s in tree_of(message).segments() if s.layout.tag == "UCI"), None)
    sender, recipient = (cited.value(3), cited.value(2)) if cited else _PARTIES.values()
    return Interchange(messages=[message], sender=sender, recipient=recipient)


def _modules(session: Session) -> _Modules:
    """Find the use cases of the chosen format version.

    If none is chosen, find those in force today and those that belong to no format version.
    """
    catalog, options = session.catalog, session.options
    everything = list(_all_modules(catalog))
    versions = {fv.name: _of_version(catalog, fv.name, everything) for fv in catalog.calendar()}
    having = [name for name, modules in versions.items() if modules]
    if options.format_version is None and options.on is None:
        today = in_force(catalog.calendar(), german_day(None, "on"))
        chosen = versions[today.name] if today else {}
        chosen = chosen or (versions[having[-1]] if having else {})
        dated = {module for modules in versions.values() for module in modules.values()}
        return chosen | {module: module for module in everything if module not in dated}
    try:
        name = catalog.format_version(options.on).name if options.on else options.format_version
    except ValueError as error:
        raise WrongCall(str(error)) from None
    if name.upper() not in having:
        raise WrongCall(
            f"{catalog.package} has no use cases for {name}, only for {', '.join(having) or 'none'}"
        )
    return versions[name.upper()]


def _all_modules(catalog: Catalog) -> Iterator[str]:
    """A message type's folder has one for each handbook, such as `utilmd.ahb_s2_2`."""
    for folder in dict.fromkeys(entry.module.partition(".")[0] for entry in catalog.entries):
        for book in iter_modules(import_module(f"{catalog.package}.{folder}").__path__):
            if book.ispkg and book.name.startswith("ahb_"):
                path = import_module(f"{catalog.package}.{folder}.{book.name}").__path__
                yield from (f"{folder}.{book.name}.{each.name}" for each in iter_modules(path))


def _of_version(catalog: Catalog, name: str, everything: list[str]) -> _Modules:
    package = f"{catalog.package}.{name.lower()}"
    targets = getattr(import_module(package), "_MODULES", {}) if find_spec(package) else {}
    known = set(everything)
    found = {f"{name.lower()}.{alias}": target.lstrip(".") for alias, target in targets.items()}
    return {path: module for path, module in found.items() if module in known}


def _find(catalog: Catalog, modules: _Modules, given: str) -> str:
    wanted = f"p{given}" if given.isdigit() else given.lower().replace("-", "_")
    wanted = wanted.removeprefix(f"{catalog.package}.")
    matches = [
        path
        for path, module in modules.items()
        if any(f".{each}".endswith(f".{wanted}") for each in (path, module))
    ]
    # The format version's stands before those of handbooks that belong to none.
    matches = [path for path in matches if path != modules[path]] or matches
    if len(matches) == 1:
        return matches[0]
    if not modules:
        raise WrongCall(
            f"{catalog.package} has no use cases; `miggen build --use-cases` makes them"
        )
    names = [_short(path, modules) for path in modules]
    related = matches or [path for path in modules if wanted in modules[path]]
    close = [_short(path, modules) for path in related] or get_close_matches(given, names, 5, 0.7)
    hint = f"did you mean {', '.join(close[:8])}? " if close else ""
    elsewhere = not related and any(m.endswith(f".{wanted}") for m in _all_modules(catalog))
    problem = "has no module in that format version" if elsewhere else "names no single use case"
    raise WrongCall(f"{given!r} {problem}; {hint * (not elsewhere)}--list shows all")


def _short(path: str, modules: _Modules) -> str:
    """Return the name that a user types to choose this use case."""
    return path if path == modules[path] else re.sub(r"^\w+\.(p(?=\d+$))?", "", path)


def _list(catalog: Catalog, modules: _Modules, pattern: str) -> None:
    """Print each use case with the first line of its docstring, without importing its module."""
    listed = False
    for path, module in sorted(modules.items(), key=lambda item: item[1]):
        title = re.search(r'"""(.*?)(?:"""|$)', _source(f"{catalog.package}.{module}"), re.M)
        kind = module.partition(".")[0].upper()
        name = _short(path, modules)
        line = f"{kind:<6}  {name}  {title[1].removeprefix(f'{name}: ') if title else ''}"
        if pattern.casefold() in line.casefold():
            print(line)
            listed = True
    if not listed:
        raise WrongCall(f"no use case matches {pattern!r}")


def _source(name: str) -> str:
    spec = find_spec(name)
    get_source = getattr(spec and spec.loader, "get_source", None)
    source = get_source(name) if get_source else None
    if not isinstance(source, str):
        raise WrongCall(f"the source of {name} is not installed")
    return source


def _as_program(module: ModuleType, path: str) -> str:
    """The body of the module's `example`, with the module's names as an application writes them."""
    source = _source(module.__name__)
    function = next(
        node
        for node in ast.parse(source).body
        if isinstance(node, ast.FunctionDef) and node.name == "example"
    )
    body = function.body[ast.get_docstring(function) is not None :]
    names = [n for statement in body for n in ast.walk(statement) if isinstance(n, ast.Name)]
    local = {name.id for name in names if isinstance(name.ctx, ast.Store)}
    package, _, alias = path.rpartition(".")
    imports: dict[str, set[str]] = {}
    lines = source.encode().split(b"\n")
    for name in sorted(names, key=lambda name: -name.col_offset):
        if name.id in local or not hasattr(module, name.id):
            continue
        home = getattr(getattr(module, name.id), "__module__", "datetime").partition(".")[0]
        if home in sys.stdlib_module_names:
            imports.setdefault(home.lstrip("_"), set()).add(name.id)
        elif home == "ediwire":
            imports.setdefault(path.partition(".")[0], set()).add(name.id)
        else:
            line, at = lines[name.lineno - 1], name.col_offset
            lines[name.lineno - 1] = line[:at] + f"{alias}.".encode() + line[at:]
    kept = lines[body[0].lineno - 1 : function.end_lineno]
    code = "\n".join(line.decode().removeprefix("    ") for line in kept)
    imports.setdefault(package, set()).add(alias)
    code = _NAMED_CODE.sub(partial(_by_name, package, imports[package]), code)
    blocks = [
        "".join(
            f"from {home} import {', '.join(sorted(imports[home]))}\n"
            for home in sorted(imports)
            if (home in sys.stdlib_module_names) is standard
        )
        for standard in (True, False)
    ]
    code = re.sub(r"^return ", "message = ", code, flags=re.M)
    return "\n".join((*filter(None, blocks), code, "print(message.to_edifact())\n"))


def _by_name(package: str, imported: set[str], match: re.Match[str]) -> str:
    """The code's name if the format version has it. Otherwise the code stays as text."""
    code, comma, module, name, label = match.groups()
    try:
        known = attrgetter(name)(import_module(f"{package}.{module}")) == code
    except (AttributeError, ModuleNotFoundError):
        known = False
    if not known:
        return f'"{code}"{comma}  # {label}'
    imported.add(module)
    return f"{module}.{name}{comma}  # {label}"
