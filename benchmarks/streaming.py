"""Memory of `iter_messages` on a large file, and how time grows with the input.

    python benchmarks/streaming.py [--megabytes 1000]

The file is written to the temporary folder and read in a process of its own, whose peak resident
memory is reported (POSIX only). Times are CPU seconds, the best of three.
"""

import argparse
import io
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from datetime import datetime, timedelta
from pathlib import Path

from inputs import CREATED, PARTIES, QUARTER_HOURS, interchange, message, remadv

import edi_energy

MOST_MEGABYTES = 100
MOST_GROWTH = 13


def profiles(meters: int, quarter_hours: int) -> Iterator[bytes]:
    """Load profiles that move on in time, so that no cache of timestamps can hold them all."""

    def values(period: int) -> str:
        start = datetime(2000, 1, 1) + timedelta(minutes=15 * quarter_hours * period)
        times = [
            f"{start + timedelta(minutes=15 * n):%Y%m%d%H%M}" for n in range(quarter_hours + 1)
        ]
        return "".join(
            f"QTY+220:{n % 97}.{n * 7 % 1000:03}'"
            f"DTM+163:{times[n]}?+00:303'DTM+164:{times[n + 1]}?+00:303'"
            for n in range(quarter_hours)
        )

    def messages() -> Iterator[str]:
        for meter in range(meters):
            if meter % 20 == 0:
                series = values(meter // 20)
            body = (
                f"BGM+Z48+M{meter}+9'{CREATED}RFF+Z13:13025'{PARTIES}UNS+D'NAD+DP'"
                f"LOC+172+5{meter:010}'LIN+1'PIA+5+1-1?:1.29.0:SRW'{series}"
            )
            yield message(meter + 1, "MSCONS:D:04B:UN:2.5", body)

    return interchange(messages(), "TL")


def utilmd(transactions: int) -> Iterator[bytes]:
    listed = "".join(
        f"IDE+24+V{n}'DTM+92:202412012300?+00:303'STS+7++E01+ZW4'LOC+Z16+5{n:010}'"
        f"RFF+Z13:55001'SEQ+Z79+1'PIA+5+9991000002082:Z11'CCI+Z66'CAV+ZH9:::9991000002115'"
        for n in range(transactions)
    )
    body = f"BGM+E01+U1'{CREATED}{PARTIES}{listed}"
    return interchange([message(1, "UTILMD:D:11A:UN:S2.2", body)])


def seconds(data: bytes) -> float:
    times = []
    for _ in range(3):
        start = time.process_time()
        count = sum(1 for _ in edi_energy.iter_messages(io.BytesIO(data)))
        times.append(time.process_time() - start)
        assert count == data.count(b"UNH+")
    return min(times)


def growth(name: str, make: Callable[[int], Iterator[bytes]], size: int) -> bool:
    small, large = (seconds(b"".join(make(n))) for n in (size, 10 * size))
    print(
        f"{name}, {size:,} and {10 * size:,}: {small:.2f} s, {large:.2f} s, {large / small:.1f} ×"
    )
    return large / small <= MOST_GROWTH


def memory(megabytes: int) -> bool:
    meters = megabytes * 10**6 // len(b"".join(profiles(1, QUARTER_HOURS))) + 1
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "large.edi")
        with path.open("wb") as file:
            file.writelines(profiles(meters, QUARTER_HOURS))
        script = (
            "import edi_energy, sys; print(sum(1 for _ in edi_energy.iter_messages(sys.argv[1])))"
        )
        count = int(subprocess.check_output([sys.executable, "-c", script, str(path)]))
        size = path.stat().st_size
    assert count == meters
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    peak = usage.ru_maxrss / (10**6 if sys.platform == "darwin" else 10**6 / 1024)
    print(
        f"{size / 10**6:,.0f} MB in {count:,} messages: {peak:.0f} MB of memory,"
        f" {usage.ru_utime + usage.ru_stime:.0f} s"
    )
    return peak < MOST_MEGABYTES


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--megabytes", type=int, default=1000)
    met = [
        # First, because a child starts with the memory of its parent.
        memory(parser.parse_args().megabytes),
        growth("Messages of one day", lambda meters: profiles(meters, 96), 500),
        growth("Invoices in one REMADV", remadv, 20_000),
        growth("Transactions in one UTILMD", utilmd, 5_000),
    ]
    return 0 if all(met) else 1


if __name__ == "__main__":
    raise SystemExit(main())
