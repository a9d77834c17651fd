"""The Anwendungsreferenz that UNB must carry for an MSCONS message."""

from ediwire._codec.traits import traits_of
from ediwire._codec.values_by_position import occurrences, subgroups, values
from ediwire.message import Message


def application_of(message: Message) -> str | None:
    """The Anwendungsreferenz that the message came with, else the one its use case calls for."""
    if message.envelope and message.envelope.application:
        return message.envelope.application
    layout = message.layout()
    for group in subgroups(layout, "RFF"):
        if group.opening.label == "RFF+Z13":
            for use_case in values(group, occurrences(layout, group, message), 1, 2):
                if application := traits_of(type(message), use_case).application:
                    return application
    return None
