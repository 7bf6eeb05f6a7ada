"""What an NRML source holds beyond what is read from it."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from ..files.xml_files import Element
from .openquake.elements import KNOWN, unknown_attributes


def unread_names(source: Element, group: Mapping[str, str]) -> tuple[str, ...]:
    """The attributes and elements, of a source or of its group, that have no effect."""
    return tuple(dict.fromkeys([*_unread(Element("sourceGroup", dict(group))), *_unread(source)]))


def _unread(element: Element) -> Iterator[str]:
    known = KNOWN.get(element.tag, frozenset() if element.tag == "interior" else None)
    if known is None:
        yield element.tag
        return
    yield from unknown_attributes(element, known - {"aValue" if "slipRate" in element.attributes else "rigidity"})
    for child in element.children:
        yield from _unread(child)
