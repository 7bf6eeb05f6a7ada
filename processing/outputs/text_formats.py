"""The lettering of towns and of printed pages."""

from __future__ import annotations

from qgis.core import (
    QgsTextFormat,
)
from qgis.PyQt.QtGui import QColor, QFont


def text_format(size_pt: float, colour: str, bold: bool = False, halo_mm: float = 0.0) -> QgsTextFormat:
    font = QFont("Arial")  # every system has it or a stand-in of the same widths
    font.setStyleHint(QFont.StyleHint.SansSerif)
    font.setBold(bold)
    text = QgsTextFormat()
    text.setFont(font)
    text.setSize(size_pt)
    text.setColor(QColor(colour))
    halo = text.buffer()
    halo.setEnabled(halo_mm > 0)
    halo.setSize(halo_mm)
    halo.setOpacity(0.75)
    text.setBuffer(halo)
    return text
