"""Rules generated from a made-up handbook, and run."""

import sys
from importlib import import_module
from types import ModuleType

import pytest

from ediwire.ahb import check
from miggen.ahb.binding.model import Binding, BoundCode, BoundElement, BoundGroup, BoundSegment
from miggen.ahb.binding.model import BoundUseCase as Bound
from miggen.ahb.conditions.compiler import compile_condition
from miggen.ahb.model import Condition, Definition, Part, UseCase
from miggen.mig import store
from miggen.mig.model import Group
from miggen.render import format_source
from miggen.render.ahb_rules import render_rules
from support.ahb_messages import PARTIES, errors, parsed
from support.corpus import ROOT

GUIDE = store.load(ROOT / "extracted" / "aperak" / "2.1i.json")
SEGMENTS = {segment.nr: segment for segment in GUIDE.segments()}
CONTACT, CHANNEL, DATE = 9, 10, 3
HOSTILE = 'One( """ \\ \' \n<script>'


def bound(entry, cells, elements):
    if isinstance(entry, Group):
        children = tuple(bound(child, cells, elements) for child in entry.children)
        return BoundGroup(entry, "Kann", children, None)
    return BoundSegment(entry, cells.get(entry.nr, "Kann"), elements.get(entry.nr, ()), 7)


def channels(**cells):
    *_, element = list(SEGMENTS[CHANNEL].positions())[1]
    codes = tuple(BoundCode(code, cell, 7) for code, cell in cells.items())
    return {CHANNEL: (BoundElement(element, ((1, 2),), "", codes, 7),)}


@pytest.fixture
def install(monkeypatch):
    """Gives APERAK 2.1i, which has no handbook, one with these cells; returns the warnings."""

    def install(cells=None, elements=None, wordings=None, packages=None, name="Test"):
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
        use_case = Bound(UseCase(name=name), False, children, ())
        rendered = render_rules(
            [Binding(GUIDE.source, part, GUIDE, (use_case,), ())], "aperak.v2_1i"
        )
        module = ModuleType("edi_energy.aperak.v2_1i_ahb")
        exec(format_source(rendered.files["aperak/v2_1i_ahb.py"]), vars(module))
        monkeypatch.setitem(sys.modules, module.__name__, module)
        check._use_cases.cache_clear()
        return rendered.warnings

    yield install
    check._use_cases.cache_clear()


def message(*codes, date="202402050830"):
    contact = "CTA+IC+:Service'" * bool(codes) + "".join(f"COM+1:{code}'" for code in codes)
    parties = PARTIES.replace("NAD+MR", f"{contact}NAD+MR")
    body = f"BGM+312+1'DTM+137:{date}?+00:303'RFF+ACE:1'DTM+171:202402050830?+00:303'{parties}"
    return parsed("APERAK:D:07B:UN:2.1i", body)


def test_no_handbook_gives_no_module():
    assert render_rules([], "aperak.v2_1i").files == {}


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
        layout = getattr(import_module(name), path.parent.name.title()).layout()
        for book, use_case in check._use_cases(name, layout).values():
            assert book.root(use_case).rows, (name, use_case.key)
            use_cases += 1
    assert use_cases >= 180
