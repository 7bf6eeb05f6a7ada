"""The styles of rasters: ramps, and a named style for each band."""

from __future__ import annotations

import json
from collections.abc import Sequence
from typing import NamedTuple

from qgis.core import (
    QgsColorRampLegendNodeSettings,
    QgsColorRampShader,
    QgsMapLayer,
    QgsMapLayerStyle,
    QgsRasterLayer,
    QgsRasterShader,
    QgsReadWriteContext,
    QgsSingleBandPseudoColorRenderer,
)
from qgis.PyQt.QtGui import QColor
from qgis.PyQt.QtXml import QDomDocument

from ...core.geometry.tiles import Overview
from ...reports.colours import class_labels
from ...reports.scales import Scale, Stop, band_scale
from ..framework import compat
from .loading import Style

_LOOKS = "sismo/band_styles"


class BandLook(NamedTuple):
    """One named style of a raster. Bands are numbered from 1."""

    name: str
    number: int
    stops: Sequence[Stop]
    stepped: bool = False


def raster_ramp(
    stops: Sequence[tuple[float, str, str]], opacity: float = 1.0, stepped: bool = False, band: int = 1
) -> Style:
    """A continuous ramp through stops of value, colour and label."""

    def apply(layer: QgsRasterLayer) -> None:
        ramp = QgsColorRampShader(stops[0][0], stops[-1][0])
        ramp.setColorRampType(compat.RAMP_DISCRETE if stepped else compat.RAMP_INTERPOLATED)
        ramp.setColorRampItemList(
            [QgsColorRampShader.ColorRampItem(value, QColor(colour), label) for value, colour, label in stops]
        )
        legend = QgsColorRampLegendNodeSettings()
        legend.setUseContinuousLegend(False)  # a continuous legend would drop the labels and their units
        ramp.setLegendSettings(legend)
        shader = QgsRasterShader(stops[0][0], stops[-1][0])
        shader.setRasterShaderFunction(ramp)
        renderer = QgsSingleBandPseudoColorRenderer(layer.dataProvider(), band, shader)
        renderer.setClassificationMin(stops[0][0])
        renderer.setClassificationMax(stops[-1][0])
        renderer.setOpacity(opacity)
        layer.setRenderer(renderer)

    return apply


def raster_classes(limits: Sequence[float], colours: Sequence[str], unit: str) -> Style:
    return raster_ramp(list(zip([*limits, 1e30], colours, class_labels(limits, unit))), stepped=True)


def scale_style(scale: Scale, band: int = 1) -> Style:
    return raster_ramp(scale.stops(), stepped=scale.ramp.stepped, band=band)


def band_style(raster: Overview) -> Style:
    """A named style for each band, on its own measure's scale. Name the layer with `band_title`."""
    return named_styles(band_looks(raster))


def band_title(subject: str, raster: Overview) -> str:
    """Only a raster of one band is named after it: another style shows another band, which the legend names."""
    return f"{subject}: {raster.bands[0].name}" if len(raster.bands) == 1 else subject


def band_looks(raster: Overview) -> list[BandLook]:
    """For `named_styles`. A caller may drop, add or reorder them."""
    scales = [band_scale(raster, index) for index in range(len(raster.bands))]
    return [
        BandLook(band.name, number, scale.stops(), scale.ramp.stepped)
        for number, (band, scale) in enumerate(zip(raster.bands, scales), 1)
    ]


def band_stops(raster: Overview, index: int = 0) -> list[Stop]:
    """For a band that has marks as negative codes: ``BandLook(name, number, [*marks, *band_stops(raster)])``.

    They reach down to the lowest value, which would otherwise blend with a mark's colour.
    """
    scale = band_scale(raster, index)
    stops = scale.stops()
    return [(0.0, stops[0][1], f"0 {scale.unit}"), *stops] if 0 <= scale.low < stops[0][0] else stops


def named_styles(looks: Sequence[BandLook]) -> Style:
    """The first is shown, and the others are under the layer's Styles menu."""

    def apply(layer: QgsRasterLayer) -> None:
        manager = layer.styleManager()
        for name in set(manager.styles()) - {manager.currentStyle()}:  # a style file of another run may have left them
            manager.removeStyle(name)
        manager.renameStyle(manager.currentStyle(), looks[0].name)
        layer.removeCustomProperty(_LOOKS)
        _show(layer, looks[0])
        if len(looks) > 1:
            layer.setCustomProperty(_LOOKS, json.dumps(looks))
            restore_named_styles(layer)

    return apply


def restore_named_styles(layer: QgsMapLayer) -> None:
    """A ``.qml`` file holds one style, so the others travel in it as a property."""
    manager, stored = layer.styleManager(), layer.customProperty(_LOOKS)
    if not stored or not isinstance(layer, QgsRasterLayer) or not layer.isValid() or len(manager.styles()) > 1:
        return
    first, *others = (BandLook(*look) for look in json.loads(stored))
    if max(look.number for look in (first, *others)) > layer.bandCount():  # the style was pasted from another layer
        return
    shown, digits = layer.renderer().clone(), len(str(len(others) + 1))
    # The menu is in alphabetical order.
    manager.renameStyle(manager.currentStyle(), f"{1:0{digits}}. {first.name}")
    for place, look in enumerate(others, 2):
        _show(layer, look)
        document = QDomDocument()
        # With the symbology alone, a change of style leaves the layer's other properties as they are.
        layer.exportNamedStyle(document, QgsReadWriteContext(), QgsMapLayer.StyleCategory.Symbology)
        manager.addStyle(f"{place:0{digits}}. {look.name}", QgsMapLayerStyle(document.toString()))
    layer.setRenderer(shown)


def _show(layer: QgsRasterLayer, look: BandLook) -> None:
    raster_ramp(look.stops, stepped=look.stepped, band=look.number)(layer)
