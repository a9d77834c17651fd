"""The shipped answer codes and code lists, as an application uses them."""

import copy
import inspect
import pickle
import subprocess
import sys
from datetime import UTC, date, datetime

import pytest

from edi_energy import AnswerCode, Code, answer_code, code_list, fv2604, fv2610
from edi_energy.fv2610 import artikel, ebd, konfigurationen, p44002, p44003, p55001, p55011, p55012
from ediwire.codes import lenient_code
from miggen.base.kinds import KINDS, load_model
from support.corpus import ROOT
from support.type_checkers import assert_errors_as_marked, each_checker

DAY = date(2026, 11, 2)
LISTS = ["artikel", "konfigurationen", "laendercodes", "obis", "zeitreihentypen"]


def test_an_answer_code_is_a_text_that_knows_its_tree():
    code = ebd.E_0624.A35
    assert isinstance(code, Code) and code == "A35" and f"{code}" == "A35" and code.known
    assert (code.tree, code.cluster, code.label) == ("E_0624", "Ablehnung", "Vertragsbindung")
    assert code.steps and code.until is None
    assert (ebd.G_0011.E13.cluster, ebd.G_0011.E13.clusters) == ("", ())


@pytest.mark.parametrize(("module", "version"), [(fv2604.ebd, "4.2"), (ebd, "4.3")])
def test_each_code_of_the_model_is_a_member(module, version):
    model = load_model(ROOT / "extracted" / "ebd" / f"{version}.json")
    codes = [(tree, code) for tree in model.all() for code in tree.codes if code.code != "A**"]
    assert len(codes) > 2000
    for tree, code in codes:
        member = getattr(module, tree.name)(code.code)
        assert code.label in member.label and set(code.steps) <= set(member.steps)
        assert code.cluster in (member.clusters or [""])
        assert member.until is None or member.until >= date.fromisoformat(code.until)
    assert any(getattr(module, tree.name)(code.code).until for tree, code in codes)


@pytest.mark.parametrize("kind", LISTS)
def test_each_row_of_a_list_belongs_to_a_member(kind):
    found = code_list(kind, on=DAY)
    model = load_model(ROOT / "extracted" / KINDS[kind].folder / f"{found.edition}.json")
    rows = [(chapter, row) for chapter, row in model.rows() if row.code]
    assert len(found) == len(list(found)) == len({row.code for _, row in rows}) > 0
    for chapter, row in rows:
        cells = {heading: text for heading, text in chapter.cells_of(row).items() if text}
        assert (chapter.number, row.code, row.label, cells) in found[row.code].rows


def test_the_edition_changes_at_german_midnight():
    before, after = (datetime(2026, 9, 30, hour, 30, tzinfo=UTC) for hour in (21, 22))
    assert answer_code("E_0624", "A35", on=before) is fv2604.ebd.E_0624.A35
    assert answer_code("E_0624", "A35", on=after) is ebd.E_0624.A35 is not fv2604.ebd.E_0624.A35


@pytest.mark.parametrize(
    ("tree", "code", "day", "words"),
    [
        ("E_0624", "A77", DAY, r"E_0624 of the EBD 4.3 \(as transcribed .*'A77', only .*A35"),
        ("E_9999", "A01", DAY, "has no tree or list 'E_9999'"),
        ("E_0624", "A35", date(2024, 1, 1), "no EBD for 2024-01-01; its first applies from"),
    ],
)
def test_what_is_unknown_is_named_or_represented(tree, code, day, words):
    with pytest.raises(LookupError, match=words):
        answer_code(tree, code, on=day)
    found = pickle.loads(pickle.dumps(answer_code(tree, code, on=day, strict=False)))
    assert isinstance(found, AnswerCode) and found == code and not found.known
    assert (found.tree, found.cluster, found.label, found.until) == (tree, "", "", None)


def test_a_misspelt_tree_or_list_is_an_error():
    assert not hasattr(ebd, "E_624") and "E_0624" in dir(ebd)
    with pytest.raises(LookupError, match=r"no code list 'Obst', only .*OBIS"):
        code_list("Obst")
    with pytest.raises(KeyError, match=r"'banana' is not in OBIS 2.5b \(2.5c is in force\)"):
        code_list("OBIS", on=DAY)["banana"]


