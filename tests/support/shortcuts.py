"""Holds the shortcuts of the AHB check against the plain check."""

from contextlib import contextmanager

import pytest

from ediwire.ahb._plain.whole_message import TreeCheck
from ediwire.ahb.check import without_shortcuts


def assert_as_plain(message, **options):
    """Asserts that the shortcuts give the findings of the plain check, and returns them."""
    quick = message.check_ahb(**options)
    with without_shortcuts():
        assert quick == message.check_ahb(**options)
    return quick


@contextmanager
def trees_checked():
    """Gives the number of segments in each tree that is checked in this block."""
    sizes, run = [], TreeCheck.run

    def noting(check):
        sizes.append(len(list(check._root.segments())))
        return run(check)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(TreeCheck, "run", noting)
        yield sizes
