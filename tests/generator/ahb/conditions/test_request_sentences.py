"""Which wordings become a test on the request."""

import pytest

from miggen.ahb.conditions import model as m
from miggen.ahb.conditions.compiler import compile_condition

LIST = "der Codeliste der Konfigurationen"


def first_is(*codes):
    return (m.Value(field=m.Field(position=(1, 1)), op="in", values=codes),)


@pytest.mark.parametrize(
    ("wording", "rule"),
    [
        ("Wenn per UTILMD angefragt", m.InRequest(op="exists", message_type="UTILMD")),
        ("Wenn in der Anmeldung vorhanden war.", m.InRequest(op="has-row")),
        ("Wenn in Anfrage eine Kundennummer vorhanden", m.InRequest(op="has", name="Kundennummer")),
        (
            "Wenn DTM+92/93 in der Anfrage (ORDERS) vorhanden war",
            m.InRequest(op="has", message_type="ORDERS", tag="DTM", where=first_is("92", "93")),
        ),
        (
            "Vorgangsnummer aus IDE DE7402 der UTILMD mit BGM+E01",
            m.InRequest(
                op="has-value", message_type="UTILMD", document="E01", tag="IDE", element="7402"
            ),
        ),
        (
            f"Wenn bei der Bestellung ein Messprodukt {LIST} aus dem Kapitel 9.1 mit dem Weg „Funk“"
            " bestellt wurde",
            m.InRequest(
                op="has-product",
                message_type="ORDERS",
                tag="PIA",
                element="7140",
                listed=m.Listed(
                    list="Konfigurationen", chapter="9.1", op="is", column="Weg", values=("Funk",)
                ),
            ),
        ),
    ],
)
def test_a_wording_on_the_request(wording, rule):
    meaning = compile_condition(1, wording)
    assert (meaning.state, meaning.rule, meaning.request) == ("outside", None, rule)


@pytest.mark.parametrize(
    "wording",
    [
        "Wenn in Anfrage nicht vorhanden",
        "Wenn DTM+92 nicht in Anfrage vorhanden war",
        "Wenn in Anfrage kein DTM+92 vorhanden",
        "Wenn in Anfrage DTM+92 oder QTY+31 vorhanden",
        "Wenn in Anfrage mehr als ein DTM+92 vorhanden",
        "Wenn in Anfrage vorhanden und reklamiert werden soll",
        "Wenn DTM+92 vorhanden",
    ],
)
def test_a_wording_that_says_more_or_something_else_is_left(wording):
    assert compile_condition(1, wording).request is None
