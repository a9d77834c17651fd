"""The files that the benchmarks read: made here, or taken from the corpus of real messages."""

import gzip
import os
import random
from collections.abc import Iterable, Iterator
from datetime import datetime, timedelta
from itertools import cycle, islice
from pathlib import Path

import edi_energy

CORPUS = Path(os.environ.get("MIGGEN_CORPUS", Path(__file__).resolve().parents[2] / "shared"))
PARTIES = "NAD+MS+9900123456787::293'NAD+MR+4012345678901::9'"
CREATED = "DTM+137:202402021250?+00:303'"
QUARTER_HOURS = 2976


def message(reference: int, identifier: str, body: str) -> str:
    count = body.count("'") + 2
    return f"UNH+{reference}+{identifier}'{body}UNT+{count}+{reference}'"


def interchange(messages: Iterable[str], application: str = "") -> Iterator[bytes]:
    """The file in pieces, so that one larger than memory can be written."""
    header = f"UNB+UNOC:3+9900123456787:500+4012345678901:14+240202:1250+B1++{application}"
    yield f"{header.rstrip('+')}'".encode()
    count = 0
    for text in messages:
        count += 1
        yield text.encode("latin-1")
    yield f"UNZ+{count}+B1'".encode()


def load_profile(shared: bool = True) -> bytes:
    """20 meters of 2,976 quarter hours, 178,842 segments: all in one month, or each in its own."""
    chance = random.Random(1)

    def meter(number: int) -> str:
        start = datetime(2023, 12, 31, 23) - timedelta(days=0 if shared else 32 * number)
        times = [
            f"{start + timedelta(minutes=15 * n):%Y%m%d%H%M}?+00:303'"
            for n in range(QUARTER_HOURS + 1)
        ]
        values = "".join(
            f"QTY+220:{chance.uniform(0, 500):.3f}'DTM+163:{times[n]}DTM+164:{times[n + 1]}"
            for n in range(QUARTER_HOURS)
        )
        body = (
            f"BGM+Z48+M{number}+9'{CREATED}RFF+Z13:13025'{PARTIES}UNS+D'NAD+DP'"
            f"LOC+172+51234567895'DTM+163:{times[0]}DTM+164:{times[-1]}"
            f"LIN+1'PIA+5+1-1?:1.29.0:SRW'{values}"
        )
        return message(number + 1, "MSCONS:D:04B:UN:2.5", body)

    return b"".join(interchange(map(meter, range(20)), "TL"))


def remadv(invoices: int) -> Iterator[bytes]:
    paid = "".join(f"DOC+380+RE-{n}'MOA+9:{n}.50'MOA+12:{n}.50'{CREATED}" for n in range(invoices))
    body = f"BGM+481+A1'{CREATED}RFF+Z13:33001'{PARTIES}CUX+2:EUR:11'{paid}UNS+S'MOA+12:1'"
    return interchange([message(1, "REMADV:D:05A:UN:2.9e", body)])


def mixed_utilmd(transactions: int) -> bytes:
    """One UTILMD S2.2 that goes round the corpus's S2.1 transactions that are valid in it."""
    from edi_energy.utilmd.vs2_2 import Utilmd

    found = []
    for data in real_files("UTILMD_S2.1"):
        relabelled = data.replace(b":UN:S2.1", b":UN:S2.2")
        for valid in edi_energy.parse(relabelled, expect=Utilmd, strict=False).messages:
            if isinstance(valid, Utilmd) and not valid.validate():
                found += valid.to_edifact().rpartition("UNT+")[0].split("IDE+24+")[1:2]
    listed = "".join(f"IDE+24+{text}" for text in islice(cycle(found), transactions))
    body = f"BGM+E01+U1'{CREATED}{PARTIES}{listed}"
    return b"".join(interchange([message(1, "UTILMD:D:11A:UN:S2.2", body)]))


def real_files(folder: str = "*") -> list[bytes]:
    """The corpus's files, unpacked. Raises `FileNotFoundError` without the corpus."""
    files = [path.read_bytes() for path in sorted(CORPUS.glob(f"messages/{folder}/*"))]
    if not files:
        raise FileNotFoundError(f"no messages at {CORPUS}; set MIGGEN_CORPUS")
    return [gzip.decompress(data) if data[:2] == b"\x1f\x8b" else data for data in files]


def small_files() -> list[bytes]:
    return [data for data in real_files() if len(data) < 20_000]
