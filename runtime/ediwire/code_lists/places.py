"""The data elements in which a message carries answer codes and listed codes."""

import re

TREE_NAME = re.compile(r"[A-Z]{1,2}_\d{3,4}")
"""The name of a decision tree or flat list. It stands in the same segment as the answer code."""

ANSWER_ELEMENTS = {"STS": ("9013", "1131"), "AJT": ("4465", "1082"), "FTX": ("4441", "1131")}
"""The segments that carry an answer code, each with the data elements of code and tree."""

CODE_ELEMENTS = frozenset(code for code, _ in ANSWER_ELEMENTS.values())

STATUS_ELEMENT = "4405"
"""It holds an answer code where the tree's name comes next, as in an IFTSTA's `STS+Z04`."""

LISTS_BY_ELEMENT = {
    "3207": ("Ländercodes",),
    "7110": ("Konfigurationen",),
    "7111": ("Konfigurationen",),
    "7140": ("OBIS", "Konfigurationen", "Artikel"),
}
"""The lists whose codes an element may carry. They share no code, so the code tells its list."""
