"""Sets up .venv with the pinned development versions, and runs programs in it."""

import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def python(*arguments: str, folder: str = ".", interpreter: Path = PYTHON) -> None:
    """Runs Python in the checkout, and ends this program too if it fails."""
    if status := subprocess.call([interpreter, *arguments], cwd=ROOT / folder):
        sys.exit(status)


def set_up() -> None:
    """Does nothing if .venv was made from the present requirements."""
    if sys.version_info < (3, 11):  # noqa: UP036 - any Python may be asked to run this
        sys.exit("miggen needs Python 3.11 or newer.")
    stamp = VENV / "installed-from"
    sources = ("requirements-dev.txt", "pyproject.toml")
    wanted = os.fsencode(ROOT) + b"".join((ROOT / name).read_bytes() for name in sources)
    if PYTHON.exists() and stamp.exists() and stamp.read_bytes() == wanted:
        return
    print(f"Setting up {VENV}", file=sys.stderr)
    if not PYTHON.exists():
        python("-m", "venv", str(VENV), interpreter=Path(sys.executable))
    install = ("-m", "pip", "install", "--quiet", "--disable-pip-version-check")
    python(*install, "--requirement", "requirements-dev.txt")
    python(*install, "--no-deps", "--no-build-isolation", "--editable", ".")
    stamp.write_bytes(wanted)


if __name__ == "__main__":
    set_up()
