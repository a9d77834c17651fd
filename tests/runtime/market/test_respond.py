"""`respond`: the verdicts on a received file, and the answers that are due."""

import gzip
import io
import pickle
import re
import tracemalloc
from datetime import UTC, datetime

import pytest

import edi_energy
from edi_energy import AhbFinding, Facts, SerializeError, respond
from edi_energy.fv2610 import p55001
from ediwire.api import FrontDoor
from ediwire.catalog import Catalog
from support.ahb_messages import MALO, MELO, load_profile, quarter_hours
from support.corpus import message_files, needs_corpus
from support.message_files import SENDER, codes, message
from support.vorgaenge import anmeldung

STROM, GAS, GLN = "9900987654329:500", "9800123456789:502", "4012345678901:14"
AGENCY = {"500": "293", "502": "332", "14": "9"}
IN_GAS = {
    "BGM+Z48": "BGM+7",
    "Z13:13025": "Z13:13008",
    f"172+{MALO}": f"172+{MELO}",
    "1-1?:1.29.0": "7-10?:99.33.17",
    f"{SENDER}::293": "9800000000007::332",
    f"{SENDER}:500": "9800000000007:502",
}
"""What turns the load profile into one of gas."""
BEFORE, SINCE, LATEST = (datetime(year, 11, 24, 9, tzinfo=UTC) for year in (2024, 2025, 2026))
CREATED = "DTM+137:202402050830?+00:303'"


def file(*messages, to=STROM, reference="F1", tail=""):
    mp_id, issuer = to.split(":")
    text = "".join(messages).replace("9900987654329::293", f"{mp_id}::{AGENCY[issuer]}")
    tail = tail or "++TL" * ("MSCONS" in text)
    unb = f"UNB+UNOC:3+{SENDER}:500+{to}+240205:0830+{reference}{tail}'"
    text = f"{unb}{text}UNZ+{len(messages)}+{reference}'"
    for old, new in IN_GAS.items() if to == GAS else ():
        text = text.replace(old, new)
    return text.encode("latin-1")


def profile(*replacements, reference="M1", version="2.4c", groups=None):
    text = load_profile(*replacements, groups=groups).to_edifact()
    return text.replace("+M1", f"+{reference}").replace(":2.4c", f":{version}")


NO_START = ("DTM+163:202312312300?+00:303'", "")
PARTIES = f"NAD+MS+{SENDER}::293'NAD+MR+9900987654329::293'"
GOOD = "DTM+93:202512312300?+00:303'STS+7++E03+ZW4'LOC+Z16+51234567895'RFF+Z13:55016'"
BAD = GOOD.replace("LOC+Z16+51234567895", "LOC+Z16+51234567890")


def notices(*bodies, kind="E35", numbers=None):
    """UTILMD S2.1 with one Kündigung for each body."""
    numbers = numbers or [f"V{n}" for n in range(1, len(bodies) + 1)]
    listed = "".join(f"IDE+24+{n}'{body}" for n, body in zip(numbers, bodies, strict=True))
    return message(f"BGM+{kind}+D1'{CREATED}{PARTIES}{listed}", "UTILMD:D:11A:UN:S2.1")


def counts(response):
    return len(response.accepted), len(response.rejected), len(response.unchecked)


def said(response):
    """Each answer as its recipient reads it: the type, yes or no, and the transaction."""
    return [
        (answer.messages[0].message_type, item.accepted, item.transaction)
        for answer in response.answers
        for item in edi_energy.read_answer(answer.to_bytes())
    ]


def written(response):
    (answer,) = response.answers
    return answer.to_bytes().decode("latin-1").replace(answer.reference, "REF")


YES, NO = ("APERAK", True, None), ("APERAK", False, None)
FILE_YES, FILE_NO = ("CONTRL", True, None), ("CONTRL", False, None)


