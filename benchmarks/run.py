"""Runs miggen and its peers on the same inputs, checks the results, and prints the ratios.

    python benchmarks/run.py [--repeats 3] [WORD ...]

Words choose rows by their titles. The exit status is 1 if a target is missed. Rows that need the
corpus or a peer that is not installed say so. docs/reference/performance.md has the method and the
figures.
"""

import argparse
import os
import subprocess
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

import inputs

Figures = tuple[float, float]
"""Ours and the peer's: seconds, or megabytes."""

_TRIAL = str(Path(__file__).with_name("trial.py"))
_PYDIFACT = "import pydifact.segmentcollection"
_FROM_FV = "from edi_energy.fv2610 import {}"
_FIRST_USE = "import edi_energy; edi_energy.parse({!r})"


class Row(NamedTuple):
    title: str
    peer: str
    target: float
    """The least value of the peer's figure divided by ours."""
    measure: Callable[[int], Figures]


def _output(*arguments: str) -> list[str]:
    environment = {k: v for k, v in os.environ.items() if k != "PYTHONDONTWRITEBYTECODE"}
    return subprocess.check_output([sys.executable, *arguments], text=True, env=environment).split()


def _trials(ours: str, peer: str, make: Callable[[], bytes | list[bytes]], repeats: int) -> Figures:
    """The best of `repeats` alternating runs."""
    if peer.startswith("makotest") and not find_spec("makotest"):
        raise ModuleNotFoundError("makotest is not installed")
    made = make()
    with tempfile.TemporaryDirectory() as folder:
        paths = []
        for number, data in enumerate([made] if isinstance(made, bytes) else made):
            paths.append(f"{folder}/{number}.edi")
            Path(paths[-1]).write_bytes(data)
        runs = [[_output(_TRIAL, work, *paths) for work in (ours, peer)] for _ in range(repeats)]
    tallies = {tally for run in runs for _, tally in run}
    if len(tallies) != 1 or tallies == {"0"}:
        raise SystemExit(f"{ours} and {peer} disagree about the result: {runs[0]}")
    return min(float(run[0][0]) for run in runs), min(float(run[1][0]) for run in runs)


def _imports(statement: str, repeats: int, peer: str = _PYDIFACT) -> Figures:
    """In a new interpreter, with byte code compiled beforehand as an install would."""

    def seconds(code: str) -> float:
        timed = f"import time; t = time.process_time(); {code}; print(time.process_time() - t)"
        return float(_output("-c", timed)[0])

    runs = [(seconds(statement), seconds(peer)) for _ in range(3 * repeats + 1)][1:]
    return min(run[0] for run in runs), min(run[1] for run in runs)


def _other(module: str, function: str, repeats: int) -> Figures:
    ours, peer = getattr(import_module(module), function)()
    return ours, peer


def _rebuild(repeats: int) -> Figures:
    cold, unchanged = import_module("rebuild").rebuild_seconds()
    return unchanged, cold


