"""Real messages move to the next version, with findings only for what its guide changed."""

import re

import pytest

import edi_energy
from support.corpus import message_files, needs_corpus

pytestmark = needs_corpus

# What `miggen diff` shows for each pair of guides, as a finding's code and the end of its path.
S2_2 = [
    ("unknown-field", r"mp_id_absender\.kontaktinformationen"),
    ("unknown-field", r"\.produkt_daten_der_marktlokation"),
    ("unknown-field", r"\.information_zu_weiteren_technischen_einrichtungen"),
    ("unknown-field", r"\.schwachlastfaehigkeit"),
    ("invalid-code", r"\.verbrauchsart"),
    # The purposes of values have left their SG10 for new elements of PIA.
    ("unknown-field", r"_daten_fuer_\w+_relevant"),
]
MSCONS_2_5 = [("unknown-field", r"mp_id_absender\.kontaktinformation")]


@pytest.mark.parametrize(
    ("message_type", "old", "new", "changes"),
    [
        ("UTILMD", "S2.1", "S2.2", S2_2),
        ("UTILMD", "G1.1", "G1.2", []),
        ("MSCONS", "2.4c", "2.5", MSCONS_2_5),
    ],
    ids=["Strom", "Gas", "MSCONS"],
)
def test_real_messages_move_on(message_type, old, new, changes):
    successor = edi_energy.message_class(message_type, new)
    met, unchanged = set(), 0
    for path in message_files(f"{message_type}_{old}/*"):
        message = edi_energy.read(path, strict=False).messages[0]
        if message.findings:
            continue
        try:
            moved = successor.from_dict(message.to_dict())
        except edi_energy.ParseError as error:
            for finding in error.findings:
                causes = explaining(finding, changes)
                assert causes, (path.name, finding)
                met |= causes
        else:
            assert moved.to_edifact() == message.to_edifact().replace(f":{old}", f":{new}", 1)
            unchanged += 1
    assert met == set(changes) and unchanged > 25


def explaining(finding, changes):
    path = re.sub(r"\[\d+\]", "", finding.path)
    return {
        (code, end) for code, end in changes if code == finding.code and re.search(f"{end}$", path)
    }
