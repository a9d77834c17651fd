"""Decision trees, code lists, the links of a use case, and lists of changes, in a browser."""

import re
from importlib import import_module

from edi_energy.fv2610 import p55001, p55003
from support.reference import P55001, in_view, words

P55003 = P55001.replace("55001", "55003")


def keys(page, selector):
    return page.locator(f"{selector} b").all_inner_texts()


def follow(page, selector):
    """The text of the row that a link leads to."""
    link = page.locator(selector).first
    address = link.evaluate("link => link.href")
    link.click()
    page.wait_for_url(address)
    assert in_view(page, ":target .tag, .tag:target")
    return words(page.locator(":target"))


def test_a_request_names_its_answers_its_deadline_and_its_other_versions(visit):
    page = visit(P55001)
    assert keys(page, "#answers") == list(p55001.ANSWERS) == ["55002", "55003"]
    deadlines = page.inner_text("#deadlines")
    assert "due by 11:00 on the working day after the day of receipt" in deadlines
    page.click("#versions >> text=AHB 2.1")
    page.wait_for_url("**/utilmd-ahb-s2-1/case-p55001.html")
    page.click("#answers >> text=55003")
    page.wait_for_url("**/utilmd-ahb-s2-1/case-p55003.html")
    assert "by the EBD 4.2" in words(page.locator("#codes + p"))


def test_an_answer_names_its_request_and_the_codes_that_its_module_has(visit):
    page = visit(P55003)
    assert keys(page, "#requests") == ["55001"]
    assert "SG6 RFF+TN DE1154" in words(page.locator("#exchange + p"))
    shown = page.locator(".answers code").all_text_contents()
    assert sorted(shown) == sorted(f"{code.tree}.{code.name}" for code in p55003.CODES)
    assert follow(page, ".answers >> text=A02").startswith("A02 Ablehnung")
    assert "55003" in keys(page, "#use-cases + .cases")


def test_each_condition_and_hint_has_its_english_sentence(visit):
    text = words(visit(P55001).locator(".column"))
    hints = set(re.findall(r"\[[5-8]\d\d]", text))
    notes = visit(P55001).locator(".note code").all_inner_texts()
    assert hints
    assert hints <= set(notes)
    assert "the handbook's condition" not in text


def test_a_tree_names_its_edition_and_that_it_is_transcribed(visit):
    page = visit("fv2610.html")
    page.click("#lists >> text=EBD 4.3")
    page.click(".trees >> text=E_0622")
    page.wait_for_url("**/ebd-4.3/E_0622.html")
    assert words(page.locator("#edition")).startswith("EBD 4.3 edition 2026-")
    assert "not read from BDEW's file" in page.inner_text(".caution")
    tree = import_module(page.inner_text("#module")).E_0622
    assert sorted(page.locator(".answers .tag").all_inner_texts()) == sorted(tree)
    page.click(".summary >> text=EBD 4.2")
    page.wait_for_url("**/ebd-4.2/E_0622.html")
    assert page.locator(".caution").count() == 0


def test_a_list_says_that_it_is_behind_and_gives_each_code_its_name(visit):
    page = visit("index.html")
    page.click("#lists >> text=OBIS 2.5b")
    page.wait_for_url("**/obis-2.5b.html")
    assert "In FV2610, FV2604, 2.5c is in force." in page.inner_text(".caution")
    module = vars(import_module(page.inner_text("#module")))
    rows = page.locator(".listed .row[id]").evaluate_all(
        "rows => rows.map(row => [row.firstChild.textContent, row.lastChild.textContent])"
    )
    assert {code: eval(name, dict(module)) for code, name in rows} == {
        each.value: each for each in module["Kennzahl"]
    }


def test_a_change_of_a_message_links_to_its_row_or_to_where_that_was(visit):
    page = visit("orders-1.4b-changes.html")
    assert follow(page, ".change a:has-text('DE0057')").startswith(("0057", "1.4b"))
    page = visit("wetter-1.1-changes.html")
    assert follow(page, ".change.removed a").startswith("Z02 Windgeschwindigkeit")
    assert "wetter-1.0.html#" in page.url


def test_a_change_of_a_use_case_links_to_its_row_or_to_where_that_was(visit):
    page = visit(P55001)
    assert page.locator(".change").count() == page.locator(".change a").count() > 2
    assert "Soll [165] ∧ [181]" in follow(page, ".change.added a")
    assert follow(page, ".change.removed a").startswith("SG3")
    assert "utilmd-ahb-s2-1/case-p55001.html#" in page.url


def test_only_the_breaking_changes_are_shown_on_request(visit):
    for name in ("orders-1.4b-changes.html", P55001):
        page = visit(name)
        breaking, shown = page.locator(".change:has(.breaking)"), page.locator(".change:visible")
        assert 0 < breaking.count() < shown.count()
        page.get_by_label("Only breaking changes").check()
        assert shown.all_inner_texts() == breaking.all_inner_texts()


def test_new_and_removed_use_cases_are_marked(visit):
    for name in ("utilmd-S2.2-changes.html", "fv2610.html", "utilmd-ahb-s2-2/index.html"):
        page = visit(name)
        assert set(keys(page, ".cases .added")) == {"55016"}
        assert set(keys(page, ".cases .removed")) == {"55022"}
    assert words(page.locator(".cases .added").first).startswith("55016 Kündigung new")
    page.get_by_label("Only breaking changes").check()
    assert keys(page, "#changes .added:visible") == []
    page.click("#changes .removed")
    page.wait_for_url("**/utilmd-ahb-s2-1/case-p55022.html")
