"""The styles of stations and shaking as layers."""

from __future__ import annotations

from collections.abc import Collection

from qgis.core import QgsProperty, QgsRenderContext, QgsSymbolLayer, QgsVectorLayer

from ...core.geometry.tiles import Overview
from ...core.language import tr
from ...core.shaking.observations import MEASURED
from ...reports.maps.place_names import titled
from ...reports.scales import Scale
from ...reports.shaking.symbols import OUTLIER, station_markers
from ..outputs import styles
from ..outputs.loading import Style
from ..outputs.raster_styles import band_style
from ..outputs.staging import Outputs


def style_measures(outputs: Outputs, median: Overview, sigma: Overview | None, name: str, subject: str) -> None:
    """OUTPUT over OUTPUT_SIGMA, with a named style for each band."""
    if sigma is not None:
        outputs.style_raster("OUTPUT_SIGMA", titled(tr("Uncertainty"), subject), band_style(sigma))
    outputs.style_raster("OUTPUT", titled(name, subject), band_style(median))


def station_style(kinds: Collection[str], field: str, scale: Scale) -> Style:
    markers = {kind: marker for kind, marker in station_markers().items() if kind in kinds}
    expression = f"if(outlier = 1, '{OUTLIER}', status)" if OUTLIER in kinds else "status"
    shapes = styles.marker_categories(expression, markers, f"if(status = '{MEASURED}', code, NULL)")
    return filled_by_value(shapes, field, scale)


def filled_by_value(shapes: Style, field: str, scale: Scale) -> Style:
    """The legend tells the kinds of station apart, and each takes the colour that a map has for its value."""
    key = QgsSymbolLayer.Property.PropertyFillColor

    def apply(layer: QgsVectorLayer) -> None:
        styles.scaled_markers(field, scale)(layer)
        fill = QgsProperty(
            layer.renderer().symbols(QgsRenderContext())[0].symbolLayer(0).dataDefinedProperties().property(key)
        )
        shapes(layer)
        for symbol in layer.renderer().symbols(QgsRenderContext()):
            symbol.symbolLayer(0).setDataDefinedProperty(key, fill)

    return apply


def value_column(field: str, taken: Collection[str]) -> str:
    """The input's field name, unless an output field of ours has it."""
    return f"{field}_value" if field.lower() in (*taken, "fid", "latitude", "longitude") else field
