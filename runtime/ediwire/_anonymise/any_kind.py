"""Hands what `anonymise` is given to the code for its kind."""

import os
from pathlib import Path

from ediwire._anonymise.files import FileAnonymiser
from ediwire._anonymise.objects import of_interchange, of_item
from ediwire._files.byte_source import Data
from ediwire.catalog import Catalog
from ediwire.interchange import Interchange
from ediwire.limits import Limits
from ediwire.message import Message
from ediwire.unparsed import Unparsed


def anonymise(catalog: Catalog, data: object, limits: Limits) -> object:
    if isinstance(data, Message | Unparsed):
        return of_item(data, catalog, limits)
    if isinstance(data, Interchange):
        return of_interchange(data, catalog, limits)
    if isinstance(data, os.PathLike):
        data = Path(data).read_bytes()
    if isinstance(data, str):
        return FileAnonymiser(catalog, limits).of_text(data)
    if isinstance(data, Data):
        return type(data)(FileAnonymiser(catalog, limits).of_bytes(bytes(data)))
    raise TypeError(
        "expected bytes, EDIFACT text, a Path, an interchange or a message,"
        f" found {type(data).__name__}"
    )
