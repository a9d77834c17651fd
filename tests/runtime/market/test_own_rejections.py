"""Every APERAK parses strictly and passes its own handbook, or is refused with the reason."""

import pickle
from dataclasses import replace
from datetime import UTC, date, datetime
from itertools import combinations
from zoneinfo import ZoneInfo

import pytest

import edi_energy
from edi_energy import AhbFinding, Finding, SerializeError, aperak_for, message_class
from edi_energy.fv2610 import p13025
from ediwire._answers.aperak import AperakWriter
from ediwire._answers.finding_codes import APERAK_CODES
from ediwire.syntax import DEFAULT_SYNTAX
from support.ahb_messages import MALO, RECIPIENT, SENDER, errors, formula_answers, load_profile

VERSIONS = ("2.1h", "2.1i", "2.2")
CREATED = datetime(2024, 2, 5, 10, 15, tzinfo=UTC)
START = datetime(2024, 3, 1, tzinfo=ZoneInfo("Europe/Berlin"))
END = datetime(2024, 2, 1, tzinfo=ZoneInfo("Europe/Berlin"))
OPERATOR = "9900000000004"
MESSAGE = formula_answers()


def own(code, **details):
    """A rejection with all details that any code needs."""
    operator = OPERATOR if code == "Z16" else None
    full = {"value": MALO, "start": START, "end": END, "name": "Vorgang", "text": "why"}
    return AhbFinding(code=code, **{**full, "grid_operator": operator, **details})


def codes_of(version):
    return message_class("APERAK", version).layout().by_tag["ERC"][0].slot_at[1, 1].codes


def valid(interchange, use_case="Fehlermeldung"):
    """The segments of each message, once they have passed both checks."""
    again = edi_energy.parse(interchange.to_bytes())
    assert again.findings == []
    for message in again.messages:
        findings = message.check_ahb(incoming=False, use_case=use_case)
        assert errors(findings) == [], message.to_edifact()
        assert not {"no-ahb", "no-use-case"} & {finding.code for finding in findings}
    return [DEFAULT_SYNTAX.segments(message.to_edifact()) for message in again.messages]


def written(*findings, version="2.2", message=MESSAGE):
    return valid(aperak_for(message, findings, reference="A1", created=CREATED, version=version))


@pytest.mark.parametrize("transaction", [None, "T1"])
@pytest.mark.parametrize("version", VERSIONS)
def test_every_code_passes_the_handbook(version, transaction):
    for code in (*codes_of(version), *APERAK_CODES):
        (segments,) = written(own(code, transaction=transaction), version=version)
        assert f"ERC+{APERAK_CODES.get(code, code)}" in segments


@pytest.mark.parametrize("transaction", [None, "T1"])
@pytest.mark.parametrize("version", VERSIONS)
def test_codes_with_different_needs_pass_together(version, transaction):
    for pair in combinations(("Z10", "Z16", "Z21", "Z29", "Z30", "Z34"), 2):
        (segments,) = written(*(own(c, transaction=transaction) for c in pair), version=version)
        assert [raw[4:] for raw in segments if raw.startswith("ERC")] == list(pair)


def test_a_rejection_typed_out():
    assert written(own("Z16", end=None, transaction="T1", text="Abgegeben")) == [
        [
            "UNH+1+APERAK:D:07B:UN:2.2",
            "BGM+313+A1",
            "DTM+137:202402051015?+00:303",
            "RFF+ACE:FILE1",
            "DTM+171:202402050830?+00:303",
            f"NAD+MS+{RECIPIENT}::293",
            f"NAD+MR+{SENDER}::293",
            "ERC+Z16",
            f"FTX+ABO+++{MALO}:202402292300?+00?:303",
            "RFF+ACW:M1",
            "RFF+AGO:DOC1",
            "RFF+TN:T1",
            "FTX+AAO+++Abgegeben",
            f"RFF+Z08:{OPERATOR}",
            "UNT+15+1",
        ]
    ]


@pytest.mark.parametrize(
    ("finding", "content"),
    [
        (own("Z17"), f"{MALO}:202402292300?+00?:303 202401312300?+00?:303"),
        (own("Z17", value=None, raw="X", start=date(2024, 3, 1), end=None), "X:20240301?:102"),
        (own("Z34"), "202402292300?+00?:303:202401312300?+00?:303"),
        (
            own("Z34", start="DTM+163:202401010015?+00:303", end="DTM+164:202401010000?+00:303"),
            "202401010015?+00?:303:202401010000?+00?:303",
        ),
        (own("Z34", start=None, end=None, raw="DTM+Z36:17000800:501"), "17000800?:501"),
    ],
)
def test_times_are_written_with_their_format(finding, content):
    assert f"FTX+ABO+++{content}" in written(finding)[0]


