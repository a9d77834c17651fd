"""Our English sentences for the hints, and for the conditions that compile to no rule."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from msgspec.structs import replace

from miggen.ahb.model import Condition, Handbook
from miggen.base import jsonfile
from miggen.base.jsonfile import Record
from miggen.base.text_hash import text_hash

FILE_NAME = "condition_sentences.json"
FORMAT = 1

_SIGNS = str.maketrans({"<": "lt", ">": "gt", "=": "eq", "≤": "le", "≥": "ge", "≠": "ne"})


class SentencesFile(Record, frozen=True, kw_only=True):
    """The sentences in one folder of models."""

    format: int
    model_labelled: bool = False
    """A language model wrote them."""
    sentences: dict[str, str]
    """By the `wording_hash` of BDEW's wording. Each can follow "if", and has no full stop."""


def wording_hash(wording: str) -> str:
    """Counts letters, digits and signs of comparison, so that new line breaks change nothing."""
    return text_hash(wording.translate(_SIGNS))


def sentences_in(folders: Sequence[Path]) -> dict[str, str]:
    """Those of all folders. Where two have a sentence for one wording, the first one's counts."""
    found: dict[str, str] = {}
    for path in (folder / FILE_NAME for folder in reversed(folders)):
        if path.exists():
            found |= jsonfile.load(path, SentencesFile, FORMAT, "a file of sentences").sentences
    return {key: " ".join(text.split()).rstrip(".") for key, text in found.items()}


def with_sentences(handbook: Handbook, sentences: Mapping[str, str]) -> Handbook:
    """The handbook with `english` filled in for each condition whose wording has a sentence."""

    def explained(condition: Condition) -> Condition:
        english = sentences.get(condition.text_hash)
        return replace(condition, english=english) if english else condition

    parts = (replace(p, conditions=tuple(map(explained, p.conditions))) for p in handbook.parts)
    return replace(handbook, parts=tuple(parts))
