"""What each finished run has to say to the desktop, which listens from the main thread."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from qgis.PyQt.QtCore import QObject, pyqtSignal


class Notice(NamedTuple):
    subject: str
    warnings: Sequence[str]
    #: The report's path, or "".
    report: str
    #: The same for all the steps of one run of a graphical model.
    run_key: str


class _Notices(QObject):
    posted = pyqtSignal(object)


NOTICES = _Notices()
