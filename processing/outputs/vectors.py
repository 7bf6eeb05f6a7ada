"""Writing features so that they mean the same in any format, and making sure that all of them arrived."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from operator import itemgetter
from pathlib import Path
from typing import Any

from osgeo import ogr
from qgis.core import (
    QgsFeature,
    QgsFields,
    QgsGeometry,
    QgsProcessingOutputLayerDefinition,
)

from ...core.errors import InputError, listing
from ...core.files.short_names import NAME_LENGTHS, save_whole_names, short_names
from ...core.files.text import inert
from ...core.language import tr
from ..framework import compat
from ..framework.crs import Crs, wgs84
from ..framework.datasets import unwritten
from ..framework.run import Run
from ..inputs.layers import transformed
from .containers import DATABASE_SUFFIXES, WORKBOOK_SUFFIXES
from .destinations import Destination
from .features import Features
from .long_tables import ROWS_BY_QGIS, append_rows, takes_bulk
from .ogr_files import OGR_FORMATS, write_with_ogr
from .parts import parts_of

# The rest can state a CRS only by its code, if at all.
_HOLDS_ANY_CRS = (".gpkg", ".shp", ".fgb", ".sqlite")
_HOLDS_NO_GEOMETRY = (".csv", ".tsv", ".xlsx", ".ods")
_LONGEST_TEXT = 254  # in the formats that cut names
_MAPINFO = (".tab", ".mif")
_FIXED_DECIMALS, _SMALLEST_FIXED = (".shp", ".dbf", ".ods"), 1e-12  # they keep 15 or 16 decimals
_RESERVED = ("fid", "geom", "ogc_fid", "geometry")


def write_file(run: Run, name: str, destination: Destination, staged: Path, features: Features) -> tuple[Path, int]:
    """The file that holds the features, and their count."""
    suffix, whole = destination.suffix, list(features.columns)
    names = short_names(whole, NAME_LENGTHS[suffix]) if suffix in NAME_LENGTHS else whole
    if suffix in NAME_LENGTHS and any(len(column.encode()) >= NAME_LENGTHS[suffix] for column in whole):
        # Also a name that just fits, which a reader could otherwise take for a cut one.
        save_whole_names(staged, dict(zip(names, whole)))
    if shortened := {short: column for short, column in zip(names, whole) if short != column}:
        run.inform(
            tr("{file} cannot hold long field names, so these were shortened: {names}.").format(
                file=staged.name, names=listing((f"{column} → {short}" for short, column in shortened.items()), 8)
            )
        )
    names = [inert(column) for column in names] if suffix == ".csv" else names
    names = _unreserved(names) if suffix in DATABASE_SUFFIXES else names
    features = _placed(run, replace(features, columns=dict(zip(names, features.columns.values()))), destination)
    rest = iter(features.rows)
    in_bulk = features.geometry_type == compat.WKB_NONE and len(names) > 1 and takes_bulk(destination)
    features = replace(features, rows=islice(rest, ROWS_BY_QGIS if in_bulk else None))
    features = replace(features, rows=_checked_rows(run, name, features, suffix))
    if suffix in OGR_FORMATS:
        features = _with_gaps_marked(features) if suffix in _MAPINFO else features
        count = write_with_ogr(staged, destination.layer, features)
        return _respelled(staged), count
    definition = QgsProcessingOutputLayerDefinition(str(staged))
    named = suffix in (*DATABASE_SUFFIXES, *WORKBOOK_SUFFIXES)
    definition.createOptions = destination.options | {"layerName": destination.layer * named}
    _, count = write_sink(run, {name: definition}, name, features, _LONGEST_TEXT if suffix in (".shp", ".dbf") else 0)
    if in_bulk:
        rows = map(itemgetter(1), rest)
        count += append_rows(name, staged, destination.layer, dict(features.columns), rows, run.progress)
    if suffix == ".shp" and features.geometry_type == compat.WKB_NONE:  # a table is a .dbf alone
        staged = staged.with_suffix(".DBF" if staged.suffix.isupper() else ".dbf")
    return _respelled(staged), count


def write_sink(
    run: Run, parameters: dict[str, Any], name: str, features: Features, text_length: int = 0
) -> tuple[str, int]:
    """What opens the layer, and the count of its features."""
    fields, kinds, count = QgsFields(), list(features.columns.values()), 0
    for column, kind in features.columns.items():
        field = compat.field(column, kind)
        field.setLength(text_length if kind is str else 0)
        fields.append(field)
    crs = features.crs or Crs()
    sink, target = run.algorithm.parameterAsSink(parameters, name, run.context, fields, features.geometry_type, crs)
    if sink is None:
        raise InputError(run.algorithm.invalidSinkError(parameters, name))
    for geometry, values in features.rows:
        run.progress(0.0)
        feature = QgsFeature(fields)
        feature.setAttributes([_attribute(value, kind) for value, kind in zip(values, kinds)])
        if geometry is not None:
            feature.setGeometry(geometry)
        if not sink.addFeature(feature):
            raise unwritten(name, sink.lastError())
        count += 1
    if not sink.flushBuffer():
        raise unwritten(name, sink.lastError())
    return target, count


def _checked_rows(
    run: Run, name: str, features: Features, suffix: str
) -> Iterator[tuple[QgsGeometry | None, list[Any]]]:
    """Values as the format should get them. The user is told of those that it cannot hold."""
    kinds, rounded = list(features.columns.values()), False
    for geometry, given in features.rows:
        run.progress(0.0)
        values = [_attribute(value, kind) for value, kind in zip(given, kinds)]
        if geometry is None and suffix == ".fgb":
            raise InputError(
                tr("{name} has rows without a shape, which FlatGeobuf drops. Choose a GeoPackage.").format(name=name)
            )
        if suffix in (".csv", ".tsv", ".ods"):
            values = [inert(value) if isinstance(value, str) else value for value in values]
        if suffix in NAME_LENGTHS and any(
            len(text.encode()) > _LONGEST_TEXT for text in values if isinstance(text, str)
        ):
            run.warn(tr("{name}: this format cuts texts at 254 letters. A GeoPackage keeps them.").format(name=name))
        if suffix in _FIXED_DECIMALS:
            rounded |= any(0 < abs(value) < _SMALLEST_FIXED for value in values if isinstance(value, float))
        yield geometry, values
    if rounded:
        run.inform(
            tr("{name}: this format rounds numbers below 1e-12, the smallest to 0. A GeoPackage keeps them.").format(
                name=name
            )
        )


def _with_gaps_marked(features: Features) -> Features:
    """MapInfo has no empty number, and would show a missing peak as 0. It gets NaN, which needs a real field."""
    rows, columns = list(features.rows), dict(features.columns)
    for index, (column, kind) in enumerate(features.columns.items()):
        if kind is int and any(values[index] is None for _, values in rows):
            columns[column] = float
    gaps = [math.nan if kind is float else None for kind in columns.values()]
    marked = [(shape, [gap if value is None else value for value, gap in zip(values, gaps)]) for shape, values in rows]
    return replace(features, columns=columns, rows=marked)


def _unreserved(names: list[str]) -> list[str]:
    """A database keeps some names for its own ids and shapes."""
    taken = {name.lower() for name in names}

    def free(name: str) -> str:
        return next(each for number in range(1, len(names) + 1) if (each := f"{name}_{number}").lower() not in taken)

    return [free(name) if name.lower() in _RESERVED else name for name in names]


def _respelled(staged: Path) -> Path:
    """GDAL writes the extensions of some formats in lower case, whatever it is asked."""
    written = staged.with_suffix(staged.suffix.lower())
    if staged.suffix.lower() not in NAME_LENGTHS:
        return staged
    if not staged.suffix.isupper():
        return written
    for part in parts_of(written):
        if part.exists() and part.suffix != ".json":
            part.rename(part.with_suffix(part.suffix.upper()))
    return staged


def _placed(run: Run, features: Features, destination: Destination) -> Features:
    """In WGS 84, if the format would lose their CRS."""
    crs = features.crs
    if crs is None or features.geometry_type == compat.WKB_NONE or destination.suffix in _HOLDS_ANY_CRS:
        return features
    if destination.suffix in _HOLDS_NO_GEOMETRY:
        if "longitude" not in features.columns:
            run.inform(tr("{file} is a table, so it has the fields but no shapes.").format(file=destination.path.name))
        return features
    if crs.authid().startswith("EPSG:"):
        return features
    rows = ((shape and _in_one_piece(transformed(run, shape, crs, wgs84())), values) for shape, values in features.rows)
    return replace(features, rows=rows, crs=wgs84())


def _in_one_piece(geometry: QgsGeometry) -> QgsGeometry:
    """Longitudes run on past 180°, so that a shape across it does not circle the Earth."""
    if geometry.boundingBox().width() > 180:
        shape = ogr.CreateGeometryFromWkb(bytes(geometry.asWkb()))
        _shift_west_to_east(shape)
        geometry.fromWkb(bytes(shape.ExportToWkb()))
    return geometry


def _shift_west_to_east(shape: Any) -> None:
    for index in range(shape.GetGeometryCount()):
        _shift_west_to_east(shape.GetGeometryRef(index))
    for index in range(shape.GetPointCount()):
        shape.SetPoint_2D(index, shape.GetX(index) % 360, shape.GetY(index))


def _attribute(value: Any, kind: type) -> Any:
    return None if value is None or (kind is not str and math.isnan(value)) else kind(value)
