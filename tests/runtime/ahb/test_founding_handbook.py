"""UTILMD AHB 1.0 for Einspeisestellen, on MIG 5.0: messages written from its tables."""

import pytest

from support.ahb_messages import MELO, PARTIES, SENDER, changed, errors, parsed

BEGIN, END = "DTM+92:20130701:102'", "DTM+93:20130630:102'"
BALANCE_BEGIN, BALANCE_END = "DTM+158:20130701:102'", "DTM+159:20130630:102'"
AREA, GROUP = "LOC+107+11YR000000011247::Z01'", "LOC+237+11XBKV---------1::305'"
POINT, REQUEST = f"LOC+172+{MELO}'", "RFF+TN:REQUEST1'"
PARTNER = f"NAD+VY+{SENDER}::293'"
METERING = "CCI+++E02'CAV+E01'CCI+++E03'CAV+E06'"
OBIS = "SEQ+Z02+1'PIA+5+1-1?:2.29.0:SRW'"
SHARE = "SEQ+Z01+1'QTY+11:100:P1'STS+5+Z19'"


def reason(code):
    return f"STS+7++{code}'"


def answer(*codes):
    return "".join(f"STS+E01++{code}'" for code in codes)


# Use case: the category, a transaction that obeys it, and one of its Muss segments.
CASES = {
    "Anmeldung": ("E01", BEGIN + reason("E03") + GROUP + POINT + SHARE, GROUP),
    "Bestätigung Anmeldung": (
        "E01",
        f"{BEGIN}{BALANCE_BEGIN}{reason('E03')}{answer('E15')}"
        f"{AREA}{GROUP}{POINT}{REQUEST}{METERING}{OBIS}",
        BALANCE_BEGIN,
    ),
    "Bestätigung Anmeldung Neuanlage": (
        "E01",
        f"{BEGIN}{BALANCE_BEGIN}{reason('E02')}{answer('E15')}{AREA}{GROUP}{POINT}{METERING}{OBIS}",
        AREA,
    ),
    "Ablehnung Anmeldung": (
        "E01",
        BEGIN + reason("E03") + answer("E17", "Z07") + POINT + REQUEST,
        REQUEST,
    ),
    "Abmeldung Stilllegung": ("E02", END + BALANCE_END + reason("Z33") + POINT, BALANCE_END),
    "Bestätigung Abmeldung Stilllegung": (
        "E02",
        END + BALANCE_END + reason("Z33") + answer("E15") + POINT + REQUEST,
        answer("E15"),
    ),
    "Abmeldung": ("E02", END + reason("E03") + POINT, END),
    "Bestätigung Abmeldung": (
        "E02",
        BEGIN + BALANCE_END + reason("ZC9") + answer("E15") + POINT + REQUEST,
        BEGIN,
    ),
    "Ablehnung Abmeldung": ("E02", END + reason("E03") + answer("Z14") + POINT + REQUEST, POINT),
    "Abmeldungsanfrage": ("E02", END + reason("E03") + POINT + PARTNER, PARTNER),
    "Bestätigung Abmeldungsanfrage": (
        "E02",
        END + reason("E03") + answer("E15") + POINT + REQUEST,
        END,
    ),
    "Ablehnung Abmeldungsanfrage": (
        "E02",
        END + reason("E03") + answer("Z12") + POINT + REQUEST,
        REQUEST,
    ),
    "Kündigung beim alten Lieferanten": ("E35", END + reason("E03") + POINT, POINT),
    "Bestätigung der Kündigung": (
        "E35",
        END + reason("E03") + answer("E15") + POINT + REQUEST,
        reason("E03"),
    ),
    "Ablehnung der Kündigung": (
        "E35",
        "DTM+Z05:20130930:102'" + reason("E03") + answer("Z34") + POINT + REQUEST,
        "DTM+Z05:20130930:102'",
    ),
    "Informationsmeldung über existierende Zuordnung": (
        "E44",
        reason("Z26") + POINT + REQUEST + SHARE + PARTNER,
        PARTNER,
    ),
    "Informationsmeldung zur Beendigung der Zuordnung": (
        "E44",
        END + BALANCE_END + reason("ZC8") + POINT,
        BALANCE_END,
    ),
    "Informationsmeldung zur Aufhebung einer zuk. Zuordnung": (
        "E44",
        BEGIN + reason("ZC9") + POINT + PARTNER,
        BEGIN,
    ),
    "Antwort auf die Geschäftsdatenanfrage": (
        "Z14",
        f"{reason('Z40')}{AREA}{POINT}RFF+AAV:ORDER1'CCI+++E01'CAV+E01::293'{METERING}"
        "SEQ+Z02+1'PIA+5+1-1?:2.29.0:SRW+Einspeisung:BN'CCI+11++Z33'CAV+:::5:2'",
        "RFF+AAV:ORDER1'",
    ),
}


