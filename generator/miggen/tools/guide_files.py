"""Reads whatever a user names as a guide: a document of any kind and form, or its model."""

import codecs
from functools import partial
from pathlib import Path

from miggen.base.kinds import KINDS, Model, ReadOptions, load_model
from miggen.documents.identify import identify
from miggen.errors import MiggenError
from miggen.pipeline.carrying import Corrected
from miggen.pipeline.request import Request
from miggen.pipeline.workers import attempt


def read_file(path: Path, request: Request) -> Model:
    """Loads a model, or reads a document into one that keeps the publisher's sentences."""
    with path.open("rb") as file:
        is_model = file.read(64).removeprefix(codecs.BOM_UTF8).lstrip().startswith(b"{")
    if is_model:
        return load_model(path)
    result = attempt(partial(_extracted, path, request))
    if isinstance(result, MiggenError):
        raise MiggenError(f"{path}: {result}")
    return result


def _extracted(path: Path, request: Request) -> Model:
    """Reads a document. It inherits corrections as in a build, but nothing is stored."""
    identity = identify(path, request.lookup)
    earlier = Corrected(*request.lookup).earlier(identity, {})
    options = ReadOptions(request.lookup, prose=True, earlier=earlier)
    model: Model = KINDS[identity.kind].handler.read(path, options).model
    return model
