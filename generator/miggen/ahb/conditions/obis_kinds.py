"""Kinds of OBIS code, by the value groups of `A-B:C.D.E`: C is the quantity, D its processing."""

from collections.abc import Sequence
from itertools import product

from miggen.ahb.conditions import model as m
from miggen.ahb.conditions.outside_sources import OBIS_LIST
from miggen.ahb.conditions.references import NotUnderstood

OBIS_CODE = m.Field(element="7140")

_QUANTITIES = {"wirkarbeit": "1 2", "blindarbeit": "3 4 5 6 7 8"}
# What is certainly of the kind, and what only BDEW's code list could count to it.
_PROCESSING = {
    "": ("8 9 29", "6"),
    "zählerstand": ("8", ""),
    "kumuliert": ("8 9", ""),
    "viertelstunde": ("29", ""),
    "monatsmaximum": ("6", ""),
    "energiemenge": ("9", "29"),
}


def obis_test(words: Sequence[str]) -> m.Test:
    """The test on a PIA for "OBIS-Kennzahl für Wirkarbeit und kumuliert" and the like."""
    quantities = [_QUANTITIES[word] for word in words if word in _QUANTITIES]
    processing = [word for word in words if word not in _QUANTITIES] or [""]
    if len(quantities) > 1 or len(processing) > 1:
        raise NotUnderstood("one code of two kinds")
    sure, possible = (
        tuple(f"1-b:{c}.{d}.e" for c, d in product((quantities or ["c"])[0].split(), kind.split()))
        for kind in _PROCESSING[processing[0]]
    )
    if not quantities:
        possible += ("7-b:c.d.e",)  # Gas numbers its value groups otherwise.
    test = m.Value(field=OBIS_CODE, op="obis", values=sure)
    if not possible:
        return test
    maybe = m.Value(field=OBIS_CODE, op="obis", values=possible)
    return m.Any(of=(test, m.All(of=(maybe, m.Unknown(needs="code-list", source=OBIS_LIST)))))
