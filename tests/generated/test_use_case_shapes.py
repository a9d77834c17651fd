"""The shipped modules of use cases: their shapes, their types, and what importing one loads."""

import inspect
import re
import subprocess
import sys
from dataclasses import MISSING, fields, is_dataclass
from importlib import import_module
from typing import get_type_hints

import black

from edi_energy import fv2610
from edi_energy.fv2610 import p13025, p33001, p55001, p55002, utilmd_strom
from edi_energy.utilmd.ahb_1_0 import bestaetigung_abmeldung
from support.corpus import ROOT
from support.type_checkers import assert_errors_as_marked, each_checker

PATHS = sorted((ROOT / "generated/edi_energy").glob("*/ahb_*/[!_]*.py"))

ANMELDUNG = """\
name = p55001.Name(name="Muster", vorname_oder_fortsetzung="Erika")
paket = p55001.Produktpaket(
    produktpaket_id="1",
    erforderliches_produkt="9991000002082",
    wertedetails_zum_produkt="11XMUSTER-BK---1",
)
anschrift = p55001.Korrespondenzanschrift(
    name=name,
    namensformat="Z01",
    strasse=p55001.Strasse(name="Lindenweg", hausnummer="1"),
    ort="Berlin",
    postleitzahl="10115",
    land="DE",
)
vorgang = p55001.Vorgang(
    vorgangsnummer="V1",
    beginn_zum=date(2027, 1, 1),
    transaktionsgrund=p55001.Grund(transaktionsgrund="E01", transaktionsgrundergaenzung="ZW4"),
    marktlokation="51234567895",
    bestandteil_eines_produktpakets=[paket],
    priorisierung_erforderliches_produktpaket=[
        p55001.Priorisierung(referenz_auf_produktpaket_id="1", relevanz_des_merkmals="Z01")
    ],
    daten_der_marktlokation="Z15",
    daten_des_kunden_des_lieferanten=[p55001.EnfgGrundlage(merkmal="ZG0")],
    kunde_des_lieferanten=[p55001.Kunde(name=name, namensformat="Z01")],
    korrespondenzanschrift_des_kunden_des_lieferanten=[anschrift],
)
message = p55001.message(vorgang, sender="9900123456787", recipient="9900000000004")
"""
IMPORTS = "from datetime import date\nfrom edi_energy.fv2610 import p55001, p55002\n"
USES = """\
reference: str = p55002.read(message)[0].referenz_vorgangsnummer
label: str = vorgang.transaktionsgrund.transaktionsgrund.label
p55001.Kunde(name=name, namensformat=p55001.Namensformat.STRUKTUR_VON_PERSONENNAMEN)
p55001.Kunde(name=name)  # call-arg
print(vorgang.referenz_vorgangsnummer)  # attr-defined
p55001.Kunde(name=name, namensformat="Z01", kundennummer_beim_lieferanten="1")  # call-arg
p55001.Grund(transaktionsgrund="E02", transaktionsgrundergaenzung="ZW4")  # arg-type
p55002.message(vorgang, sender="1", recipient="2")  # call-overload
grund = vorgang.transaktionsgrund.transaktionsgrund
text: str = grund.value
if grund == "E03" or grund in ("E01", "E03"):
    print(grund.label)
match p55001.read(message)[0].transaktionsgrund.transaktionsgrund:
    case "E03":
        print(grund.label)
from edi_energy import fv2610
answer: p55002.Vorgang = fv2610.p55002.read(message)[0]
request: p55001.Vorgang = fv2610.p55002.read(message)[0]  # assignment
print(fv2610.p55999)  # attr-defined
"""


def required(cls):
    return {f.name for f in fields(cls) if f.default is f.default_factory is MISSING}


def test_a_complete_anmeldung_is_short_and_valid():
    assert black.format_str(ANMELDUNG, mode=black.Mode(line_length=100)) == ANMELDUNG
    assert len(ANMELDUNG.splitlines()) <= 30 and len(fields(p55001.Vorgang)) <= 25
    names = {}
    exec(IMPORTS + ANMELDUNG, names)
    assert "DTM+92:202612312300?+00:303'" in names["message"].to_edifact()
    assert p55001.read(names["message"]) == [names["vorgang"]]


@each_checker
def test_a_missing_muss_a_foreign_field_and_a_foreign_code_are_rejected(checker, tmp_path):
    assert_errors_as_marked(checker, IMPORTS + ANMELDUNG + USES, tmp_path)
    assert "E02" in set(utilmd_strom.Transaktionsgrund)


def test_the_column_decides_what_is_required_single_or_no_field():
    anmeldung, answer = get_type_hints(p55001.Vorgang), get_type_hints(p55002.Vorgang)
    general = {f.name for f in fields(utilmd_strom.VorgangsIdentifikation)}
    assert {f.name for f in fields(p55001.Vorgang)} < general
    assert "pruefidentifikator" not in anmeldung
    assert (anmeldung["marktlokation"], answer["marktlokation"]) == (str | None, str)
    assert answer["messlokation"] == list[str]
    assert "priorisierung_erforderliches_produktpaket" in required(p55001.Vorgang)
    assert "daten_der_messlokation" not in required(p55002.Vorgang)
    assert required(p33001.Vorgang) == {"rueckmeldung", "summenbetrag"}
    assert get_type_hints(p13025.Vorgang)["liefer_bzw_bezugsort"] is p13025.Objekt


def test_every_use_case_of_the_format_version_is_there():
    assert sum(bool(re.fullmatch(r"p\d{5}", name)) for name in dir(fv2610)) == 481
    assert fv2610.fehlermeldung.__name__ == "edi_energy.aperak.ahb_1_1.fehlermeldung"
    assert sum(path.parent.match("utilmd/ahb_1_0") for path in PATHS) == 19


def test_the_type_hints_of_every_class_and_function_resolve():
    for path in PATHS:
        module = import_module(".".join(path.with_suffix("").parts[-4:]))
        for each in (getattr(module, name) for name in module.__all__):
            if is_dataclass(each):
                assert {f.name for f in fields(each)} <= get_type_hints(each).keys()
        assert get_type_hints(module.read)["return"] == list[module.Vorgang]
        assert "sender" in get_type_hints(module.message)


def test_importing_one_loads_its_mig_and_no_other_use_case():
    code = "import sys; from edi_energy.fv2610 import p55001; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout
    assert {name for name in loaded.split() if re.match(r"edi_energy\.(?!fv)[a-z]+\.", name)} == {
        "edi_energy.utilmd.vs2_2",
        "edi_energy.utilmd.ahb_s2_2",
        "edi_energy.utilmd.ahb_s2_2.p55001",
    }


def test_a_docstring_cites_the_qualifiers_of_the_column():
    source = inspect.getsource(p33001)
    assert '"""BGM+481 DE1004' in source and "BGM+239" not in source
    assert '"""QTY+220/67/Z18 DE6060' in inspect.getsource(p13025)


def test_a_repeatable_segment_without_values_is_no_list_of_empty_objects():
    assert "STS+E01++E15'" in bestaetigung_abmeldung.example().to_edifact()
    assert "status_der_antwort" not in get_type_hints(bestaetigung_abmeldung.Vorgang)
    assert get_type_hints(fv2610.p55095.Vorgang)["produkt_daten_der_marktlokation_des_nb"] is bool
