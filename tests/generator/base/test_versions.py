"""The order of version numbers."""

from miggen.base.versions import version_order


def test_numbers_count_and_each_letter_is_a_line_of_its_own():
    ordered = ["2.4", "2.4a", "2.4b", "2.4.1", "2.10", "10.0", "G1.0a", "S1.1", "S2.1"]
    assert sorted(ordered[4:] + ordered[3::-1], key=version_order) == ordered
