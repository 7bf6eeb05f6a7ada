"""``sismo:importsources``: an OpenQuake job or source model to layers of sources and a logic-tree table."""

from __future__ import annotations

import json
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from qgis.core import (
    QgsGeometry,
    QgsLineString,
    QgsMultiLineString,
    QgsPointXY,
    QgsProcessingOutputNumber,
    QgsProcessingOutputString,
)

from ...core.errors import InputError, part_of
from ...core.files.short_names import NAME_LENGTHS
from ...core.hazard.openquake.layer_features import FAULTS, POINTS, SURFACES, ZONES
from ...core.hazard.source_import import TREE_COLUMNS, SourceImport, import_job, import_sources, is_job
from ...core.language import tr
from ...reports.colours import Marker
from ...reports.hazard.source_import import source_import_page
from ...reports.maps.place_names import titled
from ..framework import compat, parameters
from ..framework.algorithm import Algorithm
from ..framework.crs import wgs84
from ..framework.parameters import optional
from ..framework.run import Run
from ..inputs.context import context_parameter
from ..outputs import styles
from ..outputs.features import Features, point_features, table_features
from ..outputs.report import write_report
from ..outputs.staging import Outputs
from . import job_inputs

_OUTPUTS = {ZONES: "OUTPUT", FAULTS: "OUTPUT_FAULTS", POINTS: "OUTPUT_POINTS", SURFACES: "OUTPUT_SURFACES"}
_TREE = "OUTPUT_LOGIC_TREE"
_SHAPEFILE_TEXT_LIMIT = 254  # bytes


class ImportSources(Algorithm):
    ID, GROUP = "importsources", "hazard"
    MAIN = ("INPUT", "SKIP_UNSUPPORTED")

    def displayName(self) -> str:
        return tr("Import sources")

    def shortHelpString(self) -> str:
        return tr(
            "Give an OpenQuake job.ini, its ZIP, or one NRML source model. You get its zones, faults and points "
            "as editable layers, which the hazard algorithms take as they are. A job also gives its logic tree, "
            "and the parameters that make them follow it.\n\n"
            "Whatever Sismo does not support stops a job, with a list. Of a lone source model, every source that "
            "is left out is listed by its id. Hazard computed without those is too low near them."
        )

    def declare(self) -> Iterable[Any]:
        yield parameters.file("INPUT", tr("Job or source model"), tr("A job.ini, its archive, or an NRML file."))
        yield from job_inputs.job_parameters()
        yield parameters.layer_output("OUTPUT", tr("Source zones"), tr("The area sources."), compat.SOURCE_POLYGON)
        for name, label, help_text, kind in (
            ("OUTPUT_FAULTS", tr("Faults"), tr("The simple-fault sources."), compat.SOURCE_LINE),
            ("OUTPUT_POINTS", tr("Point sources"), tr("The point and multipoint sources."), compat.SOURCE_POINT),
            ("OUTPUT_SURFACES", tr("Fault surfaces"), tr("Complex and characteristic faults."), compat.SOURCE_LINE),
            (_TREE, tr("Logic tree"), tr("A job's models and source branches."), compat.SOURCE_TABLE),
        ):
            yield optional(parameters.layer_output(name, label, help_text, kind))
        yield context_parameter()
        yield parameters.report()
        yield QgsProcessingOutputNumber("SKIPPED_COUNT", tr("Sources left out"))
        yield QgsProcessingOutputString("SKIPPED", tr("Their ids"))
        yield QgsProcessingOutputString("PARAMETERS", tr("Parameters that follow the job (JSON)"))

    def execute(self, run: Run, outputs: Outputs) -> None:
        wanted = [layer for layer, name in _OUTPUTS.items() if outputs.wanted(name)]
        progress = part_of(run.progress, 0, 0.6)
        if is_job(run.path("INPUT")):
            job = job_inputs.read_job_input(run, progress)
            result = import_job(job, wanted, outputs.wanted(_TREE), run.warn, run.inform)
            run.input_files |= job.files.on_disk
            name = job_inputs.short_title(job)
        else:
            result = import_sources(run.path("INPUT"), wanted, run.warn, progress)
            name = run.path("INPUT").stem
        outputs.subject(titled(tr("Imported sources"), name))
        _write(outputs, result, name)
        outputs.number("SKIPPED_COUNT", len(result.skipped_ids))
        outputs.text("SKIPPED", ",".join(result.skipped_ids))
        outputs.text("PARAMETERS", json.dumps(dict(result.parameters)))
        write_report(run, outputs, lambda: source_import_page(result, name))


def _write(outputs: Outputs, result: SourceImport, subject: str) -> None:
    titles = {
        ZONES: tr("Source zones"),
        FAULTS: tr("Faults"),
        POINTS: tr("Point sources"),
        SURFACES: tr("Fault surfaces"),
    }
    mark, missing = " " + tr("(incomplete)") if result.missing else "", {"missing": result.missing}
    dot = {"point": Marker(titles[POINTS], "circle", "#1f5f9e", "#1f5f9e", 0.9)}
    for layer, name in _OUTPUTS.items():
        _refuse_cuts(outputs, name, [each.attributes for each in result.layers[layer]])
        style = (
            styles.marker_categories("'point'", dot, "NULL") if layer == POINTS else styles.outlines("#9e1b32", "id")
        )
        outputs.layer(name, titled(titles[layer] + mark, subject), _features(result, layer), style)
    _refuse_cuts(outputs, _TREE, result.tree)
    columns = TREE_COLUMNS | result.missing_column
    rows = ([{**row, **missing}.get(name) for name in columns] for row in result.tree)
    outputs.layer(_TREE, titled(tr("Logic tree") + mark, subject), table_features(columns, rows))


def _refuse_cuts(outputs: Outputs, name: str, rows: Sequence[Mapping[str, Any]]) -> None:
    """A name that is cut is only warned of, as in any output. A list that is cut would change the hazard."""
    for row in rows if outputs.suffix(name) in NAME_LENGTHS else ():
        for field, value in row.items():
            if field != "name" and isinstance(value, str) and len(value.encode()) > _SHAPEFILE_TEXT_LIMIT:
                raise InputError(
                    tr("{name}: a shapefile or a MapInfo file would cut “{field}” short. Write a GeoPackage.").format(
                        name=name, field=field
                    )
                )


def _features(result: SourceImport, layer: str) -> Features:
    columns, missing = result.columns(layer), {"missing": result.missing}
    sources = ((each.paths, each.attributes | missing) for each in result.layers[layer])
    if layer == POINTS:
        return point_features(
            columns, (values | dict(zip(("longitude", "latitude"), paths[0][0].tolist())) for paths, values in sources)
        )
    kind = {ZONES: compat.WKB_MULTIPOLYGON, FAULTS: compat.WKB_LINE, SURFACES: compat.WKB_MULTILINE_Z}[layer]
    return Features(
        columns, ((_geometry(layer, paths), list(map(values.get, columns))) for paths, values in sources), kind, wgs84()
    )


def _geometry(layer: str, paths: Sequence[np.ndarray]) -> QgsGeometry:
    if layer == SURFACES:
        edges = QgsMultiLineString()
        for path in paths:
            edges.addGeometry(QgsLineString(*path.T.tolist()))
        return QgsGeometry(edges)
    lines = [[QgsPointXY(x, y) for x, y in path] for path in paths]
    return QgsGeometry.fromMultiPolygonXY([lines]) if layer == ZONES else QgsGeometry.fromPolylineXY(lines[0])
