"""A run's warnings in the message bar, and its report by name in the Results Viewer.

A dialog's log closes with the dialog, and the map that stays looks as sure as any other.
"""

from __future__ import annotations

import time
from collections.abc import Callable
from functools import partial
from html import escape
from typing import Any

from qgis.core import Qgis
from qgis.gui import QgsMessageBarItem, QgsMessageViewer
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QObject, QUrl
from qgis.PyQt.QtGui import QDesktopServices, QIcon
from qgis.PyQt.QtWidgets import QPushButton

from ..core.errors import Grave, gravest_first
from ..core.language import tr
from ..processing.outputs.notices import NOTICES, Notice
from ..processing.provider import ICON

_LESSER_SHOWN_S = 20
_MOST_ITEMS = 5


class Messages(QObject):
    """As a QObject of the main thread, it gets there the notices that runs post from their own."""

    def __init__(self, iface: Any) -> None:
        super().__init__()
        self._iface = iface
        self._items: dict[str, QgsMessageBarItem] = {}
        self._report_titles: dict[str, str] = {}
        self._results = _results_list()
        NOTICES.posted.connect(self._show)
        if self._results is not None:
            self._results.resultAdded.connect(self._name_reports)

    def remove(self) -> None:
        NOTICES.posted.disconnect(self._show)
        if self._results is not None:
            self._results.resultAdded.disconnect(self._name_reports)
        for key in list(self._items):
            self._withdraw(key)

    def _show(self, notice: Notice) -> None:
        if notice.report:
            self._report_titles[notice.report] = notice.subject
        if not notice.warnings:
            return
        self._withdraw(notice.run_key)  # a model's later step repeats the warnings of the earlier ones
        self._items[notice.run_key] = item = self._item(notice)
        self._iface.messageBar().pushItem(item)
        self._trim()

    def _item(self, notice: Notice) -> QgsMessageBarItem:
        warnings = gravest_first(notice.warnings)
        is_grave = isinstance(warnings[0], Grave)
        level, seconds = (Qgis.MessageLevel.Critical, 0) if is_grave else (Qgis.MessageLevel.Warning, _LESSER_SHOWN_S)
        item = QgsMessageBarItem(escape(notice.subject), escape(warnings[0]), level, seconds)
        count = len(warnings)
        item.layout().addWidget(_button(tr("All warnings ({count})").format(count=count), partial(self._list, notice)))
        if notice.report:
            item.layout().addWidget(report_button(notice.report))
        return item

    def _list(self, notice: Notice) -> None:
        viewer = QgsMessageViewer(self._iface.mainWindow())
        viewer.setWindowTitle(notice.subject)
        viewer.setMessageAsPlainText("\n\n".join(gravest_first(notice.warnings)))
        viewer.show()

    def _trim(self) -> None:
        """A batch of a hundred runs must not leave a hundred items to close. The lesser ones go first."""
        self._items = {key: item for key, item in self._items.items() if not sip.isdeleted(item)}
        ranked = sorted(self._items, key=lambda key: self._items[key].level() == Qgis.MessageLevel.Critical)
        for key in ranked[:-_MOST_ITEMS]:
            self._withdraw(key)

    def _withdraw(self, key: str) -> None:
        item = self._items.pop(key, None)
        if item is not None and not sip.isdeleted(item):
            self._iface.messageBar().popWidget(item)

    def _name_reports(self) -> None:
        """QGIS lists every report as “Report”, and has drawn the list already."""
        latest = self._results.getResults()[-1]
        if title := self._report_titles.pop(latest.filename, ""):
            latest.name = title
            self._results.resultAdded.emit()


def report_button(path: str) -> QPushButton:
    return _button(tr("Open the report"), partial(QDesktopServices.openUrl, QUrl.fromLocalFile(path)))


def list_report(name: str, path: str) -> None:
    """As a dialog does, for a run that had none."""
    if (results := _results_list()) is not None:
        results.addResult(QIcon(ICON), name, time.localtime(), path)


def _button(label: str, action: Callable[[], object]) -> QPushButton:
    button = QPushButton(label)
    button.clicked.connect(lambda _checked: action())
    return button


def _results_list() -> Any:
    """What the Results Viewer shows. It is no stable API, and without it reports only lose their names."""
    try:
        from processing.core.ProcessingResults import resultsList
    except ImportError:
        return None
    return resultsList