@pytest.mark.parametrize(
    ("to", "now", "good", "bad"),
    [
        (STROM, SINCE, [YES], [NO]),
        (GAS, SINCE, [FILE_YES], [FILE_YES, NO]),
        (STROM, BEFORE, [FILE_YES], [FILE_YES, NO]),
        (GLN, BEFORE, [FILE_YES], [FILE_YES, NO]),
    ],
)
def test_the_answers_are_those_of_the_sector_and_the_day(to, now, good, bad):
    refusal = [AhbFinding(code="Z10", text="unknown")]
    accepted = respond(file(profile(), to=to), now=now)
    rejected = respond(file(profile(), to=to), now=now, check=lambda *_: refusal)
    broken = respond(file(profile().replace("QTY+220:0", "QTY+220:x"), to=to), now=now)
    assert (counts(accepted), said(accepted)) == ((1, 0, 0), good)
    assert (counts(rejected), said(rejected)) == ((0, 1, 0), bad)
    assert (counts(broken), said(broken)) == ((0, 1, 0), [FILE_NO])


def test_the_aperaks_are_as_typed_out():
    def check(message, transaction):
        if transaction.number == "V2":
            yield AhbFinding(code="Z10", text="Unknown ID", value="51234567895")

    parties = "NAD+MS+9900987654329::293'NAD+MR+9900123456787::293'"
    cited = "DTM+137:202511240900?+00:303'RFF+ACE:F1'DTM+171:202402050830?+00:303'"
    assert written(respond(file(notices(GOOD, GOOD)), now=SINCE, check=check)) == (
        "UNA:+.? 'UNB+UNOC:3+9900987654329:500+9900123456787:500+251124:0900+REF'"
        f"UNH+1+APERAK:D:07B:UN:2.1i'BGM+312+REF-1'{cited}RFF+AGO:D1'RFF+TN:V1'{parties}UNT+10+1'"
        f"UNH+2+APERAK:D:07B:UN:2.1i'BGM+313+REF-2'{cited}{parties}ERC+Z10'FTX+ABO+++51234567895'"
        "RFF+ACW:1'RFF+AGO:D1'RFF+TN:V2'FTX+AAO+++Unknown ID'UNT+14+2'UNZ+2+REF'"
    )


def test_the_contrls_are_as_typed_out():
    start = (
        "UNA:+.? 'UNB+UNOC:3+9800123456789:502+9800000000007:502+251124:0900+REF'"
        "UNH+1+CONTRL:D:3:UN:2.0b'UCI+F1+9800000000007:502+9800123456789:502+"
    )
    good = respond(file(profile(), to=GAS), now=SINCE)
    old = respond(file(profile(version="2.4b"), to=GAS), now=SINCE)
    assert written(good) == f"{start}7'UNT+3+1'UNZ+1+REF'"
    assert written(old) == f"{start}4'UCM+M1+MSCONS:D:04B:UN:2.4b+4+12+UNH+3:5'UNT+4+1'UNZ+1+REF'"


def test_a_gln_needs_its_sector():
    data = file(profile(), profile(NO_START, reference="M2"), to=GLN)
    response = respond(data, now=SINCE)
    assert (counts(response), response.answers) == ((0, 0, 2), [])
    assert response.unchecked[1].findings[0].code == "unknown-sector"
    assert response.unchecked[1].message.reference == "M2"
    assert said(respond(data, now=SINCE, facts=Facts(sectors={GLN[:13]: "Strom"}))) == [YES, NO]
    assert said(respond(data.replace(b"UNZ+2", b"UNZ+3"), now=SINCE)) == [FILE_NO]


def test_rules_and_versions_change_at_german_midnight():
    def at(moment, version):
        response = respond(file(profile(version=version)), now=datetime.fromisoformat(moment))
        return *said(response)[0][:2], response.answers[0].messages[0].version

    assert at("2025-06-05T21:59Z", "2.4c") == ("CONTRL", True, "2.0b")
    assert at("2025-06-05T22:00Z", "2.4c") == ("APERAK", True, "2.1i")
    assert at("2026-09-30T21:59Z", "2.4c") == ("APERAK", True, "2.1i")
    assert at("2026-09-30T21:59Z", "2.5") == ("CONTRL", False, "2.0b")
    assert at("2026-09-30T22:00Z", "2.4c") == ("CONTRL", False, "2.0b")
    assert at("2026-09-30T22:00Z", "2.5") == ("APERAK", True, "2.2")