def test_a_listed_code_has_its_columns():
    assert konfigurationen.Produkt.BILANZKREIS == "9991000002082"
    member = artikel.Artikel("1-01-1-001")
    assert member.label and member.einheit == member.columns["Einheit"] != ""
    unknown = lenient_code(artikel.Artikel, "9-99")
    assert (unknown.known, unknown.einheit, unknown.rows) == (False, "", ())


def test_a_list_says_that_it_is_behind():
    obis, countries = code_list("OBIS", on=DAY), code_list("Ländercodes", on=DAY)
    assert (obis.edition, obis.in_force, obis.edition_in_force) == ("2.5b", False, "2.5c")
    assert "2.5c is in force" in " ".join(fv2610.obis.__doc__.split())
    assert countries.in_force and "DE" in countries and "XX" not in countries
    assert "Hochfrequenz" in ebd.__doc__


@pytest.mark.parametrize(
    ("name", "value", "listed"),
    [
        ("OBIS", "1-1:1.8.0", True),
        ("OBIS", "1-65:1.8.62", True),
        ("OBIS", "1-99:1.8.0", False),
        ("OBIS", "1-01:1.8.0", False),
        ("OBIS", "1-1:1x8.0", False),
        ("OBIS", "1-b:1.8.e", False),
        ("OBIS", "7-20:3.0.0", True),
        ("Artikel", "1-08-1-09162000-01", True),
        ("Artikel", "1-08-1-0916-01", False),
    ],
)
def test_a_value_is_found_under_its_pattern(name, value, listed):
    assert bool(code_list(name, on=DAY).rows_of(value)) == listed


def test_codes_survive_a_pickle_in_a_new_process():
    codes = [ebd.E_0624.A35, konfigurationen.Produkt.BILANZKREIS]
    assert copy.deepcopy(codes)[0] is codes[0]
    program = "import pickle, sys; a, b = pickle.load(sys.stdin.buffer); print(a.tree, b.label)"
    assert python(program, pickle.dumps(codes)) == "E_0624 Bilanzkreis"


def python(program, given=b""):
    run = subprocess.run([sys.executable, "-c", program], input=given, capture_output=True)
    assert not run.stderr, run.stderr.decode()
    return run.stdout.decode().strip()


def test_a_use_case_has_the_codes_of_its_cluster():
    assert {code.cluster for code in p55011.CODES} == {"Zustimmung"}
    assert {*p55011.CODES, *p55012.CODES} == set(ebd.E_0624)
    assert ebd.E_0624.A35 in p55012.CODES and ebd.E_0624.A35 not in p55011.CODES
    assert fv2604.ebd.E_0624.A35 in p55012.CODES and "A35" in p55012.CODES
    assert p44002.CODES and p44003.CODES and not set(p44002.CODES) & set(p44003.CODES)
    assert not p55001.CODES


def test_the_same_code_of_another_tree_is_not_among_the_codes():
    other = answer_code("E_0406", "A35", on=DAY)
    assert other == ebd.E_0624.A35 and other not in p55012.CODES


def test_importing_a_use_case_loads_no_tree_or_list():
    program = """
import sys
import edi_energy.fv2610.p55001, edi_energy.fv2610.p55012
from edi_energy.fv2610 import p13025, p31002, p55012
print([name for name in sys.modules if name.startswith("edi_energy.code_lists")])
p55012.CODES[0]
from edi_energy.fv2610 import ebd
print([name for name in sys.modules if name.startswith("edi_energy.code_lists.")])
print(list(ebd.EDITION._made))
"""
    assert python(program).split() == ["[]", "['edi_energy.code_lists.ebd_4_3']", "['E_0624']"]


