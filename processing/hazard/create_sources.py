"""``sismo:createsources``: a layer of zones or faults to draw in, with a form that checks its values."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from qgis.core import (
    QgsExpression,
    QgsExpressionContext,
    QgsFeature,
    QgsFields,
    QgsGeometry,
    QgsProcessingContext,
    QgsProcessingFeedback,
    QgsWkbTypes,
)

from ...core.errors import InputError
from ...core.hazard.source_forms import FormField, form_fields, starting_values
from ...core.language import tr
from ...reports.hazard.source_form import source_form_page
from ..framework import compat, parameters
from ..framework.algorithm import Algorithm
from ..framework.crs import wgs84
from ..framework.run import Run
from ..inputs.layers import Source, read_source, require_crs, require_geometries
from ..outputs.features import Features
from ..outputs.loading import Style
from ..outputs.report import write_report
from ..outputs.staging import Outputs
from .source_form import form_style
from .source_rules import Rule, rules_of


class CreateSources(Algorithm):
    ID, GROUP = "createsources", "hazard"
    MAIN = ("KIND", "INPUT")
    _style: Style

    def displayName(self) -> str:
        return tr("Create sources")

    def shortHelpString(self) -> str:
        return tr(
            "Gives a layer of source zones or faults, ready to draw in and to use in the hazard algorithms. Turn on "
            "editing, draw each source and fill in its form, which shows the units and refuses impossible values."
            "\n\nYou may start from your own polygons or lines: their shapes are kept, with the fields that sources "
            "have. Save the layer as a GeoPackage, which keeps the form. A temporary layer is lost when QGIS closes."
        )

    def declare(self) -> Iterable[Any]:
        kinds = {"zones": tr("Source zones (polygons)"), "faults": tr("Faults (lines)")}
        kind_help = tr("Lines to start from always give faults.")
        yield parameters.choice("KIND", tr("Kind of source"), kind_help, kinds)
        outlines_help = tr("Polygons for zones, or lines for faults. Without them the layer is empty.")
        outlines = parameters.layer("INPUT", tr("Outlines to start from"), outlines_help)
        outlines.setDataTypes([compat.SOURCE_POLYGON, compat.SOURCE_LINE])
        yield parameters.optional(outlines)
        yield parameters.table_crs()
        output_help = tr("A GeoPackage keeps the form and every field's name.")
        yield parameters.layer_output("OUTPUT", tr("Sources"), output_help, compat.SOURCE_ANY_GEOMETRY)
        yield parameters.optional(parameters.report(), created=False)

    def execute(self, run: Run, outputs: Outputs) -> None:
        source = read_source(run, "INPUT") if run.given("INPUT") else None
        of_faults = _are_faults(run, source)
        fields, title = form_fields(of_faults), tr("Faults") if of_faults else tr("Source zones")
        rows = starting_values(source.table, of_faults, run.warn, run.inform) if source else []
        rules = rules_of(fields, of_faults)
        lacking = list(zip(source.table.labels(), _broken(fields, rules, rows))) if source else []
        if unfinished := sum(bool(labels) for _, labels in lacking):
            run.inform(tr("Sources with values still to fill in or correct: {count}.").format(count=unfinished))
        _warn_of_format(run, outputs.suffix("OUTPUT"))
        self._style = form_style(fields, of_faults, rows)
        outputs.subject(title)
        outputs.layer("OUTPUT", title, _features(fields, rows, source, of_faults), self._style)
        descriptions = {name: rule.description for name, rule in rules.items()}
        write_report(run, outputs, lambda: source_form_page(title, fields, descriptions, lacking), unused=["KIND"])

    def processAlgorithm(
        self, parameters: dict[str, Any], context: QgsProcessingContext, feedback: QgsProcessingFeedback | None
    ) -> dict[str, Any]:
        """A script's temporary layer is never loaded, which is when other results get their style."""
        results = super().processAlgorithm(parameters, context, feedback)
        if (layer := context.temporaryLayerStore().mapLayer(str(results.get("OUTPUT")))) is not None:
            self._style(layer)
        return results


def _are_faults(run: Run, source: Source | None) -> bool:
    """The dialog cannot tell a KIND that was left alone from one that was chosen, so lines decide."""
    chosen = run.choice("KIND") == "faults"
    if source is None:
        return chosen
    kinds = {geometry.type() for geometry in source.geometries or () if not geometry.isEmpty()}
    if chosen and compat.GEOMETRY_POLYGON in kinds:
        raise InputError(
            tr("{table} holds polygons, and faults are lines. Give lines in INPUT, or choose zones in KIND.").format(
                table=source.table.name
            )
        )
    if not chosen and kinds == {compat.GEOMETRY_LINE}:
        run.inform(tr("{table} holds lines, so the sources are faults.").format(table=source.table.name))
        return True
    return chosen


def _features(
    fields: Sequence[FormField], rows: Sequence[Mapping[str, Any]], source: Source | None, of_faults: bool
) -> Features:
    kind, shapes = compat.WKB_LINE if of_faults else compat.WKB_MULTIPOLYGON, []
    if source is not None:
        wanted = (compat.GEOMETRY_LINE, tr("lines")) if of_faults else (compat.GEOMETRY_POLYGON, tr("polygons"))
        shapes = [QgsGeometry(shape.constGet().segmentize()) for shape in require_geometries(source, *wanted)]
    if any(shape.isMultipart() for shape in shapes):
        kind = QgsWkbTypes.multiType(kind)
    if any(shape.constGet().is3D() for shape in shapes):
        kind = QgsWkbTypes.addZ(kind)
    values = [(shape.coerceToType(kind)[0], list(row.values())) for shape, row in zip(shapes, rows)]
    return Features(_columns(fields), values, kind, require_crs(source) if source else wgs84())


def _columns(fields: Sequence[FormField]) -> dict[str, type]:
    return {field.name: float if field.limits else str for field in fields}


def _broken(
    fields: Sequence[FormField], rules: Mapping[str, Rule], rows: Sequence[Mapping[str, Any]]
) -> list[list[str]]:
    """For each row, the labels of the fields that its form would refuse."""
    columns, context, found = QgsFields(), QgsExpressionContext(), []
    for name, kind in _columns(fields).items():
        columns.append(compat.field(name, kind))
    checks = {field.label: QgsExpression(rules[field.name].expression) for field in fields if field.name in rules}
    for row in rows:
        feature = QgsFeature(columns)
        feature.setAttributes(list(row.values()))
        context.setFeature(feature)
        context.setFields(columns)
        found.append([label for label, check in checks.items() if not check.evaluate(context)])
    return found


def _warn_of_format(run: Run, suffix: str) -> None:
    if suffix == ".shp":
        message = tr(
            "A shapefile cuts long field names and texts, and keeps the form only while its .qml file stays beside "
            "it. Choose a GeoPackage for OUTPUT."
        )
        run.warn(message)
    elif suffix not in ("", ".gpkg"):
        message = tr(
            "A {suffix} file cannot hold the form, and may lose the fields that are still empty. Choose a GeoPackage "
            "for OUTPUT."
        )
        run.warn(message.format(suffix=suffix))
