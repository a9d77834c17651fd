"""Page numbers for the forms that do not print them."""

import re

_ENTRY = re.compile(r"(?:[\d.]+\t)?(?P<title>[^\t]+)\t(?P<page>\d{1,4})")
_CHAPTER_NUMBER = re.compile(r"^[\d.]+\s+")


class Pages:
    """Counts pages from the table of contents and the heads that tables repeat on each page.

    A `mark` is the page as far as the file itself tells. Word's marks have gaps.
    """

    def __init__(self) -> None:
        self.mark = 1
        self._offset = 0
        self._contents: dict[str, list[int]] = {}

    def see(self, paragraph: str, mark: int = 1) -> None:
        if entry := _ENTRY.fullmatch(paragraph.strip()):
            self._contents.setdefault(_title(entry["title"]), []).append(int(entry["page"]))
        elif listed := self._contents.get(_title(paragraph)):
            self._offset = listed.pop(0) - mark

    def at(self, mark: int = 1, *, starts_page: bool = False) -> int:
        if starts_page and mark == self.mark:
            self._offset += 1
        self.mark = mark
        return mark + self._offset


def _title(text: str) -> str:
    return _CHAPTER_NUMBER.sub("", " ".join(text.split()))