def test_a_datenstatus_is_an_answer_code_though_it_stands_in_another_element(tmp_path):
    message = fv2610.p21004.example()
    assert "STS+Z04+A03:E_0026" in message.to_edifact()
    (transaction,) = message.transactions
    assert [(code.tree, code) for code in transaction.answer_codes] == [("E_0026", "A03")]
    head = "UNB+UNOC:3+9900000000061:500+9900000000053:500+261001:1000+R1'"
    (path := tmp_path / "a.edi").write_text(f"{head}{message.to_edifact()}UNZ+1+R1'")
    run = [sys.executable, "-X", "utf8", "-m", "edi_energy", "show", path]
    shown = subprocess.run(run, capture_output=True, encoding="utf-8").stdout
    assert f"A03 ({ebd.E_0026.A03.label})" in shown


def test_a_docstring_gives_the_condition_of_each_list_that_a_field_may_name():
    source = " ".join(inspect.getsource(fv2610.p21011.MsbWechselstatus).split())
    assert "electricity sector [492]. Required if the partner of NAD+MR is in the gas" in source


def test_show_labels_an_answer_code_and_names_the_edition(tmp_path):
    vorgang = p55012.Vorgang(
        vorgangsnummer="2",
        transaktionsgrund="E03",
        status_der_antwort=ebd.E_0624.A35,
        referenz_vorgangsnummer="1",
    )
    created = datetime(2026, 11, 2, tzinfo=UTC)
    answer = p55012.message(
        vorgang, sender="9900000000011", recipient="9900000000029", created=created
    )
    texts = [answer.to_edifact(), p55001.example().to_edifact()]
    (path := tmp_path / "answer.edi").write_text(
        "".join([*texts, texts[0].replace("A35", "A77")]), encoding="latin-1"
    )
    run = [sys.executable, "-X", "utf8", "-m", "edi_energy", "show", path]
    shown = subprocess.run(run, capture_output=True, encoding="utf-8").stdout
    assert "A35 (Ablehnung: Vertragsbindung)" in shown and "A77 (not in E_0624)" in shown
    assert "9991000002082 (Bilanzkreis)" in shown
    assert "EBD 4.3 (as transcribed by Hochfrequenz)" in shown
    assert "Konfigurationen 1.3b (1.4 is in force)" in shown


PROGRAM = """\
from datetime import date
from typing import Literal

import edi_energy
from edi_energy.fv2610 import artikel, ebd, konfigurationen, p55012

def of_the_tree(code: ebd.E_0624) -> date | None:
    return code.until if code == "A35" else None

def rejection(code: Literal[ebd.E_0624.A30, ebd.E_0624.A35]) -> str:
    return code.cluster

of_the_tree(ebd.E_0624.A31)
rejection(ebd.E_0624.A35)
unit: str = artikel.Artikel("1-01-1-001").einheit + konfigurationen.Produkt.BILANZKREIS.label
trees: list[str] = [code.tree for code in p55012.CODES]
behind: bool = edi_energy.code_list("OBIS").in_force or edi_energy.answer_code("E", "A").known
of_the_tree(ebd.E_0406.A35)  # arg-type
rejection(ebd.E_0624.A31)  # arg-type
print(ebd.E_0624.A77)  # attr-defined
print(ebd.E_624)  # attr-defined
print(artikel.Artikel("1-01-1-001").einheiten)  # attr-defined
"""


@pytest.mark.slow
@each_checker
def test_type_checkers_tell_trees_and_clusters_apart(checker, tmp_path):
    assert_errors_as_marked(checker, PROGRAM, tmp_path)


@pytest.mark.parametrize(
    ("use_case", "words"),
    [
        ("p55012", "Its codes are in `CODES`, from `ebd.E_0624`."),
        ("p55001", "`konfigurationen.Produkt`, by Konfigurationen 1.3b (1.4 is in force)."),
        ("p13017", "Its codes are in `obis.Kennzahl`, by OBIS 2.5b (2.5c is in force)."),
        ("p31002", "Its codes are in `artikel.Artikel`"),
    ],
)
def test_a_field_says_where_its_codes_are(use_case, words):
    assert words in " ".join(inspect.getsource(getattr(fv2610, use_case)).split())
