"""Values against the formats of their elements."""

import pytest

from miggen.mig.check_examples import fits


@pytest.mark.parametrize(
    ("format", "right", "wrong"),
    [
        ("an..3", "Z01", "Z001"),
        ("an3", "Z01", "Z1"),
        ("a1", "D", "1"),
        ("n5", "13002", "1300Z"),
        ("n..3", "-1.25", "1.255"),
        ("n..3", "1,25", ".5"),
    ],
)
def test_a_value_fits_its_format(format, right, wrong):
    assert fits(right, format) and not fits(wrong, format)


def test_nothing_fits_a_damaged_format():
    assert not fits("1", "an.3") and not fits("1", "")
