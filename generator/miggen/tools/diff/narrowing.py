"""Whether a difference between two MIGs refuses something that the old one accepted."""

import re

from miggen.mig.matching import used_elements
from miggen.mig.model import Composite, Element, Guide, Segment
from miggen.tools.diff.compare import Difference, Spot

_REQUIRED = ("M", "R")
_FORMAT = re.compile(r"(an|a|n)(\.\.)?(\d+)")


def narrowing(difference: Difference, old: Guide, new: Guide) -> str:
    """Says what only the new guide refuses or demands, or returns ""."""
    was, now = difference.old, difference.new
    if difference.level == "code":
        return _of_code(difference, old, new)
    if difference.action == "removed":
        return f"{difference.subject} is refused"
    if difference.action == "added":
        return f"{difference.subject} is required" if _is_due(difference, old, new) else ""
    match difference.aspect:
        case "status" if now in _REQUIRED and was not in _REQUIRED:
            return "must be given"
        case "max" if int(now) < int(was):
            return f"takes at most {now}, not {was}"
        case "format" if is_stricter(was, now):
            return f"takes only {now}, not all of {was}"
        case "open_codes" if now == "False":
            return "takes only the listed codes"
    return ""


def is_stricter(old: str, new: str) -> bool:
    """Tells whether some value fits the old format, such as `an..35`, and not the new one."""
    before, after = _FORMAT.fullmatch(old), _FORMAT.fullmatch(new)
    if not (before and after):
        return bool(after)
    (old_least, old_most), (least, most) = (
        (1 if found[2] else int(found[3]), int(found[3])) for found in (before, after)
    )
    return after[1] not in ("an", before[1]) or least > old_least or most < old_most


def _of_code(difference: Difference, old: Guide, new: Guide) -> str:
    assert difference.old_spot and difference.new_spot
    before, after = _element(old, difference.old_spot), _element(new, difference.new_spot)
    # The message identifier differs in every version, and each module writes its own.
    is_identifier = _segment(new, difference.new_spot).tag == "UNH"
    if difference.aspect == "label" or after.open_codes or not after.codes:
        return ""
    if is_identifier and difference.new_spot.element == 2:
        return ""
    if difference.action == "added":
        is_first = difference.new_spot.code == after.codes[0].value
        return "takes only the listed codes" if is_first and not before.codes else ""
    return f"code {difference.old_spot.code} is refused"


def _is_due(added: Difference, old: Guide, new: Guide) -> bool:
    """Tells whether an added entry or element must be sent.

    A required component of a new, optional composite need not be.
    """
    assert added.new_spot
    if added.new[:1] not in _REQUIRED or added.new_spot.element is None:
        return added.new[:1] in _REQUIRED
    segment = _segment(new, added.new_spot)
    outer = segment.elements[added.new_spot.element - 1]
    if not isinstance(outer, Composite) or outer.status in _REQUIRED:
        return True
    return any(
        composite is not None and composite.id == outer.id and composite.status != "N"
        for other in old.segments()
        if (other.tag, other.name) == (segment.tag, segment.name)
        for _, _, composite, _ in other.positions()
    )


def _segment(guide: Guide, spot: Spot) -> Segment:
    return next(segment for segment in guide.segments() if segment.nr == spot.nr)


def _element(guide: Guide, spot: Spot) -> Element:
    assert spot.element and spot.component
    return used_elements(_segment(guide, spot))[spot.element, spot.component]
