"""Reads whatever a user names as a guide: a MIG or an AHB, in any form or as its model."""

import codecs
import re
from functools import partial
from pathlib import Path

from miggen.ahb import store as handbook_store
from miggen.ahb.extract import extract_handbook
from miggen.ahb.model import Handbook
from miggen.documents.identify import identify
from miggen.errors import MiggenError
from miggen.mig import store
from miggen.mig.extract import extract
from miggen.mig.model import Guide
from miggen.pipeline.request import Request
from miggen.pipeline.workers import attempt


def read_file(path: Path, request: Request) -> Guide | Handbook:
    """A handbook that is read from its guide keeps the wording of its conditions."""
    with path.open("rb") as file:
        is_model = file.read(64).removeprefix(codecs.BOM_UTF8).lstrip().startswith(b"{")
    if is_model:
        has_parts = re.search(rb'"parts"\s*:', path.read_bytes())
        return handbook_store.load(path) if has_parts else store.load(path)
    result = attempt(partial(_extracted, path, request))
    if isinstance(result, MiggenError):
        raise MiggenError(f"{path}: {result}")
    return result


def _extracted(path: Path, request: Request) -> Guide | Handbook:
    if identify(path, request.lookup).kind == "ahb":
        return extract_handbook(path, request.lookup, prose=True).handbook
    return extract(path, request.lookup).guide
