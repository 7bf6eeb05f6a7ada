"""Files that hold several layers: what is in them, and adding a layer to a GeoPackage without touching the rest."""

from __future__ import annotations

import errno
import os
import re
import shutil
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from osgeo import gdal, ogr

from ...core.errors import InputError
from ...core.language import tr
from ..framework.datasets import gdal_checked, gdal_quiet, open_dataset

DATABASE_SUFFIXES, WORKBOOK_SUFFIXES = (".gpkg", ".sqlite"), (".xlsx", ".ods")
_STYLES, _OUR_STYLE = "layer_styles", "Sismo"
METADATA_DOMAIN = "SISMO"
_SYSTEM_TABLES = ("gpkg_", "rtree_", "sqlite_")


def layer_names(path: Path) -> list[str]:
    dataset = open_dataset(path, gdal.OF_VECTOR)
    count = 0 if dataset is None else dataset.GetLayerCount()
    return [dataset.GetLayer(index).GetName() for index in range(count)]


def holds_more_than(path: Path, layer: str) -> bool:
    """Whether a database has anything else to keep: a layer, a raster, a project or a user's style."""
    if not path.is_file():
        return False
    with path.open("rb") as file:
        if file.read(15) != b"SQLite format 3":
            return False
    dataset = open_dataset(path, gdal.OF_VECTOR | gdal.OF_RASTER)
    if dataset is None:
        return True  # not known to be empty
    tables = {
        name.lower() for name in _column(dataset, "SELECT name FROM sqlite_master WHERE type IN ('table', 'view')")
    }
    if _STYLES in tables and set(_column(dataset, "SELECT styleName FROM layer_styles")) - {_OUR_STYLE}:
        return True
    if layer.lower() in _views(dataset) or (layer.lower() in tables and not _is_vector_layer(dataset, layer)):
        return True  # raster tiles, too, are named after their file
    return any(not name.startswith(_SYSTEM_TABLES) for name in tables - {layer.lower(), _STYLES})


def check_addable(path: Path, layer: str) -> None:
    if not path.exists():
        return
    dataset = open_dataset(path, gdal.OF_VECTOR | gdal.OF_RASTER) if os.access(path, os.W_OK) else None
    if dataset is None:
        raise _unopened(path)
    tables = [name.lower() for name in _column(dataset, "SELECT name FROM sqlite_master WHERE type = 'table'")]
    taken = layer.lower() in tables and not _is_vector_layer(dataset, layer)
    if taken or layer.lower() in (_STYLES, *_views(dataset)):
        raise InputError(
            tr("{file} uses the name “{layer}” for something that is not a layer. Choose another name.").format(
                file=path.name, layer=layer
            )
        )


def tables_behind(path: Path, layer: str) -> set[str]:
    """In lower case: the layer, and if it is a view, every name that its query may read."""
    dataset = open_dataset(path, gdal.OF_VECTOR) if path.suffix.lower() in DATABASE_SUFFIXES else None
    views, names = {} if dataset is None else _views(dataset), {layer.lower()}
    if layer.lower() not in views:
        return names
    tables = [name.lower() for name in _column(dataset, "SELECT name FROM sqlite_master")]
    while queries := " ".join(views.pop(name) for name in names if name in views):
        names |= {table for table in tables if re.search(rf"(?<!\w){re.escape(table)}(?!\w)", queries)}
    return names


def leave_without_journal(path: Path) -> None:
    """QGIS may leave a GeoPackage in write-ahead mode, in which it cannot be opened from a read-only folder."""
    if dataset := open_dataset(path, gdal.OF_VECTOR | gdal.OF_UPDATE):
        with gdal_checked(path.name):
            _column(dataset, "PRAGMA journal_mode = DELETE")


@contextmanager
def adding_layers(path: Path, layers: Sequence[tuple[Path, str]]) -> Iterator[None]:
    """Copy layers, each from a file of its own, in one transaction that is committed if the block ends well.

    The database is changed in place, because QGIS may have its other layers open, and even in editing.
    """
    _check_room(path, [source for source, _ in layers])
    dataset = open_dataset(path, gdal.OF_VECTOR | gdal.OF_UPDATE)
    if dataset is None:
        raise _unopened(path)
    try:
        with gdal_checked(path.name):
            dataset.StartTransaction()
            for source, name in layers:
                _copy_layer(open_dataset(source, gdal.OF_VECTOR), dataset, name)
        yield
        with gdal_checked(path.name):
            dataset.CommitTransaction()
    except BaseException:
        with gdal_quiet(), suppress(RuntimeError):  # SQLite may have done it already
            dataset.RollbackTransaction()
        raise
    finally:
        dataset = None  # closes the file


