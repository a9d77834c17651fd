"""`upgrade`: a message in a later version, without what that version has removed."""

import re
from collections import Counter
from dataclasses import replace
from datetime import date

import pytest

import edi_energy
from edi_energy import Message, ParseError, fv2604, fv2610, upgrade
from edi_energy.mscons import v2_2g, v2_4c, v2_5
from edi_energy.orders import v1_4b
from edi_energy.remadv import v2_9, v2_9e
from edi_energy.utilmd import vs2_1, vs2_2
from support.corpus import ROOT, message_files, needs_corpus
from support.message_files import file_of, mscons

CONTACT = "CTA+IC+:Erika Muster'COM+erika@example.org:EM'"


def anmeldung(*extra):
    """In UTILMD S2.1, with the segments added behind the first with the given start."""
    data = fv2610.p55001.example().to_dict()
    segments = vs2_1.Utilmd.from_dict(data).to_edifact().split("'")[:-2]
    for start, text in extra:
        at = next(i for i, each in enumerate(segments) if each.startswith(start)) + 1
        segments[at:at] = text.split("'")[:-1]
    return vs2_1.Utilmd.from_edifact("'".join([*segments, f"UNT+{len(segments) + 1}+1'"]))


def test_the_contact_is_left_out_with_a_warning_and_the_use_case_reads_the_rest():
    old = anmeldung(("NAD+MS", CONTACT))
    before = old.to_edifact()
    new = upgrade(old, "S2.2")
    (warning,) = new.findings
    assert (warning.severity, warning.code) == ("warning", "left-out")
    assert warning.path == "mp_id_absender.kontaktinformationen"
    assert "Erika Muster" in warning.text and "erika@example.org" in warning.text
    assert fv2610.p55001.read(new) == fv2610.p55001.read(fv2610.p55001.example())
    assert ":S2.2'" in new.to_edifact() and old.to_edifact() == before


def test_a_removed_code_goes_and_its_neighbours_stay():
    resource = "SEQ+Z52'CCI+Z17'CAV+Z64'CAV+Z65'"
    new = upgrade(anmeldung(("CCI+Z65", resource * 2)), vs2_2.Utilmd)
    assert new.to_edifact().count("CCI+Z17'CAV+Z65'") == 2
    assert [("no code Z64" in f.text, f.path[-16:]) for f in new.findings] == [
        (True, "verbrauchsart[0]")
    ] * 2


def test_a_use_case_that_is_gone_is_refused():
    old = v1_4b.Orders.from_dict(fv2610.p17102.example().to_dict())
    old.pruefidentifikator = v1_4b.Pruefidentifikator("17003")
    with pytest.raises(ParseError, match="found '17003'"):
        upgrade(old, "1.4c")


def test_what_the_new_guide_needs_is_an_error():
    text = (
        "UNH+1+MSCONS:D:04B:UN:2.2g'BGM+7+1+9'DTM+137:201701010000:203'RFF+Z13:13002'"
        "NAD+MS+9900123456787::293'NAD+MR+9900000000004::293'UNS+D'NAD+DP'LOC+172+X'LIN+1'"
        "PIA+5+1-1?:1.8.0:SRW'QTY+220:1'UNT+13+1'"
    )
    with pytest.raises(ParseError) as caught:
        upgrade(v2_2g.Mscons.from_edifact(text), "2.5")
    assert [f.path for f in caught.value.findings] == ["nachrichtendatum"]


def test_the_default_is_the_version_in_force_and_the_envelope_stays(monkeypatch):
    (old,) = edi_energy.parse(file_of(mscons())).messages
    for day, cls in (
        (date(2026, 10, 1), v2_5),
        (date(2026, 9, 30), v2_4c),
        (date(2023, 1, 1), v2_4c),
    ):
        monkeypatch.setattr("ediwire._json.upgrade.german_day", lambda *_, day=day: day)
        new = upgrade(old)
        assert (type(new), new.envelope, new.findings) == (cls.Mscons, old.envelope, [])
        assert new is not old


def test_a_fault_that_was_there_before_stays_a_finding():
    (avis,) = edi_energy.read(ROOT / "examples/avis.edi").messages
    old = replace(v2_9.Remadv.from_dict(avis.to_dict()), dokumentennummer="x" * 80)
    new = upgrade(old, v2_9e.Remadv)
    assert [(f.code, f.severity) for f in new.findings] == [("too-long", "error")]
    assert new.dokumentennummer == old.dokumentennummer


@pytest.mark.parametrize(
    ("to", "error"),
    [("G1.2", ValueError), ("5.0", ValueError), (v2_5.Mscons, ValueError), (2.2, TypeError)],
)
def test_only_a_successor_will_do(to, error):
    with pytest.raises(error, match="to: expected"):
        upgrade(anmeldung(), to)


def test_there_is_no_way_back():
    with pytest.raises(ValueError, match=r"successor of UTILMD S2\.2"):
        upgrade(fv2610.p55001.example(), "S2.1")


def leaves(data, path=""):
    if not isinstance(data, dict | list):
        return [(path, data)]
    items = data.items() if isinstance(data, dict) else (("", item) for item in data)
    return [leaf for key, item in items for leaf in leaves(item, f"{path}.{key}".strip("."))]


def is_readable(package, message):
    try:
        return all(getattr(package, f"p{key}").read(message) for key in message.use_cases)
    except (ParseError, AttributeError):
        return False


@needs_corpus
def test_real_messages_lose_no_value_without_a_warning_and_stay_readable():
    earlier, later = (edi_energy.format_version(date(2026, month, 1)) for month in (9, 10))
    successors = {(t.split()[0], v): later.versions[t] for t, v in earlier.versions.items()}
    counts = Counter()
    for path in message_files():
        for old in edi_energy.parse(path.read_bytes(), strict=False).messages:
            if not isinstance(old, Message) or (old.message_type, old.version) not in successors:
                continue
            try:
                new = upgrade(old, successors[old.message_type, old.version])
            except ParseError as error:
                assert [f.path for f in error.findings] == ["pruefidentifikator"], path
                counts["refused"] += 1
                continue
            before, after = (Counter(leaves(each.to_dict())) for each in (old, new))
            # A value whose segment has got more elements now stands one level deeper.
            deeper = [(at.rpartition(".")[0], value) for at, value in (after - before).elements()]
            lost = before - after - Counter(deeper)
            warned = [(re.sub(r"\[\d+]", "", f.path), f.text) for f in new.findings]
            for place, value in lost.keys() - {("version", old.version)}:
                assert any(
                    place.startswith(at) and repr(value) in text for at, text in warned
                ), path
            assert is_readable(fv2610, new) or not is_readable(fv2604, old), path
            counts["with warnings" if new.findings else "whole"] += 1
    assert counts == {"whole": 208, "with warnings": 93, "refused": 1}
