"""Real messages with their segments changed, and the bound handbooks to judge them by."""

from datetime import UTC, datetime
from functools import cache

from edi_energy import Facts
from ediwire._codec.tree_of import tree_of
from miggen.ahb.binding import bind_all
from miggen.ahb.store import load_all
from miggen.mig import store
from support.corpus import ROOT

FACTS = Facts(now=datetime(2026, 6, 1, tzinfo=UTC))


@cache
def bindings():
    extracted = ROOT / "extracted"
    return bind_all(load_all(extracted), map(store.load, store.model_paths(extracted)))


def shortened(message):
    """With no more than three values in each of a load profile's series."""
    segments = tree_of(message, as_received=False).segments()
    kept = [s.raw for s in segments if s.parent.layout.opening.tag != "QTY" or s.parent.index < 3]
    return reread(message, kept)


def reread(message, segments):
    text = "'".join([*segments[:-1], f"UNT+{len(segments)}+{message.reference}", ""])
    return type(message).from_edifact(text, strict=False)
