"""The pages of the reference, used in a browser as a developer and an analyst would."""

import re
from datetime import UTC, date, datetime
from decimal import Decimal
from importlib import import_module

import pytest

from edi_energy.utilmd import vs2_2
from ediwire.ahb._plain.conditions.value_tests import KINDS
from support.reference import MARKUP, P55001, in_view, words

TYPES = """cards => Object.fromEntries(cards.map(card => [card.id, {
    home: card.querySelector(".home")?.textContent.split(" ")[1],
    member: card.querySelector(".member .name")?.textContent,
    required: [...card.querySelectorAll(".argument:has(.required)")].map(
        row => [row.querySelector(".name").textContent, row.querySelector(".type").textContent]),
}]))"""
PLAIN = {
    "str": "1",
    "int": 1,
    "bool": True,
    "Decimal": Decimal(1),
    "date": date(2027, 1, 1),
    "datetime": datetime(2027, 1, 1, tzinfo=UTC),
}


def run(code):
    names = {}
    exec(code, names)
    return names


def test_a_pruefidentifikator_leads_to_what_it_requires(visit):
    page = visit("index.html")
    page.keyboard.type("/55001")
    page.keyboard.press("Enter")
    page.wait_for_url(f"**/{P55001}")
    assert words(page.locator("h1")) == "55001 Anmeldung verb. MaLo"
    assert page.inner_text("#direction") == "LF an NB"
    assert import_module(page.inner_text("#module")).Vorgang
    assert words(page.locator("#nr20")) == "DTM+92 Beginn zum Muss vorgang.beginn_zum"
    assert "[UB1] the time is midnight German time" in words(page.locator("#nr20-1-2"))
    end = words(page.locator(".segment", has_text="DTM+93"))
    assert "Muss [10] Required if there is STS+7++++E01/E03 [10]." in end
    assert MARKUP in end


def test_a_format_version_lists_its_messages_and_use_cases(visit):
    page = visit("index.html")
    page.click(".tiles >> text=FV2610")
    assert "edi_energy.utilmd.vs2_2 AHB 2.2" in words(page.locator(".version", has_text="S2.2"))
    page.click(".cases >> text=55001")
    assert page.url.endswith(P55001)


def test_the_example_runs_and_is_the_edifact_beside_it(visit):
    page = visit(P55001)
    names = run(page.text_content("#example-python"))
    assert names["example"].to_edifact() == page.text_content("#example-edifact").replace("\n", "")
    path = page.text_content("#nr455-4-1 .path")
    assert eval(path, names) == names["vorgang"].kunde_des_lieferanten[0].name.name


def test_an_opened_segment_has_an_address_that_survives_copying(visit):
    page = visit("mscons-2.4b.html")
    page.locator("summary", has_text="DTM+163").last.click(position={"x": 5, "y": 5})
    address, row = page.url, words(page.locator("summary", has_text="DTM+163").last)
    page.goto("about:blank")
    page.goto(address)
    assert words(page.locator(":target > summary")) == row
    assert in_view(page, ":target > summary")
    assert page.locator(":target .element").first.is_visible()


def test_the_code_shown_for_each_segment_runs_and_its_paths_lead_to_the_values(visit):
    page = visit("utilmd-S2.2.html", "#nr455")
    assert words(page.locator("#nr455-1-1-Z09")).startswith("Z09 Kunde des LF")
    kunde = run(page.text_content("#nr455 pre.py"))["kunde_des_lieferanten"]
    vorgang = vs2_2.VorgangsIdentifikation(
        vorgangsnummer="V1", pruefidentifikator="55001", kunde_des_lieferanten=kunde
    )
    path = page.text_content("#nr455-4-2 .path")
    assert path.endswith(".name.vorname_oder_fortsetzung")
    assert eval(path, {"vorgangs_identifikation": [vorgang]}) == "Text"

    snippets = page.locator("pre.py").all_text_contents()
    assert len(snippets) > 400
    assert any("strasse=Strasse(" in snippet for snippet in snippets)
    for snippet in snippets:
        run(snippet)
        if found := re.search(r"# An argument of (\w+)\n(\w+) =", snippet):
            assert found[2] in getattr(vs2_2, found[1]).__dataclass_fields__


@pytest.mark.parametrize(
    ("segment", "kind"),
    [
        ("LOC+Z16", "malo-id"),
        ("LOC+Z21", "malo-id"),
        ("LOC+Z17", "melo-id"),
        ("LOC+Z18", "nelo-id"),
        ("LOC+Z19", "sr-id"),
        ("LOC+Z20", "tr-id"),
        ("NAD+MS", "mp-id"),
    ],
)
def test_the_id_in_a_snippet_passes_the_check(project, segment, kind):
    html = (project.root / "reference/utilmd-S2.2.html").read_text("utf-8")
    snippet = html.partition(f">{segment}</a>")[2].partition('<pre class="py">')[2]
    assert KINDS[kind](re.search(r"&#34;(.*?)&#34;", snippet)[1])


def test_the_copied_snippet_of_the_marktlokation_has_a_valid_id(visit):
    page = visit("utilmd-S2.2.html", "#nr47")
    page.evaluate("() => { navigator.clipboard.writeText = async text => window.copied = text }")
    page.click("#nr47 .copy")
    (marktlokation,) = run(page.evaluate("copied"))["marktlokation"]
    assert KINDS["malo-id"](marktlokation.id_der_marktlokation)


