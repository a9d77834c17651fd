"""Conditions on the rows of BDEW's code lists, of which the large ones are an edition behind."""

import subprocess
import sys
from dataclasses import replace
from datetime import date

import pytest

import edi_energy
from edi_energy import Facts
from edi_energy.fv2610 import p55001
from ediwire.ahb._plain.conditions.evaluate import CodeToLookUp
from ediwire.ahb._plain.list_rows import row_truth
from ediwire.ahb.predicates import Listed
from ediwire.code_lists.members import ListRow
from support.shortcuts import assert_as_plain

BALANCING_GROUP = "PIA+5+9991000002082:Z11'CCI+Z66'CAV+ZV4:::11XBEISPIEL----1'"


def anmeldung(*products, country="++12345+DE"):
    """One transaction for each product."""
    bodies = (
        f"IDE+24+V{number}'DTM+92:202610312300?+00:303'STS+7++E01+ZW4'LOC+Z16+51234567895'"
        f"RFF+Z13:55001'SEQ+Z79+1'{product}"
        f"NAD+Z04+++Muster:::::Z01+Weg+Stadt{country}'"
        for number, product in enumerate(products)
    )
    text = (
        "UNH+1+UTILMD:D:11A:UN:S2.2'BGM+E01+D1'DTM+137:202610011000?+00:303'"
        f"NAD+MS+9900000000011::293'NAD+MR+9900000000029::293'{''.join(bodies)}"
    )
    text += f"UNT+{text.count(chr(39)) + 1}+1'"
    head = "UNB+UNOC:3+9900000000011:500+9900000000029:500+261001:1000+R1'"
    return edi_energy.parse(f"{head}{text}UNZ+1+R1'".encode("latin-1"), strict=False).messages[0]


def about(message, numbers, incoming, **options):
    findings = assert_as_plain(message, incoming=incoming, **options)
    return [f for f in findings if numbers.intersection(f.conditions)]


def on_products(message, incoming, **options):
    return about(message, {36, 38, 39, 40, 292}, incoming, **options)


CASES = [
    (BALANCING_GROUP, None),
    ("PIA+5+9991000002082:Z11'CCI+Z66'", 39),
    ("PIA+5+9991000002082:Z11'CCI+Z66'CAV+ZV4:::hello'", 40),
    ("PIA+5+9991000002008:Z11'CCI+Z66'CAV+ZH9:::9991000002107'", None),
    ("PIA+5+9991000002008:Z11'CCI+Z66'CAV+ZH9:::9991000002280'", 38),
    ("PIA+5+9991000002008:Z11'CCI+Z66'", 36),
    ("PIA+5+9991000002397:Z11'CCI+Z66'CAV+ZV4:::3500'", None),
    ("PIA+5+9991000002397:Z11'CCI+Z66'CAV+ZV4:::-1'", 40),
    ("PIA+5+9991000002066:Z11'CCI+Z66'CAV+ZH9:::9991000002264'", 292),
]


@pytest.mark.parametrize(("product", "broken"), CASES)
def test_an_earlier_edition_refuses_for_the_sender_and_only_accepts_for_the_receiver(
    product, broken
):
    for incoming, severity in ((False, "error"), (True, "undecided")):
        findings = on_products(anmeldung(product), incoming)
        expected = [(severity, (broken,))] if broken else []
        assert [(f.severity, f.conditions) for f in findings] == expected
        assert all("Konfigurationen 1.3b (1.4 is in force)" in f.text for f in findings)


@pytest.mark.parametrize("incoming", [True, False])
def test_transactions_of_one_shape_are_each_judged_by_their_own_product(incoming):
    findings = on_products(anmeldung(*(product for product, _ in CASES * 2)), incoming)
    assert [f.conditions[0] for f in findings] == [broken for _, broken in CASES * 2 if broken]


def test_the_finding_says_what_a_bilanzkreis_looks_like():
    (error,) = on_products(anmeldung(CASES[2][0]), False)
    assert "asks for a value that is an EIC" in error.text


