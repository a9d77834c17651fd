"""mypy rejects an application's mistakes, and nothing else."""

import re
import subprocess
import sys

from support.corpus import ROOT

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


def test_a_missing_field_a_foreign_code_and_a_str_for_a_decimal(tmp_path):
    program = tmp_path / "program.py"
    program.write_text(PROGRAM)
    command = [sys.executable, "-m", "mypy", "--strict", "--follow-imports=silent", program]
    output = subprocess.run(command, cwd=ROOT, capture_output=True, text=True).stdout

    found = [(int(n), code) for n, code in re.findall(r":(\d+): error: .*\[(\S+)\]", output)]
    lines = enumerate(PROGRAM.splitlines(), 1)
    assert found == [(n, line.partition("# ")[2]) for n, line in lines if "# " in line], output
