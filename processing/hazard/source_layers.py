"""Zones, faults, surfaces and points from layers in any CRS."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence

import numpy as np
from qgis.core import QgsGeometry, QgsLineString, QgsPointXY

from ...core.errors import unused
from ...core.geometry.outlines import DETAILED_VERTICES, Outlines
from ...core.geometry.planar import Part
from ...core.geometry.positions import Points
from ...core.hazard.fault_columns import FaultOptions
from ...core.hazard.source_fields import FAULT_FIELDS, NUMBER_FIELDS, TEXT_FIELDS, field_parameter
from ...core.hazard.source_model import DEFAULT_SIMPLIFY_M, build_sources, point_limit, source_limit
from ...core.hazard.sources import Source as SeismicSource
from ...core.language import tr
from ..framework import compat, parameters
from ..framework.crs import Crs, array_transform, wgs84
from ..framework.parameters import Parameter, needed, optional
from ..framework.run import Run
from ..inputs.layers import Source, read_source, require_crs, require_geometries
from ..inputs.points import points_of

_CHOOSABLE_FIELDS = ("rate", "a", "b", "mmin", "mmax", "depth_km", "mechanism", "region")


def source_parameters() -> Iterator[Parameter]:
    zones_help = tr(
        "Polygons with “rate” (or “a”), “b”, “mmin” and “mmax”, and if known “depth_km”, “mechanism” and “region”."
    )
    yield needed(
        parameters.layer("ZONES", tr("Source zones (or faults, or points)"), zones_help, compat.SOURCE_POLYGON)
    )
    faults_help = tr(
        "Lines above each fault's top edge, with “dip”, “lower_km”, “slip_mm_yr” or “rate”, and if known “dip_dir”, "
        "“b”, “mmin” and “mmax”. GEM's names work too. Without “dip_dir” or “strike”, a fault dips to its right."
    )
    yield optional(parameters.layer("FAULTS", tr("Faults"), faults_help, compat.SOURCE_LINE))
    points_help = tr("Points, or a table with longitude and latitude, with the fields of zones. A rate is one point's.")
    yield optional(parameters.layer("POINTS", tr("Point sources"), points_help))
    surfaces_help = tr(
        "Complex faults. Each feature's 3-D lines are its edges, and “z_means” says what their Z is, such as depth_km "
        "or elevation_m. Magnitudes and rates are as for faults."
    )
    yield optional(parameters.layer("SURFACES", tr("Fault surfaces"), surfaces_help, compat.SOURCE_LINE))
    upper_help, lower_help = tr("For faults without “upper_km”. By default 0."), tr("For faults without “lower_km”.")
    yield parameters.number("FAULT_UPPER_KM", tr("Depth of the faults' top (km)"), upper_help)
    yield parameters.number("FAULT_LOWER_KM", tr("Depth of the faults' bottom (km)"), lower_help)
    for name in _CHOOSABLE_FIELDS:
        label, help_text = tr("Field for “{name}”").format(name=name), tr("If the zones call it something else.")
        yield optional(parameters.field(field_parameter(name, False), label, help_text, "ZONES"))
    for name in FAULT_FIELDS:
        label, help_text = (
            tr("Faults' field for “{name}”").format(name=name),
            tr("If the faults call it something else."),
        )
        yield optional(parameters.field(field_parameter(name, True), label, help_text, "FAULTS"))
    simplify_help = tr("Outlines of over {count} vertices may move this far, for speed.").format(
        count=DETAILED_VERTICES
    )
    yield parameters.number("SIMPLIFY_M", tr("Tolerance for detailed outlines (m)"), simplify_help, DEFAULT_SIMPLIFY_M)


def read_sources(run: Run) -> tuple[list[SeismicSource], Crs]:
    """The sources, and the CRS of the zones, or else of the faults, the surfaces or the points."""
    expected = (*NUMBER_FIELDS, *TEXT_FIELDS)
    layers: dict[str, Source] = {}
    for name in filter(run.given, ("SURFACES", "FAULTS", "ZONES")):
        layers[name] = read_source(run, name, expected, source_limit(sum(len(each.table) for each in layers.values())))
    readers = {"SURFACES": _lines, "FAULTS": _lines, "ZONES": _polygons}
    surfaces, faults, zones = (_outlines(run, layers.get(name), read) for name, read in readers.items())
    points, points_crs = _points(run, expected)
    fields = _named_fields(run, "ZONES", _CHOOSABLE_FIELDS)
    depths = _given(run, "FAULTS", ("FAULT_UPPER_KM", "FAULT_LOWER_KM"))
    options = FaultOptions(
        _named_fields(run, "FAULTS", FAULT_FIELDS),
        **{name.removeprefix("FAULT_").lower(): run.number(name) for name in depths},
    )
    sources = build_sources(
        zones, faults, fields, run.number("SIMPLIFY_M"), run.warn, run.progress, options, run.inform, points, surfaces
    )
    return sources, require_crs(list(layers.values())[-1]) if layers else points_crs


def _points(run: Run, expected: Sequence[str]) -> tuple[Points | None, Crs]:
    if not run.given("POINTS"):
        return None, wgs84()
    layer = read_source(run, "POINTS", expected, point_limit())
    return points_of(run, layer) if len(layer.table) else (Points(layer.table, np.zeros(0), np.zeros(0)), wgs84())


def zone_outlines(run: Run, layer: Source) -> list[list[list[np.ndarray]]]:
    """For each feature, its polygons as rings in the layer's CRS. An invalid polygon is an error."""
    return _polygons(run, layer).polygons(run.progress)