def test_a_version_newer_than_the_calendar_may_be_in_force_from_the_next_change():
    def at(moment, version):
        data = file(profile(version="2.5"), profile(version=version, reference="M2"), to=GAS)
        return respond(data, now=datetime.fromisoformat(moment))

    last = edi_energy._catalog.calendar()[-1].start
    eve = f"{last.year + 1}-03-31" if last.month > 6 else f"{last.year}-09-30"
    assert codes(at(f"{eve}T21:59Z", "9.9").rejected[0].findings) == ["version-out-of-force"]
    assert said(at(f"{eve}T22:00Z", "2.3c")) == [FILE_NO]
    response = at(f"{eve}T22:00Z", "9.9")
    assert (counts(response), response.answers) == ((0, 0, 2), [])
    assert [v.findings[0].code for v in response.unchecked] == ["unknown-version"] * 2


def without(message_type, version):
    entries = [e for e in edi_energy._catalog.entries if e[:2] != (message_type, version)]
    return FrontDoor(Catalog("edi_energy", entries, Catalog.RUNTIME_FORMAT))


@pytest.mark.parametrize(
    ("lacking", "reason"),
    [(("MSCONS", "2.4c"), "unknown-version"), (("APERAK", "2.1i"), "unanswerable")],
)
def test_a_version_in_force_without_a_module_is_unchecked(lacking, reason):
    response = without(*lacking).respond(file(profile()), now=SINCE)
    assert (counts(response), response.answers) == ((0, 0, 1), [])
    assert response.unchecked[0].findings[0].code == reason


def test_a_use_case_without_rules_is_unchecked():
    data = file(profile())
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("ediwire.ahb.check.use_cases_for", lambda *_: {})
        response = respond(data, now=SINCE, check=lambda *_: 1 / 0)
    assert (counts(response), response.answers) == ((0, 0, 1), [])
    assert response.unchecked[0].findings[0].code == "no-ahb"


def test_one_bad_transaction_among_many_even_if_numbers_repeat():
    asked = []
    data = file(notices(*[GOOD] * 30, BAD, *[GOOD] * 30, numbers=[*range(60), 30]))
    response = respond(data, now=SINCE, check=lambda _, each: asked.append(each.path))
    assert counts(response) == (60, 1, 0) and len(asked) == 60
    (verdict,) = response.rejected
    assert verdict.transaction.data is verdict.message.vorgangs_identifikation[30]
    assert verdict.findings[0].code == "ahb-format" and verdict.transaction.path not in asked
    assert [accepted for _, accepted, _ in said(response)] == [n != 30 for n in range(61)]
    assert len({each.document_number for each in response.answers[0].messages}) == 61


def test_a_header_error_rejects_every_transaction_with_one_aperak():
    response = respond(file(notices(GOOD, BAD, GOOD, kind="E01")), now=SINCE)
    assert (counts(response), said(response)) == ((0, 3, 0), [NO])
    assert {verdict.findings[0].tag for verdict in response.rejected} == {"BGM"}


def test_every_transaction_is_answered_however_many_are_faulty():
    response = respond(file(notices(*[BAD] * 1100, GOOD)), now=SINCE)
    assert counts(response) == (1, 1100, 0)
    assert [written(response).count(f"BGM+{code}") for code in (312, 313)] == [1, 1100]


def test_what_a_stopped_check_has_not_seen_is_not_acknowledged():
    surplus = "LOC+Z16+51234567890'" * 3
    data = edi_energy.Interchange(messages=[anmeldungen("V1", "V2")]).to_bytes()
    data = data.replace(f"LOC+Z16+{MALO}'".encode(), surplus.encode(), 1)
    data = re.sub(rb"UNT\+(\d+)", lambda count: b"UNT+%d" % (int(count[1]) + 2), data)
    response = respond(data, now=LATEST, limits=edi_energy.Limits(findings=1))
    assert counts(response) == (0, 1, 1)
    assert response.unchecked[0].findings[0].code == "too-many-findings"
    assert "BGM+312" not in written(response)


