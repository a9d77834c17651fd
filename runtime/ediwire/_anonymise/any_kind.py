"""Hands what `anonymise` is given to the code for its kind."""

from ediwire._anonymise.files import FileAnonymiser
from ediwire._anonymise.objects import of_message, of_unparsed
from ediwire._files.byte_source import Data
from ediwire.catalog import Catalog
from ediwire.limits import Limits
from ediwire.message import Message
from ediwire.unparsed import Unparsed


def anonymise(catalog: Catalog, data: object, limits: Limits) -> object:
    if isinstance(data, Message):
        return of_message(data, limits)
    if isinstance(data, Unparsed):
        return of_unparsed(data, catalog, limits)
    if isinstance(data, str):
        return FileAnonymiser(catalog, limits).of_text(data)
    if isinstance(data, Data):
        return type(data)(FileAnonymiser(catalog, limits).of_bytes(bytes(data)))
    raise TypeError(
        f"expected bytes, EDIFACT text or a message, found {type(data).__name__};"
        " for a whole file, give its bytes"
    )
