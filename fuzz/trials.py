"""What the fuzzer does with an input.

Any exception is a crash, except an `EdifactError` where that is documented. So is a message that
does not come back, one on which the fast and the explaining path disagree, one whose findings
the shortcuts of the AHB check change, an answer that is itself faulty, an anonymised file of
another length, and a pydantic error that is large or that a server could not send.
"""

import json
import re
import zlib
from contextlib import suppress
from functools import cache
from random import Random
from typing import Any

from inputs import NOW, mutate_json, repeated
from pydantic import TypeAdapter, ValidationError

import edi_energy
from ediwire._codec import dispatch
from ediwire.ahb.check import without_shortcuts
from ediwire.message import Message


def try_input(data: bytes) -> None:
    """The input alone decides what is tried, so a crash can be repeated from its file."""
    chance = Random(zlib.crc32(data))
    trials = (_read, _check, _respond, _respond, _read_as, _anonymise, _from_dict, _pydantic)
    chance.choice(trials)(data, chance)


def _typed(data: bytes) -> list[Message]:
    return [m for m in edi_energy.parse(data, strict=False).messages if isinstance(m, Message)]


def _read(data: bytes, chance: Random) -> None:
    for message in _typed(data):
        cls = type(message)
        assert message._received is not None
        text, syntax = message._received
        explained, findings = dispatch.decode_explaining(cls, text, syntax)
        assert dispatch.decode_fast(cls, text, syntax) == (None if findings else explained)
        assert explained == message
        if not findings:
            assert cls.from_edifact(message.to_edifact()) == message
    with suppress(edi_energy.EdifactError):
        chance.choice((edi_energy.parse, edi_energy.meter_table, edi_energy.read_answer))(data)


def _check(data: bytes, chance: Random) -> None:
    """The shortcuts need repetitions, so a stretch of the message may be repeated first.

    What they remember of earlier inputs is kept, so such a crash may need those inputs to recur.
    """
    facts, incoming = edi_energy.Facts(now=NOW), chance.random() < 0.5
    for message in _typed(data) + _typed(repeated(data, chance)):
        quick = message.check_ahb(incoming=incoming, facts=facts)
        with without_shortcuts():
            assert message.check_ahb(incoming=incoming, facts=facts) == quick


def _respond(data: bytes, _: Random) -> None:
    response = edi_energy.respond(data, now=NOW)
    for verdict in (*response.accepted, *response.rejected, *response.unchecked):
        repr(verdict)
    for answer in response.answers:
        edi_energy.read_answer(answer.to_bytes())
        with suppress(edi_energy.EdifactError):
            edi_energy.read_answer(answer.to_bytes(), sent=data)


def _read_as(data: bytes, chance: Random) -> None:
    letter = chance.choice((b"y", b"z"))
    data = re.sub(rb"(:UN:[A-Z]?\d\.\d)[a-z]?", rb"\1" + letter, data)
    for message in edi_energy.parse(data, strict=False, read_as="nearest").messages:
        if isinstance(message, Message):
            message.check_ahb()
            with suppress(edi_energy.SerializeError):
                message.to_edifact()
    with suppress(edi_energy.ParseError):
        if answer := edi_energy.contrl_for(data, read_as="nearest", created=NOW):
            answer.to_bytes()


def _anonymise(data: bytes, _: Random) -> None:
    with suppress(edi_energy.ParseError):
        result = edi_energy.anonymise(data)
        assert len(result) == len(data) or not data.isascii()
    for message in edi_energy.parse(data, strict=False).messages:
        assert type(edi_energy.anonymise(message)) is type(message)


def _from_dict(data: bytes, chance: Random) -> None:
    for message in _typed(data):
        cls = type(message)
        assert cls.from_dict(message.to_dict(), strict=False) == message or message.findings
        for _ in range(4):
            document = message.to_dict()
            mutate_json(document, chance)
            with suppress(edi_energy.EdifactError):
                made = cls.from_dict(document, strict=chance.random() < 0.5)
                made.check_ahb()
                made.to_dict()
                cls.from_edifact(made.to_edifact(), strict=False)


@cache
def _adapter(cls: type) -> TypeAdapter[Any]:
    return TypeAdapter(cls)


def _pydantic(data: bytes, chance: Random) -> None:
    for message in _typed(data):
        adapter = _adapter(type(message))
        for _ in range(4):
            document = message.to_dict()
            mutate_json(document, chance)
            try:
                made = adapter.validate_python(document, strict=chance.random() < 0.5)
            except ValidationError as error:
                for entry in error.errors(include_url=False):
                    sent = json.dumps(entry, allow_nan=False, ensure_ascii=False, default=str)
                    assert len(sent.encode()) < 20_000
            else:
                text = adapter.dump_json(made, serialize_as_any=chance.random() < 0.5)
                assert adapter.validate_json(text) == made
