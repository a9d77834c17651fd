"""What `respond` costs: its time beside reading and checking, and its memory on a large file.

Each figure comes from a process of its own. `run.py` has the rows for acknowledgements and memory.
"""

import re
import resource
import subprocess
import sys
import tempfile
import time
from datetime import UTC, datetime
from pathlib import Path

import inputs
from streaming import profiles

import edi_energy
from ediwire.ahb.check import check_message

NOW = datetime(2026, 11, 2, tzinfo=UTC)
"""MSCONS 2.5 and UTILMD S2.2 are in force."""
FACTS = edi_energy.Facts(sectors={"4012345678901": "Strom"}, now=NOW)
TRANSACTIONS = 5000
UNKNOWN = edi_energy.AhbFinding(code="Z10", text="Unknown ID", value="51234567895")


def respond_seconds(work: str = "respond", *, faulty: bool = False) -> tuple[float, float]:
    """`respond` with `write`, and `read` with `check_ahb`, on one UTILMD. The best of three."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "utilmd.edi")
        data = _clean_utilmd()
        # No use case among these allows this reason for a transaction.
        path.write_bytes(re.sub(rb"STS\+7\+\+\w+", b"STS+7++Z33", data) if faulty else data)
        runs = [(_child(work, path), _child("check", path)) for _ in range(3)]
    passed = 0 if faulty else TRANSACTIONS
    assert {(a[2], b[2]) for a, b in runs} == {(0 if work == "reject" else passed, passed)}
    assert {sum(figures[2:]) for run in runs for figures in run} == {TRANSACTIONS}
    return min(run[0][0] for run in runs), min(run[1][0] for run in runs)


def respond_megabytes() -> tuple[float, float]:
    """Peak resident memory for 100 MB of load profiles, and for 10 MB."""
    peaks = []
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "profiles.edi")
        for meters in (460, 46):
            with path.open("wb") as file:
                for piece in profiles(meters, inputs.QUARTER_HOURS):
                    file.write(piece)
            _, peak, *verdicts = _child("respond", path)
            assert sum(verdicts) == meters
            peaks.append(peak)
    return peaks[0], peaks[1]


def _clean_utilmd() -> bytes:
    """It goes round the corpus's transactions that are accepted under one header."""

    def file(bodies: list[str]) -> bytes:
        listed = "".join(f"IDE+24+V{number}'{body}" for number, body in enumerate(bodies))
        body = f"BGM+E01+U1'{inputs.CREATED}{inputs.PARTIES}{listed}"
        return b"".join(inputs.interchange([inputs.message(1, "UTILMD:D:11A:UN:S2.2", body)]))

    mixed = inputs.mixed_utilmd(300).decode("latin-1").rpartition("UNT+")[0]
    bodies = dict.fromkeys(text.partition("'")[2] for text in mixed.split("IDE+24+")[1:])
    clean = [b for b in bodies if edi_energy.respond(file([b]), facts=FACTS, now=NOW).accepted]
    return file([clean[number % len(clean)] for number in range(TRANSACTIONS)])


def _child(work: str, path: Path) -> list[float]:
    output = subprocess.check_output([sys.executable, __file__, work, str(path)])
    return list(map(float, output.split()))


def _peak() -> float:
    """In MB. Linux's `ru_maxrss` starts at that of the parent, which `VmHWM` does not."""
    if sys.platform == "linux":
        status = Path("/proc/self/status").read_text()
        return int(status.partition("VmHWM:")[2].split()[0]) * 1024 / 1e6
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6


def _work(name: str, path: Path) -> tuple[int, int]:
    """The numbers of transactions that passed and that failed."""
    if name != "check":
        check = (lambda *_: [UNKNOWN]) if name == "reject" else None
        response = edi_energy.respond(path, facts=FACTS, now=NOW, check=check)
        assert len(response.write(path.with_name("outbox"))) == 1 and not response.unchecked
        return len(response.accepted), len(response.rejected)
    (message,) = edi_energy.read(path).messages
    # `check_ahb` would stop at 1,000 errors, while each transaction is owed its answer.
    findings = check_message(message, facts=FACTS, on=NOW, most=sys.maxsize)
    faulty = {f.transaction for f in findings if f.severity == "error"}
    assert None not in faulty
    return len(message.transactions) - len(faulty), len(faulty)


def _measure(name: str, path: str) -> None:
    if Path(path).name == "utilmd.edi":
        _work(name, Path(path))  # Loads the modules: imports have rows of their own.
    start = time.process_time()
    counts = _work(name, Path(path))
    print(time.process_time() - start, _peak(), *counts)


def main() -> None:
    for title, (ours, base) in (
        ("All acknowledged", respond_seconds()),
        ("All rejected by the application", respond_seconds("reject")),
        ("All rejected by the AHB", respond_seconds(faulty=True)),
        ("Megabytes for 100 MB and for 10 MB", respond_megabytes()),
    ):
        print(f"{title}: {ours:.3g} ÷ {base:.3g} = {ours / base:.2f}")


if __name__ == "__main__":
    if sys.argv[1:]:
        _measure(*sys.argv[1:])
    else:
        main()