def _named_fields(run: Run, layer: str, fields: Iterable[str]) -> dict[str, str]:
    field_of = {field_parameter(field, layer == "FAULTS"): field for field in fields}
    return {field_of[name]: run.text(name) for name in _given(run, layer, field_of)}


def _given(run: Run, layer: str, names: Iterable[str]) -> list[str]:
    """Those of a layer's parameters that have a value."""
    given = list(filter(run.given, names))
    if not run.given(layer):
        for name in given:
            run.warn(unused(name, layer))
    return given


def _outlines(run: Run, layer: Source | None, read: Callable[[Run, Source], Outlines]) -> Outlines | None:
    """A layer may be empty, as “Import sources” leaves it."""
    if layer is None:
        return None
    return read(run, layer) if len(layer.table) else Outlines(layer.table, [])


def _polygons(run: Run, layer: Source) -> Outlines:
    geometries = require_geometries(layer, compat.GEOMETRY_POLYGON, tr("polygons"))
    features = [[list(map(_array, part.asPolygon())) for part in _parts(run, each)] for each in geometries]
    return _with_geos(run, layer, features)


def _lines(run: Run, layer: Source) -> Outlines:
    geometries = require_geometries(layer, compat.GEOMETRY_LINE, tr("lines"))
    return _with_geos(run, layer, [[[_array(part.asPolyline())] for part in _parts(run, each)] for each in geometries])


def _with_geos(run: Run, layer: Source, features: list[list[Part]]) -> Outlines:
    crs = require_crs(layer)
    heights = {
        row: np.array([vertex.z() for part in _parts(run, geometry) for vertex in part.vertices()])
        for row, geometry in enumerate(layer.geometries or ())
        if geometry.constGet().is3D()
    }
    to_degrees = array_transform(crs, wgs84(), run.context)
    return Outlines(layer.table, features, crs.isGeographic(), to_degrees, _simplify, _defect, heights)


def _parts(run: Run, geometry: QgsGeometry) -> list[QgsGeometry]:
    run.progress(0.0)
    return QgsGeometry(geometry.constGet().segmentize()).asGeometryCollection()


def _array(points: list[QgsPointXY]) -> np.ndarray:
    return np.array([(point.x(), point.y()) for point in points]).reshape(-1, 2)


def _simplify(path: np.ndarray, tolerance: float) -> np.ndarray:
    return _array(QgsGeometry(QgsLineString(*path.T.tolist())).simplify(tolerance).asPolyline())


def _defect(parts: list[Part]) -> str:
    geometry = QgsGeometry.fromMultiPolygonXY(
        [[[QgsPointXY(x, y) for x, y in ring] for ring in part] for part in parts]
    )
    if not geometry.isEmpty() and geometry.isGeosValid():
        return ""
    defects = geometry.validateGeometry()
    return (defects and defects[0].what()) or tr("it crosses itself or has no area")