def rows() -> list[Row]:
    reading = partial(partial, _trials, "read", "pydifact_read")
    profile = inputs.load_profile
    body = (
        f"BGM+E01+U1'{inputs.CREATED}{inputs.PARTIES}IDE+24+V1'STS+7++E01+ZW4'RFF+Z13:55001'"
        "SEQ+Z79+1'PIA+5+9991000002082:Z11'CCI+Z66'"
    )
    utilmd = b"".join(inputs.interchange([inputs.message(1, "UTILMD:D:11A:UN:S2.2", body)]))
    small = partial(partial, _trials, peer="pydifact_read_each", make=inputs.small_files)
    return [
        Row("Load profile, meters sharing one month", "pydifact", 30, reading(profile)),
        Row("Load profile, no timestamp shared", "pydifact", 12, reading(partial(profile, False))),
        Row(
            "Load profile to meter_table",
            "pydifact",
            25,
            partial(_trials, "table", "pydifact_values", profile),
        ),
        Row(
            "A production year in MSCONS 2.2b",
            "pydifact",
            12,
            reading(lambda: inputs.real_files("MSCONS_2.2b")),
        ),
        Row(
            "UTILMD S2.2, 5,000 mixed transactions",
            "pydifact",
            8,
            reading(partial(inputs.mixed_utilmd, 5000)),
        ),
        Row(
            "UTILMD S2.2, 5,000 short transactions with distinct values",
            "pydifact",
            8,
            reading(lambda: import_module("checking").utilmd()),
        ),
        Row(
            "REMADV, 50,000 invoices",
            "pydifact",
            6,
            reading(lambda: b"".join(inputs.remadv(50_000))),
        ),
        Row("Small files, first pass", "pydifact", 4, lambda n: small("read_each")(repeats=n)),
        Row("Small files, later", "pydifact", 4, lambda n: small("read_each_again")(repeats=n)),
        Row(
            "Writing the load profile",
            "pydifact",
            1.5,
            partial(_trials, "write", "pydifact_write", profile),
        ),
        Row(
            "Reading and AHB check of the load profile",
            "makotest",
            2,
            partial(_trials, "check", "makotest_check", profile),
        ),
        Row(
            "Respond to a UTILMD of 5,000 transactions",
            "reading and checking",
            1 / 2,
            partial(_other, "responding", "respond_seconds"),
        ),
        Row(
            "Respond to 100 MB of load profiles, peak memory (MB)",
            "for 10 MB",
            1 / 1.5,
            partial(_other, "responding", "respond_megabytes"),
        ),
        Row(
            "Peak memory, load profile held (MB)",
            "pydifact",
            2,
            lambda _: _trials("read_memory", "pydifact_read_memory", profile, 1),
        ),
        Row(
            "Import with one MSCONS module",
            "pydifact's import",
            1 / 2,
            partial(_imports, "import edi_energy, edi_energy.mscons.v2_5"),
        ),
        *(
            Row(
                f"Import of the use case {case}",
                f"its MIG's ({mig})",
                1 / 1.25,
                partial(_imports, _FROM_FV.format(case), peer=_FROM_FV.format(mig)),
            )
            for case, mig in (
                ("p55001", "utilmd_strom"),
                ("p31002", "invoic"),
                ("p33001", "remadv"),
            )
        ),
        Row(
            "First use of UTILMD S2.2",
            "pydifact's import",
            1 / 15,
            partial(_imports, _FIRST_USE.format(utilmd)),
        ),
        Row(
            "Extract the UTILMD G1.0a PDF",
            "pdfplumber's words",
            1 / 0.7,
            partial(_other, "extraction", "pdf_seconds"),
        ),
        Row(
            "Extract the ORDERS 1.3 DOCX",
            "migmose",
            1,
            partial(_other, "extraction", "docx_seconds"),
        ),
        Row("Build with nothing changed", "a cold build", 20, _rebuild),
    ]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("words", nargs="*")
    parser.add_argument("--repeats", type=int, default=3)
    options = parser.parse_args()
    print("| Work | Ours | Peer | Peer ÷ ours | Target |\n|---|---|---|---|---|")
    missed = False
    for row in rows():
        if options.words and not any(word.lower() in row.title.lower() for word in options.words):
            continue
        try:
            ours, peer = row.measure(options.repeats)
        except (FileNotFoundError, ModuleNotFoundError) as error:
            print(f"| {row.title} | not run: {error} | | | |", flush=True)
            continue
        met = peer / ours >= row.target
        missed |= not met
        target = f"{row.target:.3g}{'' if met else ', missed'}"
        figures = f"{ours:.3g} | {peer:.3g} {row.peer} | {peer / ours:.3g}"
        print(f"| {row.title} | {figures} | {target} |", flush=True)
    return int(missed)


if __name__ == "__main__":
    raise SystemExit(main())
