"""Times `miggen extract` against its peers, each as a whole process without a cache.

    python benchmarks/extraction.py

Needs the corpus (MIGGEN_CORPUS) and the package migmose.
"""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path

from miggen.mig import store

CORPUS = Path(os.environ.get("MIGGEN_CORPUS", Path(__file__).resolve().parents[2] / "shared"))
PDF = CORPUS / "guides" / "mig" / "UTILMD_G1.0a.pdf"
DOCX = CORPUS / "guides" / "mig" / "ORDERS_1.3.docx"

# Each peer prints a count that shows it has done its work.
PDFPLUMBER = """
import sys, pdfplumber
words = 0
with pdfplumber.open(sys.argv[1]) as pdf:
    for page in pdf.pages:
        words += len(page.extract_words())
        page.close()
print(words)
"""
MIGMOSE = """
import sys
from pathlib import Path
from migmose.mig.nachrichtenstrukturtabelle import NachrichtenstrukturTabelle
from migmose.parsing import parse_raw_nachrichtenstrukturzeile
lines = parse_raw_nachrichtenstrukturzeile(Path(sys.argv[1]))
print(len(NachrichtenstrukturTabelle.create_nachrichtenstruktur_tabelle(lines).lines))
"""


def pdf_seconds(guide: Path = PDF, repeats: int = 3) -> tuple[float, float]:
    """Our wall time, and that of pdfplumber's `extract_words` on every page."""
    return _seconds(guide, PDFPLUMBER, repeats)


def docx_seconds(guide: Path = DOCX, repeats: int = 5) -> tuple[float, float]:
    """Our wall time for all tables, and that of migmose for the structure table."""
    return _seconds(guide, MIGMOSE, repeats)


def _seconds(guide: Path, peer: str, repeats: int) -> tuple[float, float]:
    """The best wall times of `miggen extract` and of the peer's program, run in turns."""
    ours, theirs = [], []
    for _ in range(repeats):
        with tempfile.TemporaryDirectory() as folder:
            ours.append(_run(["-m", "miggen", "extract", "--no-cache", guide.resolve()], folder)[0])
            [model] = store.model_paths(Path(folder, "extracted"))
            segments = sum(1 for _ in store.load(model).segments())
            elapsed, count = _run(["-c", peer, guide.resolve()], folder)
            if int(count) < segments:
                raise RuntimeError(
                    f"the peer found {count} items in a guide of {segments} segments"
                )
            theirs.append(elapsed)
    return min(ours), min(theirs)


def _run(arguments: Sequence[str | Path], folder: str) -> tuple[float, str]:
    start = time.perf_counter()
    done = subprocess.run([sys.executable, *arguments], cwd=folder, capture_output=True, text=True)
    if done.returncode:
        raise RuntimeError(done.stderr)
    return time.perf_counter() - start, done.stdout


if __name__ == "__main__":
    for path, name, measure in ((PDF, "pdfplumber", pdf_seconds), (DOCX, "migmose", docx_seconds)):
        own, other = measure()
        print(f"{path.name}: miggen {own:.2f} s, {name} {other:.2f} s, ratio {own / other:.2f}")
