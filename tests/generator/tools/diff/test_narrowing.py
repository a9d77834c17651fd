import pytest

from miggen.mig import store
from miggen.plan import ledger, plan_module
from miggen.tools.diff.effects import compare
from miggen.tools.diff.narrowing import is_stricter
from support.corpus import ROOT

ORDERS = ROOT / "extracted" / "orders"


@pytest.fixture(scope="module")
def orders():
    names = ledger.load(ORDERS / "names.json")
    old, new = (plan_module(store.load(ORDERS / f"{v}.json"), names) for v in ("1.3", "1.4b"))
    return compare(old, new).changes, compare(new, old).changes


@pytest.mark.parametrize(
    ("old", "new", "stricter"),
    [
        ("an..35", "an..17", True),
        ("an..35", "n..35", True),
        ("n..5", "n5", True),
        ("n5", "n6", True),
        ("n5", "n..5", False),
        ("n11", "an..35", False),
    ],
)
def test_formats(old, new, stricter):
    assert is_stricter(old, new) is stricter


def test_an_effect_stands_at_its_cause_and_not_at_the_version_code(orders):
    changes, _ = orders
    assert (changes[0].text, changes[0].effects) == ("DE0057: code 1.3 → 1.4b", [])
    path = "Orders.referenz_nachrichtennummer"
    causes = [c.text for c in changes if any(effect.path == path for effect in c.effects)]
    assert causes == ["DE1153 AAG Angebotsnummer"]


def test_a_group_that_becomes_a_class_does_so_by_its_new_members():
    folder = ROOT / "extracted" / "quotes"
    names = ledger.load(folder / "names.json")
    old, new = (plan_module(store.load(folder / f"{v}.json"), names) for v in ("1.3b", "1.3c"))
    path = "Positionsteil.smartmeter_gateway"
    causes = [c for c in compare(old, new).changes if any(e.path == path for e in c.effects)]
    assert {change.text[:4] for change in causes} == {"CAV+"}


def test_what_narrows_is_breaking_and_what_widens_is_not(orders):
    forth, back = (
        [c.breaking for c in changes if "zieladresse_uri[" in c.attribute or "n11" in c.text]
        for changes in orders
    )
    assert forth == [True] * 6
    assert back == [False] * 6
