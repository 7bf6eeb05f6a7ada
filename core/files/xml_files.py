"""Reading XML safely: a file that declares entities is refused before any is expanded."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO
from xml.parsers import expat

from ..errors import InputError
from ..language import tr
from .text import read_text

_DEEPEST = 100


@dataclass
class Element:
    """Names have no namespace prefix."""

    tag: str
    attributes: dict[str, str]
    children: list[Element] = field(default_factory=list)
    chunks: list[str] = field(default_factory=list)

    @property
    def text(self) -> str:
        return "".join(self.chunks).strip()

    def child(self, *path: str) -> Element | None:
        found = next((child for child in self.children if child.tag == path[0]), None)
        return found.child(*path[1:]) if found is not None and path[1:] else found

    def text_at(self, *path: str) -> str:
        found = self.child(*path)
        return "" if found is None else found.text

    def descendants(self, tag: str) -> Iterator[Element]:
        for child in self.children:
            yield from (child,) if child.tag == tag else child.descendants(tag)


def read_xml(path: Path) -> Element:
    return parse_xml(read_text(path), path.name)


def parse_xml(text: str, name: str) -> Element:
    builder = _Builder(name)
    builder.feed(text.lstrip(), True)
    return builder.finished[0]


def stream_elements(
    stream: IO[bytes],
    name: str,
    tags: Collection[str],
    openings: Collection[str] = (),
    inline: Mapping[str, str] | None = None,
) -> Iterator[Element]:
    """The outermost elements with these `tags`, as they are read, and `openings` without their content.

    An `inline` element stands for the text given, and its own text goes to its parent.
    """
    builder, last = _Builder(name, tags, openings, inline), False
    while not last:
        data = stream.read(2**16)
        last = not data
        builder.feed(data, last)
        yield from builder.finished
        builder.finished.clear()


class _Builder:
    """Builds the elements that are wanted, or without `tags` the root."""

    def __init__(
        self,
        name: str,
        tags: Collection[str] = (),
        openings: Collection[str] = (),
        inline: Mapping[str, str] | None = None,
    ) -> None:
        self.finished: list[Element] = []
        self._name, self._tags, self._openings, self._inline = name, tags, openings, inline or {}
        self._open: list[Element] = []
        self._depth = 0
        self._parser = parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler, parser.EntityDeclHandler = self._text, self._refuse_entity

    def feed(self, data: str | bytes, last: bool) -> None:
        try:
            self._parser.Parse(data, last)
        except expat.ExpatError as error:
            raise InputError(
                tr("{file} is not well-formed XML: {cause}.").format(file=self._name, cause=error)
            ) from error

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        self._depth += 1
        if self._depth > _DEEPEST:
            raise InputError(
                tr("{file} nests its elements more than {limit} deep.").format(file=self._name, limit=_DEEPEST)
            )
        if attributes and ":" in "".join(attributes):
            attributes = {key.rpartition(":")[2]: value for key, value in attributes.items()}
        element = Element(tag.rpartition(":")[2] if ":" in tag else tag, attributes, [], [])
        if self._open and element.tag in self._inline:
            self._text(self._inline[element.tag])
            self._open.append(self._open[-1])
        elif self._open:
            self._open[-1].children.append(element)
            self._open.append(element)
        elif element.tag in self._openings:
            self.finished.append(element)
        elif element.tag in self._tags or not self._tags:
            self._open.append(element)

    def _end(self, _: str) -> None:
        self._depth -= 1
        if self._open:
            element = self._open.pop()
            if not self._open:
                self.finished.append(element)

    def _text(self, chunk: str) -> None:
        if self._open:
            self._open[-1].chunks.append(chunk)

    def _refuse_entity(self, *_: object) -> None:
        raise InputError(
            tr("{file} declares XML entities, which are not read. Remove its DOCTYPE.").format(file=self._name)
        )
