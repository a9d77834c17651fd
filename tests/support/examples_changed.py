"""The examples of use cases, changed in their text."""

from importlib import import_module

import edi_energy


def changed(use_case, *pairs):
    """The example of FV2610, in which each old text is replaced by the new one behind it."""
    example = import_module(f"edi_energy.fv2610.p{use_case}").example()
    text = example.to_edifact().rpartition("UNT+")[0]
    for old, new in zip(pairs[::2], pairs[1::2], strict=True):
        assert old in text, old
        text = text.replace(old, new)
    count = text.count("'") + 1
    message = type(example).from_edifact(f"{text}UNT+{count}+1'")
    assert isinstance(message, edi_energy.Message)
    return message


def repeated(message, *changes):
    """The message with one copy of its only Vorgang for each tuple of old and new texts."""
    head, _, rest = message.to_edifact().rpartition("UNT+")[0].partition("IDE+")
    for pairs in changes:
        text = f"IDE+{rest}"
        for old, new in zip(pairs[::2], pairs[1::2], strict=True):
            assert old in text, old
            text = text.replace(old, new)
        head += text
    count = head.count("'") + 1
    return type(message).from_edifact(f"{head}UNT+{count}+1'")
