"""The stand-in for a message that could not be typed."""

from dataclasses import dataclass, field

from ediwire.envelope import Envelope
from ediwire.findings import Finding


@dataclass(slots=True, kw_only=True)
class Unparsed:
    """What `strict=False` gives in place of a message too faulty to become a typed object."""

    raw: str
    """The text as received, without line breaks. Past a limit, only its start."""
    reference: str | None = None
    """As far as UNH tells it; so are `message_type` and `version`."""
    message_type: str | None = None
    version: str | None = None
    envelope: Envelope | None = None
    findings: list[Finding] = field(default_factory=list)
