"""Layers and files to tables and geometries."""

from __future__ import annotations

import itertools
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from qgis.core import (
    QgsCoordinateTransform,
    QgsCsException,
    QgsFeatureRequest,
    QgsGeometry,
    QgsProcessingFeatureSource,
    QgsProcessingFeatureSourceDefinition,
    QgsVectorLayer,
)

from ...core.errors import InputError, Warn, ignore
from ...core.files.headers import table_from_rows
from ...core.files.layer_tables import data_rows, with_whole_names
from ...core.files.limits import RowLimit, read_within
from ...core.files.table_files import is_table_file, read_table, split_sheet
from ...core.files.tables import Table
from ...core.files.workbooks import choice_warning, named_sheet
from ...core.language import tr
from ..framework import compat
from ..framework.crs import Crs, outside_crs
from ..framework.run import Run
from .layer_files import address_of, layer_names, stored_times

_SEVERAL_LAYERS = (".gpkg", ".sqlite", ".xls")
_NEVER_MARKUP = (*_SEVERAL_LAYERS, ".xlsx", ".xlsm", ".ods", ".shp", ".dbf", ".tab", ".mif", ".fgb")
_LAYER_SUFFIXES = (*_NEVER_MARKUP, ".geojson", ".json")

_Feature = tuple[int, list[object], QgsGeometry]


@dataclass(frozen=True)
class Source:
    """A layer or a file. A plain table has no geometries, and its CRS is then that of its coordinate columns."""

    table: Table
    geometries: Sequence[QgsGeometry] | None
    crs: Crs | None


def is_table_address(value: object) -> bool:
    """Whether `value` is the path of delimited text or of a workbook, with at most a sheet after it."""
    if not isinstance(value, str):
        return False
    path, sheet = split_sheet(value)
    return "|" not in sheet and is_table_file(path)


def markup_file(run: Run, name: str) -> Path | None:
    """The file of a file parameter, unless its suffix rules out XML and JSON."""
    path = _file_and_sheet(run, name)[0]
    return None if path.suffix.lower() in _NEVER_MARKUP else path


def read_source(run: Run, name: str, expected: Sequence[str] = (), limit: RowLimit | None = None) -> Source:
    """`expected` names columns that help to find the header of an untidy table."""
    value = run.raw(name)
    if is_table_address(value):
        return _read_table(run, *split_sheet(value), expected, limit)
    source = run.algorithm.parameterAsSource(run.parameters, name, run.context)
    if source is None:
        raise InputError(run.algorithm.invalidSourceError(run.parameters, name))
    selected = isinstance(value, QgsProcessingFeatureSourceDefinition)
    layer = run.algorithm.parameterAsVectorLayer({name: value.source if selected else value}, name, run.context)
    path, sheet = (None, "") if layer is None else address_of(layer)
    if path and source.wkbType() == compat.WKB_NONE and is_table_file(path) and not selected and _is_whole(layer):
        return _read_table(run, path, sheet, expected, limit)
    return _read_features(run, source, layer, expected, limit)


def read_file(run: Run, name: str, expected: Sequence[str] = (), malformed: Warn | None = None) -> Source:
    """A file parameter that holds a table: a workbook or a layer, or else delimited text under any name."""
    path, sheet = _file_and_sheet(run, name)
    sheet = run.text("SHEET") or sheet
    if path.suffix.lower() not in _LAYER_SUFFIXES or is_table_file(path):
        return _read_table(run, path, sheet, expected, None, malformed)
    names = layer_names(path) if sheet else []
    address = f"{path}|layername={named_sheet(path.name, iter(names), sheet)}" if names else str(path)
    layer = QgsVectorLayer(address, path.name, "ogr")
    if not layer.isValid():
        raise InputError(tr("{file} cannot be opened as a table or a layer.").format(file=path.name))
    return _read_features(run, QgsProcessingFeatureSource(layer, run.context), layer, expected, None)


def require_crs(source: Source) -> Crs:
    if source.crs is None:
        raise InputError(
            tr("{table} has no CRS. Assign the layer its CRS, or give it in TABLE_CRS.").format(table=source.table.name)
        )
    return source.crs


def require_geometries(source: Source, geometry_type: object, noun: str) -> Sequence[QgsGeometry]:
    geometries = source.geometries
    if not geometries:
        raise InputError(tr("{table} holds no {noun}.").format(table=source.table.name, noun=noun))
    source.table.refuse(
        [geometry.isEmpty() or geometry.type() != geometry_type for geometry in geometries],
        tr("its geometry is empty or of another kind; this layer must hold {noun}.").format(noun=noun),
    )
    return geometries


def transformed(run: Run, geometry: QgsGeometry, source: Crs, target: Crs) -> QgsGeometry:
    """Long edges get more vertices first, so that they stay where they were drawn."""
    box = geometry.boundingBox()
    result = QgsGeometry(geometry.constGet().segmentize())
    if source != target:
        result = result.densifyByDistance(max(box.width(), box.height(), 1e-9) / 64)
        try:
            result.transform(QgsCoordinateTransform(source, target, run.context.transformContext()))
        except QgsCsException:
            raise outside_crs(source, target) from None
    return result


