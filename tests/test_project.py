"""Promises about the tree as a whole."""

import ast
import re
import subprocess
import sys
import zipfile

import pytest

from sismo.core.language import set_language, tr
from sismo.scripts import translations
from sismo.scripts.translations import SHIPPED
from sismo.tests.qgis_support import toolbox_counts
from sismo.tests.support import ROOT


def test_core_imports_without_qgis_qt_or_gdal():
    code = """
import importlib, pkgutil, sys
sys.modules.update(dict.fromkeys(["qgis", "PyQt5", "PyQt6", "osgeo", "matplotlib", "pykrige"]))
import sismo.core
print(len([importlib.import_module(m.name) for m in pkgutil.walk_packages(sismo.core.__path__, "sismo.core.")]))
"""
    assert int(subprocess.check_output([sys.executable, "-P", "-c", code])) > 20


def test_sources_parse_as_python_3_9_and_translate_only_literals():
    for path in SHIPPED:
        for node in translations.tr_arguments(ast.parse(path.read_text(), feature_version=(3, 9))):
            assert isinstance(node, ast.Constant), f"{path}:{node.lineno}"


def test_loading_the_plugin_imports_neither_scipy_nor_matplotlib():
    code = """
import sys, qgis.core, sismo
application = qgis.core.QgsApplication([], False)
plugin = sismo.classFactory(None)
plugin.initProcessing()
print(len(plugin.provider.algorithms()), {"scipy", "matplotlib", "distributed", "obspy"} & set(sys.modules))
plugin.unload()
"""
    printed = subprocess.check_output([sys.executable, "-P", "-c", code], text=True).split()
    assert printed == [str(sum(toolbox_counts())), "set()"]


def test_the_readme_counts_the_algorithms():
    assert f"the {toolbox_counts()[0]} algorithms" in (ROOT / "README.md").read_text(encoding="utf-8")


def test_qt_is_used_as_qt_6_needs():
    unscoped = r"PyQt[56]|exec_\(|\b(Qt|Q[A-Z]\w+)\.[A-Z]\w+\b(?![.(\w])|QRegExp\b"
    for path in SHIPPED:
        code = re.sub(r"qgis\.PyQt\S*", "", path.read_text())
        assert path.name == "compat.py" or not re.search(unscoped, code), path


def test_no_spanish_string_is_missing_or_stale():
    path = ROOT / "i18n/es/LC_MESSAGES/sismo.po"
    spanish, advice = translations.read_catalogue(path), "run ./scripts/python scripts/translations.py"
    assert set(spanish) == set(translations.source_texts()), advice
    set_language("es_MX")
    try:
        for english, translated in spanish.items():
            assert translated and translations.kept_parts(translated) == translations.kept_parts(english), english
            assert tr(english) == translated, advice
    finally:
        set_language("en")


def test_every_label_and_help_is_translated_and_no_name_is(qgis):
    provider, seen = qgis.processingRegistry().providerById("sismo"), {}
    for language in ("es", "en"):
        set_language(language)
        provider.refreshAlgorithms()
        seen[language] = {(each.name(),): each.displayName() + each.group() for each in provider.algorithms()}
        for each in provider.algorithms():
            seen[language] |= {(each.name(), p.name()): p.description() + p.help() for p in each.parameterDefinitions()}
    assert seen["es"].keys() == seen["en"].keys() and not seen["es"].items() & seen["en"].items()


def test_the_parameter_reference_is_current(qgis):
    from sismo.scripts.parameter_reference import reference

    assert (ROOT / "docs/parameters.md").read_text() == reference(), (
        "run ./scripts/python scripts/parameter_reference.py"
    )


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    folder = tmp_path_factory.mktemp("demo") / "with a space"
    assert str(folder) in subprocess.check_output([ROOT / "scripts/demo", folder], text=True)
    return folder


def test_the_demo_project_opens_styled_wherever_it_is_moved(qgis, demo):
    from qgis.core import QgsProject

    moved = demo.rename(demo.with_name("moved"))
    project = QgsProject()
    assert zipfile.is_zipfile(moved / "shaking_map.qgz") and project.read(str(moved / "shaking_map.qgz"))
    layers = {layer.name(): layer for layer in project.mapLayers().values() if layer.isValid()}
    assert len(layers) == 5 and layers["Stations"].featureCount() == 68 + 11
    assert [each.value() for each in layers["Stations"].renderer().categories()] == ["measured", "estimated", "control"]
    assert layers["Peak ground acceleration (gal)"].renderer().type() == "singlebandpseudocolor"
    assert layers["Contours"].labelsEnabled()
