"""Small tables bound to a small, made-up MIG."""

import dataclasses
import re

from msgspec.structs import replace

from miggen.ahb.binding import bind, bind_all, waiting
from miggen.ahb.binding.model import BoundGroup
from miggen.ahb.model import Handbook, Part, Row, Table, UseCase
from miggen.base.source import Source
from miggen.mig.model import Code, Composite, Element, Group, Guide, Segment

SOURCE = Source(title="Muster", version="1.0", edition="2025-04-01", form="text", sha256="0")


def element(text):
    """`1001=Z01,Z02`, or `1131=N` for an unused one."""
    id, _, codes = text.partition("=")
    return Element(
        id=id,
        name=id,
        standard_status="C",
        standard_format="an..3",
        status="N" if codes == "N" else "D",
        codes=tuple(Code(value=v, label=v) for v in codes.split(",") if v not in ("", "N")),
    )


def entry(tag, name, status):
    fields = {"counter": "0010", "standard_status": "C", "standard_max": 9, "max": 9, "level": 1}
    return {"tag": tag, "name": name, "status": status, **fields}


def segment(nr, tag, name, *elements, status="D"):
    items = [
        Composite(
            id="C000",
            name="",
            standard_status="C",
            status="D",
            components=tuple(map(element, text.split())),
        )
        for text in elements
    ]
    return Segment(nr=nr, elements=tuple(items), **entry(tag, name, status))


def group(tag, *children):
    return Group(children=children, **entry(tag, children[0].name, "D"))


GUIDE = Guide(
    format=1,
    message_type="WETTER",
    version="1.0",
    source=SOURCE,
    envelope=(segment(1, "UNB", "Nutzdaten", "0004 0007=14,500", "0010 0007=14,500"),),
    children=(
        segment(2, "UNH", "Kopf", "0062", status="M"),
        segment(3, "DTM", "Datum", "2005=137 2380", status="M"),
        segment(4, "DTM", "Beginn", "2005=163 2380"),
        segment(5, "FTX", "Text", "4451=AAI", "4441=N", "4440 4440 4440"),
        segment(6, "STS", "Grund", "9015=7", "9013=E01,E02", "9013=Z01,Z02"),
        group(
            "SG1",
            segment(7, "CCI", "Merkmal", "7059=N", "7037=Z01"),
            segment(8, "CAV", "Wert", "7110"),
        ),
        group(
            "SG1",
            segment(9, "CCI", "Merkmal", "7059=N", "7037=Z02"),
            segment(10, "CAV", "Wert", "7110"),
            segment(11, "CAV", "Einheit", "7110"),
        ),
    ),
)


def handbook(*lines, outline=False, version="1.0", edition="2025-04-01", keys=("a", "b")):
    """Each line is `place | cell | cell`; its number is its page."""
    rows = []
    for page, line in enumerate(lines, 1):
        place, *cells = (text.strip() for text in line.split("|"))
        fields = re.fullmatch(
            r"(?P<group>SG\d)? ?(?P<tag>[A-Z]{3})?(?P<qualifier>\+\S+)?(?: Nr (?P<nr>\d+))?"
            r"(?P<element>\d{4})?(?:#(?P<occurrence>\d))?(?: ?=(?P<code>\w+))?(?: '(?P<name>.+)')?",
            place,
        ).groupdict()
        given = {k: int(v) if k in ("nr", "occurrence") else v for k, v in fields.items() if v}
        rows.append(Row(page=page, cells=tuple([*cells, ""][:2]), **given))
    table = Table(
        use_cases=tuple(UseCase(name=key) for key in keys), outline=outline, rows=tuple(rows)
    )
    part = Part(message_type="WETTER", mig_version=version, tables=(table,))
    return Handbook(format=1, source=replace(SOURCE, edition=edition), parts=(part,))


def bound(*lines, outline=False):
    """Without the UNH that the MIG adds to a table that lists no service segments."""
    book = handbook(*lines, outline=outline)
    binding = bind(book, book.parts[0], GUIDE)
    if outline:
        return binding
    cases = [dataclasses.replace(case, children=case.children[1:]) for case in binding.use_cases]
    return dataclasses.replace(binding, use_cases=tuple(cases))


def shape(nodes):
    return [
        (n.expression, shape(n.children)) if isinstance(n, BoundGroup) else n.segment.nr
        for n in nodes
    ]


def elements(node):
    return [(e.places, e.expression, [code.value for code in e.codes]) for e in node.elements]


def test_codes_choose_the_variant_and_each_use_case_has_its_own_tree():
    binding = bound("DTM | Muss | Kann", "2005 =163 | X | X", "DTM | | Muss", "2005 =137 | | X")
    assert [shape(case.children) for case in binding.use_cases] == [[4], [3, 4]]
    assert [node.expression for node in binding.use_cases[1].children] == ["Muss", "Kann"]
    assert binding.unbound == ()


def test_group_decides_between_segments_that_look_the_same():
    binding = bound(
        "SG1 | Soll [1]", "SG1 CCI | Muss", "7037 =Z02 | X", "SG1 | ", "SG1 CAV 'Wert' | Muss"
    )
    assert shape(binding.use_cases[0].children) == [("Soll [1]", [9, 10])]


