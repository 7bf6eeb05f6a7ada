"""GitHub's Markdown as plain HTML. Qt reads it, but its own HTML has no anchors and fixes every font and margin."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Iterator
from html import escape
from itertools import groupby
from typing import Any

from qgis.PyQt.QtGui import QTextBlock, QTextCursor, QTextDocument, QTextFormat, QTextListFormat


def anchor(heading: str) -> str:
    """As GitHub makes it, so that one link serves there and here."""
    return re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-")


def html_of(markdown: str, address: Callable[[str], str], below: Callable[[str], str] = lambda _: "") -> str:
    """`address` rewrites each link and picture. `below` gives the HTML to put under a heading, from its anchor."""
    document = QTextDocument()
    document.setMarkdown(markdown)
    return "\n".join(_Writer(address, below).parts(document))


class _Writer:
    def __init__(self, address: Callable[[str], str], below: Callable[[str], str]) -> None:
        self._address, self._below = address, below
        self._anchors: Counter[str] = Counter()

    def parts(self, document: QTextDocument) -> Iterator[str]:
        blocks = map(document.findBlockByNumber, range(document.blockCount()))
        for (kind, _), group in groupby(blocks, _kind):
            yield from getattr(self, f"_{kind}")(list(group))

    def _paragraphs(self, blocks: list[QTextBlock]) -> Iterator[str]:
        for block in blocks:
            if level := block.blockFormat().headingLevel():
                name = anchor(block.text())
                self._anchors[name] += 1
                name += f"-{self._anchors[name] - 1}" if self._anchors[name] > 1 else ""
                yield f'<h{level} id="{name}">{self._text(block, plain=True)}</h{level}>{self._below(name)}'
            elif block.text().strip():
                tag = "blockquote" if block.blockFormat().intProperty(QTextFormat.Property.BlockQuoteLevel) else "p"
                yield f"<{tag}>{self._text(block)}</{tag}>"

    def _code(self, blocks: list[QTextBlock]) -> Iterator[str]:
        yield "<pre>{}</pre>".format(escape("\n".join(block.text() for block in blocks).strip("\n")))

    def _items(self, blocks: list[QTextBlock]) -> Iterator[str]:
        items = blocks[0].textList()
        tag = "ol" if items.format().style() == QTextListFormat.Style.ListDecimal else "ul"
        indent = 2 * (items.format().indent() - 1)
        yield f'<{tag} start="{items.itemNumber(blocks[0]) + 1}" style="margin-left:{indent}em">'
        yield from (f"<li>{self._text(block)}</li>" for block in blocks)
        yield f"</{tag}>"

    def _table(self, blocks: list[QTextBlock]) -> Iterator[str]:
        table = QTextCursor(blocks[0]).currentTable()
        yield "<div class=wide><table>"
        for row, cells in groupby(blocks, lambda block: table.cellAt(block.position()).row()):
            tag = "td" if row else "th"
            yield "<tr>{}</tr>".format("".join(f"<{tag}>{self._text(cell, not row)}</{tag}>" for cell in cells))
        yield "</table></div>"

    def _text(self, block: QTextBlock, plain: bool = False) -> str:
        parts, place = [], block.begin()
        while not place.atEnd():
            parts.append(self._fragment(place.fragment().text(), place.fragment().charFormat(), plain))
            place += 1
        return "".join(parts)

    def _fragment(self, text: str, style: Any, plain: bool) -> str:
        html = escape(text).replace("\u2028", "<br>")
        if style.isImageFormat():
            label = escape(style.stringProperty(QTextFormat.Property.ImageAltText))
            html = f'<img src="{escape(self._address(style.toImageFormat().name()))}" alt="{label}">'
        is_code = style.fontFixedPitch() or style.hasProperty(QTextFormat.Property.FontFamilies)
        is_code = is_code or style.hasProperty(QTextFormat.Property.FontFamily)
        marks = {"code": is_code, "b": style.font().bold() and not plain, "i": style.fontItalic()}
        for tag in (tag for tag, holds in marks.items() if holds):
            html = f"<{tag}>{html}</{tag}>"
        return f'<a href="{escape(self._address(style.anchorHref()))}">{html}</a>' if style.anchorHref() else html


def _kind(block: QTextBlock) -> tuple[str, int]:
    """The method that writes it, and what tells one table or list from the next."""
    if table := QTextCursor(block).currentTable():
        return "table", table.firstPosition()
    if block.blockFormat().hasProperty(QTextFormat.Property.BlockCodeLanguage):
        return "code", 0
    return ("items", block.textList().objectIndex()) if block.textList() else ("paragraphs", 0)
