"""Coverage-guided fuzzing of the parser. It is not part of CI.

    pip install atheris==3.0.0
    python fuzz/parser.py -max_total_time=600 -timeout=20 -max_len=4000 $(mktemp -d) [SEEDS...]

Anything but an `EdifactError` is a crash, and so is a strictly read message that does not come
back, or one on which the fast and the explaining path disagree.
"""

import sys
from contextlib import suppress
from importlib import import_module

import atheris

# The generated readers are instrumented for a few types only; more would slow every run.
with atheris.instrument_imports(include=["ediwire", "edi_energy"]):
    import edi_energy
    from ediwire._codec import dispatch

    for name in ("api", "_json.messages", "market.contrl"):
        import_module(f"ediwire.{name}")
    for name in ("text_to_tree", "tree_to_object", "object_to_tree"):
        import_module(f"ediwire._codec.{name}")
    for name in ("mscons.v2_4c", "remadv.v2_9", "aperak.v2_1i", "invoic.v2_8", "utilmd.vg1_0a"):
        import_module(f"edi_energy.{name}")


def try_input(data: bytes) -> None:
    for message in edi_energy.parse(data, strict=False).messages:
        if isinstance(message, edi_energy.Unparsed):
            continue
        cls = type(message)
        assert message._received is not None
        text, syntax = message._received
        explained, findings = dispatch.decode_explaining(cls, text, syntax)
        assert dispatch.decode_fast(cls, text, syntax) == (None if findings else explained)
        assert explained == message
        assert cls.from_dict(message.to_dict(), strict=False) == message or findings
        if not findings:
            assert cls.from_edifact(message.to_edifact()) == message
    # These read the input once more, so only some inputs get them.
    with suppress(edi_energy.EdifactError):
        if len(data) % 8 == 0:
            edi_energy.parse(data)
        elif len(data) % 8 == 1 and (answer := edi_energy.contrl_for(data)):
            answer.to_bytes()


if __name__ == "__main__":
    atheris.Setup(sys.argv, try_input)
    atheris.Fuzz()
