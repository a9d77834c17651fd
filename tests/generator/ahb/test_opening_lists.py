"""Which code lists of a MIG its handbooks open, and what the generated module then takes."""

import pytest

from ediwire.findings import ParseError, SerializeError
from miggen.ahb.binding import bind_all
from miggen.ahb.binding.rules import with_rules
from miggen.ahb.model import Handbook, Part, Row, Table, UseCase
from miggen.plan import ledger, plan_module
from miggen.plan.open_lists import open_lists
from support.tiny_guides import composite, element, guide, load, segment, text

REASONS = ("E17 Zu spät", "E18 Zu früh")


def status(qualifier, name, *reasons):
    answer = element("9013", *reasons, name="Anlass"), element("1131", "E_0001", "X", status="D")
    return segment("STS", name, element("9015", qualifier), composite("C556", *answer))


GUIDE = guide(status("Z01", "Antwort", *REASONS), status("Z02", "Vorbescheid", *REASONS))


def handbook(*elements, qualifier="9015=Z01"):
    """Each element is its id, with the codes of the one use case after a `=`."""
    rows = [Row(tag="STS", nr=2, name="Antwort", cells=("Muss",))]
    for id, _, codes in (each.partition("=") for each in (qualifier, *elements)):
        rows += [Row(element=id, code=code, cells=("X",)) for code in codes.split(",")]
    table = Table(use_cases=(UseCase(id="90001", name="Probe"),), rows=tuple(rows))
    part = Part(message_type="PROBEN", mig_version="1.0", tables=(table,))
    return Handbook(format=1, source=GUIDE.source, parts=(part,))


def bindings(*handbooks, mig=GUIDE):
    return bind_all(handbooks, [mig])["PROBEN", "1.0"]


def opened(*handbooks, mig=GUIDE):
    segments = bindings(*handbooks, mig=mig)[0].guide.segments()
    return [(s.nr, e.id) for s in segments for *_, e in s.positions() if e.open_codes]


@pytest.mark.parametrize(
    ("book", "expected"),
    [
        (handbook("9013", "1131=X"), [(2, "9013")]),
        (handbook("9013=E17", "1131=E_0001"), [(2, "9013")]),
        (handbook("9013=E17", "1131=X"), []),
        (handbook("9013=E17", "1131=X", qualifier="9015"), []),
    ],
)
def test_a_list_is_open_where_it_is_left_free_or_a_tree_is_named(book, expected):
    assert opened(book) == expected


def test_a_list_that_alone_tells_two_variants_apart_stays_closed():
    mig = guide(status("Z01", "Antwort", *REASONS), status("Z01", "Vorbescheid", "E19", "E20"))
    assert opened(handbook("9013", "1131=X"), mig=mig) == []


def test_a_handbook_that_lists_all_printed_codes_still_limits_an_open_list():
    found = bindings(handbook("9013=E17,E18", "1131=X"), handbook("9013", "1131=X"))
    limits = [
        [tuple(each.codes) for each in row.elements if each.id == "9013"]
        for binding in found
        for row in with_rules(binding).rules.use_cases[0].children
        if row.nr == 2
    ]
    assert ("E17", "E18") in [codes for each in limits for codes in each]


def test_a_closed_place_that_shares_the_enum_refuses_what_the_open_one_takes():
    planned = plan_module(GUIDE, ledger.EMPTY)
    open_lists(planned.tree, bindings(handbook("9013", "1131=X"))[0].guide)
    cls = load(planned).Proben
    message = cls.from_edifact(text("STS+Z01+A99", "STS+Z02+E17"))
    assert type(message.antwort.anlass) is type(message.vorbescheid.anlass)
    assert message.to_edifact() == text("STS+Z01+A99", "STS+Z02+E17")

    with pytest.raises(ParseError, match="expected one of E17, E18, found 'A99'"):
        cls.from_edifact(text("STS+Z02+A99"))
    message.vorbescheid.anlass = message.antwort.anlass
    with pytest.raises(SerializeError, match="expected one of E17, E18, found 'A99'"):
        message.to_edifact()
