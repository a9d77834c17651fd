"""Looks up codes and lists for `answer_code` and `code_list`, and says what is unknown."""

from datetime import date

from ediwire.code_lists.at_hand import (
    EBD,
    CodeList,
    edition_at_hand,
    list_at_hand,
    stages_of,
    tree_at_hand,
)
from ediwire.code_lists.members import AnswerCode, unknown_answer_code


def answer_code(package: str, tree: str, code: str, day: date, strict: bool) -> AnswerCode:
    for argument, value in (("tree", tree), ("code", code)):
        if not isinstance(value, str):
            raise TypeError(f"{argument}: expected a str, found {type(value).__name__}")
    found = tree_at_hand(package, tree, day)
    if found and (member := found.get(code)):
        return member
    if not strict:
        return unknown_answer_code(tree, code)
    if found:
        codes = ", ".join(found.codes)
        raise LookupError(f"{tree} of the {found.source} has no code {code!r}, only {codes}")
    if edition := edition_at_hand(package, EBD, day):
        raise LookupError(f"the {edition.source} has no tree or list {tree!r} with codes")
    raise LookupError(_lacks(package, EBD, day))


def code_list(package: str, name: str, day: date) -> CodeList:
    """Find a list by its name, in any letter case, or by the name of its module."""
    names = [each for each in stages_of(package) if each != EBD]
    known = next((each for each in names if _plain(each) == _plain(str(name))), None)
    if known is None:
        others = f", only {', '.join(names)}" if names else ""
        hint = "; `answer_code` gives the codes of the EBD" if name == EBD else ""
        raise LookupError(f"{package} has no code list {name!r}{others}{hint}")
    found = list_at_hand(package, known, day)
    if found is None:
        raise LookupError(_lacks(package, known, day))
    return found


def _plain(name: str) -> str:
    return name.lower().replace("ä", "ae")


def _lacks(package: str, name: str, day: date) -> str:
    stages = stages_of(package).get(name)
    if stages:
        return f"{package} has no {name} for {day}; its first applies from {stages[0].start}"
    return f"{package} has no {name}; `miggen build --with-shipped` adds the one that ships"
