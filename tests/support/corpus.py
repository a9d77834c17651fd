"""Access to the real guides and messages, which are not part of the repository."""

import os
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
CORPUS = Path(os.environ.get("MIGGEN_CORPUS", ROOT.parent / "shared"))

needs_corpus = pytest.mark.skipif(
    not (CORPUS / "guides").is_dir(),
    reason=f"no real guides and messages at {CORPUS}; set MIGGEN_CORPUS",
)
TRANSCRIBED = CORPUS / "guides" / "transcribed"


def message_files(pattern="*/*"):
    """The real messages' files. Each lies in a folder named like `MSCONS_2.4c`."""
    folders = (CORPUS / "messages", CORPUS / "messages-2026")
    return [path for folder in folders for path in sorted(folder.glob(pattern))]
