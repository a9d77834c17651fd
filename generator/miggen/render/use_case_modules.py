"""The module of each use case, and the package of each handbook that holds them.

They are laid out here and marked `# fmt: off`: black would take minutes for their number.
"""

import re
from collections.abc import Iterable, Iterator
from datetime import date
from functools import partial
from urllib.parse import quote

from miggen.ahb.binding.schedule import first_day, schedule
from miggen.plan.runtime_names import USE_CASE
from miggen.render.code_lists.use_case_codes import HandbookCodes
from miggen.render.escaping import literal, text_block
from miggen.render.imports import import_lines
from miggen.render.package import File, Package, module_path
from miggen.render.source_text import render_template
from miggen.render.use_case_answer import AnswerSource, answer_source
from miggen.render.use_case_docs import Docs, place_of
from miggen.use_cases.annotations import annotation, day_starts, declaration, default
from miggen.use_cases.cells import Cells
from miggen.use_cases.model import Attribute, Entry, LocalClass, LocalEnum, UseCaseModule, Value

_MESSAGE = (
    "Builds the message and checks it as its sender. A mistake raises `SerializeError`.\n\n"
    "The parties are given by their MP-IDs. Unless you give them, the message gets a fresh document"
    " number and the present time. `facts` answers the conditions that it cannot decide itself."
)
_REPLY = (
    "`reply_to`: The request's message. It gives the parties, swapped, and the test flag, and"
    " decides the conditions that speak of the request."
)
_FILLED = " `reply_to` fills it in."
_ALWAYS = "AnswerCodes Facts Mapping Message Part Transaction UseCase dataclass datetime".split()
_OFFERED = frozenset(USE_CASE["ediwire.periods"]) | {"Name", "Strasse"}
"""The runtime's classes that a module offers under its own name if it uses them."""


def use_case_modules(package: Package) -> Iterator[File]:
    docs: dict[int, Docs] = {}
    days: dict[int, date | None] = {}
    for folder, first in {each.folder: each for each in package.use_cases}.items():
        title = f"A module for each use case of the {first.book.rules.name}."
        render = partial(render_template, "use_case_init.py.jinja", title=title)
        yield File(module_path(f"{folder}.__init__"), render, formatted=True)
    for each in package.use_cases:
        if id(each.book) not in docs:
            docs[id(each.book)] = Docs(Cells(each.book.rules), HandbookCodes(each, package))
            days[id(each.book)] = _first_day(each, package)
        words = docs[id(each.book)]
        sources = (each.book.binding.source, each.module.guide.source)
        path = module_path(f"{each.folder}.{each.name}")
        yield File(
            path, partial(_render, each, words, days[id(each.book)]), sources, formatted=True
        )


def _first_day(plan: UseCaseModule, package: Package) -> date | None:
    """Returns the day from which the module's handbook applies, if its MIG has had others."""
    bindings = [book.binding for book in package.handbooks[plan.module.module]]
    if len(schedule(bindings, package.calendar)) == 1:
        return None
    return first_day(plan.book.binding, bindings, package.calendar)


def _render(plan: UseCaseModule, docs: Docs, on: date | None) -> str:
    enums = [each for each in plan.types if isinstance(each, LocalEnum)]
    classes = [each for each in plan.types if isinstance(each, LocalClass)]
    from_reply = plan.answer.from_reply if plan.answer else {}
    header = [
        (each.name, _header_argument(each), docs.of(each) + _FILLED * (each.name in from_reply))
        for each in plan.header
    ]
    answer = answer_source(plan, docs.codes)
    needed = _names_needed(plan, [argument for _, argument, _ in header], answer)
    # An answer whose requests are not known can still be a reply.
    has_parties = any(value.role == "sender" for e in plan.root.walk() for value in e.values)
    codes = docs.codes.answers(plan)
    replies = has_parties and bool(plan.requests or codes)
    if replies:
        needed.add("overload")
    if on:
        needed.add("date")
    lines = import_lines(USE_CASE, needed)
    return render_template(
        "use_case.py.jinja",
        title=_title(plan),
        standard=[line for line in lines if "ediwire" not in line],
        runtime=[line for line in lines if "ediwire" in line],
        mig=plan.module.module.rpartition(".")[2],
        root=plan.module.root,
        answers=codes,
        answer_keys=literal(tuple(plan.answers)),
        request_keys=literal(tuple(plan.requests)),
        answer=answer,
        replies=replies,
        from_reply=from_reply,
        public=[
            "ANSWERS",
            "CODES",
            "REQUESTS",
            *sorted({each.name for each in plan.types} | (needed & _OFFERED)),
            *(["answer"] if answer else []),
            *(["example"] if plan.example else []),
            "message",
            "read",
        ],
        enums=enums,
        classes=[_class(each, plan, docs) for each in classes],
        key=plan.key,
        on=on,
        whole=plan.vorgang is plan.root,
        has_parties=has_parties,
        header=header,
        message_doc="\n\n".join(
            [_MESSAGE, *[_REPLY] * replies, *(f"`{name}`: {doc}" for name, _, doc in header)]
        ),
        header_days=_days(plan.header),
        example=plan.example.rstrip(),
        table=text_block(_rows(plan.root.children)),
    )


