"""What goes on a printed map: its layers, their captions, and what its reader must be told."""

from __future__ import annotations

import configparser
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import Any, NamedTuple

from qgis.core import (
    QgsCategorizedSymbolRenderer,
    QgsMapLayer,
    QgsProject,
    QgsProperty,
    QgsRasterLayer,
    QgsRenderContext,
    QgsSymbolLayer,
    QgsVectorLayer,
)

from ...core.errors import InputError
from ...core.language import tr
from ...reports.scales import scale_of
from ..inputs.layer_files import layer_names
from ..outputs import raster_styles
from ..outputs.loading import covers
from ..outputs.origin import Origin, file_of, origin_of
from .captions import band_caption, bands_of, layer_caption, plain_name, shown_band
from .keeping import is_copy

_VECTOR_FILES, _ONE_RUN_S = (".gpkg", ".shp", ".geojson", ".fgb"), 3600


class Printed(NamedTuple):
    layer: QgsMapLayer
    caption: str
    #: A renderer to print with, in place of the layer's own, which is never changed.
    renderer: Any = None


@dataclass(frozen=True)
class Content:
    title: str
    subtitle: str
    note: str
    #: The one whose extent is printed.
    main: QgsMapLayer
    #: From the top down.
    layers: Sequence[Printed]
    grave_warnings: Sequence[str]
    credits: Sequence[str]


def require_map(layer: QgsMapLayer, name: str) -> None:
    if not (layer.isSpatial() and layer.crs().isValid()):
        raise InputError(
            tr("{name}: {layer} is a table, or has no CRS. Give a map layer with its CRS.").format(
                name=name, layer=layer.name()
            )
        )


def run_mates(layer: QgsMapLayer, project: QgsProject | None) -> list[QgsMapLayer]:
    """Those of the same run that are ticked in the project or, for a file outside it, that lie in its folder."""
    origin = origin_of(layer)
    if origin is None:
        return []
    if project is not None and project.mapLayer(layer.id()) is not None:
        root = project.layerTreeRoot()
        nodes = (root.findLayer(each.id()) for each in root.layerOrder())
        others = [node.layer() for node in nodes if node and node.itemVisibilityChecked() and not is_copy(node.layer())]
    else:
        path = file_of(layer)[0]
        others = list(_neighbours(path)) if path else []
    origins = ((origin_of(other), other) for other in others if other.isValid() and other.isSpatial())
    mates = {made.output: other for made, other in origins if made and made.run == origin.run}
    return [
        other for output, other in mates.items() if output != origin.output and not (covers(layer) and covers(other))
    ]


def gather(
    main: QgsMapLayer, band: int, mates: Sequence[QgsMapLayer], extras: Sequence[QgsMapLayer], title: str, note: str
) -> Content:
    """`band` is 0 for the one that the layer shows."""
    mates = sorted(mates, key=lambda mate: int(mate.geometryType()) if isinstance(mate, QgsVectorLayer) else 9)
    ground = [mate for mate in mates if covers(mate)][:1]
    printed, beneath = _printed(main, band), [_printed(mate) for mate in ground]
    raster = next((each for each in (printed, *beneath) if isinstance(each.layer, QgsRasterLayer)), None)
    number = 0 if raster is None else band or shown_band(raster.layer)
    above = [
        _following(mate, raster.layer, number) if raster and number else _printed(mate)
        for mate in mates
        if not covers(mate)
    ]
    layers = [*map(_printed, extras), *filter(None, above), printed, *beneath]
    if raster is not None and raster.layer.bandCount() > 1:
        layers = list(map(_fixed, layers))
    own = origin_of(main)
    origins = [origin for each in reversed(layers) if (origin := origin_of(each.layer))]
    title = title or (own.subject if own else layer_caption(main))
    subtitle = _without_subject((raster or printed).caption, title)
    layers = [each._replace(caption=_without_subject(each.caption, title)) for each in layers]
    grave = list(dict.fromkeys(warning for origin in origins for warning in origin.grave_warnings))
    others = {warning for origin in origins for warning in origin.warnings} - set(grave)
    credits = list(_credits(own, len(others)))
    return Content(
        title, "" if subtitle in title else subtitle, note, (raster or printed).layer, layers, grave, credits
    )


