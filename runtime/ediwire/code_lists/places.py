"""The data elements in which a message carries answer codes and listed codes."""

import re

TREE_NAME = re.compile(r"[A-Z]{1,2}_\d{3,4}")
"""The name of a decision tree or flat list. It stands in the same segment as the answer code."""

ANSWER_ELEMENTS = ("9013", "4465", "4441")
"""The answer code's element in STS, in AJT and in FTX."""

LISTS_BY_ELEMENT = {
    "3207": ("Ländercodes",),
    "7110": ("Konfigurationen",),
    "7111": ("Konfigurationen",),
    "7140": ("OBIS", "Konfigurationen", "Artikel"),
}
"""The lists whose codes an element may carry. They share no code, so the code tells its list."""