def _file_and_sheet(run: Run, name: str) -> tuple[Path, str]:
    path, sheet = split_sheet(run.path(name))
    run.input_files.add(path.resolve())
    return path, sheet


def _read_table(
    run: Run, path: Path, sheet: str, expected: Sequence[str], limit: RowLimit | None, malformed: Warn | None = None
) -> Source:
    run.input_files.add(path.resolve())
    return Source(read_table(path, expected, run.warn, malformed, limit, sheet), None, run.crs("TABLE_CRS"))


def _read_features(
    run: Run,
    source: QgsProcessingFeatureSource,
    layer: QgsVectorLayer | None,
    expected: Sequence[str],
    limit: RowLimit | None,
) -> Source:
    path, sheet = (None, "") if layer is None else address_of(layer)
    name = path.name if path else source.sourceName()
    columns, spatial = tuple(source.fields().names()), source.wkbType() != compat.WKB_NONE
    if path is not None:
        run.input_files.add(path.resolve())
        _warn_of_container(run, source, path, sheet)
    if limit is not None:
        limit.check_length(name, source.featureCount())

    def table_of(features: Sequence[_Feature], warn: Warn = ignore) -> Table:
        places = _places(features)
        locate = partial(_whereabouts, dict(zip(places, features)), columns)
        table = Table(name, columns, [each[1] for each in features], places, locate=locate)
        table = table if spatial else _under_its_header(table, expected, warn)
        return table if path is None else with_whole_names(table, path, expected, warn)

    features = read_within(limit, _features(run, source), table_of)
    if layer is not None:
        _restore_times(features, columns, stored_times(layer))
    table = table_of(features, run.warn)
    located = [not geometry.isNull() for _, _, geometry in features] if spatial else [False] * len(table)
    kept = data_rows(table, located, run.warn)
    if limit is not None:
        limit.check_length(name, len(kept))
    crs = source.sourceCrs() if spatial and source.sourceCrs().isValid() else run.crs("TABLE_CRS")
    return Source(table.select(kept), [features[row][2] for row in kept] if spatial else None, crs)


def _features(run: Run, source: QgsProcessingFeatureSource) -> Iterator[_Feature]:
    """Those not yet saved come last, in the order in which they were drawn. Their ids count down from −1."""
    unsaved = []
    for feature in source.getFeatures(QgsFeatureRequest(), compat.SKIP_VALIDITY_CHECKS):
        run.progress(0.0)
        read = feature.id(), [compat.plain(value) for value in feature.attributes()], feature.geometry()
        if feature.id() < 0:
            unsaved.append(read)
        else:
            yield read
    yield from sorted(unsaved, key=lambda each: -each[0])


def _places(features: Sequence[_Feature]) -> list[str]:
    """An unsaved feature's id only counts the edits of the whole session, so it is numbered afresh."""
    saved, unsaved, numbers = tr("feature {number}"), tr("new feature {number}"), itertools.count(1)
    return [
        saved.format(number=number) if number >= 0 else unsaved.format(number=next(numbers))
        for number, _, _ in features
    ]


def _whereabouts(features: Mapping[str, _Feature], columns: Sequence[str], place: str) -> str:
    """A point on the feature, in the layer's own coordinates as its CRS may be wrong, or else its first cells."""
    if place not in features:
        return ""
    _, cells, geometry = features[place]
    if geometry.isEmpty():
        filled = [f"{column} = {cell!s:.20}" for column, cell in zip(columns, cells) if cell not in (None, "")]
        return ", ".join(filled[:2])
    inside = geometry.pointOnSurface()
    point = (geometry if inside.isEmpty() else inside).vertexAt(0)
    return f"x {point.x():.7g}, y {point.y():.7g}"


def _restore_times(features: Sequence[_Feature], columns: Sequence[str], times: Mapping[tuple[int, str], str]) -> None:
    for feature_id, cells, _ in features if times else ():
        cells[:] = [times.get((feature_id, column), cell) for column, cell in zip(columns, cells)]


def _under_its_header(table: Table, expected: Sequence[str], warn: Warn) -> Table:
    """OGR makes up names such as Field1 when it finds no header, or takes a title for one."""
    first = ["" if re.fullmatch(r"Field\d+", column) else column for column in table.columns]
    if all(first):
        return table
    return table_from_rows(table.name, list(enumerate([first, *table.rows], 1 if any(first) else 0)), expected, warn)


def _warn_of_container(run: Run, source: QgsProcessingFeatureSource, path: Path, sheet: str) -> None:
    suffix = path.suffix.lower()
    if suffix in _SEVERAL_LAYERS and not sheet and len(names := layer_names(path)) > 1:
        run.warn(choice_warning(path.name, names[0], names[1:]))
    if suffix in (".xlsx", ".xlsm") and any(field.isDateOrTime() for field in source.fields()):
        run.warn(
            tr(
                "{file} has a filter, a selection or edits, so its dates are those that QGIS shows. These can lack "
                "their time or be four years early: compare them with the workbook."
            ).format(file=path.name)
        )


def _is_whole(layer: QgsVectorLayer) -> bool:
    """Whether a layer is its whole file or sheet and no more, so that reading the file instead loses nothing."""
    return not (layer.subsetString() or layer.isModified() or layer.fields() != layer.dataProvider().fields())
