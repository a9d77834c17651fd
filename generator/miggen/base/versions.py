"""The version numbers of guides, such as `2.4c` and `S2.1`, and their order."""

import re

VERSION = re.compile(r"[A-Z]?\d+(?:\.\d+)+[a-z]?")

VersionKey = tuple[str, tuple[int, ...], str]


def version_order(version: str) -> VersionKey:
    """A sort key: 2.4 before 2.4a before 2.10. It starts with the leading letter, if any."""
    line = re.split(r"\d", version, maxsplit=1)[0]
    return line, tuple(map(int, re.findall(r"\d+", version))), version
