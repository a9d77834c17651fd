"""What a mistake in a long message costs beside the valid message, and how both grow with size.

    python benchmarks/faults.py [REMADV] [MSCONS] [UTILMD]

Each figure is CPU time or the growth of peak resident memory in a forked process. Modules and
layout tables are loaded before, with a short message. Exits with 1 if a target is missed.
"""

import multiprocessing
import os
import resource
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import redirect_stderr, redirect_stdout
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any, NamedTuple

import inputs

import edi_energy
from ediwire.command import run
from ediwire.findings import EdifactError

MOST_TIME, MOST_MEMORY, MOST_GROWTH = 3.0, 1.5, 12.0
PLACES = {"early": 0.01, "middle": 0.5, "late": 0.99}
MISTAKES: dict[str, Callable[[str], list[str]]] = {
    "bad value": lambda segment: [segment + "x" * 80],
    "missing segment": lambda segment: [],
    "surplus segment": lambda segment: [segment, segment],
    "unknown segment": lambda segment: [segment, "XYZ+1"],
    "needless ?": lambda segment: [f"{segment[:-1]}?{segment[-1]}"],
}
NO_USE_CASE = "no Prüfidentifikator"
"""Reading accepts that in a UTILMD transaction, and CONTRL does not."""


def year(values: int) -> bytes:
    """One meter's quarter hours, in four positions as one holds at most 9,999."""
    start = datetime(2024, 12, 31, 23)
    times = [f"{start + timedelta(minutes=15 * n):%Y%m%d%H%M}?+00:303'" for n in range(values + 1)]
    body = (
        f"BGM+Z48+M1+9'{inputs.CREATED}RFF+Z13:13025'{inputs.PARTIES}UNS+D'NAD+DP'"
        f"LOC+172+51234567895'DTM+163:{times[0]}DTM+164:{times[-1]}"
    )
    each = values // 4
    body += "".join(
        f"LIN+{n // each + 1}'PIA+5+1-1?:1.29.0:SRW'" * (n % each == 0)
        + f"QTY+220:{n % 500}.{n % 997:03}'DTM+163:{times[n]}DTM+164:{times[n + 1]}"
        for n in range(values)
    )
    return b"".join(inputs.interchange([inputs.message(1, "MSCONS:D:04B:UN:2.5", body)], "TL"))


def utilmd(transactions: int) -> bytes:
    """Mixed transactions, each with the Prüfidentifikator without which CONTRL rejects it."""
    mixed = inputs.mixed_utilmd(300).decode("latin-1").rpartition("UNT+")[0]
    whole = [text for text in mixed.split("IDE+24+")[1:] if "'RFF+Z13:" in text]
    listed = "".join(f"IDE+24+{whole[n % len(whole)]}" for n in range(transactions))
    body = f"BGM+E01+U1'{inputs.CREATED}{inputs.PARTIES}{listed}"
    return b"".join(inputs.interchange([inputs.message(1, "UTILMD:D:11A:UN:S2.2", body)]))


class Kind(NamedTuple):
    """A long message, and the segment that is spoiled in it."""

    make: Callable[[int], bytes]
    size: int
    victim: str
    single: str
    """One that may not be repeated."""
    last_group: Callable[[Any], tuple[object, str]]
    """An object at the message's end, and a required attribute of it."""


def _last_value(message: Any) -> tuple[object, str]:
    place = message.liefer_bzw_bezugsort[-1].wert_und_erfassungsangaben_zum_objekt
    return place.positionsdaten[-1].mengen_und_statusangaben[-1], "menge"


KINDS = {
    "REMADV": Kind(
        lambda size: b"".join(inputs.remadv(size)),
        50_000,
        "MOA+9:",
        "MOA+9:",
        lambda message: (message.rueckmeldung[-1], "dokumentennummer"),
    ),
    "MSCONS": Kind(year, 35_040, "QTY+220:", "DTM+164:", _last_value),
    "UTILMD": Kind(
        utilmd,
        5_000,
        "IDE+24+",
        "RFF+Z13:",
        lambda message: (message.vorgangs_identifikation[-1], "vorgangsnummer"),
    ),
}


def write(path: Path, name: str, size: int, mistake: str = "", shares: Any = ()) -> None:
    """The message with a mistake at each of the `shares` of its length. UNT counts rightly."""
    kind, valid = KINDS[name], path.with_name(f"{name}-{size}")
    if not valid.exists():
        valid.write_bytes(kind.make(size))
    *segments, trailer, end, _ = valid.read_text("latin-1").split("'")
    victim = kind.single if mistake == "surplus segment" else kind.victim
    if mistake == NO_USE_CASE:
        victim, mistake = "RFF+Z13:", "missing segment"
    victims = [at for at, segment in enumerate(segments) if segment.startswith(victim)]
    count = int(trailer.split("+")[1]) - len(segments) + (mistake == "wrong count")
    for at in sorted({victims[int(share * len(victims))] for share in shares}, reverse=True):
        segments[at : at + 1] = MISTAKES[mistake](segments[at])
    path.write_text("'".join([*segments, f"UNT+{count + len(segments)}+1", end, ""]), "latin-1")


