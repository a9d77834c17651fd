"""The Anwendungsreferenz that UNB must carry for an MSCONS message."""

from ediwire.message import Message

# By Prüfidentifikator (MSCONS AHB 3.1f). A cancellation, 13006, follows what it cancels.
_USE_CASES = {
    "VL": "13002 13017",
    "EM": "13009 13013 13014 13015 13016 13019 13028",
    "TL": "13003 13005 13007 13008 13010 13011 13012 13018 13020 13021 13022 13023 13025 13026"
    " 13027",
}
APPLICATIONS = {case: name for name, cases in _USE_CASES.items() for case in cases.split()}


def application_of(message: Message) -> str | None:
    """The Anwendungsreferenz that the message came with, else the one its use case calls for."""
    if message.envelope and message.envelope.application:
        return message.envelope.application
    # Reading needs only the table above, and does without the layout and its import.
    from ediwire._codec.values_by_position import occurrences, subgroups, values

    layout = message.layout()
    for group in subgroups(layout, "RFF"):
        if group.opening.label == "RFF+Z13":
            for use_case in values(group, occurrences(layout, group, message), 1, 2):
                if use_case in APPLICATIONS:
                    return APPLICATIONS[use_case]
    return None
