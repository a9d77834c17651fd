"""One mistake gives one error at its place, and all paths of reading agree on it."""

import random
from collections import Counter
from datetime import date

import pytest

import edi_energy
from ediwire._codec import dispatch
from ediwire._codec.stand_in import relabelled
from ediwire.findings import has_errors
from support.corpus import message_files, needs_corpus
from support.made_up import Maker, message_classes, name_of
from support.mutations import KINDS, SPOILING, mutate


def try_mutations(messages, rounds):
    """The number of invalid mutations by kind, and those without one error at the right place."""
    chance = random.Random(2024)
    invalid, missed = Counter(), []
    for message in messages:
        cls, syntax = type(message), message._received[1]
        for kind in KINDS * rounds:
            mutation = mutate(message, kind, chance)
            if mutation is None:
                continue
            explained, findings = dispatch.decode_explaining(cls, mutation.text, syntax)
            fast = dispatch.decode_fast(cls, mutation.text, syntax)
            assert fast == (None if findings else explained), mutation
            assert dispatch.decode(cls, mutation.text, syntax) == (explained, findings), mutation
            assert has_errors(findings) or kind not in SPOILING, mutation

            errors = public_errors(cls, syntax.una * syntax.declared + mutation.text)
            assert bool(errors) == has_errors(findings), mutation
            if errors:
                invalid[kind] += 1
                if len(errors) != 1 or errors[0].segment not in mutation.places:
                    missed.append((mutation, errors))
    return invalid, missed


def public_errors(cls, text):
    lenient = cls.from_edifact(text, strict=False)
    try:
        cls.from_edifact(text)
    except edi_energy.EdifactError as error:
        assert error.findings == lenient.findings
        return [finding for finding in error.findings if finding.severity == "error"]
    return []


def generated_messages():
    maker = Maker(random.Random(7), share=0.25)
    for cls in message_classes():
        for _ in range(3):
            yield cls.from_edifact(maker.message(cls).to_edifact())


def real_messages():
    for path in message_files():
        for message in edi_energy.read(path, strict=False).messages[:1]:
            if not message.findings and len(message._received[0]) < 5000:
                yield message


def messages_in_force():
    """Real messages that are valid in FV2610 once they announce it, and a made-up one of each."""
    catalog, day = edi_energy._catalog, date(2026, 10, 1)
    real = list(real_messages())
    types = {message.message_type for message in real}
    classes = {catalog.in_force(each, day, sector) for each in types for sector in ("Strom", "Gas")}
    classes = sorted(classes, key=name_of)
    maker = Maker(random.Random(8), share=0.25)
    yield from (cls.from_edifact(maker.message(cls).to_edifact()) for cls in classes)
    for message in real:
        text, syntax = message._received
        for cls in classes:
            if cls.message_type == message.message_type:
                newer = relabelled(text, syntax, message.announces, cls.announces)
                if valid := dispatch.decode_fast(cls, newer, syntax):
                    yield valid


def assert_exact(invalid, missed):
    share = 1 - len(missed) / invalid.total()
    print(f"{share:.1%} of {invalid.total()} invalid mutations give one error at their place")
    assert set(invalid) == set(KINDS)
    assert share >= 0.99, Counter(mutation.kind for mutation, _ in missed)


def test_generated_messages():
    assert_exact(*try_mutations(generated_messages(), rounds=1))


@needs_corpus
@pytest.mark.parametrize("step", [4, pytest.param(1, marks=pytest.mark.slow)])
def test_real_messages(step):
    assert_exact(*try_mutations(list(real_messages())[::step], rounds=1))


@pytest.mark.slow
@needs_corpus
def test_messages_in_the_versions_in_force():
    assert_exact(*try_mutations(messages_in_force(), rounds=1))