@pytest.mark.parametrize(
    ("name", "module"),
    [
        ("mscons-2.4b-classes.html", "edi_energy.mscons.v2_4b"),
        ("utilmd-S2.2-classes.html", "edi_energy.utilmd.vs2_2"),
        (P55001, "edi_energy.fv2610.p55001"),
    ],
)
def test_every_class_is_built_from_the_names_and_types_shown(visit, name, module):
    page = visit(name)
    types = page.locator(".class, .enum").evaluate_all(TYPES)

    def build(annotation):
        if annotation.startswith(("list[", "tuple[")):
            item = build(annotation.partition("[")[2].removesuffix("]").removesuffix(", ..."))
            return [item] if annotation.startswith("list") else (item,)
        first = annotation.split(" | ")[0]
        if first in PLAIN:
            return PLAIN[first]
        shown = types[first]
        cls = getattr(import_module(shown["home"] or module), first)
        if shown["member"]:
            return cls[shown["member"]]
        arguments = {name: build(kind) for name, kind in shown["required"]}
        for left_out in arguments:
            with pytest.raises(TypeError, match=left_out):
                cls(**{name: value for name, value in arguments.items() if name != left_out})
        return cls(**arguments)

    buildable = [name for name, shown in types.items() if shown["home"] != "ediwire.periods"]
    assert [type(build(name)).__name__ for name in buildable] == buildable
    assert len(buildable) > 15
    for snippet in page.locator(".class pre").all_text_contents():
        run(snippet)


def test_a_type_links_to_its_class_and_the_statuses_are_explained(visit):
    page = visit("mscons-2.4b.html")
    assert re.findall(r"\b([MRDO]) (\w+):", words(page.locator(".legend"))) == [
        ("M", "Mandatory"),
        ("R", "Required"),
        ("D", "Dependent"),
        ("O", "Optional"),
    ]
    bgm = page.locator("summary", has_text="BGM").locator(".python")
    assert words(bgm) == "Mscons the message's own arguments"
    bgm.locator("a").click()
    argument = page.locator("#Mscons .argument", has_text="dokumentenart")
    assert words(argument).startswith("dokumentenart Dokumentenart required BGM DE1001")
    argument.locator(".type a").click()
    assert "LASTGANG_MARKTLOKATION_TRANCHE Z48" in words(page.locator(":target"))


@pytest.mark.parametrize(
    "name",
    [
        *("index.html", "fv2610.html", "mscons-2.4b.html", "mscons-2.4b-classes.html", P55001),
        *("ebd-4.3/E_0622.html", "artikel-5.5.html"),
    ],
)
def test_nothing_is_off_the_screen_of_a_phone(visit, name):
    page = visit(name)
    page.set_viewport_size({"width": 390, "height": 800})
    page.evaluate("document.querySelectorAll('details').forEach(fold => fold.open = true)")
    page.fill("#search", "beginn")
    shown = page.locator("main :is(a, code, span, pre):not(pre *), .result")
    assert (
        shown.evaluate_all("all => Math.max(...all.map(e => e.getBoundingClientRect().right))")
        <= 390
    )
    assert page.evaluate("document.documentElement.scrollWidth") == 390


@pytest.mark.parametrize("width", [390, 1280])
def test_shift_tab_keeps_the_focused_row_clear_of_the_header(visit, width):
    page = visit("mscons-2.4b.html")
    page.set_viewport_size({"width": width, "height": 300})
    page.locator("summary").last.focus()
    start = page.evaluate("scrollY")
    for _ in range(25):
        page.keyboard.press("Shift+Tab")
        assert in_view(page, ":focus")
    assert page.evaluate("scrollY") < start


def test_the_tree_folds_and_follows_the_colour_scheme(visit):
    page = visit("wetter-1.1.html")
    label = page.get_by_text(MARKUP)
    assert not label.is_visible()
    page.click("#expand")
    assert label.is_visible()
    page.click("#collapse")
    assert not label.is_visible()
    for scheme, colour in (("light", "rgb(255, 255, 255)"), ("dark", "rgb(18, 21, 26)")):
        page.emulate_media(color_scheme=scheme)
        assert page.evaluate("getComputedStyle(document.body).backgroundColor") == colour


def test_the_index_leads_to_the_changes(visit):
    page = visit("index.html")
    page.click("#WETTER >> text=since 1.0")
    assert words(page.locator("#segments")) == "WETTER 1.0 → 1.1 3 changes, 1 breaking"
    assert "Messgroesse.WINDGESCHWINDIGKEIT" in page.inner_text(".change:has(.breaking)")


def test_a_narrower_value_is_marked_as_breaking_and_the_version_code_is_not(visit):
    page = visit("orders-1.4b-changes.html")
    version = page.locator(".change", has_text="DE0057")
    assert words(version) == "changed DE0057: code 1.3 → 1.4b"
    narrower = page.locator(".effect:has(.breaking)", has_text="AusSmgw.zieladresse_uri")
    assert "DE4440 (3 of 5) Freier Text is refused" in " ".join(narrower.all_inner_texts())
