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
