"""Measures the peak memory of extracting an AHB, in a process of its own. Needs Linux or macOS.

    python benchmarks/ahb_memory.py [AHB]

The default is the largest one, UTILMD Strom, from the folder that MIGGEN_CORPUS names.
"""

import os
import resource
import subprocess
import sys
import tempfile
from pathlib import Path

from miggen.ahb.store import load_all

LIMIT = 1000 * 10**6


def main() -> int:
    corpus = Path(os.environ.get("MIGGEN_CORPUS", Path(__file__).resolve().parents[2] / "shared"))
    path = Path(sys.argv[1]) if sys.argv[1:] else corpus / "guides/ahb/UTILMD_Strom_1.2a.docx"
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-m", "miggen", "extract", str(path), "--extracted", folder]
        # A cache of its own, so that the handbook is really read.
        if subprocess.run(command, env={**os.environ, "MIGGEN_CACHE": folder}).returncode:
            return 1
        [handbook] = load_all(Path(folder))
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    peak = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    use_cases = sum(len(table.use_cases) for part in handbook.parts for table in part.tables)
    print(
        f"{use_cases} use cases in {usage.ru_utime + usage.ru_stime:.0f} CPU seconds, "
        f"peak memory {peak / 10**6:.0f} MB ({peak / LIMIT:.0%} of the target of 1 GB)"
    )
    return peak >= LIMIT


if __name__ == "__main__":
    sys.exit(main())