def _names_needed(plan: UseCaseModule, header: list[str], answer: AnswerSource | None) -> set[str]:
    """Returns the names used by the module's types, `header` arguments, answer and example."""
    classes = [each for each in plan.types if isinstance(each, LocalClass)]
    attributes = [attribute for each in classes for attribute in each.attributes]
    code = [
        *((answer.request, *answer.arguments, "Answer TYPE_CHECKING TypeAlias") if answer else ()),
        *map(declaration, attributes),
        *(annotation(each, given=True) for each in attributes),
        *header,
        re.sub(r'"(\\.|[^"\\])*"|#.*|\w+=|\.\w+', "", plan.example),
    ]
    needed = {*_ALWAYS, *re.findall(r"\w+", " ".join(code))}
    for enum in (each for each in plan.types if isinstance(each, LocalEnum)):
        needed |= {"OpenCode", "TypeAlias"} if enum.is_open else {"Code", "Literal", "TypeAlias"}
    if any(map(_takes_more, classes)):
        needed.add("TYPE_CHECKING")
    return needed


def _title(plan: UseCaseModule) -> str:
    case, module = plan.use_case, plan.module
    direction = f"\n\nSender and recipient: {case.direction}." if case.direction else ""
    name = ": ".join(filter(None, (case.id, case.name)))
    return (
        f"{name}{direction}\n\nGenerated by miggen from the "
        f"{plan.book.rules.name} and the MIG {module.message_type} {module.version}. Do not edit."
    )


def _class(cls: LocalClass, plan: UseCaseModule, docs: Docs) -> dict[str, object]:
    entry = next(each for each in plan.root.walk() if each.node is cls.node)
    doc = place_of(entry) if cls.node.parent else f"The body of the {plan.module.message_type}."
    arguments = [
        f"{each.name}: {annotation(each, given=True)}{' = ...' * bool(default(each))}"
        for each in cls.attributes
    ]
    return {
        "name": cls.name,
        "doc": doc,
        "fields": [(each.name, declaration(each), docs.of(each)) for each in cls.attributes],
        "days": _days(cls.attributes),
        "arguments": arguments if _takes_more(cls) else [],
    }


def _takes_more(cls: LocalClass) -> bool:
    """Tells whether the constructor takes more than the types say, such as a code's text."""
    return any(annotation(each, given=True) != annotation(each) for each in cls.attributes)


def _days(attributes: Iterable[Attribute]) -> str:
    hours = {each.name: day_starts(each) for each in attributes}
    pairs = [
        f"{literal(name)}: {literal(hour)}" for name, hour in hours.items() if hour is not None
    ]
    return f"{{{', '.join(pairs)}}}" if pairs else ""


def _header_argument(attribute: Attribute) -> str:
    text, value = annotation(attribute, given=True), default(attribute)
    if value.startswith("field"):
        return f"{text} | None = None"
    return f"{text} = {value}" if value else text


def _rows(entries: Iterable[Entry], depth: int = 0) -> Iterator[str]:
    """Yields the rows of the table by which `ediwire.use_cases` converts."""
    for entry in entries:
        node = entry.node
        how = entry.cls.name if entry.cls else entry.how
        name = "-" if entry.how == "inline" else entry.name
        count = "~" if entry.implied else ("*+" if entry.listed else "?1")[entry.required]
        values = " |" * bool(entry.values) + "".join(f" {_value(each)}" for each in entry.values)
        yield f"{' ' * depth}{node.source.tag} {node.segment.nr} {how} {name} {count}{values}"
        yield from _rows(entry.children, depth + 1)


def _value(value: Value) -> str:
    if value.fixed:
        return f"{value.name}={quote(value.fixed, safe='')}"
    return f"{value.name}@{value.role}" if value.role else value.name
