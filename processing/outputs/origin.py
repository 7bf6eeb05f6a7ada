"""What a layer remembers of the run that made it.

A file carries its own origin: a GeoTIFF and a GeoPackage in their metadata, other formats in the ``.qml`` beside them.
A temporary layer or a plain table has it in the layer's metadata, which a project saves. A custom property would not
do: loading, pasting or switching a style replaces those, and would give one layer the origin of another.
"""

from __future__ import annotations

import json
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any

from osgeo import gdal
from qgis.core import QgsMapLayer, QgsProviderRegistry

from ...core.errors import Grave, gravest_first, reworded
from ...core.language import tr
from ..framework.datasets import gdal_checked, gdal_quiet, open_dataset, unwritten
from .containers import METADATA_DOMAIN
from .style_files import add_note, read_note

_ITEM, _HISTORY = "ORIGIN", "Sismo origin: "
_RASTERS, _GEOPACKAGE = (".tif", ".tiff"), ".gpkg"
_SECRETS = re.compile(r"\b(?:password|pwd|user|host|dbname|authcfg)=(?:'[^']*'|\S+)|(?<=://)[^/\s]+@", re.IGNORECASE)


@dataclass(frozen=True)
class Origin:
    algorithm: str  # as sismo:hazardmap. In a model, that of the step
    output: str  # as OUTPUT
    title: str
    subject: str
    #: The same for all the layers of one run.
    run: str
    date: str  # ISO 8601, in UTC
    #: The grave ones come first, and are instances of `Grave`. In a model, those of earlier steps are among them.
    warnings: tuple[str, ...] = ()
    #: What the algorithm gave to `outputs.remember`.
    details: Mapping[str, Any] = field(default_factory=dict)

    @property
    def grave_warnings(self) -> list[str]:
        return [warning for warning in self.warnings if isinstance(warning, Grave)]


def origin_of(layer: QgsMapLayer) -> Origin | None:
    """None if Sismo did not make the layer. The file has the last word, since a later run may have replaced it."""
    path, table = file_of(layer)
    in_file = _parsed(_read(path, table)) if path else None
    entries = (entry[len(_HISTORY) :] for entry in layer.metadata().history() if entry.startswith(_HISTORY))
    return in_file or _parsed(next(entries, None))


def file_of(layer: QgsMapLayer) -> tuple[Path | None, str]:
    """The layer's file on this computer, if it has one, and its name in that file, if the source gives one."""
    if layer.providerType() not in ("gdal", "ogr"):
        return None, ""
    parts = QgsProviderRegistry.instance().decodeUri(layer.providerType(), layer.source())
    path = Path(parts.get("path") or "")
    try:
        return (path if path.is_file() else None), parts.get("layerName") or ""
    except (OSError, ValueError):  # a source that is no path at all
        return None, ""


def stamp_layer(layer: QgsMapLayer, origin: Origin) -> None:
    metadata = layer.metadata()
    others = [entry for entry in metadata.history() if not entry.startswith(_HISTORY)]
    metadata.setHistory([*others, _HISTORY + _text(origin)])
    layer.setMetadata(metadata)


def holds_origin(path: Path) -> bool:
    """Whether the format has room for it inside the file."""
    return path.suffix.lower() in (*_RASTERS, _GEOPACKAGE)


def stamp_file(path: Path, table: str, origin: Origin) -> None:
    """For a file that has just been written and closed."""
    if not holds_origin(path):
        add_note(path, _text(origin))
        return
    with gdal_checked(path.name):
        dataset = gdal.OpenEx(str(path), _kind(path) | gdal.OF_UPDATE)
        if (holder := _holder(dataset, path, table)) is not None:
            holder.SetMetadataItem(_ITEM, _text(origin), METADATA_DOMAIN)
        holder = dataset = None  # closes the file, while failures are still heard
    # Newer GDAL says nothing if a GeoPackage's last write fails, and the map would travel without its warnings.
    if _read(path, table) != _text(origin):
        raise unwritten(path.name, tr("the record of its run is incomplete"))


def shareable(warnings: Iterable[str], files: Iterable[Path]) -> tuple[str, ...]:
    """Warnings fit for a file that gets passed around: without the folders of `files`, or any database login."""
    folders = {text for file in files if len(file.parts) > 2 for text in (str(file.parent), file.parent.as_posix())}
    paths = "|".join(re.escape(folder) + r"[/\\]" for folder in sorted(folders, key=len, reverse=True))
    return tuple(reworded(text, _SECRETS.sub("…", re.sub(paths, "", text))) for text in gravest_first(warnings))


def _kind(path: Path) -> int:
    return gdal.OF_RASTER if path.suffix.lower() in _RASTERS else gdal.OF_VECTOR


def _holder(dataset: Any, path: Path, table: str) -> Any:
    if dataset is None or path.suffix.lower() in _RASTERS:
        return dataset
    layers = [dataset.GetLayer(index) for index in range(dataset.GetLayerCount())]
    return next((layer for layer in layers if not table or layer.GetName().lower() == table.lower()), None)


def _read(path: Path, table: str) -> str | None:
    if not holds_origin(path):
        return read_note(path)
    dataset = open_dataset(path, _kind(path))
    with gdal_quiet():
        holder = _holder(dataset, path, table)
        return None if holder is None else holder.GetMetadataItem(_ITEM, METADATA_DOMAIN)


def _text(origin: Origin) -> str:
    """JSON in ASCII, without the signs that XML or its comments would change."""
    warnings = [[warning, isinstance(warning, Grave)] for warning in origin.warnings]
    text = json.dumps({**vars(origin), "warnings": warnings}, separators=(",", ":"))
    return re.sub(r"[<>&]|-(?=-)", lambda sign: f"\\u{ord(sign[0]):04x}", text)


def _parsed(text: str | None) -> Origin | None:
    """None also for what is damaged. What a later version has added is passed over."""
    try:
        saved = json.loads(text or "")
        texts = {each.name: str(saved[each.name]) for each in fields(Origin) if each.type == "str"}
        warnings = tuple(Grave(warning) if is_grave else str(warning) for warning, is_grave in saved["warnings"])
        return Origin(**texts, warnings=warnings, details=dict(saved["details"]))
    except (ValueError, TypeError, KeyError, RecursionError):
        return None
