"""Skipping the valid groups of a faulty message gives what explaining all of it gives."""

import random
from dataclasses import replace

import pytest

import edi_energy
from edi_energy.mscons.v2_5 import Mscons
from edi_energy.remadv.v2_9e import Remadv
from ediwire._codec import dispatch
from ediwire._codec.node import Skipped
from ediwire._codec.object_to_tree import SkippingComposition
from ediwire._codec.text_to_tree import Explanation
from ediwire._codec.tree_of import tree_of
from ediwire._codec.walk import Walk, tree_with
from ediwire.layout import GroupLayout
from ediwire.limits import Limits
from ediwire.syntax import DEFAULT_SYNTAX, Syntax
from support.made_up import Maker, message_classes, name_of
from support.mutations import KINDS, mutate

ODD = Syntax("|", "*", ",", "\\", " ", "~", declared=True)
HEAD = (
    "UNH+1+REMADV:D:05A:UN:2.9e'BGM+481+A1'DTM+137:202402021250?+00:303'RFF+Z13:33001'"
    "NAD+MS+9900123456787::293'NAD+MR+4012345678901::9'CUX+2:EUR:11'"
)


class LongMaker(Maker):
    """Repeats groups until the message has some `segments` more than usual."""

    def __init__(self, chance, segments):
        super().__init__(chance, share=0.15)
        self.left, self.made = segments, 0

    def segment(self, layout):
        self.made += 1
        return super().segment(layout)

    def group(self, layout):
        values = super().group(layout)
        for entry in layout.children:
            if isinstance(entry, GroupLayout) and entry.max > 20 and self.left > 0:
                items, goal = values[entry.attribute], self.made + self.left
                self.left = 0
                most = min(entry.max, (entry.total or entry.max) // 2)
                while len(items) < most and (self.made < goal or len(items) < 8):
                    items.append(self.entry(entry))
        return values


def avis(invoices, number="RE-{}"):
    paid = "".join(
        f"DOC+380+{number.format(n)}'MOA+9:{n}.50'MOA+12:{n}.50'DTM+137:202402021250?+00:303'"
        for n in range(invoices)
    )
    return f"{HEAD}{paid}UNS+S'MOA+12:1'UNT+{4 * invoices + 10}+1'"


def agreed(cls, text, syntax=DEFAULT_SYNTAX):
    skipping = dispatch.decode_explaining(cls, text, syntax, skip=True)
    assert skipping == dispatch.decode_explaining(cls, text, syntax), text
    if message := skipping[0]:
        walk = Walk(message)
        whole = outline(tree_of(message), lambda node: node.children)
        assert list(outline(walk.root, walk.children)) == list(whole)
    return skipping


def outline(node, children):
    yield node.layout, node.position, node.path, node.raw, node.elements
    for child in children(node):
        yield from outline(child, children)


def skipped(node):
    return sum(isinstance(each, Skipped) for each in node.segments())


def damaged(text, syntax, chance):
    """Up to three characters or segments lost, doubled or put in."""
    for _ in range(chance.randint(1, 3)):
        at, end = chance.randrange(len(text)), syntax.terminator
        extra = (syntax.release, syntax.element, syntax.component, end, ",", "\x01", "€", "")
        if chance.random() < 0.3:
            at = text.find(end, at) + 1
            text = text[:at] + chance.choice(["XYZ", *text.split(end)]) + end + text[at:]
        else:
            text = text[:at] + chance.choice(extra) + text[at + chance.randint(0, 1) :]
    return text


def try_long_message(cls, seed, kinds):
    chance = random.Random(seed)
    message = LongMaker(chance, 200).message(cls)
    syntax = chance.choice([DEFAULT_SYNTAX, DEFAULT_SYNTAX, ODD])
    text = dispatch.encode(message, "1", syntax)
    assert dispatch.encode_explaining(message, "1", syntax, skip=True) == text
    read, _ = agreed(cls, text, syntax)
    for kind in chance.sample(KINDS, kinds):
        if mutation := mutate(read, kind, chance):
            explained, findings = agreed(cls, mutation.text, syntax)
            fast = dispatch.decode_fast(cls, mutation.text, syntax)
            assert fast == (None if findings else explained)
        agreed(cls, damaged(text, syntax, chance), syntax)


@pytest.mark.parametrize("cls", message_classes(), ids=name_of)
def test_long_messages_of_every_module(cls):
    try_long_message(cls, name_of(cls), kinds=2)


@pytest.mark.slow
@pytest.mark.parametrize("cls", message_classes(), ids=name_of)
def test_every_kind_of_mistake_in_long_messages(cls):
    try_long_message(cls, f"{name_of(cls)} again", kinds=len(KINDS))


@pytest.mark.parametrize(
    ("old", "new", "code"),
    [
        ("MOA+9:300.50'", "MOA+9:x'", "invalid-number"),
        ("MOA+9:300.50'", "", "missing-segment"),
        ("DOC+380+RE-300'", "", "missing-segment"),
        ("MOA+9:300.50'", "MOA+9:300.50'MOA+9:1'", "too-many-segments"),
        ("MOA+9:300.50'", "MOA+9:300.50'XYZ+1'", "unknown-segment"),
        ("MOA+9:300.50'", "MOA+9:300.50", "missing-terminator"),
        ("RE-300'", "RE\x01300'", "invalid-character"),
        ("UNT+2410", "UNT+2411", "count-mismatch"),
        ("RE-300'", "RE?-300'", "needless-release"),
        ("RE-", "RE?-", "needless-release"),
        (".50'", ",50'", "undeclared-decimal-mark"),
        ("300.50'", "300,50'", "undeclared-decimal-mark"),
        ("0.50'", "0,50+'", "undeclared-decimal-mark"),
    ],
)
def test_only_the_surroundings_of_a_mistake_are_explained(old, new, code):
    text = avis(600).replace(old, new)
    assert [finding.code for finding in agreed(Remadv, text)[1]] == [code]
    root = Explanation(Remadv.layout(), text, DEFAULT_SYNTAX, 1000, skip=True).root
    assert len(list(root.segments())) < 150


@pytest.mark.parametrize("seed", range(4))
def test_load_profiles_which_are_read_by_columns(seed):
    chance = random.Random(seed)
    moment = "202402021250?+00:303'"
    values = "".join(f"QTY+220:{n}.5'DTM+163:{moment}DTM+164:{moment}" for n in range(70))
    place = f"NAD+DP'LOC+172+51234567895'LIN+1'PIA+5+1-1?:1.29.0:SRW'{values}"
    body = (
        f"UNH+1+MSCONS:D:04B:UN:2.5'BGM+Z48+M1+9'DTM+137:{moment}RFF+Z13:13025'"
        f"NAD+MS+9900123456787::293'NAD+MR+4012345678901::9'UNS+D'{place * (1 + seed)}"
    )
    text = body + f"UNT+{len(DEFAULT_SYNTAX.segments(body)) + 1}+1'"
    assert agreed(Mscons, text) == (Mscons.from_edifact(text), [])
    for _ in range(5):
        agreed(Mscons, damaged(text, DEFAULT_SYNTAX, chance))


def test_a_repetition_too_many_is_found_among_valid_ones():
    text = avis(1).replace("UNS+S'", "AJT+1+E_0210'" * 130 + "UNS+S'").replace("UNT+14", "UNT+144")
    message, (finding,) = agreed(Remadv, text)
    assert finding.path == "rueckmeldung[0].abweichungsgrund[100]"
    assert len(message.rueckmeldung[0].abweichungsgrund) == 130


@pytest.mark.parametrize("wrong", [{"ueberweisungsbetrag": 1.5}, {"dokumentennummer": "€"}])
@pytest.mark.parametrize("invoices", [20, 400])
def test_writing_explains_only_the_faulty_groups(wrong, invoices):
    message = Remadv.from_edifact(avis(invoices))
    for index in (0, 17, -1):
        message.rueckmeldung[index] = replace(message.rueckmeldung[index], **wrong)
    with pytest.raises(edi_energy.SerializeError) as caught:
        dispatch.encode_explaining(message, "1", DEFAULT_SYNTAX)
    assert message.validate() == caught.value.findings
    assert len(caught.value.findings) == 3
    root = SkippingComposition(Remadv.layout(), message, "1", DEFAULT_SYNTAX).root
    assert len(list(root.segments())) - skipped(root) == 10 + 3 * 4


def test_a_tree_with_only_the_wanted_groups():
    message = Remadv.from_edifact(avis(100))
    root = tree_with(message, lambda _, value: value.dokumentennummer == "RE-50")
    groups = {node.path: node for node in root.children}
    assert len(groups) < 30
    assert [node.position for node in groups["rueckmeldung[50]"].segments()] == [208, 209, 210, 211]


def test_the_tree_of_a_faulty_message_is_whole():
    message = Remadv.from_edifact(avis(100).replace("RE-50'", "RE?-50'"))
    assert [node.position for node in tree_of(message).segments()] == list(range(1, 411))


@pytest.mark.parametrize("invoices", [1001, 1500])
def test_only_the_list_of_findings_ends_at_its_limit(invoices):
    message = Remadv.from_edifact(avis(invoices, "{:036}"), strict=False)
    assert message.rueckmeldung[-1].dokumentennummer == f"{invoices - 1:036}"
    assert [f.code for f in message.findings] == ["too-long"] * 1000 + ["too-many-findings"]


@pytest.mark.parametrize("late", ["XYZ+1'MOA+9:19.50'", "MOA+9:19.50+unused'", "MOA+9:x'"])
def test_a_message_is_not_typed_if_an_unlisted_finding_holds_what_no_field_does(late):
    text = avis(20, "{:036}").replace("MOA+9:19.50'", late)
    message, findings = dispatch.decode(Remadv, text, limits=Limits(findings=5))
    assert message is None and findings[-1].code == "too-many-findings"