@pytest.mark.parametrize(
    ("finding", "reason"),
    [
        (own("z10"), "such as 'Z10', found 'z10'"),
        (own("unknown-location"), "found 'unknown-location'"),
        (own("ahb-mising"), "found 'ahb-mising'"),
        (Finding(code="A01", text="why"), "found 'A01'"),
        (own("Z99"), "not Z99"),
        (own("Z16", grid_operator=None), "Z16 needs `grid_operator`"),
        (own("Z10", grid_operator=OPERATOR), "only Z16"),
        (own("Z17", value=None), "Z17 needs `value`"),
        (own("Z17", start=None, end=None), "Z17 needs `start`"),
        (own("Z17", start=datetime(2024, 3, 1)), "with a time zone"),
        (own("Z34", end=None), "both ends"),
        (own("Z29", name=None), "Z29 needs `name`"),
        (own("Z29", name=" "), "Z29 needs `name`"),
        (own("Z10", value=51234567895), "a str as `value`"),
        (own("Z10", transaction="T" * 71), "at most 70"),
    ],
)
def test_what_cannot_be_written_is_an_error(finding, reason):
    with pytest.raises(SerializeError, match=reason):
        written(finding)


@pytest.mark.parametrize("code", ["missing-use-case", "unknown-use-case", "outer-space"])
def test_the_checks_errors_without_an_aperak_code_are_no_unknown_codes(code):
    assert aperak_for(MESSAGE, [AhbFinding(code=code, text="why")]) is None


@pytest.mark.parametrize("code", ["series-gap", "series-step", "party-mismatch", "invalid-csv"])
def test_an_error_that_no_check_found_is_never_passed_over(code):
    with pytest.raises(SerializeError, match="expected an APERAK error code"):
        aperak_for(MESSAGE, [Finding(code=code, text="why")])


def test_an_error_that_only_concerns_the_sender_is_passed_over():
    example = p13025.example().to_edifact()
    faulty = example.replace("PIA+5+1-1?:1.29.0", "PIA+5+banana").replace("2215?+00", "2220?+00")
    message = type(p13025.example()).from_edifact(faulty)
    own = [f for f in message.check_ahb(incoming=False) if f.code in ("obis-format", "series-step")]
    assert {f.code for f in own} == {"obis-format", "series-step"}
    assert aperak_for(message, own) is None


def test_codes_depend_on_version_and_sector():
    with pytest.raises(SerializeError, match=r"APERAK 2\.1h has the codes .* not Z43"):
        written(own("Z43"), version="2.1h")
    gas = formula_answers()
    gas.envelope = replace(gas.envelope, recipient_qualifier="502", sender_qualifier="14")
    for version in VERSIONS:
        assert f"NAD+MS+{RECIPIENT}::332" in written(own("Z10"), message=gas, version=version)[0]
    with pytest.raises(SerializeError, match="Z42 is for electricity"):
        written(own("Z42"), message=gas)
    with pytest.raises(SerializeError, match="only electricity"):
        AperakWriter(message_class("APERAK", "2.2"), CREATED).accept(gas, "T1", "A1")


@pytest.mark.parametrize("version", VERSIONS)
@pytest.mark.parametrize(
    "text", ["x" * 2000, "?" * 600, "'+:?", "Łódź € 😀", "a\r\n\0\x85b", " \xa0", "", "€" * 512]
)
def test_any_text_is_fitted(version, text):
    finding = own("Z35", text=text, raw=text, value=text, name=f"N{text}")
    assert "ERC+Z35" in written(finding, version=version)[0]


def test_each_transaction_has_its_own_message_where_the_version_asks_for_it():
    findings = [own("Z10", transaction=number) for number in ("T1", "T2", "T1")]

    def cited(version):
        messages = written(*findings, version=version)
        return [[raw for raw in each if raw.startswith(("BGM", "RFF+TN"))] for each in messages]

    assert cited("2.1h") == [["BGM+313+A1", "RFF+TN:T1", "RFF+TN:T2", "RFF+TN:T1"]]
    apart = [["BGM+313+A1", "RFF+TN:T1", "RFF+TN:T1"], ["BGM+313+A1-2", "RFF+TN:T2"]]
    assert cited("2.1i") == cited("2.2") == apart


@pytest.mark.parametrize(
    ("created", "version"),
    [
        ("2025-06-05T21:59+00:00", "2.1h"),
        ("2025-06-05T22:00+00:00", "2.1i"),
        ("2026-09-30T23:59+02:00", "2.1i"),
        ("2026-10-01T00:00+02:00", "2.2"),
    ],
)
def test_the_version_is_the_one_in_force_when_the_answer_is_created(created, version):
    answer = aperak_for(MESSAGE, [own("Z10")], created=datetime.fromisoformat(created))
    assert answer.messages[0].version == version


