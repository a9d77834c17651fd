"""Rules generated from a made-up handbook, and run."""

import sys
from dataclasses import fields, is_dataclass, replace
from importlib import import_module
from types import ModuleType

import pytest
from msgspec import structs

from edi_energy import Facts
from ediwire.ahb import rules
from ediwire.ahb._plain import handbooks as plain_handbooks
from ediwire.ahb.logic import Operation
from miggen.ahb import store as ahb_store
from miggen.ahb.binding import bind_all
from miggen.ahb.binding.model import Binding, BoundCode, BoundElement, BoundGroup, BoundSegment
from miggen.ahb.binding.model import BoundUseCase as Bound
from miggen.ahb.binding.rules import with_rules
from miggen.ahb.conditions.compiler import compile_condition
from miggen.ahb.model import Condition, Definition, Part, UseCase
from miggen.mig import store
from miggen.mig.model import Group
from miggen.plan import ledger, plan_module
from miggen.render import Package, files_of, format_source
from support.ahb_messages import PARTIES, SENDER, errors, parsed
from support.corpus import ROOT

GUIDE = store.load(ROOT / "extracted" / "aperak" / "2.1i.json")
SEGMENTS = {segment.nr: segment for segment in GUIDE.segments()}
CONTACT, CHANNEL, DATE = 9, 10, 3
HOSTILE = 'One( """ \\ \' \n<script>'


PLAN = plan_module(GUIDE, ledger.EMPTY)


def rules_files(plan, books):
    files = files_of(Package("made_up", [plan], {plan.module: books}))
    return [file for file in files if file.path.endswith("_ahb.py")]


def generated(plan, *books):
    (file,) = rules_files(plan, books)
    module = ModuleType(f"edi_energy.{plan.module}_ahb")
    exec(format_source(file.render()), vars(module))
    return module


def plain(item):
    """Rules compare by identity; this gives their content."""
    if isinstance(item, rules.UseCase):
        return plain((item.key, item.name, item.children, item.unb, item.outline, item.unbound))
    if is_dataclass(item):
        return type(item), [plain(getattr(item, field.name)) for field in fields(item)]
    if isinstance(item, dict):
        return plain(tuple(item.items()))
    if isinstance(item, Operation):
        return type(item), plain(item.terms)
    return list(map(plain, item)) if isinstance(item, tuple) else item


def made_up(cells=None, elements=None, wordings=None, packages=None, names=("Test",)):
    """A handbook for APERAK 2.1i with these cells, in a use case of each name."""
    children = tuple(bound(child, cells or {}, elements or {}) for child in GUIDE.children)
    part = Part(
        message_type="APERAK",
        mig_version="2.1i",
        tables=(),
        conditions=tuple(
            Condition(number=n, page=8, meaning=compile_condition(n, text), wording=text)
            for n, text in (wordings or {}).items()
        ),
        packages=tuple(Definition(name=n, expression=e) for n, e in (packages or {}).items()),
    )
    use_cases = tuple(Bound(UseCase(name=name), False, children, ()) for name in names)
    return with_rules(Binding(GUIDE.source, part, GUIDE, use_cases, ()))


def bound(entry, cells, elements):
    if isinstance(entry, Group):
        children = tuple(bound(child, cells, elements) for child in entry.children)
        return BoundGroup(entry, "Kann", children, None)
    return BoundSegment(entry, cells.get(entry.nr, "Kann"), elements.get(entry.nr, ()), 7)


def channels(**cells):
    *_, element = list(SEGMENTS[CHANNEL].positions())[1]
    codes = tuple(BoundCode(code, cell, 7) for code, cell in cells.items())
    return {CHANNEL: (BoundElement(element, ((1, 2),), "", codes, 7),)}


def forget_rules():
    plain_handbooks._schedule_in.cache_clear()
    plain_handbooks._use_cases.cache_clear()


@pytest.fixture
def install(monkeypatch):
    """Gives APERAK 2.1i a handbook with these cells; returns the warnings."""

    def install(cells=None, elements=None, wordings=None, packages=None, name="Test"):
        book = made_up(cells, elements, wordings, packages, [name])
        module = generated(PLAN, book)
        monkeypatch.setitem(sys.modules, module.__name__, module)
        forget_rules()
        return book.warnings

    yield install
    forget_rules()


