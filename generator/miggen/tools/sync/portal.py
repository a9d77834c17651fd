"""The two requests that the portal answers: one at a time, with pauses, and checked."""

import io
import urllib.request
import zipfile
from collections.abc import Callable
from functools import partial
from http.client import HTTPException, IncompleteRead
from time import sleep
from urllib.error import HTTPError, URLError

from miggen.errors import MiggenError
from miggen.tools.sync.listing import Document

PAUSE = 0.5
"""Seconds between two requests."""
BACK_OFF = (1.0, 4.0, 16.0)
"""Seconds before each further attempt."""
MAX_WAIT = 120
TIMEOUT = 60
MAX_SIZE = 200 * 2**20


class _PassingError(MiggenError):
    """A temporary failure, which is worth another attempt."""

    def __init__(self, text: str, retry_after: int = 0) -> None:
        super().__init__(text)
        self.retry_after = retry_after


class Portal:
    """A client for BDEW's document portal: the list of documents, and one document."""

    def __init__(self, address: str) -> None:
        self.address = address.rstrip("/")
        self._used = False

    def listing(self) -> bytes:
        return self._get("/api/documents", lambda content: _refuse_html(content, "a list"))

    def download(self, document: Document) -> bytes:
        check = _check_pdf if document.form == "pdf" else partial(_check_zip, document.form.upper())
        return self._get(f"/api/downloadFile/{document.file_id}", check)

    def _get(self, path: str, check: Callable[[bytes], None]) -> bytes:
        url = self.address + path
        if self._used:
            sleep(PAUSE)
        self._used = True
        waits = iter(BACK_OFF)
        while True:
            try:
                content = _request(url)
                check(content)
                return content
            except _PassingError as error:
                if (wait := next(waits, None)) is None or error.retry_after > MAX_WAIT:
                    raise MiggenError(f"{url}: {error}; try again later") from error
                sleep(max(wait, error.retry_after))
            except MiggenError as error:
                raise MiggenError(f"{url}: {error}") from error


def _request(url: str) -> bytes:
    request = urllib.request.Request(url, headers={"User-Agent": "miggen"})
    try:
        with urllib.request.urlopen(request, timeout=TIMEOUT) as response:
            content: bytes = response.read(MAX_SIZE + 1)
            announced = response.headers.get("Content-Length", "")
    except HTTPError as error:
        with error:
            text = f"the server answered {error.code} {error.reason}"
            if error.code not in (408, 429) and error.code < 500:
                raise MiggenError(text) from error
            wait = error.headers.get("Retry-After", "")
            raise _PassingError(text, int(wait) if wait.isdecimal() else 0) from error
    except IncompleteRead as error:
        raise _PassingError("the download was cut off") from error
    except (OSError, HTTPException) as error:
        cause = error.reason if isinstance(error, URLError) else error
        raise _PassingError(f"the connection failed: {cause}") from error
    if len(content) > MAX_SIZE:
        raise MiggenError(f"the answer is larger than {MAX_SIZE // 2**20} MB")
    if announced.isdecimal() and len(content) < int(announced):
        raise _PassingError(f"the download was cut off after {len(content)} of {announced} bytes")
    return content


def _refuse_html(content: bytes, expected: str) -> None:
    start = content[:1024].lower()
    if not start.startswith((b"%pdf", b"pk")) and (b"<html" in start or b"<!doctype html" in start):
        raise MiggenError(f"the server sent an HTML page in place of {expected}")


def _check_pdf(content: bytes) -> None:
    _refuse_html(content, "a PDF")
    if b"%PDF-" not in content[:1024]:
        raise MiggenError(f"the server sent no PDF: the answer begins with {content[:20]!r}")
    if b"%%EOF" not in content[-2048:]:
        raise _PassingError("the download was cut off: the PDF has no end")


def _check_zip(form: str, content: bytes) -> None:
    _refuse_html(content, f"an {form}" if form == "XLSX" else f"a {form}")
    if not content.startswith(b"PK"):
        raise MiggenError(f"the server sent no {form}: the answer begins with {content[:20]!r}")
    if not zipfile.is_zipfile(io.BytesIO(content)):
        raise _PassingError(f"the download was cut off: the {form} has no end")
