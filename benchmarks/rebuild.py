"""Times a build with nothing changed against a cold one, each as a whole `miggen` process.

    python benchmarks/rebuild.py [GUIDE...]

Without arguments it builds all MIGs of the corpus (MIGGEN_CORPUS).
"""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path

CORPUS = Path(os.environ.get("MIGGEN_CORPUS", Path(__file__).resolve().parents[2] / "shared"))
ALL_MIGS = (CORPUS / "guides" / "mig",)


def rebuild_seconds(guides: Sequence[Path] = ALL_MIGS, repeats: int = 5) -> tuple[float, float]:
    """The wall time of a cold build, and the median of the builds after it."""
    with tempfile.TemporaryDirectory() as folder:

        def build() -> tuple[float, str]:
            start = time.perf_counter()
            done = subprocess.run(
                [sys.executable, "-m", "miggen", "build", *(path.resolve() for path in guides)],
                cwd=folder,
                env=os.environ | {"MIGGEN_CACHE": str(Path(folder, "cache"))},
                capture_output=True,
                text=True,
            )
            if done.returncode:
                raise RuntimeError(f"the build failed:\n{done.stderr}")
            return time.perf_counter() - start, done.stderr.splitlines()[-1]

        (cold, first), *later = (build() for _ in range(1 + repeats))
    if "written" not in first or any(closing != "Nothing changed." for _, closing in later):
        raise RuntimeError(f"expected one build that writes and none after it: {first}, {later}")
    return cold, statistics.median(seconds for seconds, _ in later)


if __name__ == "__main__":
    cold, unchanged = rebuild_seconds([Path(name) for name in sys.argv[1:]] or ALL_MIGS)
    print(f"cold {cold:.2f} s, nothing changed {unchanged:.2f} s: 1/{cold / unchanged:.0f}")
