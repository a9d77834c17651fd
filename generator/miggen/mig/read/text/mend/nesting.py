"""Decides which elements are components of a composite, where the text has lost the indents."""

from miggen.mig.read.text.damaged_draft import ElementDraft, LayoutDraft, Usage
from miggen.mig.read.text.mend.examples import values_at
from miggen.mig.read.text.mend.knowledge import Knowledge
from miggen.mig.read.text.mend.log import Log


def nest(layout: LayoutDraft, examples: list[Usage], knowledge: Knowledge, log: Log) -> None:
    if not layout.elements:
        log.problem(layout.line, f"the layout of {layout.tag} has no readable element")
    elif not any(element.component for element in layout.elements):
        _find_components(layout, examples, knowledge, log)
    outer = [element for element in layout.elements if not element.component]
    _check_for_gap(layout.tag, outer, knowledge, log)
    for index, composite in enumerate(layout.elements):
        if composite.is_composite:
            rest = layout.elements[index + 1 :]
            end = next((n for n, element in enumerate(rest) if not element.component), len(rest))
            _check_for_gap(composite.id, rest[:end], knowledge, log)
            if not end:
                log.problem(composite.line, f"{composite.id} has no readable component")


def _find_components(
    layout: LayoutDraft, examples: list[Usage], knowledge: Knowledge, log: Log
) -> None:
    composite = None
    inner: list[str] = []
    outer: list[str] = []
    for element in layout.elements:
        if composite and not element.is_composite:
            goes_on = _continues(knowledge.runs(composite.id), inner, element.id)
            stands_alone = _continues(knowledge.runs(layout.tag), outer, element.id)
            if not inner or goes_on or stands_alone:
                element.component = not inner or goes_on
            else:
                as_component = values_at(examples, len(outer), len(inner))
                as_element = values_at(examples, len(outer) + 1, 0)
                shown = any(as_component), any(as_element)
                element.component = _without_precedent(element, composite, shown, knowledge, log)
        if element.component:
            inner.append(element.id)
        else:
            outer.append(element.id)
            composite = element if element.is_composite else None
            inner = []


def _continues(runs: list[list[str]], before: list[str], id: str) -> bool:
    return any(run[: len(before) + 1] == [*before, id] for run in runs)


def _without_precedent(
    element: ElementDraft,
    composite: ElementDraft,
    shown: tuple[bool, bool],
    knowledge: Knowledge,
    log: Log,
) -> bool:
    """Whether the element is a component, where no clean guide has it in this composite.

    `shown` says whether the examples have a value for it as a component, and as an element.
    """
    parents = [p for p in knowledge.parts if any(element.id in run for run in knowledge.runs(p))]
    only_component = not any(parent.isalpha() for parent in parents)
    if only_component and len(parents) > 2:
        component, evidence = True, "it is one wherever clean guides have it"
    elif shown[0] != shown[1]:
        component, evidence = shown[0], "the example"
    else:
        # An unused composite lists its first component only.
        component, evidence = only_component and composite.status != "N", ""
    role = f"a component of {composite.id}" if component else f"an element after {composite.id}"
    if evidence:
        log.repair(element.line, f"{element.id} read as {role} ({evidence})")
    else:
        log.doubt(element.line, f"no clean guide has {element.id} here; took it as {role}")
    return component


def _check_for_gap(parent: str, parts: list[ElementDraft], knowledge: Knowledge, log: Log) -> None:
    """A lost row would move every later element by one position."""
    runs = knowledge.runs(parent)
    ids = [part.id for part in parts]
    for index, part in enumerate(parts):
        if _continues(runs, ids[:index], part.id):
            continue
        for run in runs:
            if run[:index] == ids[:index] and part.id in run[index + 1 :]:
                log.problem(part.line, f"{parent} has {run[index]} before {part.id}: a row is lost")
                return
        wanted = next(
            (run[index] for run in runs if run[:index] == ids[:index] and run[index:]), ""
        )
        if any(run[0] == part.id for run in knowledge.runs(wanted)):
            log.problem(part.line, f"{parent} has {part.id} inside {wanted}: that row is lost")
        elif wanted:
            log.doubt(part.line, f"{parent} has {part.id} where clean guides have {wanted}")
        return