def _fixed(printed: Printed) -> Printed:
    """As it is now. The page's captions name one band, and would stay when the canvas turned to another."""
    if printed.renderer is not None or origin_of(printed.layer) is None:
        return printed
    return printed._replace(renderer=printed.layer.renderer().clone())


def _without_subject(caption: str, title: str) -> str:
    """Layers are named after their place or earthquake, which the page says once."""
    kind, _, subject = caption.partition(": ")
    return kind if subject and subject in title else caption


def _neighbours(path: Path) -> Iterator[QgsVectorLayer]:
    """Only files of about its age, as a full folder is slow to open."""
    for file in sorted(path.resolve().parent.iterdir()):
        is_layer = file.suffix.lower() in _VECTOR_FILES and file.is_file()
        if is_layer and abs(file.stat().st_mtime - path.stat().st_mtime) < _ONE_RUN_S:
            for table in layer_names(file) if file.suffix.lower() == ".gpkg" else [""]:
                yield QgsVectorLayer(f"{file}|layername={table}" if table else str(file), file.name, "ogr")


def _printed(layer: QgsMapLayer, band: int = 0) -> Printed:
    if band and band != shown_band(layer):
        return Printed(layer, band_caption(layer, band), _band_renderer(layer, band))
    return Printed(layer, band_caption(layer, shown_band(layer)) if shown_band(layer) else layer_caption(layer))


def _band_renderer(layer: QgsRasterLayer, number: int) -> Any:
    """That of the band's named style, or else one on its measure's scale."""
    copy = layer.clone()
    raster_styles.restore_named_styles(copy)
    for name in copy.styleManager().styles():
        copy.styleManager().setCurrentStyle(name)
        if shown_band(copy) == number:
            return copy.renderer().clone()
    found = copy.dataProvider().bandStatistics(number)
    scale = scale_of(*bands_of(layer)[number - 1], found.minimumValue, found.maximumValue)
    raster_styles.scale_style(scale, number)(copy)
    return copy.renderer().clone()


def _following(mate: QgsMapLayer, raster: QgsRasterLayer, number: int) -> Printed | None:
    """The contours and station colours of one band must never lie over the colours of another."""
    origin, names = origin_of(mate), [plain_name(band) for band in bands_of(raster)]
    is_first = names[number - 1] == names[0] and getattr(origin_of(raster), "output", "") == "OUTPUT"
    if origin is None or "CONTOURS" not in origin.output:
        return _printed(mate) if is_first else _uncoloured(mate)
    renderer, contours = mate.renderer().clone(), Printed(mate, tr("Contours"))
    if not isinstance(renderer, QgsCategorizedSymbolRenderer):
        return contours if is_first else None
    wanted = [category.value() == names[number - 1] for category in renderer.categories()]
    if wanted == [category.renderState() for category in renderer.categories()]:
        return contours
    for index, shown in enumerate(wanted):
        renderer.updateCategoryRenderState(index, shown)
    return contours._replace(renderer=renderer) if any(wanted) else None


def _uncoloured(mate: QgsVectorLayer) -> Printed:
    """In the colours of its legend alone."""
    renderer = mate.renderer().clone()
    for symbol in renderer.symbols(QgsRenderContext()):
        for part in symbol.symbolLayers():
            part.setDataDefinedProperty(QgsSymbolLayer.Property.PropertyFillColor, QgsProperty())
    return Printed(mate, layer_caption(mate), renderer)


def _credits(origin: Origin | None, warning_count: int) -> Iterator[str]:
    metadata = configparser.ConfigParser(interpolation=None)
    metadata.read(Path(__file__).resolve().parents[2] / "metadata.txt", encoding="utf-8")
    facts = {"version": metadata.get("general", "version", fallback=""), "today": date.today().isoformat()}
    if origin is None:
        yield tr("Laid out with Sismo {version} on {today}. The layer carries no record of a Sismo run").format(**facts)
    elif origin.algorithm == "sismo:importshakemap":
        yield tr("Values from a published ShakeMap. Laid out with Sismo {version} on {today}").format(**facts)
    else:
        made = tr("Computed with Sismo on {day}, and laid out with Sismo {version} on {today}")
        same = origin.date[:10] == facts["today"]
        yield (tr("Made with Sismo {version} on {today}") if same else made).format(day=origin.date[:10], **facts)
    if warning_count:
        yield tr("Further warnings in the run's report: {count}").format(count=warning_count)
