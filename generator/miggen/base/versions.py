"""The version numbers of guides, such as `2.4c` and `S2.1`, and their order."""

import re

VERSION = re.compile(r"[A-Z]?\d+(?:\.\d+)+[a-z]?")

_LONGEST_STEP = 3
"""The most letters that a version may advance by, as from 2.0d to 2.0g."""

VersionKey = tuple[str, tuple[int, ...], str]


def version_order(version: str) -> VersionKey:
    """Returns a key that sorts 2.4 before 2.4a before 2.10.

    Its first item is the version's leading letter, if it has one.
    """
    line = re.split(r"\d", version, maxsplit=1)[0]
    return line, tuple(map(int, re.findall(r"\d+", version))), version


def may_follow(version: str, earlier: str) -> bool:
    """Tells whether BDEW could give this number to the version after `earlier`.

    BDEW may skip a few numbers or start anew.
    """
    line, numbers, _ = version_order(version)
    old_line, (major, minor, *_), _ = version_order(earlier)
    letter, old_letter = (ord(max(each[-1], "`")) - ord("`") for each in (version, earlier))
    if numbers == (major, minor):
        return line == old_line and 0 < letter - old_letter <= _LONGEST_STEP
    following = (major, minor + 1), (major, minor + 2), (major + 1, 0), (major + 1, 1), (1, 0)
    return line == old_line and numbers in following and letter <= _LONGEST_STEP
