"""The placeholder for a message that could not become a typed object."""

from dataclasses import dataclass, field

from ediwire.envelope import Envelope
from ediwire.findings import Finding


@dataclass(slots=True, kw_only=True)
class Unparsed:
    """What reading with `strict=False` returns for a message too faulty to become an object."""

    raw: str
    """The text as received, without line breaks. If it exceeds a limit, only its start is kept."""
    reference: str | None = None
    """The message's reference, if UNH states one."""
    message_type: str | None = None
    """The message's type, if UNH states one."""
    version: str | None = None
    """The version of the guide, if UNH states one."""
    envelope: Envelope | None = None
    """The envelope of the file that the message was read from."""
    findings: list[Finding] = field(default_factory=list)
    """The findings that say what is wrong with the message."""
