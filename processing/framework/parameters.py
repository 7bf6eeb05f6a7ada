"""Short ways to declare stock parameters. Each takes its help, so that none goes without."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from typing import Any

from qgis.core import (
    QgsProcessingParameterBoolean,
    QgsProcessingParameterCrs,
    QgsProcessingParameterDefinition as Parameter,
    QgsProcessingParameterEnum,
    QgsProcessingParameterExtent,
    QgsProcessingParameterFeatureSink,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterField,
    QgsProcessingParameterFile,
    QgsProcessingParameterFileDestination,
    QgsProcessingParameterFolderDestination,
    QgsProcessingParameterMultipleLayers,
    QgsProcessingParameterNumber,
    QgsProcessingParameterPoint,
    QgsProcessingParameterRasterDestination,
    QgsProcessingParameterRasterLayer,
    QgsProcessingParameterString,
)

from ...core.language import tr
from . import compat, hints

_LARGE = 10


def advanced(parameter: Parameter) -> Parameter:
    """Only an output needs it: an input is advanced unless it is among its algorithm's `MAIN`."""
    parameter.setFlags(parameter.flags() | compat.FLAG_ADVANCED)
    return parameter


def arranged(definitions: Sequence[Parameter], main: Sequence[str]) -> list[Parameter]:
    """The inputs named in `main` come first, in its order. All other inputs go under Advanced."""
    if not main:
        return list(definitions)
    by_name = {each.name(): each for each in definitions}
    first = [by_name.pop(name) for name in main]
    for each in first:
        each.setFlags(each.flags() & ~compat.FLAG_ADVANCED)
    return [*first, *(each if each.isDestination() else advanced(each) for each in by_name.values())]


def needed(parameter: Parameter) -> Parameter:
    """Of an input that may be left out only when another stands in for it, as its label must say.

    It stays optional for scripts and models, but the dialog does not call it so.
    """
    return optional(hints.hinted(parameter, {hints.NEEDED: True}))


def optional(parameter: Parameter, created: bool = True) -> Parameter:
    """`created` says whether the dialog asks for an optional output unless told otherwise."""
    parameter.setFlags(parameter.flags() | compat.FLAG_OPTIONAL)
    if parameter.isDestination():
        parameter.setCreateByDefault(created)
    return parameter


def layer(name: str, label: str, help_text: str, kind: Any = compat.SOURCE_TABLE) -> Parameter:
    return _helped(QgsProcessingParameterFeatureSource(name, label, [kind]), help_text)


def layers(name: str, label: str, help_text: str) -> Parameter:
    """Any number of layers or tables, or none."""
    return _helped(QgsProcessingParameterMultipleLayers(name, label, compat.SOURCE_TABLE, optional=True), help_text)


def field(name: str, label: str, help_text: str, parent: str = "INPUT", several: bool = False) -> Parameter:
    # Of any type, because a CSV file's fields all arrive as text.
    return _helped(
        QgsProcessingParameterField(name, label, parentLayerParameterName=parent, allowMultiple=several), help_text
    )


def value_field(name: str, label: str, help_text: str, parent: str = "INPUT") -> Parameter:
    """A field of measured values, for which the dialog proposes one that holds a measure."""
    return hints.hinted(field(name, label, help_text, parent), {hints.MEASURE: True})


def choice(name: str, label: str, help_text: str, options: Mapping[str, str]) -> Parameter:
    """`options` gives what the dialog shows for each id. The first is the default."""
    ids = list(options)
    parameter = QgsProcessingParameterEnum(name, label, ids, defaultValue=ids[0], usesStaticStrings=True)
    return hints.hinted(_helped(parameter, help_text), {hints.LABELS: dict(options)})


def optional_choice(name: str, label: str, help_text: str, options: Mapping[str, str], empty: str = "") -> Parameter:
    """A choice with no default. `empty` is what the dialog shows for none: best, what the run then does."""
    parameter = QgsProcessingParameterEnum(name, label, list(options), optional=True, usesStaticStrings=True)
    return hints.hinted(_helped(parameter, help_text), {hints.LABELS: dict(options), hints.EMPTY: empty})


