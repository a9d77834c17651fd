"""The codes of a list that stand for many values, as regular expressions."""

from miggen.lists.model import CodeList


def patterns_of(model: CodeList) -> dict[str, str]:
    return {}
