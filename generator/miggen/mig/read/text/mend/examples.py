"""Finds a layout's examples, as evidence for its codes, and mends them by its table."""

import re
from collections.abc import Iterator

from miggen.mig.read.text.damaged_draft import ElementDraft, LayoutDraft, Usage
from miggen.mig.read.text.mend.log import Log
from miggen.mig.read.text.mend.ocr_lookalikes import likeness, readings

_EXAMPLE = re.compile(r"([A-Za-z]{3,4}) ?(\+.*?) ?(['\"’”!]*)")
_QUOTE_END = re.compile(r"['\"’”]$")


def find_examples(layout: LayoutDraft, log: Log) -> list[Usage]:
    """The lines after `Beispiel:` that are a segment, with tag and terminator put right."""
    examples = []
    texts = layout.texts
    index = next(
        (i for i, text in enumerate(texts) if text.text.startswith("Beispiel")), len(texts)
    )
    while index < len(texts):
        line = texts[index]
        index += 1
        found = _EXAMPLE.fullmatch(line.text)
        if not found or likeness(found[1], layout.tag) < 0.6:
            continue
        if (
            not layout.is_ruled
            and not found[3]
            and index < len(texts)
            and _is_tail(texts[index].text)
        ):
            found = _EXAMPLE.fullmatch(line.text + texts.pop(index).text) or found
        body = found[2] if layout.is_ruled else re.sub(r"(?<=[+:]) | (?=[+:])", "", found[2])
        body = body if layout.is_ruled else body.replace("—", "-")
        if found[3]:
            mended = f"{layout.tag}{body}'"
            line.text = log.mended(line.line, "example", line.text, mended, "syntax")
            examples.append(line)
    return examples


def _is_tail(text: str) -> bool:
    return bool(_QUOTE_END.search(text)) and not re.match(r"[A-Z]{3}\+", text)


def _split(example: str) -> list[list[str]]:
    parts = re.split(r"(?<!\?)\+", example[:-1])
    return [re.split(r"(?<!\?):", part) for part in parts]


def _places(layout: LayoutDraft) -> Iterator[tuple[ElementDraft, int, int]]:
    position = component = 0
    for element in layout.elements:
        if not element.component:
            position, component = position + 1, 0
        yield element, position, component
        component += element.component


def values_at(examples: list[Usage], position: int, component: int) -> tuple[str, ...]:
    """The first element after the tag is 1, and its first component 0."""
    segments = [_split(example.text) for example in examples]
    elements = [parts[position] for parts in segments if position < len(parts)]
    return tuple(values[component] for values in elements if component < len(values))


def values_in(layout: LayoutDraft, examples: list[Usage]) -> list[tuple[str, ...]]:
    """For each row of the table, what the examples have at its place."""
    return [values_at(examples, position, component) for _, position, component in _places(layout)]


def _with_fewer_separators(example: str, layout: LayoutDraft) -> str:
    """Too many values: the `?` before a separator was read as 2 or 7, or `::` as `:::`."""
    places = {(position, component) for _, position, component in _places(layout)}

    def has_room(text: str) -> bool:
        parts = list(enumerate(_split(text)))[1:]
        return all((position, len(values) - 1) in places for position, values in parts)

    spots = [found.start() for found in re.finditer(r"[27][+:]", example)]
    options = [example, example.replace(":::", "::", 1)]
    options += [f"{example[:spot]}?{example[spot + 1 :]}" for spot in spots]
    return next(filter(has_room, options), example)


def mend_examples(layout: LayoutDraft, examples: list[Usage], log: Log) -> None:
    """A value that looks like exactly one of its element's codes is that code."""
    for example in examples:
        parts = _split(_with_fewer_separators(example.text, layout))
        for element, position, component in _places(layout):
            if position < len(parts) and component < len(parts[position]):
                value = parts[position][component]
                codes = [c.value for c in element.codes if c.value in readings(value)]
                if len(codes) == 1 and not layout.is_ruled:
                    parts[position][component] = codes[0]
        mended = "+".join(":".join(part) for part in parts) + "'"
        example.text = log.mended(example.line, "example", example.text, mended, "its table")
