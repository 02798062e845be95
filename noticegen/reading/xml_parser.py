"""The one place where XML is parsed: workbooks, FIRDS files, ISO 20022 messages and SVG logos.

These files come from outside, so the parser expands no entity, loads no DTD and opens no connection. A document that
declares an entity is refused. Comments and processing instructions are dropped, so that every child is an element.
"""

import io
from collections.abc import Iterator
from itertools import chain
from typing import IO, Any, TypeAlias

Element: TypeAlias = Any
"""An element of lxml, which has no type annotations."""

CHUNK_BYTES = 2**16


class XmlError(ValueError):
    """The XML is not well-formed."""

    def __init__(self, message: str, line: int | None = None) -> None:
        super().__init__(message)
        self.line = line


class DoctypeError(XmlError):
    """The document declares entities, or it has a DOCTYPE where none is allowed."""


def parse(content: bytes, *, allow_doctype: bool = False) -> Element:
    """Return the root element of a whole document."""
    for element in chain.from_iterable(parse_in_chunks(io.BytesIO(content), allow_doctype=allow_doctype)):
        root = element  # The root is the last element to end.
    return root


def parse_in_chunks(stream: IO[bytes], *tags: str, allow_doctype: bool = False) -> Iterator[list[Element]]:
    """Yield, for each chunk of the stream, the elements that end in it. If tags are given, yield only those elements.

    The elements stay in their tree, so the caller keeps memory small by clearing each one that it has read.
    """
    from lxml import etree  # This is slow to load, and most runs read no XML.

    parser = etree.XMLPullParser(
        tag=tags or None,
        resolve_entities=False,
        load_dtd=False,
        no_network=True,
        remove_comments=True,
        remove_pis=True,
    )
    undefined_entities = (etree.ErrorTypes.ERR_UNDECLARED_ENTITY, etree.ErrorTypes.WAR_UNDECLARED_ENTITY)
    is_doctype_checked = False

    def ended_elements() -> list[Element]:
        nonlocal is_doctype_checked
        # A parser that does not resolve entities only logs one that is not defined.
        if errors := parser.feed_error_log.filter_types(undefined_entities):
            raise XmlError(errors[0].message, errors[0].line)
        elements = [element for _, element in parser.read_events()]
        if elements and not is_doctype_checked:
            _check_doctype(elements[0], allow_doctype)
            is_doctype_checked = True
        return elements

    try:
        while chunk := stream.read(CHUNK_BYTES):
            parser.feed(chunk)
            yield ended_elements()
        parser.close()
    except etree.XMLSyntaxError as error:
        raise XmlError(error.msg, error.lineno or None) from None
    yield ended_elements()


def _check_doctype(element: Element, allow_doctype: bool) -> None:
    doctype = element.getroottree().docinfo.internalDTD
    if doctype is None:
        return
    if not allow_doctype:
        raise DoctypeError("the document has a DOCTYPE")
    if doctype.entities():
        raise DoctypeError("the document declares entities")
