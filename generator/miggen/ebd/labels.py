"""Our short labels for the codes that BDEW describes in sentences and gives no name."""

from collections.abc import Sequence
from pathlib import Path

from miggen.base import jsonfile
from miggen.base.jsonfile import Record

FILE_NAME = "answer_labels.json"
FORMAT = 1


class LabelsFile(Record, frozen=True, kw_only=True):
    """The labels in one folder of models."""

    format: int
    model_labelled: bool = False
    """A language model wrote them."""
    labels: dict[str, str]
    """By the `text_hash` of BDEW's sentences."""


def labels_in(folders: Sequence[Path]) -> dict[str, str]:
    """Loads the labels of all folders. If two have a label for one text, the first one counts."""
    found: dict[str, str] = {}
    for file in jsonfile.load_each(folders, FILE_NAME, LabelsFile, FORMAT, "a file of labels"):
        found |= file.labels
    return found
