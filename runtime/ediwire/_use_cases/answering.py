"""From the `Vorgang` of a request to that of its answer.

The module of an answer declares two things. Its *form* says which fields `answer` works out, by
their names. A field that the form lacks is the keyword argument of the same name.

    "name"       the keyword argument of that other name
    {...}        the form of a class that `answer` builds from further keyword arguments
    "@code"      the answer code, and "@tree" the name of its tree
    "@code X Y"  the same, in a status that is written only for the trees or clusters X and Y
    "@key"       the position or period that the code is for
    "@number"    a new number, and "@first" the first of a count, unless the caller gives one
    "@paid X Y"  the amount that is paid; it changes its sign for the kinds of document X and Y
    "@sum"       the sum of those amounts

Its *copies* say for each request where an argument comes from that the caller does not give.

    "a.b"          that attribute of the request; "" is the request itself
    "=X"           the code X, which the request's use case has as its only one
    ("a.b", copy)  the copy, made from each value of that attribute
    {...}          an object of the answer's class, with a copy for each field

Under "name[]" stands the attribute of the request for whose every value that list gets an entry.
"""

import sys
from collections.abc import Iterable, Iterator, Mapping, Sequence
from copy import copy as copy_of
from decimal import Decimal
from functools import reduce
from importlib.util import resolve_name
from typing import Any, NamedTuple, TypeAlias

from ediwire._codec.decimal_context import ARITHMETIC
from ediwire._use_cases.field_types import FieldType, field_types, may_be_left_out, title_of
from ediwire.code_lists.use_case import AnswerCodes
from ediwire.codes import Code, is_allowed, lenient_code
from ediwire.envelope import new_reference

Form: TypeAlias = Mapping[str, "str | Form"]
Copy: TypeAlias = "str | tuple[str, Copy] | Mapping[str, Copy]"


class Declaration(NamedTuple):
    """What the module of an answer says about its `answer`."""

    key: str
    vorgang: type
    package: str | None
    codes: AnswerCodes
    trees: Sequence[str]
    """The decision trees that the answer's own status may name."""
    form: Form
    copies: Mapping[str, Mapping[str, Copy]]
    """The copies for each request, by the name of its module relative to `package`."""


class _Scope(NamedTuple):
    """What one object of the answer is about."""

    source: object
    """The request, or one of the documents that it lists."""
    copies: Mapping[str, Copy]
    codes: Mapping[str | None, Sequence[object]]
    """The answer codes by position or period. The key `None` has those given for all."""


def answer(declared: Declaration, requests: Sequence[object], given: Mapping[str, object]) -> Any:
    """See `Answer.to`."""
    if not requests:
        raise ValueError(f"requests: expected at least one for {declared.key}, found none")
    codes = _codes_by_key(given["code"]) if declared.trees else {}
    scopes = [_Scope(each, _copies_for(declared, each), codes) for each in requests]
    builder = _Builder(declared, given, scopes)
    return builder.build(declared.vorgang, declared.form, scopes[0])


def _copies_for(declared: Declaration, request: object) -> Mapping[str, Copy]:
    """A request's module is loaded already, so none has to be imported to know it."""
    names = {resolve_name(name, declared.package): name for name in declared.copies}
    for module, name in names.items():
        if isinstance(request, getattr(sys.modules.get(module), "Vorgang", ())):
            return declared.copies[name]
    expected = " or ".join(".".join((*name.split(".")[-2:], "Vorgang")) for name in names)
    hint = "; `read` gives it from the message" * hasattr(request, "transactions")
    hint += "; answer each one on its own" * isinstance(request, list)
    raise TypeError(f"request: expected {expected}, found {title_of(type(request))}{hint}")


def _codes_by_key(code: object) -> dict[str | None, Sequence[object]]:
    by_key = dict(code) if isinstance(code, Mapping) else {None: code}
    found: dict[str | None, Sequence[object]] = {
        key: list(each) if isinstance(each, Iterable) and not isinstance(each, str) else [each]
        for key, each in by_key.items()
    }
    if not found or not all(found.values()):
        raise ValueError("code: expected at least one answer code, found none")
    return found