def measure(work: str, path: Path, name: str, faulty: bool) -> tuple[float, int]:
    """Seconds and kilobytes. Fails unless there are findings just where there is a mistake."""
    message: Any = None
    if work == "validate":
        message = edi_energy.read(path).messages[0]
        if faulty:
            setattr(*KINDS[name].last_group(message), 1.5)
    before = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    start = time.process_time()
    found = _do(work, path, message)
    seconds = time.process_time() - start
    assert found == faulty, (work, name, faulty)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    # Validating needs the object, whose reading has set the peak.
    return seconds, peak if message else peak - before


def _do(work: str, path: Path, message: Any) -> bool:
    if work == "validate":
        return bool(message.validate())
    if work == "contrl_for":
        contrl = edi_energy.contrl_for(path)
        return contrl is not None and bool(contrl.findings)
    if work == "show":
        with open(os.devnull, "w") as sink, redirect_stdout(sink), redirect_stderr(sink):
            return bool(run(edi_energy._catalog, ["show", str(path)]))
    try:
        return bool(edi_energy.read(path, strict=work == "strict").findings)
    except EdifactError:
        return True


def forked(function: Callable[..., Any], *arguments: object) -> Any:
    with ProcessPoolExecutor(1, multiprocessing.get_context("fork")) as pool:
        return pool.submit(function, *arguments).result()


def rows(name: str, path: Path) -> Iterator[tuple[str, float, float]]:
    """Each ratio with its title and its target."""
    size = KINDS[name].size

    def cost(
        work: str, size: int, mistake: str = "", shares: Any = (), runs: int = 1
    ) -> tuple[float, int]:
        forked(write, path, name, size, "" if work == "validate" else mistake, shares)
        costs: list[tuple[float, int]]
        costs = [forked(measure, work, path, name, bool(mistake)) for _ in range(runs)]
        return min(costs)

    def beside(title: str, faulty: tuple[float, int], valid: tuple[float, int]) -> Any:
        yield f"{title}: time", faulty[0] / valid[0], MOST_TIME
        yield f"{title}: memory", faulty[1] / valid[1], MOST_MEMORY

    forked(write, path, name, 200, "needless ?", [0.5])
    edi_energy.read(path).messages[0].validate()
    edi_energy.contrl_for(path)

    valid = cost("strict", size, runs=3)
    print(f"{name}: valid in {valid[0]:.2f} s and {valid[1] / 1024:.0f} MB", flush=True)
    for mistake in MISTAKES:
        for place, share in PLACES.items():
            work = "strict" if place == "middle" else "lenient"
            yield from beside(
                f"{mistake}, {place}, {work}", cost(work, size, mistake, [share]), valid
            )
    for work in ("strict", "lenient"):
        yield from beside(f"wrong count, {work}", cost(work, size, "wrong count"), valid)
    # After an unknown segment the message stays typed, so `show` has a tree to print.
    for work, part, mistake in (
        ("validate", size, "wrong type"),
        ("contrl_for", size, "bad value"),
        *[("contrl_for", size, NO_USE_CASE)] * (name == "UTILMD"),
        ("show", size // 10, "unknown segment"),
    ):
        faulty = cost(work, part, mistake, [0.99] * (work != "validate"))
        yield from beside(f"{mistake}, late, {work}", faulty, cost(work, part))

    small = cost("strict", size // 10, runs=3)
    yield "ten times the size, valid", valid[0] / small[0], MOST_GROWTH
    for title, few, many in (("one mistake", 1, 1), ("10 and 100 mistakes", 10, 100)):
        short, long = (
            cost("lenient", part, "bad value", [(n + 0.5) / count for n in range(count)], 2)
            for part, count in ((size // 10, few), (size, many))
        )
        yield f"ten times the size, {title}", long[0] / short[0], MOST_GROWTH
    # Both stay under the limit of findings, at which reading may give up.
    short, long = (
        cost("lenient", part, "bad value", [(n + 0.5) / part for n in range(part)])
        for part in (96, 960)
    )
    yield "ten times the size, a mistake in every group", long[0] / short[0], MOST_GROWTH


def main() -> int:
    missed = False
    with tempfile.TemporaryDirectory() as folder:
        for name in sys.argv[1:] or KINDS:
            for title, ratio, target in rows(name, Path(folder, "message.edi")):
                missed |= ratio > target
                verdict = f"  MISSED, at most {target:g}" * (ratio > target)
                print(f"  {title:<50}{ratio:6.2f}{verdict}", flush=True)
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
