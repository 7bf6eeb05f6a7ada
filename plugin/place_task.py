"""Answering a click in the background."""

from __future__ import annotations

import threading
import traceback
from collections.abc import Callable
from typing import Any

from qgis.core import Qgis, QgsMessageLog, QgsTask

from ..core.errors import Grave, InputError
from ..core.language import tr
from ..processing.cards.card import Card, explained_figure
from ..processing.framework import compat
from ..processing.framework.run import Cancelled
from .picking import Pick

# A cancelled task may still be importing SciPy or reading a job, which the next must not do at the same time.
_ONE_AT_A_TIME = threading.Lock()


class PlaceTask(QgsTask):
    def __init__(self, pick: Pick, on_end: Callable[[PlaceTask], None]) -> None:
        super().__init__(f"Sismo: {pick.label}", _flags())
        self.pick = pick
        self.on_end: Callable[[PlaceTask], None] | None = on_end
        self.card = Card(pick.label, [tr("Cancelled.")])
        self.picture = b""

    def run(self) -> bool:
        """Always a success, or QGIS would announce a failure of which the dock has already told."""
        compat.keep_thread_state()
        try:
            with _ONE_AT_A_TIME:
                self._progress(0.0)
                card = self.pick.answer(self._progress)
            self._progress(1.0)
            self.card, self.picture = card, explained_figure(card)
        except Cancelled:
            return True
        except (InputError, OSError) as error:
            self.card = Card(self.pick.label, [Grave(error)])
        except Exception as error:  # nothing above a task would tell the user
            QgsMessageLog.logMessage(traceback.format_exc(), "Sismo")
            text = tr("This place could not be shown: {cause}. The log has the details.").format(cause=repr(error))
            self.card = Card(self.pick.label, [Grave(text)])
        return True

    def finished(self, result: bool) -> None:
        on_end, self.on_end = self.on_end, None
        if on_end is not None:
            on_end(self)

    def _progress(self, share: float) -> None:
        if self.isCanceled():
            raise Cancelled


def _flags() -> Any:
    """From QGIS 3.26 its end need not be announced."""
    flags = QgsTask.Flag.CanCancel | QgsTask.Flag.CancelWithoutPrompt
    return flags | QgsTask.Flag.Silent if Qgis.QGIS_VERSION_INT >= 32600 else flags