@pytest.mark.parametrize(("code", "severity"), [("9991000009999", "undecided"), ("hello", "error")])
def test_a_code_that_an_earlier_edition_lacks_stays_open_unless_it_is_no_number(code, severity):
    message = anmeldung(BALANCING_GROUP.replace("9991000002082", code))
    assert [f.severity for f in about(message, {292}, False)] == [severity]
    assert [f.severity for f in about(message, {292}, True)] == ["undecided"]


TRANCHE = "PIA+5+9991000002090:Z11'CCI+Z66'CAV+ZH9:::{}'CAV+ZV4:::{}'"


def test_a_property_that_an_earlier_edition_lacks_stays_open_with_its_value():
    message = anmeldung(TRANCHE.format("9991000003220", "D0123456789"))
    assert {f.severity for f in about(message, {38, 39, 40}, incoming=False)} == {"undecided"}
    message = anmeldung(TRANCHE.format("9991000003014", "150"))
    assert [f.severity for f in about(message, {38, 39, 40}, incoming=False)] == ["error"]


def in_force(op, cell, value, *, label="Produkt", beside=(), incoming=True):
    """What a made-up cell of an edition in force says."""
    codes = replace(edi_energy.code_list("Konfigurationen"), edition_in_force="1.3b")
    row = ListRow("6", "1", label, {"Wertedetails": cell})
    rule, sought = Listed("", op, column="Wertedetails"), CodeToLookUp("1", None, value, beside)
    return row_truth(rule, codes, row, sought, "55001", incoming)


@pytest.mark.parametrize(
    ("cell", "value", "truth"),
    [
        ("X [914] ∧ [955]", "150", False),
        ("X ([914] ∧ [955]) ⊻ [922]", "D0123456789", None),
        ("X ([914] ∧ [955]) ∨ [937]", "150", True),
        ("Angabe Anteil: X [955] Angabe Menge: X [937]", "150", True),
    ],
)
def test_one_of_several_formats_is_enough(cell, value, truth):
    assert in_force("admits-value", cell, value) is truth


@pytest.mark.parametrize(
    ("cell", "truth"),
    [
        ("Angabe Anteil: Muss wenn 9991000003014 Angabe Faktor: Muss wenn 9991000003022", True),
        ("Angabe Faktor: Muss wenn 9991000003022 vorhanden", False),
        ("Angabe Faktor: Muss wenn 9991000003022 nicht vorhanden", None),
        ("Angabe Faktor: Kann", None),
    ],
)
def test_a_value_is_asked_for_only_where_the_cell_plainly_says_so(cell, truth):
    assert in_force("asks-value", cell, None, beside=["9991000003014"]) is truth


@pytest.mark.parametrize(("incoming", "truth"), [(False, False), (True, None)])
def test_only_a_sender_is_held_to_the_form_of_an_eic(incoming, truth):
    found = in_force("admits-value", "X [970]", "hello", label="Bilanzkreis", incoming=incoming)
    assert found is truth


def test_the_callers_answer_goes_before_the_row():
    facts = Facts(conditions={"UTILMD": {40: True}})
    assert not on_products(anmeldung(CASES[2][0]), False, facts=facts)


@pytest.mark.parametrize(("country", "expected"), [("FR", ["error"]), ("US", [])])
def test_a_list_in_force_decides_for_the_receiver(country, expected):
    message = anmeldung(BALANCING_GROUP, country=f"+++{country}")
    assert [f.severity for f in about(message, {268}, True)] == expected


def test_before_its_first_day_a_list_only_accepts_for_the_receiver():
    message = anmeldung(BALANCING_GROUP, country="+++FR")
    for day, severity in ((date(2026, 10, 1), "error"), (date(2020, 1, 1), "undecided")):
        assert [f.severity for f in about(message, {268}, True, on=day)] == [severity]


def test_a_check_loads_only_the_lists_that_it_needs():
    program = (
        f"import sys, {p55001.__name__} as p; p.example();"
        "print(*(name for name in sys.modules if name.startswith('edi_energy.code_lists.')))"
    )
    loaded = subprocess.check_output([sys.executable, "-c", program], text=True).split()
    lists = {name.split(".")[2].partition("_")[0] for name in loaded}
    assert lists == {"konfigurationen", "laendercodes"}  # For its product and its address.