@pytest.mark.parametrize("version", ["2.1i", "2.2"])
def test_acknowledgements(version):
    writer = AperakWriter(message_class("APERAK", version), CREATED, "Strom")
    texts = [writer.accept(MESSAGE, "T1", "A1"), writer.accept(load_profile(), None, "A2")]
    messages = list(map(writer.read, texts))
    first, second = valid(edi_energy.Interchange(messages=messages), "Anerkennungsmeldung")
    assert first[5:7] == ["RFF+AGO:DOC1", "RFF+TN:T1"]
    assert (second[1], second[-1]) == ("BGM+312+A2", "UNT+9+2")


@pytest.mark.parametrize("number", ["x" * 71, "T€", "\0T", " "])
def test_an_answer_is_checked_however_many_were_fine_before(number):
    writer = AperakWriter(message_class("APERAK", "2.2"), CREATED, "Strom")
    for fine in ("T1", "x" * 70, None, "'+", ":?", "?" * 70):
        assert writer.read(writer.accept(MESSAGE, fine, "A1")).referenznummer_des_vorgangs == fine
        writer.reject(MESSAGE, [own("Z10", transaction=fine)], "A1")
    with pytest.raises(SerializeError, match="APERAK"):
        writer.accept(MESSAGE, number, "A1")
    with pytest.raises(SerializeError, match="APERAK"):
        writer.reject(MESSAGE, [own("Z10", transaction=number)], "A1")
    assert writer.accept(MESSAGE, "T2", "A1").startswith("UNH+13+")


def test_before_2_1i_one_message_holds_the_errors_of_a_whole_file():
    writer = AperakWriter(message_class("APERAK", "2.1h"), CREATED)
    for reference in ("M1", "M2"):
        writer.gather(replace(MESSAGE, reference=reference), [own("Z10")])
    (segments,) = valid(edi_energy.Interchange(messages=[writer.read(writer.gathered("A1"))]))
    assert [raw for raw in segments if "ACW" in raw] == ["RFF+ACW:M1", "RFF+ACW:M2"]


@pytest.mark.parametrize(
    ("details", "problem"),
    [
        ({"severity": "Error"}, "expected the severity"),
        ({"text": None}, "expected a str as `text`"),
        ({"start": "2024-03-01"}, "or a DTM segment, found '2024-03-01'"),
        ({"grid_operator": " "}, "Z16 needs `grid_operator`"),
    ],
)
def test_a_slip_in_a_rejection_is_named(details, problem):
    with pytest.raises(SerializeError, match=problem):
        written(own("Z16", **details))


def test_a_dtm_may_have_the_default_separators_whatever_the_file_has():
    message = formula_answers()
    odd = edi_energy.Syntax(component="|", element="*", release="#", terminator="~")
    message.envelope = replace(message.envelope, syntax=odd)
    ends = {"start": "DTM+163:202401010000?+00:303'", "end": "DTM*164|202301010000+00|303"}
    (segments,) = written(own("Z34", **ends), message=message)
    assert "FTX+ABO+++202401010000?+00?:303:202301010000?+00?:303" in segments


def test_the_number_of_a_whole_message_is_no_vorgangsnummer():
    message = load_profile()
    (segments,) = written(own("Z10", transaction=message.transactions[0].number), message=message)
    assert [raw for raw in segments if "DOC1" in raw] == ["RFF+AGO:DOC1"]


@pytest.mark.parametrize(
    "call",
    [
        lambda: aperak_for(MESSAGE, [own("Z10")], created=date(2026, 1, 1)),
        lambda: aperak_for(None, [own("Z10")]),
        lambda: edi_energy.contrl_for(b"", created="2026-01-01"),
        lambda: message_class("MSCONS", date(2026, 1, 1)),
    ],
)
def test_an_argument_of_a_wrong_type_is_named(call):
    with pytest.raises(TypeError, match=r"^(created|message|version): expected"):
        call()


def test_references_are_cited_without_outer_spaces():
    message = formula_answers(("DOC1", " DOC1 "))
    (segments,) = written(own("Z10", transaction="T1 "), message=message)
    assert {"RFF+AGO:DOC1", "RFF+TN:T1"} <= set(segments)


@pytest.mark.slow
def test_more_errors_than_the_guide_allows_are_counted():
    (answer,) = aperak_for(MESSAGE, [AhbFinding(code="Z31", text="why")] * 100_001).messages
    text = answer.to_edifact()
    assert text.count("ERC+") == 99_999
    assert text.count("2 further errors are not listed") == 1


def test_a_finding_survives_pickling_and_one_with_fewer_fields_is_filled_up():
    finding = own("Z16")
    assert pickle.loads(pickle.dumps(finding)) == finding
    earlier = object.__new__(AhbFinding)
    earlier.__setstate__(finding.__getstate__()[:14])
    assert earlier == AhbFinding(code="Z16", text="why", name="Vorgang")
