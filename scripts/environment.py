"""Sets up .venv with the pinned development versions, and runs programs in it."""

import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PINS = "requirements-dev.txt"
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def python(*arguments: str, folder: str = ".", interpreter: Path = PYTHON) -> None:
    """Runs Python in the checkout, and ends this program too if it fails."""
    if status := subprocess.call([interpreter, *arguments], cwd=ROOT / folder):
        sys.exit(status)


def set_up(tools: bool = True) -> None:
    """Installs the generator and, unless told not to, the tools that test and check it."""
    if sys.version_info < (3, 11):  # noqa: UP036 - any Python may be asked to run this
        sys.exit("miggen needs Python 3.11 or newer.")
    stamp = VENV / ("has-tools" if tools else "has-generator")
    wanted = os.fsencode(ROOT) + b"".join(
        (ROOT / name).read_bytes() for name in (PINS, "pyproject.toml")
    )
    if PYTHON.exists() and stamp.exists() and stamp.read_bytes() == wanted:
        return
    print(f"Setting up {VENV}", file=sys.stderr)
    if not (PYTHON.exists() and (VENV / "has-generator").exists()):
        python("-m", "venv", str(VENV), interpreter=Path(sys.executable))
    install = ("-m", "pip", "install", "--quiet", "--disable-pip-version-check")
    python(*install, "--requirement" if tools else "--constraint", PINS, "-e", ".[generator]")
    stamp.write_bytes(wanted)
    (VENV / "has-generator").write_bytes(wanted)


if __name__ == "__main__":
    set_up()
