"""Nothing personal is left, and the verdict stays: on real files, and on all versions."""

import gzip
import random
import re

import pytest

import edi_energy
from edi_energy import Message, Syntax
from support.corpus import message_files, needs_corpus
from support.made_up import Maker, message_classes, name_of
from support.real_verdicts import with_check_digits

# What is personal, told by the guides' own words and not by the tables under test.
PERSONAL_ELEMENT = re.compile(
    r"Beteiligter$|Name|Straße|Ort$|Postleitzahl|Kommunikationsadresse|Bearbeiter|Kontakt$|Konto"
    r"|Bank|Freier Text$|Text für|Steuernummer"
)
PERSONAL_SEGMENT = re.compile(
    r"Gerätenummer|Nummer des Gerät|Kundennummer|Steuernummer|Fax|Meldepunkt|Zählpunkt$|Gateway"
    r"|^(Markt|Mess|Netz)lokation|ID der|ID einer|^Tranche|Ressource$|Hersteller|SIM|IMSI"
    r"|Konfigurations-ID"
)


def verdict(data):
    result = edi_energy.parse(data, strict=False)
    checked = [f for m in result.messages if isinstance(m, Message) for f in m.check_ahb()]
    return [
        (f.severity, f.code, f.segment, f.tag, f.element, f.component, f.path)
        for f in (*result.findings, *checked)
    ]


def values(data):
    syntax = Syntax()
    for raw in syntax.segments(re.sub("[\r\n]", "", data.decode("latin-1"))[9:]):
        elements = syntax.elements(raw.strip())
        yield from ((elements[0][0], value) for element in elements[1:] for value in element)


def real_files():
    """The files of each folder together, and each large one as a slow test of its own."""
    folders = {}
    for path in message_files():
        if path.stat().st_size > 100_000:
            yield pytest.param([path], id=path.name, marks=pytest.mark.slow)
        else:
            folders.setdefault(path.parent.name, []).append(path)
    yield from (pytest.param(paths, id=name) for name, paths in folders.items())


@needs_corpus
@pytest.mark.parametrize("paths", list(real_files()))
def test_real_files_keep_their_verdict_and_lose_what_was_replaced(paths):
    for path in paths:
        data = gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes()
        # Most of the testers' IDs are invalid, so every other file gets valid ones.
        data = with_check_digits(data) if len(data) % 2 else data
        result = edi_energy.anonymise(data)
        assert len(result) == len(data), path
        assert verdict(result) == verdict(data), path
        pairs = set(zip(values(data), values(result), strict=True))
        changed = {old for (_, old), (_, new) in pairs if old != new and len(old) >= 5}
        for (tag, old), (_, new) in pairs:
            # By chance, a short number is also part of a date, an amount or a long code.
            figure = tag in ("DTM", "QTY", "MOA") or (new == old and re.fullmatch(r"\d{13,}", new))
            for value in changed:
                assert value not in new or (figure and len(value) < 11), (path, tag, value)
            if tag in ("CTA", "COM", "FII") and len(old) > 3:
                assert new != old, (path, old)
        ids = re.findall(rb"DE\d{11}\w{20}|(?<=LOC\+(?:172|Z16)\+)\w{11}\b", data)
        assert not [each for each in ids if each in result], path


class Planter(Maker):
    """Fills all that is optional, and each personal element with a marker of its own."""

    def __init__(self):
        super().__init__(random.Random(15), share=1, texts=["X1"])
        self.markers, self._seen = {}, set()

    def group(self, layout):
        self.share = 0 if layout in self._seen else 1
        self._seen.add(layout)
        return super().group(layout)

    def segment(self, layout):
        share, self.share, self._layout = self.share, 1, layout
        values = super().segment(layout)
        self.share = share
        return values

    def value(self, slot):
        layout = self._layout
        an_id = slot.id in ("1154", "3225", "7110", "7402") and PERSONAL_SEGMENT.search(layout.name)
        fits = slot.type is str and slot.characters == "an" and slot.shortest <= 8 <= slot.longest
        if fits and (an_id or PERSONAL_ELEMENT.search(slot.name)):
            marker = f"Mk{len(self.markers):05}q"
            self.markers[marker] = f"{layout.label} {layout.name}: {slot.name}"
            return marker
        return super().value(slot)


@pytest.mark.parametrize("cls", message_classes(), ids=name_of)
def test_planted_markers_are_gone(cls):
    planter = Planter()
    message = planter.message(cls)
    text = message.to_edifact()
    assert planter.markers or not {"CTA", "COM", "FTX", "FII"} & cls.layout().by_tag.keys()
    assert all(marker in text for marker in planter.markers)
    for result in (edi_energy.anonymise(text), edi_energy.anonymise(message).to_edifact()):
        assert {place for marker, place in planter.markers.items() if marker in result} == set()
        assert len(result) == len(text)
        assert cls.from_edifact(result).findings == []
    assert message.to_edifact() == text