def message(*codes, date="202402050830"):
    contact = "CTA+IC+:Service'" * bool(codes) + "".join(f"COM+1:{code}'" for code in codes)
    parties = PARTIES.replace("NAD+MR", f"{contact}NAD+MR")
    body = f"BGM+312+1'DTM+137:{date}?+00:303'RFF+ACE:1'DTM+171:202402050830?+00:303'{parties}"
    return parsed("APERAK:D:07B:UN:2.1i", body)


def test_no_handbook_gives_no_module():
    assert rules_files(PLAN, []) == []


@pytest.mark.parametrize("name", ["contrl/2.0b", "mscons/2.4c", "utilts/1.1e"])
def test_a_module_gives_back_the_rules_that_were_bound(name):
    guide = store.load(ROOT / "extracted" / f"{name}.json")
    handbooks = map(ahb_store.load, ROOT.glob(f"extracted/ahb/*{name.partition('/')[0]}*.json"))
    (bindings,) = bind_all(handbooks, [guide]).values()
    books = list(map(with_rules, bindings))
    module = generated(plan_module(guide, ledger.EMPTY), *books)
    assert plain(module.RULES) == [plain(book.rules) for book in books]


@pytest.mark.parametrize(
    "cell",
    [
        "Muss [1] ∧ ([2] ∨ ([3] ⊻ [4])) Soll [5] Kann",
        "X ([1] ∧ [2]) ∧ [3]",
        "X [931] [1] ⊻ ([932] [2])",
        "X [UB1] ∧ [2P0..n] ∨ [3P1..4]",
        "O [1] U",
    ],
)
def test_a_cell_comes_back_from_its_table(cell):
    book = made_up(elements=channels(TE=cell), packages={"2P": "[1] ∨ ([2] ∧ [3])", "3P": ""})
    assert plain(generated(PLAN, book).RULES) == [plain(book.rules)]


@pytest.mark.parametrize("code", [HOSTILE, "a b", "|", " | X", "%41", "1-1:1.8.0", "ä\u2028"])
def test_a_code_comes_back_from_its_table(code):
    book = made_up(elements=channels(**{code: "X", "TE": "X [1]"}))
    assert plain(generated(PLAN, book).RULES) == [plain(book.rules)]


def test_a_use_case_is_found_by_name_and_reads_like_the_handbook():
    book = made_up(
        {DATE: "Muss [1] ∧ [2]"}, wordings={1: "Wenn BGM+313 vorhanden"}, names=["13025"]
    )
    (file,) = rules_files(PLAN, [book])
    lines = file.render().splitlines()
    assert '_AHB_2_1I_USE_CASE_13025 = UseCase("13025", "13025", table="""' in lines
    assert f"DTM 3 DTM+137 {SEGMENTS[DATE].name} | Muss [1] ∧ [2]" in lines
    assert "    # [1] there is BGM+313" in lines


def test_use_cases_and_handbooks_whose_names_come_out_alike_stay_apart():
    one = made_up(wordings={1: "Wenn BGM+313 vorhanden"}, cells={DATE: "Muss [1]"}, names=["a b"])
    two = made_up(names=["a b", "a-b"])
    source = structs.replace(GUIDE.source, sha256="another")
    two = replace(two, binding=replace(two.binding, source=source))
    assert plain(generated(PLAN, one, two).RULES) == [plain(one.rules), plain(two.rules)]


def test_equal_rows_of_two_use_cases_are_one_object():
    (handbook,) = generated(PLAN, made_up(names=["one", "two"])).RULES
    one, two = handbook.use_cases
    assert one.children and all(a is b for a, b in zip(one.children, two.children, strict=True))


def test_a_cell_that_is_no_expression_is_reported_and_undecided(install):
    (warning,) = install({CONTACT: "Muss ([1] ∧"})
    assert "page 7" in warning and "'Muss ([1] ∧'" in warning
    (finding,) = message().check_ahb()
    assert (finding.severity, finding.tag, finding.conditions) == ("undecided", "CTA", ())


def test_a_condition_that_does_not_fit_the_mig_is_reported_and_undecided(install):
    (warning,) = install({CONTACT: "Muss [1]"}, wordings={1: "Wenn SG9 QTY+220 vorhanden"})
    assert "page 8: [1]" in warning
    assert [f.severity for f in message().check_ahb()] == ["undecided"]


def test_the_handbooks_text_stays_text(install):
    install({CONTACT: "Muss [1]"}, wordings={1: HOSTILE}, name=HOSTILE)
    (finding,) = message().check_ahb()
    assert finding.use_case == HOSTILE and f"[1] ({HOSTILE}" in finding.text


