"""The function `answer` in the module of a use case, and the declaration that it works by."""

from collections.abc import Mapping
from typing import NamedTuple

from miggen.render.code_lists.use_case_codes import HandbookCodes
from miggen.render.escaping import literal
from miggen.use_cases.annotations import annotation, default
from miggen.use_cases.model import AnswerPlan, Argument, UseCaseModule

_SENTENCES = {
    "number": "By default, {} is a new one.",
    "first": "By default, {} is 1. Count on from there for several in one message.",
    "reference": "The request's number is the default for {}.",
    "copied": "Unless you give them, these are copied from the request: {}.",
    "copied if there": (
        "These are copied if the request has a value that the answer may carry, and otherwise"
        " you have to give them: {}."
    ),
    "by status": "The code tells which status is written, and so which of these is due: {}.",
}


class AnswerSource(NamedTuple):
    """The pieces of source text for the template."""

    imports: list[str]
    """Those that only a type checker needs."""
    aliases: list[str]
    request: str
    """The first parameter."""
    call: str
    arguments: list[str]
    doc: str
    trees: str
    form: list[str]
    copies: dict[str, list[str]]


def answer_source(plan: UseCaseModule, codes: HandbookCodes) -> AnswerSource | None:
    answer = plan.answer
    if answer is None:
        return None
    modules = [_relative(plan, request) for request in answer.requests]
    imports, names = [], []
    for (package, name), request in zip(modules, answer.requests, strict=True):
        alone = [each.name for each in answer.requests].count(name) == 1
        names.append(name if alone else f"{name}_{request.folder.partition('.')[2]}")
        imports.append(f"from {package} import {name}" + f" as {names[-1]}" * (not alone))
    aliases = [f"_Request: TypeAlias = {' | '.join(f'{name}.Vorgang' for name in names)}"]
    arguments = [_argument(each) for each in answer.arguments]
    if answer.trees:
        editions = codes.editions_with(answer.trees)
        imports += [f"from ...code_lists import {edition}" for edition in editions]
        trees = [f"{edition}.{tree}" for edition, own in editions.items() for tree in own]
        aliases.append(f"_AnswerCode: TypeAlias = {' | '.join(trees) or 'str'}")
        arguments.insert(0, f"code: {literal(_code_type(answer))}")
    several = answer.several_requests
    return AnswerSource(
        imports=imports,
        aliases=aliases,
        request='requests: "_Request | Iterable[_Request]"' if several else 'request: "_Request"',
        call="to_all(requests" if several else "to(request",
        arguments=arguments,
        doc=_doc(answer),
        trees=" ".join(answer.trees),
        form=_items(answer.form),
        copies={
            f"{package}.{name}" if package != "." else f".{name}": _items(copies)
            for (package, name), copies in zip(modules, answer.copies, strict=True)
        },
    )


def _relative(plan: UseCaseModule, request: UseCaseModule) -> tuple[str, str]:
    """Returns the request's package, relative to the answer's module, and the request's module."""
    return "." if request.folder == plan.folder else f"...{request.folder}", request.name


def _code_type(answer: AnswerPlan) -> str:
    one = "_AnswerCode" + (f" | {answer.status.name}" if answer.status else "")
    some = f"{one} | Sequence[{one}]" if answer.several_codes else one
    by_key = f"Mapping[str, {some}]"
    return by_key if answer.needs_key else f"{some} | {by_key}" if answer.key else some


def _argument(argument: Argument) -> str:
    text = annotation(argument.attribute, given=True)
    if not argument.filled and not default(argument.attribute):
        return f"{argument.name}: {text}"
    return f"{argument.name}: {text.removesuffix(' | None')} | None = None"


def _doc(answer: AnswerPlan) -> str:
    *others, final = dict.fromkeys(request.key for request in answer.requests)
    keys = " or ".join(filter(None, (", ".join(others), final)))
    first = f"The answer to a {keys}. Give it to `message`, with `reply_to`."
    if answer.several_requests:
        first = f"One answer to any number of {keys}. Give it to `message`, with `reply_to`."
    code = []
    if answer.trees:
        several = ", or a list of them" * answer.several_codes
        code.append(f"`code` is one of `CODES`, taken from `ebd`{several}.")
    if answer.key:
        how = "Give" if answer.needs_key else "It holds for each period, unless you give"
        code.append(f'{how} a dict by `{answer.key.name}`, such as `{{"1": code}}`.')
    if answer.status:
        code.append(f"A code that needs details of its own can be given as `{answer.status.name}`.")
    filled = [
        sentence.format(", ".join(names))
        for how, sentence in _SENTENCES.items()
        if (names := [f"`{each.name}`" for each in answer.arguments if each.filled == how])
    ]
    last = "The classes of this module describe each argument."
    return "\n\n".join(filter(None, (first, " ".join(code), " ".join([*filled, last]))))


def _items(mapping: Mapping[str, object]) -> list[str]:
    return [f"{literal(name)}: {_source(value)}" for name, value in mapping.items()]


def _source(value: object) -> str:
    if isinstance(value, Mapping):
        return f"{{{', '.join(_items(value))}}}"
    if isinstance(value, tuple):
        return f"({', '.join(map(_source, value))})"
    return literal(value)
