"""The units in which a load profile may be given, and their conversion to the one that is sent."""

import re
from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

from ediwire._codec.decimal_context import ARITHMETIC


class Unit(NamedTuple):
    """A multiple of the unit that QTY would name by `code`."""

    code: str
    factor: Decimal = Decimal(1)


_PREFIXES = {"k": Decimal(1), "": Decimal("0.001"), "M": Decimal(1000)}
UNITS = {
    prefix + name: Unit(code, factor)
    for name, code in (("Wh", "KWH"), ("W", "KWT"), ("varh", "K3"), ("var", "K5"))
    for prefix, factor in _PREFIXES.items()
} | {
    "kWh/h": Unit("KWT"),
    "m³": Unit("MTQ"),
    "m3": Unit("MTQ"),
    "W/m²": Unit("D54"),
    "W/m2": Unit("D54"),
    "m/s": Unit("MTS"),
}
_SPELLINGS = {name.lower(): name for name in UNITS}
_NAMES_OF_CODES = {unit.code: name for name, unit in reversed(UNITS.items()) if unit.factor == 1}
_IN_HEADING = re.compile(rf"(?<![^\W_])({'|'.join(UNITS)})(?![^\W_]|/h|/m|/s| \d)", re.IGNORECASE)
_ENERGY_OF_POWER = {"KWT": "KWH", "K5": "K3"}
_OF_OBIS = {
    r"1-\d+:[12]\.(8|9|29)\.": "KWH",
    r"1-\d+:[3-8]\.(8|9|29)\.": "K3",
    r"1-\d+:[12]\.[56]\.": "KWT",
    r"1-\d+:[3-8]\.[56]\.": "K5",
    r"7-\d+:99\.3[1-6]\.": "KWH",
    r"7-\d+:99\.2[1-6]\.": "MTQ",
}
"""An OBIS code names the medium, the quantity and the kind of measurement, and so the unit."""


def unit_name(text: str) -> str | None:
    """The key in `UNITS` for a unit in any letter case, or for its code."""
    return _SPELLINGS.get(text.lower()) or _NAMES_OF_CODES.get(text.upper())


def unit_in(heading: str) -> str | None:
    """The unit that a heading such as `Bezug (kW)` names."""
    match = _IN_HEADING.search(heading)
    return unit_name(match[1]) if match else None


class Conversion(NamedTuple):
    """How the values of one unit become those that are sent."""

    code: str = ""
    """What QTY states. It is empty where the OBIS code implies the unit."""
    factor: Decimal = Decimal(1)
    hours: int = 0
    """The power of the period's hours: 1 makes energy of power, and -1 power of energy."""

    def applied(self, value: Decimal, minutes: int) -> Decimal:
        if self.factor != 1:
            value = ARITHMETIC.multiply(value, self.factor)
        if self.hours:
            times, by = (minutes, 60)[:: self.hours]
            value = ARITHMETIC.divide(ARITHMETIC.multiply(value, times), by)
        return value


def conversion(given: str, obis: str, codes: Sequence[str]) -> Conversion:
    """Choose the conversion from the `given` unit, or raise `ValueError` if there is none.

    `codes` are the units that the use case allows in QTY.
    """
    if given in codes:
        return Conversion(given)
    targets = codes or [code for start, code in _OF_OBIS.items() if re.match(start, obis)]
    if not targets:
        raise ValueError(f"no unit, because it is not known which one {obis} implies")
    hours: dict[str, int] = {}
    if unit := UNITS.get(unit_name(given) or ""):
        hours = {unit.code: 0}
        hours |= {energy: 1 for power, energy in _ENERGY_OF_POWER.items() if power == unit.code}
        hours |= {power: -1 for power, energy in _ENERGY_OF_POWER.items() if energy == unit.code}
    for code in hours:
        if unit and code in targets:
            return Conversion(code if codes else "", unit.factor, hours[code])
    names = " or ".join(_NAMES_OF_CODES.get(code, code) for code in targets)
    raise ValueError(f"a unit that can be converted to {names} for {obis}")
