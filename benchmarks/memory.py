"""The peak memory of reading one message, for each megabyte of its text. Runs on Linux.

    python benchmarks/memory.py

Each input is read with `strict=False`, or anonymised, in a process of its own. The figure is
the rise of its peak resident memory, after a small message has loaded the modules.
"""

import subprocess
import sys
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory

from inputs import interchange, message, remadv

import edi_energy

INVOICES = 20_000
SEGMENTS = 50_000
EXTRA = b"+AB" * 90 + b"'MOA+9"


def valid(size: int) -> bytes:
    return b"".join(remadv(size))


def only(segment: str) -> Callable[[int], bytes]:
    """A REMADV that holds nothing but this segment, over and over."""
    return lambda n: b"".join(interchange([message(1, "REMADV:D:05A:UN:2.9e", segment * n)]))


CASES: dict[str, tuple[Callable[[int], bytes], int]] = {
    "valid": (valid, INVOICES),
    "one mistake": (lambda n: valid(n).replace(b"+9:5.50", b"+9:x"), INVOICES),
    "a mistake in each group": (lambda n: valid(n).replace(b"RE-", b"R" * 36), INVOICES),
    "surplus values in each group": (lambda n: valid(n).replace(b"'MOA+9", EXTRA), INVOICES),
    "short segments": (only("AB'"), SEGMENTS),
    "short values": (only("DOC" + "+AB" * 30 + "'"), SEGMENTS),
    "long segments": (only("DOC+380+" + "A" * 250 + "'"), SEGMENTS),
    "anonymise": (valid, INVOICES // 4),
}


def peak() -> int:
    """In bytes. Unlike `ru_maxrss`, this does not start from the parent's."""
    return int(Path("/proc/self/status").read_text().partition("VmHWM:")[2].split()[0]) * 1024


def measure(name: str, small: str, large: str) -> int:
    for path in (small, large):
        before = peak()
        if name == "anonymise":
            edi_energy.anonymise(Path(path).read_bytes())
        else:
            edi_energy.read(path, strict=False)
    return peak() - before


def main() -> None:
    with TemporaryDirectory() as folder:
        small, large = Path(folder, "small"), Path(folder, "large")
        for name, (make, size) in CASES.items():
            data = make(size)
            small.write_bytes(make(10))
            large.write_bytes(data)
            rise = int(subprocess.check_output([sys.executable, __file__, name, small, large]))
            each = rise / data.count(b"'")
            print(
                f"{name}: {len(data) / 1e6:.2f} MB of text, {rise / len(data):.0f} MB for each,"
                f" {each:.0f} bytes a segment",
                flush=True,
            )


if __name__ == "__main__":
    if len(sys.argv) == 4:
        print(measure(*sys.argv[1:]))
    else:
        main()