def test_a_verdict_is_read_by_its_use_case_without_the_other_transactions():
    data = edi_energy.Interchange(messages=[anmeldungen("V1", "V2", "V3")]).to_bytes()
    response = respond(data.replace(b"STS+7++E03", b"STS+7++E02", 1), now=LATEST)
    assert counts(response) == (2, 1, 0)
    read = [p55001.read(each.message, each.transaction) for each in response.accepted]
    assert read == [[anmeldung(vorgangsnummer="V2")], [anmeldung(vorgangsnummer="V3")]]


def anmeldungen(*numbers):
    vorgaenge = (anmeldung(vorgangsnummer=number) for number in numbers)
    return p55001.message(*vorgaenge, sender=SENDER, recipient="9900987654329", created=LATEST)


def test_up_to_2_1h_one_aperak_holds_all_errors():
    data = file(profile(NO_START), profile(reference="M2"), profile(NO_START, reference="M3"))
    response = respond(data, now=BEFORE)
    assert (counts(response), said(response)) == ((1, 2, 0), [FILE_YES, NO, NO])
    assert [each.version for each in response.answers[1].messages] == ["2.1h"]


@needs_corpus
def test_a_list_is_accepted_or_rejected_as_one():
    (path,) = message_files("UTILMD_S2.1/live-55073-72d3ef9.edi")
    number = edi_energy.read(path).messages[0].identifikation_einer_liste.listennummer
    assert said(respond(path, now=SINCE)) == [("APERAK", True, number)]
    data = path.read_bytes().replace(b"CCI+Z02++E01'CAV+H0I'", b"", 1)
    data = data.replace(b"CCI+Z02++E01'CAV+G0I'", b"", 1)
    data = re.sub(rb"UNT\+(\d+)", lambda count: b"UNT+%d" % (int(count[1]) - 4), data)
    response = respond(data, now=SINCE)
    assert counts(response) == (0, 1, 0) and len(response.answers[0].messages) == 1
    feedback = edi_energy.read_answer(response.answers[0].to_bytes(), sent=data)
    assert [(item.transaction, item.path.partition(".")[0]) for item in feedback] == [
        (number, "vorgangs_identifikation[0]"),
        (number, "vorgangs_identifikation[1]"),
    ]