class _Builder:
    """Builds the objects of one answer."""

    def __init__(
        self, declared: Declaration, given: Mapping[str, object], requests: Sequence[_Scope]
    ) -> None:
        self._declared = declared
        self._given = given
        self._requests = requests
        self._paid: list[Decimal] = []

    def build(self, cls: type, form: Form, scope: _Scope) -> object:
        values: dict[str, object] = {}
        missing = []
        for name, field in field_types(cls).items():
            how = form.get(name, name)
            if not self._is_written(how):
                continue
            if not isinstance(how, str):
                value = self._objects(name, field, how, scope)
            elif how.startswith("@"):
                value = self._worked_out(name, field, how, scope, values)
            elif (value := self._given.get(how)) is None and how in scope.copies:
                value = _copied(scope.copies[how], scope.source, field)
            if value is not None:
                values[name] = value
            elif not may_be_left_out(cls, name):
                missing.append(f"`{how}`")
        if missing:
            raise TypeError(
                f"the answer {self._declared.key} needs {' and '.join(missing)}; the request has no"
                " value for that which the answer may carry"
            )
        return cls(**values)

    def _is_written(self, how: "str | Form") -> bool:
        """Tell whether this status is for the given codes. One for their cluster is preferred."""
        if not isinstance(how, str):
            return all(self._is_written(each) for each in how.values() if isinstance(each, str))
        if not how.startswith("@code "):
            return True
        cluster = getattr(self._given["code"], "cluster", "")
        if any(cluster in each.split() for each in _words_in(self._declared.form)):
            return cluster in how.split()
        return self._codes(self._requests[0], several=False)[0][1] in how.split()

    def _objects(self, name: str, field: FieldType, form: Form, scope: _Scope) -> object:
        """Build one object for each document, each position or period, and each code."""
        assert field.leaf is not None
        scopes = [scope]
        if isinstance(path := scope.copies.get(f"{name}[]"), str):
            scopes = [
                each._replace(source=source)
                for each in self._requests
                for source in _values_at(path, each.source)
            ]
        if key := next((inner for inner, how in form.items() if how == "@key"), None):
            required = field_types(field.leaf)[key].required
            scopes = [one for each in scopes for one in _by_key(each, key, required=required)]
        if list not in field.containers:
            return self.build(field.leaf, form, scopes[0])
        if "@code" not in form.values():
            return [self.build(field.leaf, form, each) for each in scopes]
        return [
            (
                code
                if isinstance(code, field.leaf)
                else self.build(field.leaf, form, each._replace(codes={key: [code]}))
            )
            for each in scopes
            for key, codes in each.codes.items()
            for code in codes
        ]

    def _worked_out(
        self, name: str, field: FieldType, how: str, scope: _Scope, before: Mapping[str, object]
    ) -> object:
        match how.split():
            case ["@code", *_]:
                codes = [code for code, _ in self._codes(scope, several=list in field.containers)]
                return codes if list in field.containers else codes[0]
            case ["@tree"]:
                return self._codes(scope, several=False)[0][1]
            case ["@key"]:
                return next(iter(scope.codes))
            case ["@paid", *credit_notes]:
                amount: Any = Decimal(0)
                if name in scope.copies:
                    amount = _copied(scope.copies[name], scope.source, field)
                is_credit = any(v in credit_notes for v in before.values() if isinstance(v, Code))
                self._paid.append(ARITHMETIC.minus(amount) if is_credit else amount)
                return self._paid[-1]
            case ["@sum"]:
                return reduce(ARITHMETIC.add, self._paid, Decimal(0))
        if (number := self._given.get(name)) is not None:
            return number
        return "1" if how == "@first" else new_reference()

    def _codes(self, scope: _Scope, *, several: bool) -> list[tuple[str, str]]:
        """The text and the tree of each code for one status."""
        key, codes = next(iter(scope.codes.items()))
        if key is not None and "@key" not in _words_in(self._declared.form):
            raise TypeError(f"code: {self._declared.key} has no codes for positions or periods")
        if len(codes) > 1 and not several:
            raise ValueError(f"code: {self._declared.key} carries one code, found {len(codes)}")
        return [_checked(self._declared, code) for code in codes]


