"""Which wordings ask for no more than a listed value."""

import pytest

from miggen.ahb.conditions.code_lists import code_list_of
from miggen.base import code_lists


@pytest.mark.parametrize(
    ("wording", "name"),
    [
        ('Es sind nur Antwortcodes aus dem EBD-Cluster "Ablehnung" erlaubt.', "EBD Ablehnung"),
        (
            'Messprodukt-Code aus Kapitel 9.1 "X" der Codeliste der Konfigurationen',
            "Konfigurationen 9.1",
        ),
        ("Es sind nur Antwortcodes aus dem Cluster Ablehnung erlaubt, außer A01", ""),
        ("Wenn A vorhanden: Es sind nur Antwortcodes aus dem Cluster Ablehnung erlaubt", ""),
    ],
)
def test_a_wording_with_any_further_word_has_no_list(wording, name):
    assert code_list_of(wording) == (name, "")


def test_the_shipped_product_codes_have_their_check_digit():
    lists = [each for edition in code_lists.shipped().editions for each in edition.lists.items()]
    products = [code for name, codes in lists if name.startswith("Konf") for code in codes]
    assert products
    for code in products:
        digits = [int(digit) for digit in code]
        assert (sum(digits[::2]) + 2 * sum(digits[1::2])) % 10 == 0, code
