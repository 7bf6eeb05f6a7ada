"""What QGIS does not pass on from a layer's file: its other layers, and the zones of its times."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from osgeo import gdal, ogr
from qgis.core import QgsProviderRegistry, QgsVectorLayer

from ..framework.datasets import gdal_quiet, open_dataset

_HOUSEKEEPING = ("layer_styles", "qgis_projects")
_UTC_FLAG = 100  # OGR counts quarters of an hour from this; 0 and 1 state no zone


def address_of(layer: QgsVectorLayer) -> tuple[Path | None, str]:
    """The layer's file, and its name in that file if its source gives one."""
    parts = QgsProviderRegistry.instance().decodeUri(layer.providerType(), layer.source())
    path, name, index = Path(parts["path"]) if parts.get("path") else None, parts.get("layerName"), parts.get("layerId")
    if path is not None and not name and isinstance(index, int) and index >= 0:
        name = dict(enumerate(layer_names(path))).get(index)
    return path, name or ""


def layer_names(path: Path) -> list[str]:
    dataset = open_dataset(path, gdal.OF_VECTOR)
    with gdal_quiet():  # QGIS showed its remarks on opening the file
        names = [dataset.GetLayer(index).GetName() for index in range(dataset.GetLayerCount() if dataset else 0)]
    return [name for name in names if name not in _HOUSEKEEPING]


def stored_times(layer: QgsVectorLayer) -> dict[tuple[int, str], str]:
    """Each unedited date-time as ISO text, by feature id and field. QGIS 3.22 drops their zones."""
    path, name = address_of(layer)
    own_ids = layer.providerType() == "ogr" and not layer.subsetString().lstrip().lower().startswith("select")
    if path is None or not own_ids or not any(field.isDateOrTime() for field in layer.fields()):
        return {}
    dataset = open_dataset(path, gdal.OF_VECTOR)
    with gdal_quiet():  # QGIS showed its remarks on opening the file
        stored = dataset and dataset.GetLayer(name or 0)
        times = {} if stored is None else dict(_times(stored))
    for feature_id, changes in (layer.editBuffer().changedAttributeValues() if layer.editBuffer() else {}).items():
        for index in changes:
            times.pop((feature_id, layer.fields().at(index).name()), None)
    return times


def _times(stored: Any) -> Iterator[tuple[tuple[int, str], str]]:
    names = [field.GetName() for field in stored.schema if field.GetType() == ogr.OFTDateTime]
    for feature in stored if names else ():
        for name in filter(feature.IsFieldSetAndNotNull, names):
            *parts, flag = feature.GetFieldAsDateTime(name)
            text = "{:04}-{:02}-{:02}T{:02}:{:02}:{:06.3f}".format(*parts).removesuffix(".000")
            yield (feature.GetFID(), name), text + _zone(flag)


def _zone(flag: int) -> str:
    if flag <= 1 or flag == _UTC_FLAG:
        return "Z" if flag == _UTC_FLAG else ""
    return "{}{:02}:{:02}".format("+" if flag > _UTC_FLAG else "-", *divmod(15 * abs(flag - _UTC_FLAG), 60))
