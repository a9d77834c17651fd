"""The check of a message that was read as another version, whose handbook does not bind it."""

from dataclasses import replace

from ediwire._codec.stand_in import received_identifier
from ediwire.ahb.finding import AhbFinding
from ediwire.message import Message


def without_false_errors(message: Message, findings: list[AhbFinding]) -> list[AhbFinding]:
    """Turn such a message's errors into warnings, after a `no-ahb`. Leave other messages alone."""
    if (identifier := received_identifier(message)) is None:
        return findings
    text = (
        f"{identifier[0]} {identifier[4]} was read as {message.version} and not checked against"
        f" its own AHB; what would be an error under {message.version} is a warning"
    )
    return [
        AhbFinding(severity="undecided", code="no-ahb", text=text, reference=message.reference),
        *(replace(f, severity="warning") if f.severity == "error" else f for f in findings),
    ]
