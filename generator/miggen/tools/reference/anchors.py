"""The address of each row. A use case's table has the same ones as the page of its message."""

from urllib.parse import quote


def entry_anchor(nr: int, *, group: bool) -> str:
    """By the MIG's Nr, which no two segments share. A group goes by its opening segment."""
    return f"sg{nr}" if group else f"nr{nr}"


def element_anchor(nr: int, element: int, component: int) -> str:
    return f"nr{nr}-{element}-{component}"


def code_anchor(element: str, code: str) -> str:
    return f"{element}-{safe_name(code)}"


def safe_name(text: str) -> str:
    """The text in signs that an anchor and the name of a file can both hold."""
    return quote(text, safe="").replace("%", "~")
