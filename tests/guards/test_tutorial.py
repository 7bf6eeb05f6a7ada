"""What the tutorials print in bold is what the screen says, in their language."""

import re
from pathlib import Path
from urllib.parse import unquote, urlparse

import pytest
from qgis.PyQt.QtWidgets import QMainWindow, QMenu

from sismo.core.errors import Grave
from sismo.core.language import tr
from sismo.plugin.menu import add_menu
from sismo.plugin.place_action import PlaceAction
from sismo.processing.framework import compat, hints
from sismo.processing.framework.manual import help_url
from sismo.reports.verdict import Trust, verdict_heading
from sismo.tests.dialog_support import all_algorithms, language
from sismo.tests.support import ROOT

pytestmark = pytest.mark.usefixtures("qgis")
PAGES = {"en": ROOT / "docs/tutorial.md", "es": ROOT / "docs/tutorial.es.md"}
PLUGINS = {"en": "Plugins", "es": "Complementos"}
# As QGIS 3.22 and its Spanish catalogue have them.
OF_QGIS = {
    "Run": "Ejecutar",
    "Layers": "Capas",
    "Styles": "Estilos",
    "Processing → Toolbox": "Procesos → Caja de herramientas",
    "Processing → Results Viewer": "Procesos → Visor de resultados",
    "Layout → Export as PDF": "Diseño → Exportar como PDF",
}


class Desktop(QMainWindow):
    """As much of QGIS's interface as the menu is built on."""

    def __init__(self):
        super().__init__()
        self.plugins = QMenu(self)

    def pluginMenu(self):
        return self.plugins

    def mainWindow(self):
        return self

    def addToolBarIcon(self, action):
        pass


def paths(menu, start):
    for action in menu.actions():
        yield f"{start} → {action.text()}"
        if action.menu():
            yield from paths(action.menu(), f"{start} → {action.text()}")


def labels(code):
    """An input counts only if it is outside Advanced, where the steps look for it."""
    desktop = Desktop()
    PlaceAction(desktop, add_menu(desktop))
    yield from paths(desktop.plugins, PLUGINS[code])
    yield from OF_QGIS if code == "en" else OF_QGIS.values()
    yield from ("Sismo", tr("Export"), tr("Open the PDF"))
    yield from (verdict_heading(trust, warnings)[1] for trust in Trust for warnings in ([], ["a"], [Grave("a")]))
    for algorithm in all_algorithms():
        yield f"{algorithm.group()} → {algorithm.displayName()}"
        for parameter in algorithm.parameterDefinitions():
            if not parameter.flags() & compat.FLAG_ADVANCED:
                yield parameter.description()
                yield from hints.choice_labels(parameter).values() if parameter.type() == "enum" else ()


def bold(code):
    return [" ".join(each.split()) for each in re.findall(r"\*\*(.+?)\*\*", PAGES[code].read_text("utf-8"), re.S)]


@pytest.mark.parametrize("code", PAGES)
def test_every_bold_label_and_menu_path_is_real(code):
    with language(code):
        assert set(bold(code)) - set(labels(code)) == set()


def test_both_tutorials_name_as_many_labels():
    assert len(bold("en")) == len(bold("es")) > 40


@pytest.mark.parametrize("code", PAGES)
def test_each_tutorial_shows_all_the_pictures_of_its_language_and_no_other(code):
    made = {path.name for path in ROOT.glob("docs/images/tutorial_*") if (".es" in path.suffixes) == (code == "es")}
    assert set(re.findall(r"\(images/(.+?)\)", PAGES[code].read_text("utf-8"))) == made


@pytest.mark.parametrize(("code", "page"), [("en", "README"), ("es_MX", "tutorial.es"), ("fr", "README")])
def test_the_menus_manual_opens_in_spanish_for_a_spanish_user(code, page):
    with language(code):
        path = Path(unquote(urlparse(help_url()).path))
    assert path.name == f"{page}.html" and path.is_file()