def test_packages_count_under_their_precondition(install):
    cells = channels(TE="X [2P1..2] ⊻ [3P0..2]", EM="X [2P0..2] ⊻ [3P1..1]", AJ="X [3P0..1]")
    install(elements=cells, packages={"2P": "[13]", "3P": "[14]"})
    second, third = {13: True, 14: False}, {13: False, 14: True}
    assert message("TE", "EM", "EM").check_ahb(facts=second) == []
    assert errors(message("EM").check_ahb(facts=second)) == [("ahb-missing", "COM", 8)]
    assert errors(message("TE", "AJ").check_ahb(facts=second)) == [("ahb-code", "COM", 9)]
    assert message("EM").check_ahb(facts=third) == []
    assert errors(message("TE", "EM", "EM").check_ahb(facts=third)) == [("ahb-package", "COM", 10)]
    assert {f.severity for f in message("EM").check_ahb()} == {"undecided"}
    assert errors(message("TE", "TE", "TE").check_ahb()) == [("ahb-package", "COM", 10)]


def test_a_package_that_is_not_defined_is_reported_and_undecided(install):
    (warning,) = install(elements=channels(TE="X [1P0..1]", EM="X [7P0..1]"))
    assert "7P" in warning
    assert message("TE").check_ahb() == []
    assert [f.severity for f in message("EM").check_ahb()] == ["undecided"]


def test_all_codes_marked_u_are_due(install):
    install(elements=channels(TE="U", EM="U", FX="O"))
    assert message("EM", "TE").check_ahb() == []
    assert errors(message("TE", "FX").check_ahb()) == [("ahb-missing", "COM", 8)]


def test_a_demand_in_a_segments_row_is_one_on_its_time(install):
    wording = "Der Zeitpunkt muss ≤ dem Wert im DE2380 des DTM+171 sein"
    install({DATE: "Muss [495]"}, wordings={495: wording})
    assert message().check_ahb() == []
    assert errors(message(date="202402050831").check_ahb()) == [("ahb-time", "DTM", 3)]


def test_every_shipped_use_case_fits_its_message_class():
    use_cases = 0
    for path in sorted((ROOT / "generated" / "edi_energy").glob("*/*_ahb.py")):
        name = f"edi_energy.{path.parent.name}.{path.stem.removesuffix('_ahb')}"
        stages = plain_handbooks.use_cases_over_time(
            getattr(import_module(name), path.parent.name.title())
        )
        for book, use_case in (each for stage in stages for each in stage.values()):
            assert book.root(use_case).rows, (name, use_case.key)
            use_cases += 1
    assert use_cases >= 180


FROM_SUPPLIER = "Wenn MP-ID in SG3 NAD+MS in der Rolle LF"


def test_a_fault_in_what_may_be_surplus_is_no_reason_to_reject(install):
    install({CHANNEL: "Muss [1]"}, channels(EM="X"), {1: FROM_SUPPLIER})
    assert message("EM").check_ahb() == []
    (finding,) = message("TE").check_ahb()
    assert (finding.code, finding.conditions) == ("ahb-undecided", (1,))
    assert "found 'TE'" in finding.text and f"role of {SENDER} in Facts.roles" in finding.text
    assert message("TE").check_ahb(facts=Facts(roles={SENDER: "NB"})) == []
    (finding,) = message("TE").check_ahb(facts=Facts(roles={SENDER: "LF"}))
    assert finding.code == "ahb-code"


def test_for_the_sender_it_is_a_fault_either_way(install):
    install({CHANNEL: "Muss [1]"}, channels(EM="X"), {1: FROM_SUPPLIER})
    assert ("ahb-code", "COM", 8) in errors(message("TE").check_ahb(incoming=False))


def test_a_receiver_checks_what_the_sender_chose_to_send(install):
    install({CHANNEL: "Soll [1]"}, channels(EM="X"), {1: "Wenn vorhanden"})
    assert errors(message("TE").check_ahb()) == [("ahb-code", "COM", 8)]


def test_a_format_does_not_count_while_its_requirement_is_open(install):
    element = next(iter(SEGMENTS[CHANNEL].positions()))[-1]
    cells = {CHANNEL: (BoundElement(element, ((1, 1),), "X [901] [1]", (), 7),)}
    install({}, cells, {1: FROM_SUPPLIER, 901: "Format: Möglicher Wert: > 5"})
    verdicts = [
        [f.code for f in message("TE").check_ahb(facts=Facts(roles=roles))]
        for roles in ({}, {SENDER: "NB"}, {SENDER: "LF"})
    ]
    assert verdicts == [["ahb-undecided"], [], ["ahb-format"]]