def _words_in(form: Form) -> Iterator[str]:
    for how in form.values():
        yield from [how] if isinstance(how, str) else _words_in(how)


def _by_key(scope: _Scope, name: str, *, required: bool) -> Iterator[_Scope]:
    """Codes that the caller gave for all stand for each period that the request has."""
    path = scope.copies.get(name)
    known: list[Any] = _values_at(path, scope.source) if isinstance(path, str) else []
    for key, codes in scope.codes.items():
        if key is None and required and not known:
            raise TypeError(f'code: expected the codes for each `{name}`, as in {{"1": code}}')
        if key is not None and known and key not in known:
            expected = ", ".join(map(repr, known))
            raise ValueError(f"code: the request has no `{name}` {key!r}, only {expected}")
        for each in dict.fromkeys(known) if key is None and known else [key]:
            yield scope._replace(codes={each: codes})


def _checked(declared: Declaration, code: object) -> tuple[str, str]:
    """A code that this edition of the tree lacks is left to the sender's check."""
    trees = " or ".join(declared.trees)
    if not isinstance(code, str):
        raise TypeError(f"code: expected a code of {trees}, found {title_of(type(code))}")
    text = str.__str__(code)
    tree = getattr(code, "tree", declared.trees[0] if len(declared.trees) == 1 else None)
    if tree is None:
        raise TypeError(f"code: {text!r} does not tell its tree; take it from {trees} in `ebd`")
    if tree not in declared.trees:
        raise ValueError(f"code: expected a code of {trees}, found {text} of {tree}")
    if clusters := getattr(code, "clusters", ()):
        allowed = [each for each in declared.codes if each.tree == tree]
        if allowed and text not in allowed and text in list(type(allowed[0])):
            raise ValueError(
                f"code: {declared.key} cannot carry {text} of {tree}, which is in the cluster"
                f" {' or '.join(clusters)}; it takes {', '.join(allowed)}"
            )
    return text, tree


def _copied(copy: Copy, source: object, field: FieldType) -> object:
    """Copy a value, or return `None` if it is incomplete or has a code that the answer lacks."""
    path, inner = copy if isinstance(copy, tuple) else ("", copy)
    values: list[object] = []
    for each in _values_at(path, source):
        if isinstance(inner, str):
            found = [inner[1:]] if inner.startswith("=") else _values_at(inner, each)
            values += [_converted(value, field.leaf) for value in found]
        else:
            assert isinstance(inner, Mapping) and field.leaf is not None
            values.append(_copied_object(inner, each, field.leaf))
    if not values or any(value is None for value in values):
        return None
    if list in field.containers:
        return values
    return values[0] if len(values) == 1 else None


def _copied_object(copies: Mapping[str, Copy], source: object, cls: type) -> object:
    types = field_types(cls)
    values = {name: _copied(copy, source, types[name]) for name, copy in copies.items()}
    present = {name: value for name, value in values.items() if value is not None}
    complete = all(name in present or may_be_left_out(cls, name) for name in copies)
    return cls(**present) if present and complete else None


def _converted(value: object, leaf: type | None) -> object:
    if type(value) is tuple:
        items = tuple(_converted(each, leaf) for each in value)
        return items if items and items.count(None) == value.count(None) else None
    if leaf and issubclass(leaf, Code) and isinstance(value, str):
        code = lenient_code(leaf, str.__str__(value))
        return code if is_allowed(code) else None
    return value.value if isinstance(value, Code) else copy_of(value)


def _values_at(path: str, source: object) -> list[object]:
    """The values at a path of attributes, through every list on the way."""
    values = [source]
    for name in filter(None, path.split(".")):
        found = (getattr(each, name) for each in values)
        values = [v for each in found for v in (each if isinstance(each, list) else [each])]
        values = [each for each in values if each is not None]
    return values
