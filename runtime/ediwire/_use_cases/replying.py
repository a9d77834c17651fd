"""What a message takes from the one that it replies to."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from ediwire._use_cases.table import Table
from ediwire.ahb.facts import Facts
from ediwire.interchange import Interchange
from ediwire.message import Message


def parties_of_reply(request: object) -> tuple[str | None, str | None]:
    """Return the sender and the recipient of a reply to this request."""
    if not isinstance(request, Message):
        hint = "; pass its .message" * hasattr(request, "message")
        raise TypeError(f"reply_to: expected a Message, found {type(request).__name__}{hint}")
    return request.recipient_id, request.sender_id


def with_request(
    table: Table[Any, Any], facts: Facts | Mapping[int, bool] | None, request: Message
) -> Facts:
    """Return the caller's facts, with the request added unless they have one."""
    if not isinstance(facts, Facts):
        facts = Facts(conditions={table.message_class.message_type: facts} if facts else {})
    return facts if facts.request is not None else replace(facts, request=request)


def keep_test_flag(reply: Message, request: Message) -> None:
    """Give the reply an envelope with the request's test flag, where `Interchange` looks for it."""
    if request.envelope is not None:
        reply.envelope = Interchange(messages=[reply], test=request.envelope.test).envelope
