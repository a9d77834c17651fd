"""Loads untrusted XML: no entities, no network, no unbounded size."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import IO, TypeAlias

from lxml import etree

from miggen.errors import GuideError

Node: TypeAlias = etree._Element

MAX_XML_SIZE = 128 * 2**20

_EDITING_MARK = re.compile(r"#[a-z]{1,4}#")
_NO_DTD = "the XML declares a DTD, which no guide does; its entities are not loaded"


def load_xml(path: Path) -> Node:
    """Parses a whole XML file and returns its root."""
    if path.stat().st_size > MAX_XML_SIZE:
        raise GuideError(f"the XML is larger than the limit of {MAX_XML_SIZE >> 20} MB")
    parser = etree.XMLParser(
        resolve_entities=False, no_network=True, remove_comments=True, remove_pis=True
    )
    try:
        root = etree.fromstring(path.read_bytes(), parser)
    except etree.XMLSyntaxError as error:
        raise _malformed(error) from error
    _refuse_dtd(root)
    return root


def stream_xml(file: IO[bytes], *tags: str) -> Iterator[Node]:
    """Yields each element with one of the tags once it is complete. The caller frees them."""
    events = etree.iterparse(file, tag=tags, resolve_entities=False, no_network=True)
    try:
        for count, (_, node) in enumerate(events):
            if not count:
                _refuse_dtd(node)
            yield node
    except etree.XMLSyntaxError as error:
        raise _malformed(error) from error


def clean(text: str) -> str:
    """Returns the text without BDEW's editing marks (`#kv#`), on one line."""
    return " ".join(_EDITING_MARK.sub(" ", text).split())


def name_of(node: Node) -> str:
    """Returns the element's tag without its namespace."""
    return str(node.tag).rpartition("}")[2]


def value_of(node: Node, attribute: str) -> str:
    """Returns an attribute's clean text, or "" if the element does not have the attribute."""
    return clean(node.get(attribute, ""))


def _refuse_dtd(node: Node) -> None:
    if node.getroottree().docinfo.internalDTD is not None:
        raise GuideError(_NO_DTD)


def _malformed(error: Exception) -> GuideError:
    return GuideError(f"the XML is cut off or damaged: {error}")
