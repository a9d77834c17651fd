"""Whatever a guide lists in UNH, its module reads what it writes, or generation says why not."""

import pytest
from msgspec.structs import replace

from ediwire.api import FrontDoor
from ediwire.catalog import Catalog
from ediwire.findings import ParseError
from miggen.errors import GuideError
from miggen.plan import ledger, plan_module
from support.tiny_guides import element, guide, load, text


def planned(*last, version="1.0", status="R", message_type="PROBEN"):
    """A guide whose S009 has these components after DE0051."""
    model = guide(version=version)
    header, trailer = model.children
    reference, identifier = header.elements
    components = (element("0065", message_type), *identifier.components[1:4], *last)
    elements = (reference, replace(identifier, components=components, status=status))
    children = (replace(header, elements=elements), trailer)
    return plan_module(replace(model, children=children), ledger.EMPTY)


@pytest.mark.parametrize(
    ("number", "status"),
    [
        (element("0057"), "R"),
        (element("0057", "1.0", status="C"), "R"),
        (element("0057", "0.9", "1.0"), "R"),
        (element("0057", "1.0"), "C"),
    ],
    ids=["no code", "optional", "several codes", "optional composite"],
)
def test_the_identifier_is_a_constant(number, status):
    cls = load(planned(number, status=status)).Proben
    assert cls().to_edifact() == text()
    assert cls.from_edifact(text()) == cls(reference="1")


@pytest.mark.parametrize("last", [[], [element("0057", status="N")]], ids=["absent", "unused"])
def test_a_guide_without_a_place_for_its_version(last):
    with pytest.raises(GuideError, match=r"Nr 1 UNH: .* no code in component 5"):
        planned(*last)


def test_a_guide_that_travels_as_another_type_and_has_no_bgm():
    cls = load(planned(element("0057", "1.0"), message_type="ORDERS")).Proben
    assert cls.from_edifact(cls().to_edifact()) == cls(reference="1")


def test_a_guide_that_lists_another_version_yields_to_that_version():
    right = load(planned(element("0057", "1.0"))).Proben
    wrong = load(planned(element("0057", "1.0"), version="1.1")).Proben

    result = FrontDoor(Catalog("none", [])).parse(text(), expect=(wrong, right), strict=False)
    assert type(result.messages[0]) is right
    with pytest.raises(ParseError, match=r"expected PROBEN:D:11A:UN:1\.0 in UNH, as the guide"):
        wrong.from_edifact(text().replace("1.0", "1.1"))
