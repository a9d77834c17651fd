"""The cover of a Word file: its first paragraphs and table rows."""

from contextlib import closing
from itertools import islice
from pathlib import Path

from miggen.documents.cover import Cover, read_cover
from miggen.documents.docx_blocks import blocks, paragraphs_in

_COVER_BLOCKS = 150


def cover_of(path: Path) -> Cover:
    with closing(blocks(path)) as body:
        paragraphs = [p for block in islice(body, _COVER_BLOCKS) for p in paragraphs_in(block)]
    return read_cover(line for paragraph in paragraphs for line in paragraph.text.split("\n"))
