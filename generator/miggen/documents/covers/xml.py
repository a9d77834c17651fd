"""The cover of BDEW's XML: the attributes of its root and of the message."""

from pathlib import Path

from miggen.base.source import Transcription
from miggen.documents.cover import Cover, mig_title, parse_date
from miggen.documents.safexml import load_xml, name_of, value_of
from miggen.errors import NoGuideError

_TRANSFER_FILE = "Uebertragungsdatei"
"""The root, or the wrapper in an AHB, where the guide lists UNB and UNZ around the message."""


def cover_of(path: Path) -> Cover:
    root = load_xml(path)
    message = next((node for node in root.iter() if name_of(node).startswith("M_")), None)
    if message is None or (message is not root and name_of(root) not in ("AHB", _TRANSFER_FILE)):
        raise NoGuideError(f"not a guide: XML with the root <{name_of(root)}>")
    message_type = name_of(message)[2:]
    is_handbook = name_of(root) == "AHB"
    version, published = (
        value_of(root, attribute) or value_of(message, attribute)
        for attribute in ("Versionsnummer", "Veroeffentlichungsdatum")
    )
    return Cover(
        kind="ahb" if is_handbook else "mig",
        message_type=message_type,
        version=version,
        edition=parse_date(published),
        title=f"{message_type} Anwendungshandbuch" if is_handbook else mig_title(message_type),
        transcribed=_transcription(
            *(value_of(root, name) for name in ("Transcribed", "From", "FromSHA256"))
        ),
    )


def _transcription(by: str, original: str, sha256: str) -> Transcription | None:
    """Returns who transcribed the guide, if anyone did.

    BDEW puts the Stand into the file name of each edition but the first, so without it the date is
    an estimate.
    """
    if not by:
        return None
    estimated = "Stand" not in original
    return Transcription(by=by, original=original, sha256=sha256, edition_estimated=estimated)
