"""Valid objects of every generated module survive text, JSON and pickle."""

import json
import pickle
import warnings

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from jsonschema import Draft202012Validator
from pydifact.parser import Parser

from ediwire._codec import dispatch
from ediwire._codec.tree_of import tree_of
from ediwire.syntax import DEFAULT_SYNTAX, Syntax
from support.made_up import TEXTS, Maker, message_classes, name_of

UNOC = st.characters(codec="latin-1", exclude_categories=["Cc"]) | st.sampled_from("+:'?")
OTHER_SYNTAX = Syntax("|", "*", ",", "\\", " ", "~", declared=True)
seeded = settings(
    max_examples=8,
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)


def messages(cls):
    def make(chance, share, texts):
        return Maker(chance, share, (*TEXTS, "a|b*c\\d~", *texts)).message(cls)

    return st.builds(
        make,
        st.randoms(use_true_random=True),
        st.sampled_from([0.3, 0.05, 0.55]),
        st.lists(st.text(UNOC, min_size=1, max_size=8), max_size=4),
    )


def pydifact_segments(text):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        segments = list(Parser().parse(text))
    return [
        [[segment.tag], *([e] if isinstance(e, str) else e for e in segment.elements)]
        for segment in segments
    ]


@pytest.mark.parametrize("cls", message_classes(), ids=name_of)
@seeded
@given(data=st.data())
def test_a_valid_object_comes_back(cls, data):
    message = data.draw(messages(cls))

    for syntax in (DEFAULT_SYNTAX, OTHER_SYNTAX):
        text = dispatch.encode_fast(message, message.reference, syntax)
        assert text == dispatch.encode_explaining(message, message.reference, syntax)
        read = dispatch.decode_fast(cls, text, syntax)
        assert dispatch.encode(read, read.reference, syntax) == text
        assert dispatch.decode_explaining(cls, text, syntax) == (read, [])
        # TSIMSG has two NAD+DDM groups that no reader can tell apart.
        assert read == message or cls.message_type == "TSIMSG"

    assert cls.from_dict(json.loads(json.dumps(message.to_dict()))) == message
    assert cls.from_edifact(message.to_edifact()).to_edifact() == message.to_edifact()
    assert pickle.loads(pickle.dumps(message)) == message


@pytest.mark.parametrize("cls", message_classes(), ids=name_of)
@settings(seeded, max_examples=3)
@given(data=st.data())
def test_pydifact_reads_the_same_segments(cls, data):
    message = data.draw(messages(cls))
    meant = [DEFAULT_SYNTAX.join(node.elements) for node in tree_of(message).segments()]

    found = pydifact_segments(message.to_edifact())

    assert [DEFAULT_SYNTAX.join(elements) for elements in found] == meant


@pytest.mark.slow
@pytest.mark.parametrize("cls", message_classes(), ids=name_of)
@settings(seeded, max_examples=3)
@given(data=st.data())
def test_a_valid_object_is_valid_under_its_schema(cls, data):
    Draft202012Validator(cls.json_schema()).validate(data.draw(messages(cls)).to_dict())
