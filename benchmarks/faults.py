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
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from contextlib import redirect_stderr, redirect_stdout
from datetime import datetime, timedelta
from pathlib import Path
from statistics import median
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


def write(
    path: Path, name: str, size: int, mistake: str = "", shares: Sequence[float] = ()
) -> None:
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


class Trial(NamedTuple):
    """One piece of work on a message with a mistake at each of the `shares` of its length."""

    work: str
    size: int
    mistake: str = ""
    shares: Sequence[float] = ()


def ratios(name: str, folder: Path, one: Trial, other: Trial, runs: int) -> tuple[float, float]:
    """Time and memory of one beside the other: the median of pairs, as a machine's speed drifts."""
    trials = {folder / "one.edi": one, folder / "other.edi": other}
    for path, trial in trials.items():
        forked(write, path, name, trial.size, trial.mistake, trial.shares)
    pairs = [
        [
            forked(measure, each.work, path, name, bool(each.mistake))
            for path, each in trials.items()
        ]
        for _ in range(runs)
    ]
    return median(a[0] / b[0] for a, b in pairs), median(a[1] / max(b[1], 1) for a, b in pairs)


def faulty_trials(name: str) -> Iterator[tuple[str, Trial]]:
    size, late = KINDS[name].size, [PLACES["late"]]
    for mistake in MISTAKES:
        for place, share in PLACES.items():
            yield place, Trial("strict" if place == "middle" else "lenient", size, mistake, [share])
    yield from (("UNT", Trial(work, size, "wrong count")) for work in ("strict", "lenient"))
    yield "late", Trial("validate", size, "wrong type")
    yield "late", Trial("contrl_for", size, "bad value", late)
    if name == "UTILMD":
        yield "late", Trial("contrl_for", size, NO_USE_CASE, late)
    # After an unknown segment the message stays typed, so `show` has a tree to print.
    yield "late", Trial("show", size // 10, "unknown segment", late)


def growing_trials(size: int) -> Iterator[tuple[str, Trial, Trial]]:
    def spoiled(size: int, count: int) -> Trial:
        return Trial("lenient", size, "bad value", [(n + 0.5) / count for n in range(count)])

    yield "valid", Trial("strict", size), Trial("strict", size // 10)
    yield "one mistake", spoiled(size, 1), spoiled(size // 10, 1)
    yield "10 and 100 mistakes", spoiled(size, 100), spoiled(size // 10, 10)
    # Both stay under the limit of findings, at which reading may give up.
    yield "a mistake in every group", spoiled(960, 960), spoiled(96, 96)


def rows(name: str, folder: Path) -> Iterator[tuple[str, float, float]]:
    """Each ratio with its title and its target."""
    short = folder / "short.edi"
    forked(write, short, name, 200, "needless ?", [0.5])
    edi_energy.read(short).messages[0].validate()
    edi_energy.contrl_for(short)
    for title, long, tenth in growing_trials(KINDS[name].size):
        yield f"ten times the size, {title}", ratios(name, folder, long, tenth, 3)[0], MOST_GROWTH
    for place, trial in faulty_trials(name):
        seconds, memory = ratios(name, folder, trial, Trial(trial.work, trial.size), 1)
        yield f"{trial.mistake}, {place}, {trial.work}: time", seconds, MOST_TIME
        yield f"{trial.mistake}, {place}, {trial.work}: memory", memory, MOST_MEMORY


def main() -> int:
    missed = False
    with tempfile.TemporaryDirectory() as folder:
        for name in sys.argv[1:] or KINDS:
            print(name)
            for title, ratio, target in rows(name, Path(folder)):
                missed |= ratio > target
                verdict = f"  MISSED, at most {target:g}" * (ratio > target)
                print(f"  {title:<55}{ratio:6.2f}{verdict}", flush=True)
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
