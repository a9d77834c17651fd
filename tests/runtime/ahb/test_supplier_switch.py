"""UTILMD AHB Strom 2.1: valid messages whose rules are easily misread."""

from support.ahb_messages import MALO, MELO, PARTIES, changed, errors, parsed

BUNDLE = "SEQ+Z78+1'RFF+Z31:9992000000026'"
PRIORITIES = "SEQ+ZH0+1'CCI+Z65+++Z01'CAV+Z75'SEQ+ZH0+2'CCI+Z65+++Z02'CAV+Z76'"


def checked(category, transaction, *replacements):
    body = f"BGM+{category}+1'DTM+137:202510311200?+00:303'{PARTIES}IDE+24+T1'{transaction}"
    return errors(parsed("UTILMD:D:11A:UN:S2.1", changed(body, *replacements)).check_ahb())


def bundle_structure(*replacements):
    transaction = (
        f"STS+7++ZY2'LOC+Z16+{MALO}:::1'LOC+Z17+{MELO}:::1'RFF+Z13:55175'"
        f"RFF+Z49::1'DTM+Z25:202507312200?+00:303'{BUNDLE}"
        f"SEQ+Z58+1'RFF+Z19:{MELO}'RFF+Z33:9992000001032'"
        f"SEQ+Z58+1'RFF+Z18:{MALO}'RFF+Z33:9992000001016'"
    )
    return checked("E03", transaction, *replacements)


def default_supply(*replacements):
    packages = "".join(
        f"SEQ+Z79+{n}'PIA+5+9991000002082:Z11'CCI+Z66'CAV+ZV4:::11XBKA---------I'" for n in (1, 2)
    )
    transaction = (
        "DTM+92:202510312300?+00:303'STS+7++Z36+ZW4'STS+E01++A01:E_0615'RFF+Z13:55014'RFF+TN:R1'"
        f"{packages}{PRIORITIES}SEQ+Z01'CCI+++Z15'CCI+Z36++ZC9'SEQ+Z75'CCI+Z61++ZG0'"
    )
    return checked("E01", transaction, *replacements)


def test_one_bundle_needs_no_number_however_many_other_groups_there_are():
    assert bundle_structure() == []


def test_two_bundles_in_one_period_need_their_numbers():
    found = bundle_structure((BUNDLE, BUNDLE * 2))
    assert found and {error[:2] for error in found} == {("ahb-missing", "RFF")}


def test_the_priorities_of_product_packages_count_across_the_transaction():
    assert default_supply() == []


def test_one_product_package_must_be_allowed_in_part():
    assert [error[:2] for error in default_supply(("Z65+++Z02", "Z65+++Z01"))] == [
        ("ahb-missing", "CCI")
    ]


def test_two_product_packages_cannot_both_come_first():
    assert "CAV" in [tag for _, tag, _ in default_supply(("CAV+Z76", "CAV+Z75"))]


def test_a_group_that_is_due_for_the_same_period_as_one_that_is_nowhere_is_not_due():
    """55126 asks for profiles in each period whose forecast rests on them: `Muss [199]`."""

    def about_profiles(forecast):
        body = (
            f"BGM+E03+1'DTM+137:202510311200?+00:303'{PARTIES}IDE+24+T1'STS+7++ZX3'"
            f"LOC+Z16+{MALO}'RFF+Z13:55126'RFF+Z49::1'DTM+Z25:202507312200?+00:303'"
            f"SEQ+Z01+1'{forecast}"
        )
        findings = parsed("UTILMD:D:11A:UN:S2.1", body).check_ahb()
        return [finding for finding in findings if finding.name == "Profildaten"]

    assert about_profiles("CCI+++ZC0'") == []
    assert about_profiles("CCI+++ZA6'CAV+E02'") != []
