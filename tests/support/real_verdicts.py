"""The real messages as the AHB check is tried on them, and what is known about their partners."""

import json
import re
from collections import Counter, defaultdict
from datetime import UTC, datetime
from functools import cache

import edi_energy
from edi_energy import Facts, Message
from ediwire.ahb._plain.handbooks import use_cases_for
from support.corpus import ROOT, message_files

NOW = datetime(2026, 12, 1, tzinfo=UTC)

_MARKET_LOCATION = re.compile(rb"(?<=[+:])([1-9]\d{9})\d(?=[+:'])")
_IN_SEGMENT = re.compile(rb"(?<=')\s*(?:LOC|RFF)\+[^']*'")
_ROLE = re.compile(r"\b[gw]?(LF|MSB|ÜNB|NB|BKV|BIKO|MGV|ESA|EIV)[AN]?\b")

# The MSCONS AHB prints no direction above its columns. These are model-labelled.
_METERED_DATA = {
    **dict.fromkeys(("13017", "13018", "13025", "13027"), (["MSB"], ["NB", "LF", "MSB", "ÜNB"])),
    **dict.fromkeys(("13002", "13007", "13008", "13009"), (["NB", "MSB"], ["LF", "NB"])),
    **dict.fromkeys(("13016", "13019"), (["MSB", "NB"], ["LF", "NB"])),
    "13014": (["NB", "ÜNB"], ["LF", "NB"]),
}


def with_check_digits(data):
    """The testers made their Marktlokations-IDs up; this gives each its right last digit."""

    def mended(found):
        digits = [int(digit) for digit in found[1].decode()]
        return found[1] + b"%d" % (-(sum(digits[::2]) + 2 * sum(digits[1::2])) % 10)

    return _IN_SEGMENT.sub(lambda segment: _MARKET_LOCATION.sub(mended, segment[0]), data)


@cache
def real_messages():
    """Each typed message of a version that has rules, with the name of its file."""
    found = []
    for path in message_files():
        read = edi_energy.parse(with_check_digits(path.read_bytes()), strict=False).messages
        for message in read:
            if isinstance(message, Message) and use_cases_for(message, None):
                found.append((f"{path.parent.name}/{path.name}", message))
    return found


@cache
def _directions():
    """The roles that may send and receive each Prüfidentifikator, from its "LF an NB"."""
    found = dict(_METERED_DATA)
    for path in sorted((ROOT / "extracted" / "ahb").glob("*.json")):
        parts = [p for p in json.loads(path.read_bytes())["parts"] if p["message_type"] != "MSCONS"]
        for case in (c for part in parts for table in part["tables"] for c in table["use_cases"]):
            sender, _, recipient = case.get("direction", "").partition(" an ")
            if ends := [_ROLE.findall(end) for end in (sender, recipient)] if sender else None:
                found[case.get("id")] = ends
    return found


def _partners(message):
    """Sender and recipient, each with the roles that the use case leaves it; none if it is mute."""
    text = message._received[0]
    key = re.search(r"RFF\+Z13:(\d+)", text)
    ends = [re.search(rf"NAD\+{end}\+(\d+)", text) for end in ("MS", "MR")]
    roles = _directions().get(key and key[1], ([], []))
    return [(end[1], own) for end, own in zip(ends, roles, strict=True) if end]


@cache
def _usual_roles():
    """For each MP-ID, how often a use case leaves it just one role, and which."""
    found = defaultdict(Counter)
    for _, message in real_messages():
        for mp_id, roles in _partners(message):
            if len(set(roles)) == 1:
                found[mp_id][roles[0]] += 1
    return found


def facts_about(message):
    """Roles and sectors, as the recipient's list of partners would give them.

    The testers use one MP-ID in several roles, so the role comes from the use case's direction.
    Where that leaves a choice, it is the one that the MP-ID has most often in the other messages.
    A GLN is in gas if the guide, or an agency or MP-ID of the DVGW in the message, says so.
    """
    roles = {}
    for mp_id, possible in _partners(message):
        usual = _usual_roles()[mp_id]
        if possible or usual:
            roles[mp_id] = max(possible or usual, key=usual.__getitem__)
    text = message._received[0]
    gas = message.version.startswith("G") or re.search(r"NAD\+M[SR]\+(98|\d+::332)", text)
    glns = re.findall(r"[+:]((?!9[89])\d{13})(?=[+:'])", text)
    return Facts(roles=roles, sectors=dict.fromkeys(glns, "Gas" if gas else "Strom"), now=NOW)