def test_name_or_nr_decides_within_a_group():
    for cav in ("SG1 CAV 'Einheit' | Muss", "SG1 CAV Nr 11 | Muss"):
        binding = bound("SG1 | Muss", "SG1 CCI Nr 9 | Muss", "7037 =Z02 | X", cav)
        assert shape(binding.use_cases[0].children) == [("Muss", [9, 11])]


def test_nr_of_another_edition_yields_to_the_codes():
    assert shape(bound("DTM Nr 3 | Muss", "2005 =163 | X").use_cases[0].children) == [4]


def test_elements_get_their_positions():
    binding = bound(
        *("UNB | Muss", "0007 =14 | X", "0010 | X", "0007#2 =500 | X"),
        *("FTX | Muss", "4451 =AAI | X", "4440 | X [501]"),
        *("STS | Muss", "9015 =7 | X", "9013 =Z01 | X", "9013 =Z02 | X"),
    )
    [unb], [ftx, sts] = binding.use_cases[0].envelope, binding.use_cases[0].children
    assert elements(unb) == [
        (((1, 2),), "", ["14"]),
        (((2, 1),), "X", []),
        (((2, 2),), "", ["500"]),
    ]
    assert elements(ftx)[1] == (((3, 1), (3, 2), (3, 3)), "X [501]", [])
    assert elements(sts)[1] == (((3, 1),), "", ["Z01", "Z02"])


def test_listings_are_split_and_joined_as_the_mig_has_the_elements():
    binding = bound(
        *("UNB | Muss", "0007 =14 | X", "0007 =500 | X"),
        *("FTX | Muss | Muss", "4451 =AAI | X", "4451#2 =AAI | | X"),
        *("STS | Muss", "9015 =7 | X", "9013 =E02 | X", "9013 =Z01 | X"),
    )
    assert binding.unbound == ()
    assert elements(binding.use_cases[1].children[0]) == [(((1, 1),), "", ["AAI"])]
    assert elements(binding.use_cases[0].children[1])[1:] == [
        (((2, 1),), "", ["E02"]),
        (((3, 1),), "", ["Z01"]),
    ]


def test_every_row_without_a_place_is_reported_with_its_page():
    binding = bound(
        *("FTX | Muss | Muss", "4451 =AAI | X | X", "4451 =ZZZ | | X", "4441 | X"),
        *("FTX | Muss", "4451 =AAI | X"),
        *("SG1 | Muss", "SG1 CCI | Muss", "7037 =Z01 | X"),
        *("SG1 | Muss", "SG1 CCI | Muss", "7037 =Z99 | X", "SG1 CAV | Muss"),
    )
    assert list(map(str, binding.unbound)) == [
        "page 3: FTX DE4451 ZZZ: DE4451 of Nr 5 has no such code (b)",
        "page 4: FTX DE4441: Nr 5 does not use that element (a)",
        "page 5: FTX: it fits only Nr 5, which an earlier row has taken (a)",
        "page 6: FTX DE4451 AAI: its segment has no place (a)",
        "page 10: SG1: its segment has no place (a)",
        "page 11: SG1 CCI: the MIG has no such segment (a)",
        "page 12: SG1 CCI DE7037 Z99: its segment has no place (a)",
        "page 13: SG1 CAV: the segment that opens its group has no place (a)",
    ]
    assert shape(binding.use_cases[0].children) == [5, ("Muss", [7])]


def test_older_form_goes_by_qualifier_and_leaves_the_rest_to_the_mig():
    binding = bound(
        "DTM+163 | Muss",
        *("STS+7 | Muss | Muss", "=E01 | X | O", "9013#2 | Soll", "9013#2 =Z01 | X"),
        "SG1 CCI++Z01 | Kann",
        *("SG1 CCI++Z02 | | Muss [401]", "SG1 CAV 'Einheit' | | Muss"),
        "FTX+ABC | Muss",
        outline=True,
    )
    one, two = binding.use_cases
    assert shape(one.children) == [2, 3, 4, 6, ("Kann", [7, 8])]
    assert shape(two.children) == [2, 3, 6, ("Muss [401]", [9, 11])]
    assert elements(one.children[3]) == [(((2, 1),), "", ["E01"]), (((3, 1),), "Soll", ["Z01"])]
    assert list(map(str, binding.unbound)) == ["page 9: FTX+ABC: the MIG has no such segment (a)"]


def test_only_the_older_form_takes_another_version():
    newer = handbook("UNH | Muss", version="1.1")
    older = handbook("UNH | Muss", version="1.1", outline=True)
    far = handbook("UNH | Muss", version="2.0", outline=True)
    assert [book for book, _ in waiting([newer, older, far], [GUIDE])] == [newer, far]
    assert list(bind_all([newer, older, far], [GUIDE])) == [("WETTER", "1.0")]
    later = [replace(GUIDE, version=version) for version in ("1.10", "1.2")]
    assert list(bind_all([older], [GUIDE, *later])) == [("WETTER", "1.2")]


def test_handbooks_share_a_mig_with_the_later_edition_first():
    old = handbook("UNH | Muss | Muss", edition="2024-01-01", keys=("a", "b"))
    new = handbook("UNH | Muss | Muss", edition="2025-01-01", keys=("b", "c"))
    for books in ([old, new], [new, old]):
        bindings = bind_all(books, [GUIDE])["WETTER", "1.0"]
        assert [(b.source.edition, [c.use_case.key for c in b.use_cases]) for b in bindings] == [
            ("2025-01-01", ["b", "c"]),
            ("2024-01-01", ["a", "b"]),
        ]