def message(category, transaction):
    header = f"BGM+{category}+DOC1+9'DTM+137:201305230815:203'DTM+735:?+0200:406'{PARTIES}"
    return parsed("UTILMD:D:11A:UN:5.0", f"{header}IDE+24+T1'{transaction}")


def test_all_use_cases_are_covered():
    (finding,) = message(*CASES["Abmeldung"][:2]).check_ahb()
    assert (finding.severity, finding.code) == ("undecided", "no-use-case")
    assert len(CASES) == 19
    assert all(repr(name) in finding.text for name in CASES)


@pytest.mark.parametrize("incoming", [True, False])
@pytest.mark.parametrize("name", CASES)
def test_a_message_that_obeys_passes(name, incoming):
    category, transaction, _ = CASES[name]
    assert errors(message(category, transaction).check_ahb(use_case=name, incoming=incoming)) == []


@pytest.mark.parametrize("name", CASES)
def test_a_message_without_a_muss_segment_fails(name):
    category, transaction, segment = CASES[name]
    findings = message(category, changed(transaction, (segment, ""))).check_ahb(use_case=name)
    found = [(f.code, f.tag, f.transaction) for f in findings if f.severity == "error"]
    assert found == [("ahb-missing", segment[:3], "T1")]


@pytest.mark.parametrize("name", CASES)
def test_a_message_of_another_category_fails(name):
    category, transaction, _ = CASES[name]
    findings = message("E02" if category == "E01" else "E01", transaction).check_ahb(use_case=name)
    assert errors(findings) == [("ahb-code", "BGM", 2)]


def test_a_condition_that_is_only_cited_is_undecided_until_answered():
    without_point = message("E01", BEGIN + reason("E03") + GROUP)

    def about_the_point(facts):
        findings = without_point.check_ahb(use_case="Anmeldung", facts=facts)
        return [(f.severity, f.conditions) for f in findings if f.tag == "LOC"]

    assert about_the_point(None) == [("undecided", (11,))]
    assert about_the_point({11: True}) == [("error", (11,))]
    assert about_the_point({11: False}) == []


def test_rows_that_the_older_guide_lacks_are_named():
    findings = message(*CASES["Abmeldung"][:2]).check_ahb(use_case="Abmeldung")
    assert [(f.severity, f.code) for f in findings] == [("warning", "ahb-unbound-rows")]
    assert "IMD++Z14" in findings[0].text


def test_a_code_marked_x_stands_alone_among_those_marked_o():
    category, transaction, _ = CASES["Bestätigung der Kündigung"]

    def verdict(*codes):
        both = message(category, changed(transaction, (answer("E15"), answer(*codes))))
        return errors(both.check_ahb(use_case="Bestätigung der Kündigung"))

    assert verdict("Z44") == []
    assert verdict("E15", "Z44") == [("ahb-package", "STS", 11)]


def test_an_unknown_use_case_is_the_callers_mistake():
    with pytest.raises(ValueError, match=r"'Anmeldung'.*found 'Umzug'"):
        message(*CASES["Abmeldung"][:2]).check_ahb(use_case="Umzug")
