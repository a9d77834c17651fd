"""Format versions, and the choice of a message class by date."""

import pickle
from datetime import UTC, date, datetime

import pytest

import edi_energy
from edi_energy import EdifactError, format_version, message_class
from ediwire.api import FrontDoor
from ediwire.catalog import Catalog


@pytest.mark.parametrize(
    ("moment", "name"),
    [
        (date(2022, 10, 1), "FV2210"),
        (date(2025, 6, 5), "FV2410"),
        (date(2025, 6, 6), "FV2504"),
        (datetime(2026, 9, 30, 21, 59, 59, tzinfo=UTC), "FV2604"),
        (datetime(2026, 9, 30, 22, tzinfo=UTC), "FV2610"),
    ],
)
def test_the_switch_is_at_german_midnight(moment, name):
    assert format_version(moment).name == name


def test_a_format_version_has_its_days_and_guides():
    fv = format_version(date(2026, 4, 1))
    assert (fv.start, fv.end) == (date(2026, 4, 1), date(2026, 10, 1))
    assert (fv.versions["UTILMD Gas"], fv.handbooks["INVOIC"]) == ("G1.1", "1.0a")
    assert {pickle.loads(pickle.dumps(fv))} == {fv}
    assert format_version(datetime.max.replace(tzinfo=UTC)).end is None
    assert format_version() == format_version(datetime.now(UTC))


@pytest.mark.parametrize(
    ("day", "error", "text"),
    [
        (date(2022, 9, 30), ValueError, "starts with FV2210 on 2022-10-01, after 2022-09-30"),
        (datetime(2026, 10, 1), ValueError, "day: expected a date, or a datetime with a time zone"),
        ("2026-10-01", TypeError, "day: expected a date or datetime, found str"),
    ],
)
def test_a_day_without_a_format_version(day, error, text):
    with pytest.raises(error, match=text):
        format_version(day)


@pytest.mark.parametrize(
    ("message_type", "day", "sector", "version"),
    [
        ("MSCONS", date(2026, 9, 30), None, "2.4c"),
        ("MSCONS", date(2026, 10, 1), "Gas", "2.5"),
        ("UTILMD", date(2026, 10, 1), "Strom", "S2.2"),
        ("UTILMD", date(2026, 3, 31), "Gas", "G1.0a"),
    ],
)
def test_the_class_in_force(message_type, day, sector, version):
    assert message_class(message_type, on=day, sector=sector).version == version


def test_a_class_that_cannot_be_chosen():
    with pytest.raises(EdifactError, match=r"UTILMD S1.1a is in force on 2024-10-01 \(FV2410\)"):
        message_class("UTILMD", on=date(2024, 10, 1), sector="Strom")
    with pytest.raises(EdifactError, match="FV2610, in force on 2026-10-01, has no TSIMSG"):
        message_class("TSIMSG", on=date(2026, 10, 1))
    with pytest.raises(ValueError, match="UTILMD has a version for each sector"):
        message_class("UTILMD", on=date(2026, 10, 1))
    with pytest.raises(ValueError, match="found 'Wasser'"):
        message_class("UTILMD", sector="Wasser")
    with pytest.raises(ValueError, match="either a version"):
        message_class("MSCONS", "2.5", on=date(2026, 10, 1))


def catalog_of(*versions, runtime_format=2):
    entries = [entry for entry in edi_energy._catalog.entries if entry.version in versions]
    return Catalog("edi_energy", entries, runtime_format)


@pytest.mark.parametrize(
    ("message_type", "versions", "expected"),
    [
        ("MSCONS", ("2.4b", "2.4c", "2.5"), "2.4c"),
        ("MSCONS", ("2.4b", "2.5"), "2.4b"),
        ("MSCONS", ("2.5",), "2.5"),
        ("UTILMD", ("5.0", "G1.1", "G1.2", "S2.1", "S2.2"), "S2.1"),
        ("UTILMD", ("5.0", "G1.1", "G1.2"), "G1.1"),
        ("TSIMSG", ("5.2b",), "5.2b"),
    ],
)
def test_a_version_that_is_built_early_is_not_the_default(message_type, versions, expected):
    assert catalog_of(*versions).current(message_type, date(2026, 9, 30)).version == expected


def test_a_version_that_the_calendar_lacks_is_not_the_default():
    (entry,) = catalog_of("2.5").entries
    catalog = Catalog("edi_energy", [entry, entry._replace(version="9.9", module="absent")], 2)
    assert FrontDoor(catalog).message_class("MSCONS").version == "2.5"


def test_a_package_without_a_calendar_takes_its_newest():
    catalog = catalog_of("2.4c", "2.5", runtime_format=1)
    assert catalog.current("MSCONS", date(2026, 9, 30)).version == "2.5"
    with pytest.raises(ValueError, match="edi_energy has no calendar"):
        FrontDoor(catalog).format_version()