def point(name: str, label: str, help_text: str) -> Parameter:
    return _helped(QgsProcessingParameterPoint(name, label, optional=True), help_text)


def raster(name: str, label: str, help_text: str) -> Parameter:
    return _helped(QgsProcessingParameterRasterLayer(name, label), help_text)


def required(parameter: Parameter) -> Parameter:
    """A number or a choice with no default starts empty in the dialog, where QGIS would give 0 or the first."""
    parameter.setFlags(parameter.flags() & ~compat.FLAG_OPTIONAL)
    return hints.hinted(parameter, {})


def number(
    name: str, label: str, help_text: str, default: float | None = None, minimum: float = 0.0, whole: bool = False
) -> Parameter:
    """Optional unless it has a default."""
    kind = compat.NUMBER_INTEGER if whole else compat.NUMBER_DOUBLE
    parameter = QgsProcessingParameterNumber(name, label, kind, default, default is None, minimum)
    if not whole and default is not None and default >= _LARGE and default == round(default, 2):
        parameter.setMetadata({"widget_wrapper": {"decimals": 2}})  # 475.000000 reads as millions in Spanish
    return _helped(parameter, help_text)


def text(name: str, label: str, help_text: str, default: str | None = None) -> Parameter:
    parameter = QgsProcessingParameterString(name, label, default, optional=True)
    if default and re.fullmatch(r"[-\d.]+(,[-\d.]+)+", default):  # in Spanish, 475,2475 looks like one number
        parameter.setGuiDefaultValueOverride(default.replace(",", "; "))
    return _helped(parameter, help_text)


def switch(name: str, label: str, help_text: str, default: bool = False) -> Parameter:
    return _helped(QgsProcessingParameterBoolean(name, label, default), help_text)


def crs(name: str, label: str, help_text: str) -> Parameter:
    return _helped(QgsProcessingParameterCrs(name, label, optional=True), help_text)


def extent(name: str, label: str, help_text: str) -> Parameter:
    return _helped(QgsProcessingParameterExtent(name, label, optional=True), help_text)


def folder(name: str, label: str, help_text: str) -> Parameter:
    return _helped(QgsProcessingParameterFile(name, label, compat.BEHAVIOUR_FOLDER), help_text)


def file(name: str, label: str, help_text: str, file_filter: str = "") -> Parameter:
    # QGIS's own “all files” refuses a name without an extension, as web services give.
    return _helped(
        QgsProcessingParameterFile(name, label, fileFilter=file_filter or tr("All files") + " (*)"), help_text
    )


def layer_output(name: str, label: str, help_text: str, kind: Any = compat.SOURCE_POINT) -> Parameter:
    return _helped(QgsProcessingParameterFeatureSink(name, label, kind), help_text)


def raster_output(name: str, label: str, help_text: str) -> Parameter:
    return _helped(QgsProcessingParameterRasterDestination(name, label), help_text)


def file_output(name: str, label: str, help_text: str, file_filter: str) -> Parameter:
    return _helped(QgsProcessingParameterFileDestination(name, label, file_filter), help_text)


def folder_output(name: str, label: str, help_text: str) -> Parameter:
    return _helped(QgsProcessingParameterFolderDestination(name, label), help_text)


def report() -> Parameter:
    help_text = tr("One self-contained page with the figures, settings, warnings and references.")
    return optional(file_output("REPORT", tr("Report"), help_text, "HTML (*.html)"))


def seed() -> Parameter:
    return number("SEED", tr("Seed"), tr("The same seed gives the same result."), 0, whole=True)


def table_crs() -> Parameter:
    help_text = tr(
        "The CRS of tables with x and y columns, and of layers that have none. Latitude and longitude columns are "
        "always WGS 84."
    )
    return crs("TABLE_CRS", tr("CRS of inputs that have none"), help_text)


def sheet() -> Parameter:
    help_text = tr("Of a workbook or a GeoPackage that has several. By default the first, passing over hidden sheets.")
    return text("SHEET", tr("Sheet or layer"), help_text)


def _helped(parameter: Parameter, help_text: str) -> Parameter:
    parameter.setHelp(help_text)
    return parameter