@pytest.mark.parametrize(
    ("data", "code"),
    [
        (file(profile(), to=GAS), "wrong-recipient"),
        (file(notices(GOOD, GOOD.replace("RFF+Z13:55016'", ""))), "missing-use-case"),
        (file(profile(), profile(reference="M2").replace("BGM+Z48", "BGM+QQ")), "invalid-code"),
        (file(profile())[:-9], "cut-off"),
        (file(profile()).partition(b"4c'")[0], "cut-off"),
        (gzip.compress(file(profile()))[:-6], "cut-off"),
        (file(profile()) + b"QTY+220:1'", "unexpected-segment"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_file_is_rejected_as_a_whole(data, code):
    response = respond(data, now=SINCE, recipients=[STROM[:13]], check=lambda *_: 1 / 0)
    assert (counts(response), [each[:2] for each in said(response)]) == ((0, 1, 0), [FILE_NO[:2]])
    (verdict,) = response.rejected
    assert (verdict.message, verdict.transaction, verdict.envelope.reference) == (None, None, "F1")
    assert verdict.findings[0].code == code


@pytest.mark.parametrize(
    "data", [b"", b"%PDF-1.7", profile().encode(), file(profile(), reference="")]
)
def test_without_a_usable_unb_there_is_no_answer(data):
    response = respond(data, now=SINCE)
    assert (counts(response), response.answers) == ((0, 1, 0), [])
    assert response.rejected[0].findings[-1].code == "unanswerable"


def test_answers_as_input():
    aperak = message(
        f"BGM+312+A1'{CREATED}RFF+ACE:F0'DTM+171:202402040955?+00:303'RFF+AGO:1'{PARTIES}",
        "APERAK:D:07B:UN:2.1i",
    )
    contrl = message(f"UCI+F0+{STROM}+{SENDER}:500+7'", "CONTRL:D:3:UN:2.0b")
    for text, to, verdicts, answers in (
        (aperak, STROM, (1, 0, 0), []),
        (aperak, GAS, (1, 0, 0), [FILE_YES]),
        (aperak.replace("BGM+312", "BGM+999"), STROM, (0, 1, 0), [FILE_NO]),
        (contrl, GAS, (1, 0, 0), []),
        (contrl, GLN, (1, 0, 0), []),
        (contrl.replace("+7'", "+9'"), GAS, (0, 1, 0), []),
    ):
        response = respond(file(text, to=to), now=SINCE, check=lambda *_: 1 / 0)
        assert (counts(response), said(response)) == (verdicts, answers)


def test_the_answers_to_a_test_file_are_test_files():
    response = respond(file(profile(NO_START), to=GAS, tail="++TL++++1"), now=SINCE)
    assert [answer.test for answer in response.answers] == [True, True]


def test_each_interchange_is_answered_on_its_own():
    faulty = file(profile(), reference="F2").replace(b"UNZ+1", b"UNZ+2")
    data = file(profile()) + faulty + b"UNA:+.? '" + file(profile(), reference="F3") + b"UNA:+"
    response = respond(data, now=SINCE)
    assert said(response) == [YES, FILE_NO, YES]
    assert [verdict.envelope.reference for verdict in response.accepted] == ["F1", "F3"]
    assert [v.envelope and v.envelope.reference for v in response.rejected] == ["F2", None]
    assert len({answer.reference for answer in response.answers}) == 3


def test_a_fault_in_the_applications_check_is_raised():
    def check(message, transaction):
        return {"V1": []}[transaction.number]

    data = file(notices(GOOD, GOOD))
    with pytest.raises(KeyError, match="for transaction V2 of message 1"):
        respond(data, now=SINCE, check=check)
    for code in ("z10", "Z16"):
        with pytest.raises(SerializeError):
            respond(data, now=SINCE, check=lambda *_, c=code: [AhbFinding(code=c, text="no")])
    for returned, kind in ((["Z10"], "str"), (False, "bool"), (True, "bool")):
        with pytest.raises(TypeError, match=f"expected AhbFindings, found {kind}"):
            respond(data, now=SINCE, check=lambda *_, r=returned: r)


@pytest.mark.parametrize(
    "options",
    [
        {"now": datetime(2025, 1, 1)},
        {"now": SINCE.date()},
        {"facts": {1: True}},
        *({"recipients": each} for each in ([], [99], 99, [STROM], [f"{SENDER}\n"])),
    ],
)
def test_a_wrong_argument_is_named(options):
    with pytest.raises((TypeError, ValueError), match=f"^{next(iter(options))}: expected"):
        respond(file(profile()), **options)


def test_the_application_can_refuse_a_file():
    def refuse(envelope):
        return "duplicate-file" if envelope.reference == "F1" else None

    data = file(profile()) + file(profile(), reference="F2") + file(profile(), to=GAS)
    response = respond(data, now=SINCE, recipients=[STROM[:13]], refuse=refuse)
    codes = [item.code for each in response.answers for item in edi_energy.read_answer(each)]
    assert (said(response), codes) == ([FILE_NO, YES, FILE_NO], ["26", None, "7"])
    assert response.rejected[1].findings[0].text.endswith(f"wrong recipient {GAS[:13]}")


def test_a_partners_clock_may_be_a_little_ahead():
    def at(minute, **options):
        data = file(profile().replace("137:202402050830", f"137:2025112409{minute}"))
        return said(respond(data, now=SINCE, **options))

    assert (at("05"), at("06"), at("01", facts=Facts(now=SINCE))) == ([YES], [NO], [NO])


@pytest.mark.parametrize("now", [BEFORE, SINCE])
@pytest.mark.parametrize(("value", "blank"), [(b"DOC1", b" "), (b"+F1", b"+ ")])
def test_what_no_aperak_can_cite_is_unchecked_and_raises_nothing(now, value, blank):
    data = file(profile(NO_START), profile(reference="M2")).replace(value, blank)
    response = respond(data, now=now, check=lambda *_: AhbFinding(code="Z10", text="unknown"))
    assert [verdict.findings[0].code for verdict in response.unchecked] == ["unanswerable"] * 2
    assert NO not in said(response)


def test_a_party_is_cited_without_spaces_and_with_an_agency():
    data = file(notices(GOOD)).replace(f"{SENDER}:500".encode(), f"{SENDER} ".encode())
    response = respond(data, now=SINCE)
    assert f"NAD+MR+{SENDER}::293" in written(response)
    assert edi_energy.read_answer(response.answers[0], sent=data)[0].tag == "IDE"


def test_a_partner_may_cite_a_whole_message_as_the_transaction():
    data = file(profile())
    text = written(respond(data, now=SINCE)).replace("'NAD+MS", "'RFF+TN:DOC1'NAD+MS")
    (item,) = edi_energy.read_answer(text.replace("UNT+9", "UNT+10").encode(), sent=data)
    assert (item.accepted, item.message_reference, item.tag) == (True, "M1", "UNH")


@pytest.mark.parametrize(
    ("identifier", "verdicts"),
    [("07A:UN:DVGW17", (0, 0, 1)), ("07A:UN:5.11a", (0, 0, 1)), ("10A:UN:5.11a", (0, 1, 0))],
)
def test_a_message_of_dvgw_is_not_out_of_force(identifier, verdicts):
    data = file(message("BGM+X1G::332+ALOCAT1'", f"ORDRSP:D:{identifier}"), to=GAS)
    assert counts(respond(data, now=SINCE)) == verdicts


def test_all_answers_are_written_or_none(tmp_path):
    data = file(profile(NO_START), to=GAS)
    response = respond(data, now=SINCE)
    first = response.write(tmp_path / "new")
    assert response.write(tmp_path / "new") == first
    packed = response.write(tmp_path / "packed", compress=True)
    assert [gzip.decompress(path.read_bytes()) for path in packed] == [
        path.read_bytes() for path in first
    ]
    taken = tmp_path / first[1].name
    taken.write_text("another file")
    with pytest.raises(FileExistsError):
        response.write(tmp_path)
    assert [path for path in tmp_path.iterdir() if path.is_file()] == [taken]
    assert [a.to_bytes() for a in response.answers] == [path.read_bytes() for path in first]
    response.answers[1].reference = "OURS1"
    assert response.write(tmp_path)[1].name.endswith("_OURS1.txt")


def test_what_is_written_is_what_the_answers_hold(tmp_path):
    numbers = [f"V?'?+?:??{n}" for n in range(450)]
    response = respond(file(notices(*[GOOD, GOOD, BAD] * 150, numbers=numbers)), now=SINCE)
    (plain,) = response.write(tmp_path / "plain")
    (broken,) = response.write(tmp_path / "broken", line_breaks=True)
    assert said(response) == [("APERAK", n % 3 < 2, f"V'+:?{n}") for n in range(450)]
    assert plain.read_bytes() == response.answers[0].to_bytes()
    assert broken.read_bytes() == response.answers[0].to_bytes(line_breaks=True)


def test_more_aperaks_than_unz_can_count_go_into_further_files(monkeypatch):
    monkeypatch.setattr("ediwire._answers.aperak_file.MAX_MESSAGES", 2)
    response = respond(file(notices(*[GOOD] * 5)), now=SINCE)
    assert [len(answer.messages) for answer in response.answers] == [2, 2, 1]
    assert len({answer.reference for answer in response.answers}) == 3
    assert said(response) == [("APERAK", True, f"V{n}") for n in range(1, 6)]


def test_verdicts_outlive_their_file_and_pickle(tmp_path):
    path = tmp_path / "in.edi"
    path.write_bytes(file(profile(NO_START), profile(reference="M2"), profile(reference="M3")))
    messages = edi_energy.read(path).messages
    response = respond(path, now=SINCE)
    path.unlink()
    for each in (response, pickle.loads(pickle.dumps(response))):
        assert [verdict.message for verdict in (*each.rejected, *each.accepted)] == messages
        assert each.rejected[0].findings[0].code == "ahb-missing"
        assert each.accepted[0].findings == messages[1].check_ahb(on=SINCE)
        assert said(each) == [NO, YES, YES]


def test_a_pickle_holds_public_values_alone(tmp_path):
    response = respond(file(notices(GOOD, BAD, GOOD)), now=SINCE)
    named = set()

    class Watching(pickle.Unpickler):
        def find_class(self, module, name):
            named.add(f"{module}.{name}")
            return super().find_class(module, name)

    again = Watching(io.BytesIO(pickle.dumps(response))).load()
    ours = {name for name in named if name.startswith(("ediwire.market", "ediwire._"))}
    assert ours == {"ediwire.market.response.Response", "ediwire.market.response.Verdict"}
    groups = again.rejected[0].message.vorgangs_identifikation
    assert again.accepted[1].transaction.data is groups[2]
    assert again.write(tmp_path) == response.write(tmp_path) and repr(again) == repr(response)
    large = respond(file(*(profile(reference=f"M{n}") for n in range(20))), now=SINCE)
    assert b"M19" not in pickle.dumps(large.accepted[0])


def test_memory_does_not_grow_with_the_file(tmp_path, monkeypatch):
    monkeypatch.setattr("ediwire._files.spool._IN_MEMORY", 1000)
    monkeypatch.setattr("ediwire._files.byte_source._BLOCK", 1 << 14)
    text = profile(groups=quarter_hours(300))

    def peak(count):
        path = tmp_path / f"{count}.edi"
        path.write_bytes(file(*(text.replace("+M1", f"+M{n}") for n in range(count))))
        tracemalloc.start()
        try:
            response = respond(path, now=SINCE)
            response.write(tmp_path / "out")
            assert sum(v.transaction.use_case == "13025" for v in response.accepted) == count
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    peak(1)
    assert peak(40) - peak(10) < 30 * len(text) / 2


@needs_corpus
@pytest.mark.slow
@pytest.mark.parametrize(("now", "version"), [(BEFORE, "2.1h"), (SINCE, "2.1i"), (LATEST, "2.2")])
def test_every_answer_to_the_corpus_passes_its_own_guides(now, version, monkeypatch):
    """Each file as it is, and again with its version let through, so that it gets an APERAK."""
    seen = set()
    for any_version in (False, True):
        if any_version:
            monkeypatch.setattr(
                "ediwire._answers.rules_of_day.RulesOfDay.out_of_force", lambda *_: None
            )
        for path in message_files():
            response = respond(path, now=now, facts=Facts(sectors=_GlnsInElectricity()))
            assert sum(counts(response)), path
            assert all(v.findings[0].code != "unanswerable" for v in response.unchecked), path
            for answer in response.answers:
                received = edi_energy.parse(answer.to_bytes())
                assert received.findings == [], path
                for each in received.messages:
                    found = each.check_ahb(incoming=False, use_case=contrl_use_case(each))
                    wrong = [f for f in found if f.severity == "error" or f.code.startswith("no-")]
                    assert wrong == [], path
                    seen.add(each.version)
    assert seen == {"2.0b", version}


def contrl_use_case(answer):
    """A CONTRL does not name its own."""
    if answer.message_type != "CONTRL":
        return None
    text = answer.to_edifact()
    if "+7'UNT" in text:
        return "Empfangsbestätigung"
    return f"Syntaxfehlermeldung in der {'Nachricht' if 'UCM+' in text else 'Übertragungsdatei'}"


class _GlnsInElectricity(dict):
    def get(self, mp_id):
        return None if mp_id[:2] in ("98", "99") else "Strom"
