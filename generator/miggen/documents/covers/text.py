"""The cover of a text or Markdown file: its first lines, or else the footers of its pages."""

from pathlib import Path

from miggen.documents.cover import Cover, complete_from_footers, read_cover
from miggen.documents.resaved_text import with_form_feeds
from miggen.documents.sniff import load_text


def cover_of(path: Path) -> Cover:
    text = with_form_feeds(load_text(path))
    return complete_from_footers(read_cover(text.splitlines()), text)