def _is_vector_layer(dataset: Any, name: str) -> bool:
    _list_table(dataset, name)
    return any(dataset.GetLayer(index).GetName().lower() == name.lower() for index in range(dataset.GetLayerCount()))


def _list_table(dataset: Any, name: str) -> None:
    """Older GDAL lists an SQLite table without shapes only once it has been asked for."""
    if dataset.GetDriver().ShortName == "SQLite":
        with gdal_quiet(), suppress(RuntimeError):
            dataset.GetLayerByName(name)


def _views(dataset: Any) -> dict[str, str]:
    """The query of each, all in lower case."""
    names = _column(dataset, "SELECT name FROM sqlite_master WHERE type = 'view' ORDER BY name")
    queries = _column(dataset, "SELECT sql FROM sqlite_master WHERE type = 'view' ORDER BY name")
    return {name.lower(): query.lower() for name, query in zip(names, queries)}


def _check_room(path: Path, sources: Sequence[Path]) -> None:
    """A database that runs out of room half-way needs room to recover, so make sure of it first."""
    added = sum(source.stat().st_size for source in sources)
    if shutil.disk_usage(path.parent).free < 3 * added:  # the layers, and a journal of those that they replace
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC), str(path))
    if os.name == "posix":  # where a file of any length costs nothing, and shows a limit on sizes
        with sources[0].with_name("room").open("wb") as file:
            file.truncate(path.stat().st_size + added)


def _copy_layer(source: Any, target: Any, name: str) -> None:
    layer = source.GetLayerByName(name) or source.GetLayer(0)
    options = ["OVERWRITE=YES", "LAUNDER=NO"] if target.GetDriver().ShortName == "SQLite" else ["OVERWRITE=YES"]
    styles = _styles_of(target, name)
    _list_table(target, name)
    for index in reversed(range(target.GetLayerCount())):
        if target.GetLayer(index).GetName().lower() == name.lower():
            target.DeleteLayer(index)
    _copy(layer, target, name, options)
    _keep_styles(source.GetLayerByName(_STYLES), target, styles)


def _copy(layer: Any, target: Any, name: str, options: list[str]) -> None:
    """Feature by feature: GDAL's own copy would open transactions of its own."""
    copy = _like(layer, target, name, options)
    for feature in layer:
        _append(copy, feature)
    if metadata := layer.GetMetadata(METADATA_DOMAIN):
        copy.SetMetadata(metadata, METADATA_DOMAIN)
    copy.SyncToDisk()
    if copy.GetFeatureCount() != layer.GetFeatureCount():
        raise RuntimeError(name)


def _like(layer: Any, target: Any, name: str, options: list[str]) -> Any:
    copy = target.CreateLayer(name, layer.GetSpatialRef(), layer.GetGeomType(), options)
    if copy is None:
        raise RuntimeError(name)
    copy.CreateFields(layer.schema)
    return copy


def _append(layer: Any, feature: Any) -> None:
    copy = ogr.Feature(layer.GetLayerDefn())
    copy.SetFrom(feature)
    layer.CreateFeature(copy)


def _styles_of(dataset: Any, name: str) -> list[Any]:
    styles = dataset.GetLayerByName(_STYLES) or []
    return [style for style in styles if (style.GetField("f_table_name") or "").lower() == name.lower()]


def _keep_styles(new: Any, target: Any, old: Sequence[Any]) -> None:
    """Sismo's style replaces its earlier one, and is the default unless the user has saved their own as that."""
    if new is None:
        return
    styles = target.GetLayerByName(_STYLES) or _like(new, target, _STYLES, ["FID=id"])
    users_default = False
    for style in old:
        if style.GetField("styleName") == _OUR_STYLE:
            styles.DeleteFeature(style.GetFID())
        else:
            users_default |= bool(style.GetField("useAsDefault"))
    for style in new:
        style.SetField("useAsDefault", int(not users_default))
        _append(styles, style)


def _column(dataset: Any, query: str) -> list[str]:
    rows = dataset.ExecuteSQL(query)
    try:
        return [row.GetField(0) for row in rows or ()]
    finally:
        if rows is not None:
            dataset.ReleaseResultSet(rows)


def _unopened(path: Path) -> InputError:
    return InputError(
        tr("{file} cannot be opened to add a layer. It is read-only, locked or damaged. Choose another name.").format(
            file=path
        )
    )
