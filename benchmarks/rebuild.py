"""Times builds that have little to do against those that do all, each as a whole `miggen` process.

    python benchmarks/rebuild.py [GUIDE...]
    python benchmarks/rebuild.py --new [TYPE...]

The first sets a build with nothing changed against a cold one; without arguments, of all MIGs of
the corpus (MIGGEN_CORPUS). The second sets the build of one new MIG with its AHB against generating
everything, both with an empty cache; without arguments, for REMADV.
"""

import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
CORPUS = Path(os.environ.get("MIGGEN_CORPUS", ROOT.parent / "shared"))
ALL_MIGS = (CORPUS / "guides" / "mig",)
NEW_GUIDES = {
    "REMADV": ("transcribed/mig/REMADV_2.9e.xml", "transcribed/ahb/REMADV_1.0a.xml"),
    "MSCONS": ("transcribed/mig/MSCONS_2.5.xml", "transcribed/ahb/MSCONS_3.2.xml"),
    "UTILMD": ("transcribed/mig/UTILMD_S2.2.xml", "transcribed/ahb/UTILMD_Strom_2.2.xml"),
}
NEW_GUIDE_TARGET = 0.2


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


def new_guide_seconds(types: Sequence[str]) -> tuple[float, dict[str, float]]:
    """The CPU time of generating everything, and that of adding the newest guides of each type."""
    with tempfile.TemporaryDirectory() as temporary:
        whole = Path(temporary, "whole")
        leave_out = shutil.ignore_patterns("calendar.json")  # The shipped one stands in.
        shutil.copytree(ROOT / "extracted", whole / "extracted", ignore=leave_out)
        everything, added = _cpu_seconds(whole, "generate"), {}
        for name in types:
            guides = [CORPUS.resolve() / "guides" / each for each in NEW_GUIDES[name]]
            clone = shutil.copytree(whole, Path(temporary, name))
            _cpu_seconds(clone, "extract", *guides, "--extracted", "new")
            for model in (clone / "new").rglob("*.json"):
                (clone / "extracted" / model.relative_to(clone / "new")).unlink()
            _cpu_seconds(clone, "generate")
            without = _package(clone)
            added[name] = _cpu_seconds(clone, "build", *guides)
            if not without != _package(clone) == _package(whole):
                raise RuntimeError(f"adding {name} did not give what generating everything gives")
    return everything, added


def _cpu_seconds(folder: Path, *arguments: str | Path) -> float:
    """Of one command in one process, with an empty cache."""
    with tempfile.TemporaryDirectory() as cache:
        before = os.times()
        done = subprocess.run(
            [sys.executable, "-m", "miggen", *arguments, "--jobs", "1"],
            cwd=folder,
            env=os.environ | {"MIGGEN_CACHE": cache},
            capture_output=True,
            text=True,
        )
        after = os.times()
    if done.returncode:
        raise RuntimeError(f"miggen {arguments[0]} failed:\n{done.stderr}")
    return sum(after[2:4]) - sum(before[2:4])


def _package(folder: Path) -> dict[Path, bytes]:
    files = (path for path in (folder / "generated").rglob("*") if path.is_file())
    return {path.relative_to(folder): path.read_bytes() for path in files}


if __name__ == "__main__":
    if sys.argv[1:2] == ["--new"]:
        everything, added = new_guide_seconds(sys.argv[2:] or ["REMADV"])
        print(f"generating everything: {everything:.1f} s")
        for name, seconds in added.items():
            share = seconds / everything
            verdict = "met" if share <= NEW_GUIDE_TARGET else "missed"
            print(f"a new {name}: {seconds:.1f} s, {share:.2f}; {NEW_GUIDE_TARGET} is {verdict}")
    else:
        cold, unchanged = rebuild_seconds([Path(name) for name in sys.argv[1:]] or ALL_MIGS)
        print(f"cold {cold:.2f} s, nothing changed {unchanged:.2f} s: 1/{cold / unchanged:.0f}")
