"""Our English sentences for the hints, and for the conditions that compile to no rule."""

from collections.abc import Container, Iterator, Mapping, Sequence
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
    for file in jsonfile.load_each(
        folders, FILE_NAME, SentencesFile, FORMAT, "a file of sentences"
    ):
        found |= file.sentences
    return {key: " ".join(text.split()).rstrip(".") for key, text in found.items()}


def with_sentences(handbook: Handbook, sentences: Mapping[str, str]) -> Handbook:
    """The handbook with `english` filled in for each condition whose wording has a sentence."""

    def explained(condition: Condition) -> Condition:
        english = sentences.get(condition.text_hash)
        return replace(condition, english=english) if english else condition

    parts = (replace(p, conditions=tuple(map(explained, p.conditions))) for p in handbook.parts)
    return replace(handbook, parts=tuple(parts))


def lacks_sentence(condition: Condition) -> bool:
    """Whether it is worded, and neither a rule nor a sentence of ours says what it means."""
    meaning = condition.meaning
    return bool(condition.text_hash and meaning and meaning.rule is None and not condition.english)


def ask_for_sentences(handbook: Handbook, known: Container[str]) -> Iterator[str]:
    """One line, if wordings lack a sentence. Those whose hash is `known` are not new."""
    lacking = {
        each.text_hash: each.number
        for part in handbook.parts
        for each in part.conditions
        if lacks_sentence(each) and each.text_hash not in known
    }
    if lacking:
        types = " / ".join(dict.fromkeys(part.message_type for part in handbook.parts))
        listed = ", ".join(f'[{number}] as "{key}"' for key, number in lacking.items())
        yield (
            f"{types} AHB {handbook.source.version} has new conditions or hints without an English"
            f" sentence; add {listed} to {FILE_NAME}, and generate again"
        )
