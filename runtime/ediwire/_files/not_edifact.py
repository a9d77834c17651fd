"""Tells the user what kind of file they gave, if it is not EDIFACT."""

import re

from ediwire.findings import Finding

_SIGNATURES = (
    ("%PDF", "a PDF document"),
    ("PK\x03\x04", "a ZIP archive or an Office document; unpack it first"),
    ("\xd0\xcf\x11\xe0", "an Office document or an Outlook message"),
    ("{\\rtf", "an RTF document"),
    ("\x1f\x8b", "gzip that is packed twice or was read as text"),
    ("BZh", "a bzip2 archive; unpack it first"),
    ("\xfd7zXZ", "an xz archive; unpack it first"),
    ("7z\xbc\xaf", "a 7-Zip archive; unpack it first"),
    ("\x89PNG", "a PNG image"),
    ("\xff\xd8\xff", "a JPEG image"),
    ("<?xml", "XML"),
)

_PATTERNS = (
    (r"(?i)<(!doctype html|html)", "an HTML page"),
    (r"<[A-Za-z!]", "XML"),
    (r"ISA[^A-Za-z0-9]|GS\*|ST\*", "ANSI X12"),
    (r"STX=", "TRADACOMS"),
    (r"\{\s*[\"}]|\[\s*[\[{\"\]]", "JSON"),
    (r"(?i)(received|return-path|mime-version|from|content-type): ", "an e-mail"),
    (r"-----BEGIN |0[\x80\x82-\x84].{0,4}\x06\x09", "an encrypted or signed file"),
    (r"VU5[BCI]", "EDIFACT in Base64; decode it first"),
    (r"\xe4\xd5[\xc1\xc2]", "EDIFACT in EBCDIC; convert it first"),
    (r"UN[BH][^A-Za-z0-9]", "EDIFACT with other separators than :+.? ' and no UNA to declare them"),
    (r"(?s).{0,200}'[A-Z]{3}\+|[A-Z]{3}\+.*'", "a part of an EDIFACT file whose start is cut off"),
    (r"(?s).{0,200}[\x00-\x08\x0e-\x19]", "binary data"),
    (r"(?i)[^\n]*\.(edi|txt|gz)$", "a file's name; read() takes a path, parse() the content"),
    (r"([^;,]*[;,]){3}", "CSV or other text"),
)


def by_signature(head: str) -> Finding | None:
    """The finding for a file whose first bytes rule out EDIFACT, whatever may follow."""
    for signature, name in _SIGNATURES:
        if head.startswith(signature):
            return _finding(name, head)
    return None


def describe(head: str) -> Finding:
    """The finding for a file in which no UNA, UNB or UNH was found."""
    if not head:
        return Finding(code="not-edifact", text="expected EDIFACT, found an empty file")
    names = (name for pattern, name in _PATTERNS if re.match(pattern, head[:400]))
    return _finding(next(names, "plain text"), head)


def _finding(name: str, head: str) -> Finding:
    text = f"expected EDIFACT (UNA, UNB or UNH), found what looks like {name}"
    return Finding(code="not-edifact", text=text, raw=head[:80])
