"""The dock that shows a clicked place: some sentences, a figure, and a button that exports it and its tables."""

from __future__ import annotations

import html
import re
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from qgis.core import QgsProject
from qgis.gui import QgsDockWidget
from qgis.PyQt.QtCore import QRect, QSize, Qt
from qgis.PyQt.QtGui import QPainter, QPixmap
from qgis.PyQt.QtWidgets import (
    QBoxLayout,
    QComboBox,
    QFileDialog,
    QFrame,
    QMenu,
    QProgressBar,
    QPushButton,
    QTextBrowser,
    QVBoxLayout,
    QWidget,
)

from ..core.errors import Grave, InputError
from ..core.language import tr
from ..processing.cards.card import FIGURE_FORMATS, Card, save_figure, save_table


class Picture(QWidget):
    """As large as fits, on white."""

    def __init__(self) -> None:
        super().__init__()
        self.pixmap = QPixmap()
        self.setMinimumSize(200, 120)

    def sizeHint(self) -> QSize:
        return QSize(780, 310)

    def paintEvent(self, event: Any) -> None:
        if self.pixmap.isNull():
            return
        painter, ratio = QPainter(self), self.devicePixelRatioF()
        painter.fillRect(self.rect(), Qt.GlobalColor.white)
        smooth = Qt.TransformationMode.SmoothTransformation
        scaled = self.pixmap.scaled(self.size() * ratio, Qt.AspectRatioMode.KeepAspectRatio, smooth)
        scaled.setDevicePixelRatio(ratio)
        target = QRect(self.rect().topLeft(), scaled.size() / ratio)
        target.moveCenter(self.rect().center())
        painter.drawPixmap(target.topLeft(), scaled)


class PlaceDock(QgsDockWidget):
    def __init__(self, iface: Any) -> None:
        super().__init__(tr("Sismo: curves at a place"), iface.mainWindow())
        self.setObjectName("SismoPlaceDock")
        self._iface, self._folder = iface, ""
        self.card = Card("", [])
        self.choices, self.text, self.picture = QComboBox(), QTextBrowser(), Picture()
        self.busy, self.export = QProgressBar(), QPushButton(tr("Export"))
        self.choices.setToolTip(tr("Everything that lies under the click"))
        self.choices.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.text.setFrameShape(QFrame.Shape.NoFrame)
        self.busy.setRange(0, 0)
        self.export.setMenu(QMenu(self.export))
        words, body = QVBoxLayout(), QWidget()
        for widget in (self.choices, self.text, self.busy, self.export):
            words.addWidget(widget)
        self._layout = QBoxLayout(QBoxLayout.Direction.LeftToRight, body)
        self._layout.setContentsMargins(4, 4, 4, 4)
        self._layout.addLayout(words, 2)
        self._layout.addWidget(self.picture, 5)
        self.setWidget(body)

    def resizeEvent(self, event: Any) -> None:
        is_wide = self.width() > 1.5 * self.height()
        self._layout.setDirection(QBoxLayout.Direction.LeftToRight if is_wide else QBoxLayout.Direction.TopToBottom)
        super().resizeEvent(event)

    def offer(self, labels: Sequence[str]) -> None:
        self.choices.clear()
        self.choices.addItems(labels)
        self.choices.setVisible(len(labels) > 1)

    def show_card(self, card: Card, picture: bytes = b"", more: Sequence[str] = (), is_busy: bool = False) -> None:
        """`more` follows the card's own sentences."""
        self.card = card
        heading = f"<h3 style='margin-bottom:4px'>{html.escape(card.title)}</h3>" if card.title else ""
        self.text.setHtml(heading + "".join(map(_paragraph, filter(None, [*card.lines, *more]))))
        self.picture.pixmap = QPixmap()
        self.picture.pixmap.loadFromData(picture)
        self.picture.update()
        self.busy.setVisible(is_busy)
        self.export.setEnabled(bool(picture))
        menu = self.export.menu()
        menu.clear()
        entries: list[tuple[str, Sequence[str], Callable[[Path], None]]] = []
        entries += [(tr("Figure"), FIGURE_FORMATS, partial(save_figure, card))] if picture else []
        entries += [(table.label, ("csv",), partial(save_table, table)) for table in card.tables]
        for label, formats, save in entries:
            text = f"{label} – {', '.join(formats).upper()}…"
            menu.addAction(text, partial(self._export, f"{card.title} {label}", formats, save))

    def _export(self, name: str, formats: Sequence[str], save: Callable[[Path], None]) -> None:
        path = self.ask_path(re.sub(r"\W+", "_", name).strip("_"), formats)
        if path is None:
            return
        try:
            save(path)
        except (InputError, OSError) as error:
            self._iface.messageBar().pushCritical("Sismo", html.escape(str(error)))
        else:
            self._iface.messageBar().pushSuccess("Sismo", html.escape(tr("Saved {file}.").format(file=path)))

    def ask_path(self, name: str, formats: Sequence[str]) -> Path | None:
        """The dialog adds the extension itself, so that it asks before that file is replaced."""
        filters = {f"{each.upper()} (*.{each})": each for each in formats}
        folder = self._folder or QgsProject.instance().homePath() or str(Path.home())
        dialog = QFileDialog(self, tr("Export"), folder, ";;".join(filters))
        dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
        dialog.setDefaultSuffix(formats[0])
        dialog.filterSelected.connect(lambda chosen: dialog.setDefaultSuffix(filters.get(chosen, formats[0])))
        dialog.selectFile(name)
        path = Path(dialog.selectedFiles()[0]) if dialog.exec() else None
        dialog.deleteLater()
        if path is not None and path.suffix.lower()[1:] not in formats:
            text = tr("Nothing was saved. End the name with one of: {endings}.")
            self._iface.messageBar().pushWarning(
                "Sismo", text.format(endings=", ".join(f".{each}" for each in formats))
            )
            return None
        self._folder = str(path.parent) if path else self._folder
        return path


def _paragraph(line: str) -> str:
    colour = "color:#d11a2a;" if isinstance(line, Grave) else ""
    return f"<p style='margin:4px 0;{colour}'>{html.escape(line)}</p>"
