"""Finds two segments that have run together because the terminator between them is lost."""

import re

from ediwire._codec.place_segments import ReceivedSegment
from ediwire.layout import GroupLayout
from ediwire.syntax import Syntax

_MOST_CUTS = 4


def halves(
    root: GroupLayout, segment: ReceivedSegment, syntax: Syntax
) -> tuple[ReceivedSegment, ...]:
    """Splits an invalid segment into two valid ones, if it can be; else gives it back alone."""
    tags = re.finditer(f"[A-Z]{{3}}(?={re.escape(syntax.element)})", segment.raw[3:])
    cuts = [match.start() + 3 for match in tags if match[0] in root.by_tag]
    if cuts and not _is_valid(root, segment):
        for cut in cuts[:_MOST_CUTS]:
            texts = segment.raw[:cut], segment.raw[cut:]
            parts = tuple(ReceivedSegment(text, segment.position, syntax) for text in texts)
            if all(_is_valid(root, part) for part in parts):
                return parts
    return (segment,)


def _is_valid(root: GroupLayout, segment: ReceivedSegment) -> bool:
    return any(map(segment.fits, root.by_tag.get(segment.tag, ())))
