"""Which wordings become a test on the row of a code list."""

import pytest

from miggen.ahb.conditions import model as m
from miggen.ahb.conditions.compiler import compile_condition

PRODUCTS = "Es sind nur die Produkt-Codes erlaubt, die in der Codeliste der Konfigurationen"


@pytest.mark.parametrize(
    ("wording", "rule"),
    [
        (
            'Es sind nur Antwortcodes aus dem EBD-Cluster "Ablehnung" erlaubt.',
            m.Listed(list="EBD", op="is", column="Cluster", values=("Ablehnung",)),
        ),
        (
            'Messprodukt-Code aus Kapitel 9.1 "X" der Codeliste der Konfigurationen',
            m.Listed(list="Konfigurationen", chapter="9.1"),
        ),
        (
            f'{PRODUCTS} im Kapitel 8 „Neu“ in der Spalte "Farbe" mit dem Wert "rot" genannt sind.',
            m.Listed(list="Konfigurationen", op="is", chapter="8", column="Farbe", values=("rot",)),
        ),
        (
            f"{PRODUCTS} mit dem entsprechenden Prüfidentifikator versehen sind.",
            m.Listed(list="Konfigurationen", op="use-case"),
        ),
    ],
)
def test_a_demand_names_list_chapter_and_column(wording, rule):
    meaning = compile_condition(1, wording)
    assert (meaning.rule, meaning.demand, meaning.needs) == (rule, True, "code-list")


def test_a_case_reads_the_code_where_the_wording_says():
    meaning = compile_condition(
        1,
        "Wenn in derselben SG8 im PIA+5 DE7140 ein Produkt-Code genannt ist, der in der Codeliste"
        ' der Konfigurationen im Kapitel 6.1 "A" in der Spalte "B" mit einem Code befüllt ist.',
    )
    code = meaning.rule.code
    assert (meaning.rule.op, meaning.rule.column, meaning.demand) == ("filled", "B", False)
    assert (code.path.within, code.path.steps[-1].tag, code.field.element) == ("SG8", "PIA", "7140")


@pytest.mark.parametrize(
    "wording",
    [
        "Es sind nur Antwortcodes aus dem Cluster Ablehnung erlaubt, außer A01",
        "Wenn A vorhanden: Es sind nur Antwortcodes aus dem Cluster Ablehnung erlaubt",
        f'{PRODUCTS} im Kapitel 7 "A" nicht genannt sind.',
        f'{PRODUCTS} im Kapitel 7 "A" für die jeweilige Marktrolle genannt sind.',
        f'{PRODUCTS} im Kapitel 7 "A" oder im Kapitel 8 "B" genannt sind.',
        'Es sind nur die Codes erlaubt, die in der Codeliste der Farben im Kapitel 7 "A" sind.',
    ],
)
def test_a_wording_with_any_further_word_is_left_to_the_caller(wording):
    meaning = compile_condition(1, wording)
    assert (meaning.needs, meaning.rule) == ("code-list", None)
