"""The parameters that define an output grid."""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np
from qgis.core import QgsGeometry, QgsRectangle, QgsUnitTypes

from ...core.errors import InputError
from ...core.files.tables import Table
from ...core.geometry import sphere
from ...core.geometry.extents import across_antimeridian, could_be_degrees
from ...core.geometry.grid import MAXIMUM_CELLS, Bounds
from ...core.geometry.map_grids import GridRequest, Outline
from ...core.geometry.positions import checked_points
from ...core.language import tr
from ..framework import compat, parameters
from ..framework.crs import Crs, name_of, projection_named, projection_of, wgs84
from ..framework.run import Run
from .context import context_parameter
from .layers import Source, read_source, require_crs
from .polygons import polygon_layer, whole_polygons


def grid_parameters(default_extent: str, maximum_cells: int = MAXIMUM_CELLS) -> list[parameters.Parameter]:
    return [
        parameters.extent(
            "EXTENT",
            tr("Extent"),
            tr("By default the mask's or else {default}. An extent with no CRS is in that of the main input.").format(
                default=default_extent
            ),
        ),
        parameters.number(
            "CELL_SIZE_M",
            tr("Cell size (m)"),
            tr("By default a round size that suits the extent. A grid may have {limit:,} cells.").format(
                limit=maximum_cells
            ),
        ),
        parameters.optional(
            parameters.layer(
                "MASK", tr("Mask"), tr("Cells outside these polygons get no value."), compat.SOURCE_POLYGON
            )
        ),
        context_parameter(),
        parameters.crs(
            "TARGET_CRS",
            tr("Output CRS"),
            tr(
                "By default the input's if it is in metres, else the UTM zone, or an equal-area projection for a "
                "large region. Distances are on the ground in any CRS."
            ),
        ),
    ]


def read_grid_request(run: Run, input_crs: Crs) -> GridRequest:
    mask = read_source(run, "MASK") if run.given("MASK") else None
    outline, target = _requested_outline(run, input_crs, mask), run.crs("TARGET_CRS")
    return GridRequest(
        projector=lambda definition: projection_named(definition, run.context),
        input_projection=projection_of(input_crs, run.context),
        target=None if target is None else projection_of(target, run.context),
        outline=outline,
        cell_size_m=run.optional_number("CELL_SIZE_M"),
        mask=None if mask is None else polygon_layer(run, mask),
    )


def read_extent_degrees(run: Run) -> Bounds | None:
    """The box of longitude and latitude around EXTENT. Its east runs on past 180°."""
    if not _has_extent(run):
        return None
    box, crs = _read_extent(run, wgs84())
    x, y = np.meshgrid(np.linspace(box.xMinimum(), box.xMaximum(), 33), np.linspace(box.yMinimum(), box.yMaximum(), 33))
    longitude, latitude = projection_of(crs, run.context).to_degrees(x.ravel(), y.ravel())
    if not np.isfinite([longitude, latitude]).all():
        raise InputError(tr("EXTENT lies outside the area of its CRS. Check both."))
    longitude = sphere.unwrapped(np.concatenate([longitude[:33], longitude.reshape(33, 33)[:, -1], longitude[:-34:-1]]))
    return Bounds(*map(float, (longitude.min(), latitude.min(), longitude.max(), latitude.max())))


def _has_extent(run: Run) -> bool:
    value = run.raw("EXTENT")
    return value is not None and not (isinstance(value, QgsRectangle) and value.isNull())


def _requested_outline(run: Run, input_crs: Crs, mask: Source | None) -> Outline | None:
    if _has_extent(run):
        box, crs = _read_extent(run, input_crs)
        return _outline(run, "EXTENT", [QgsGeometry.fromRect(box).densifyByCount(16)], crs)
    if mask is None:
        return None
    hulls = [part.convexHull().densifyByCount(4) for parts in whole_polygons(run, mask) for part in parts]
    return _outline(run, mask.table.name, hulls, require_crs(mask))


def _read_extent(run: Run, input_crs: Crs) -> tuple[QgsRectangle, Crs]:
    crs = _extent_crs(run, input_crs)
    box = run.algorithm.parameterAsExtent(run.parameters, "EXTENT", run.context, crs)
    if box.isEmpty():
        raise InputError(tr("EXTENT has no area. Write it as xmin,xmax,ymin,ymax [EPSG:code]."))
    bounds = Bounds(box.xMinimum(), box.yMinimum(), box.xMaximum(), box.yMaximum())
    in_metres_or_feet = not crs.isGeographic() and QgsUnitTypes.fromUnitToUnitFactor(crs.mapUnits(), compat.METRES) < 2
    if in_metres_or_feet and could_be_degrees(bounds):  # the dialog appends the project's CRS to whatever is typed
        run.warn(
            tr(
                "EXTENT was read as degrees of longitude and latitude, since in {crs} it would be a speck at the "
                "origin. End it with [EPSG:4326] to say so."
            ).format(crs=name_of(crs))
        )
        crs = wgs84()
    if crs.isGeographic():
        _require_degrees("EXTENT", np.array(bounds[::2]), np.array(bounds[1::2]))
    swapped = _sides_swapped(run.raw("EXTENT"))
    return QgsRectangle(*across_antimeridian(bounds, swapped, projection_of(crs, run.context), run.warn)), crs


def _extent_crs(run: Run, input_crs: Crs) -> Crs:
    """QGIS gives bare numbers the project's CRS. That holds only where they cannot be in the input's."""
    value, crs = run.raw("EXTENT"), run.algorithm.parameterAsExtentCrs(run.parameters, "EXTENT", run.context)
    bare = type(value) is QgsRectangle or (isinstance(value, str) and re.fullmatch(r"[-+\d.,eE\s]+", value))
    if bare and crs.isValid():
        box = run.algorithm.parameterAsExtent(run.parameters, "EXTENT", run.context)
        degrees = could_be_degrees(Bounds(box.xMinimum(), box.yMinimum(), box.xMaximum(), box.yMaximum()))
        return input_crs if degrees == input_crs.isGeographic() else crs
    return crs if crs.isValid() else input_crs


def _sides_swapped(value: object) -> bool:
    """Whether a typed extent starts with the greater x, which QGIS does not tell."""
    sides = re.match(r"\s*([-+]?\d+\.?\d*)\s*,\s*([-+]?\d+\.?\d*)\s*,", value) if isinstance(value, str) else None
    return sides is not None and float(sides[1]) > float(sides[2])


def _outline(run: Run, name: str, geometries: Sequence[QgsGeometry], crs: Crs) -> Outline:
    x, y = np.array([(vertex.x(), vertex.y()) for geometry in geometries for vertex in geometry.vertices()]).T
    if crs.isGeographic():
        _require_degrees(name, x, y)
    return Outline(x, y, projection_of(crs, run.context))


def _require_degrees(name: str, x: np.ndarray, y: np.ndarray) -> None:
    farthest_x = np.abs(x[[np.abs(x).argmax()]])  # a map across 180° may run on past either end
    checked_points(Table(name, (), [()], [tr("its corner")]), farthest_x, y[[np.abs(y).argmax()]])
