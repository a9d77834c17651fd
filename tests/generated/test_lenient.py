"""Lenient reading loses nothing: each segment is in the object or in a finding."""

import random

import edi_energy
from ediwire._codec.tree_of import tree_of
from ediwire.syntax import DEFAULT_SYNTAX
from support.made_up import Maker, message_classes
from support.message_files import PARTIES, message


def test_a_segment_that_comes_several_places_too_early():
    body = (
        f"BGM+E01+B1'DTM+137:202410140945?+00:303'{PARTIES}IDE+24+V1'"
        "RFF+Z13:55041'STS+7++E03'STS+E01++ZC9:S_0054'RFF+TN:123'"
    )
    cls = edi_energy.message_class("UTILMD", "S2.1")
    result = cls.from_edifact(message(body, "UTILMD:D:11A:UN:S2.1"), strict=False)
    assert [finding.raw for finding in result.findings] == ["RFF+Z13:55041"]


def test_moved_segments_are_kept():
    chance, typed = random.Random(5), 0
    for cls in message_classes():
        text = Maker(chance, share=0.25, texts=("Text",)).message(cls).to_edifact()
        for _ in range(10):
            segments = DEFAULT_SYNTAX.segments(text)
            moved = segments.pop(chance.randrange(1, len(segments) - 1))
            segments.insert(chance.randrange(1, len(segments)), moved)
            result = cls.from_edifact("'".join(segments) + "'", strict=False)
            if isinstance(result, edi_energy.Unparsed):
                continue
            typed += 1
            kept = {node.raw for node in tree_of(result, as_received=False).segments()}
            held = " ".join(f"{finding.raw} {finding.text}" for finding in result.findings)
            assert [raw for raw in segments[:-1] if raw not in kept and raw not in held] == []
    assert typed > 50
