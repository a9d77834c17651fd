"""mypy and pyright reject an application's mistakes, and nothing else."""

from support.type_checkers import assert_errors_as_marked, each_checker

PROGRAM = """\
from datetime import UTC, datetime
from decimal import Decimal

from edi_energy.remadv import v2_9

now = datetime.now(UTC)
kind = v2_9.RueckmeldungDokumentenart.HANDELSRECHNUNG
answer = v2_9.Rueckmeldung(
    dokumentenart=kind, dokumentennummer="1", geforderter_rechnungsbetrag=Decimal(1),
    rechnungsdatum=now,
)
label: str = answer.dokumentenart.label
if answer.dokumentenart == "380":
    print(answer)
v2_9.MpIdAbsender(codevergabestelle=v2_9.Codevergabestelle.GS1)  # call-arg
answer.dokumentenart = v2_9.Dokumentenart.ZAHLUNGSAVIS  # assignment
answer.geforderter_rechnungsbetrag = "1.50"  # assignment
print(answer.ueberweisungsbetrag + 1)  # operator
"""


@each_checker
def test_a_missing_field_a_foreign_code_and_a_str_for_a_decimal(checker, tmp_path):
    assert_errors_as_marked(checker, PROGRAM, tmp_path)
