"""Registers the Processing provider, on the desktop and in ``qgis_process``."""

from __future__ import annotations

import sys
from typing import Any

from qgis.core import QgsApplication

from ..core.language import set_language
from ..processing.outputs.loading import Presenter
from ..processing.provider import SismoProvider


class SismoPlugin:
    def __init__(self, iface: Any) -> None:
        self.iface = iface  # None in qgis_process
        self.provider: SismoProvider | None = None
        self.menu: Any = None
        self.places: Any = None
        self.band_styles: Any = None
        self.messages: Any = None
        self.connections: list[tuple[Any, Any]] = []
        # The desktop's own language follows --lang, which `locale` does not. qgis_process may have none.
        set_language(QgsApplication.instance().translation() or QgsApplication.locale())

    def initProcessing(self) -> None:
        if self.provider is None:
            self.provider = SismoProvider()
            QgsApplication.processingRegistry().addProvider(self.provider)
            self.provider.refreshAlgorithms()  # adds the graphical models

    def initGui(self) -> None:
        self.initProcessing()
        if self.iface is not None:
            from .band_styles import BandStyles
            from .menu import add_menu
            from .messages import Messages
            from .place_action import PlaceAction
            from .printing import check_layouts

            self.menu = add_menu(self.iface)
            self.band_styles = BandStyles()
            self.places = PlaceAction(self.iface, self.menu)
            self.messages = Messages(self.iface)
            signals = self.iface.projectRead, self.iface.layoutDesignerOpened
            self.connections = [(signal, signal.connect(check_layouts)) for signal in signals]

    def unload(self) -> None:
        if self.places is not None:
            self.places.remove()
            self.places = None
        if self.menu is not None:
            self.iface.pluginMenu().removeAction(self.menu.menuAction())
            self.menu.deleteLater()
            self.band_styles.remove()
            self.menu = None
        if self.messages is not None:
            self.messages.remove()
            self.messages = None
        while self.connections:
            signal, connection = self.connections.pop()
            signal.disconnect(connection)
        Presenter.waiting.clear()
        if self.provider is not None:
            # By id, because at exit the registry may already have deleted the object.
            QgsApplication.processingRegistry().removeProvider("sismo")
            self.provider = None
        if self.iface is not None:
            _forget_modules()


def _forget_modules() -> None:
    """QGIS drops only the modules that an import names. A package left behind would serve old code after an upgrade."""
    prefix = __name__.split(".")[0] + "."
    for name in [name for name in sys.modules if name.startswith(prefix)]:
        del sys.modules[name]
