"""The style of smoothed seismicity: each point fills its cell, and each depth layer can be ticked alone."""

from __future__ import annotations

from collections.abc import Sequence

from qgis.core import (
    QgsExpression,
    QgsFillSymbol,
    QgsGeometryGeneratorSymbolLayer,
    QgsMarkerSymbol,
    QgsRuleBasedRenderer,
    QgsVectorLayer,
)

from ...core.language import tr
from ...core.seismicity.smoothed_seismicity import SmoothedSeismicity
from ...core.seismicity.smoothed_sources import SmoothedSource
from ...reports.colours import class_labels
from ...reports.seismicity.palettes import RATE_COLOURS
from ...reports.seismicity.smoothed_seismicity import by_family, density_limits, family_name
from ..outputs.loading import Style

Rule = QgsRuleBasedRenderer.Rule


def rate_style(result: SmoothedSeismicity) -> Style:
    """A layer that lies under another starts unticked, as the two would be read as one map."""

    def apply(layer: QgsVectorLayer) -> None:
        root, covered = Rule(None), set[int]()
        for family in sorted(by_family(result), key=lambda sources: sources[0].fitted.place.layer.top_km):
            zones = {source.fitted.place.zone for source in family}
            rule = _family_rule(family, result.cell_size_deg)
            rule.setActive(not zones <= covered)
            root.appendChild(rule)
            covered |= zones
        if len(root.children()) == 1:  # the legend folds nested classes away, so a lone layer's stand beside its title
            (title,) = root.children()
            while title.children():
                root.appendChild(title.takeChildAt(0))
        layer.setRenderer(QgsRuleBasedRenderer(root))
        layer.setOpacity(0.8)

    return apply


def _family_rule(sources: Sequence[SmoothedSource], size_deg: float) -> QgsRuleBasedRenderer.Rule:
    """In the classes of the report's map."""
    names = ", ".join(QgsExpression.quotedString(source.fitted.name) for source in sources)
    label = tr("{layer}: M ≥ {mmin:g} a year in 10,000 km²").format(
        layer=family_name(sources), mmin=sources[0].law.mmin
    )
    rule, limits = Rule(None, 0, 0, f"zone IN ({names})", label), density_limits(sources)
    for low, high, colour, text in zip([0, *limits], [*limits, 1e30], RATE_COLOURS, class_labels(limits, "")):
        rule.appendChild(Rule(_cell(colour, size_deg), 0, 0, f"density >= {low:g} AND density < {high:g}", text))
    return rule


def _cell(colour: str, size_deg: float) -> QgsMarkerSymbol:
    # A marker's size is in the map's units, which need not be degrees.
    square = {"geometryModifier": f"bounds(buffer($geometry, {size_deg / 2}, 1))", "SymbolType": "Fill"}
    cell = QgsGeometryGeneratorSymbolLayer.create(square)
    cell.setSubSymbol(QgsFillSymbol.createSimple({"color": colour, "outline_color": colour, "outline_width": "0"}))
    symbol = QgsMarkerSymbol()
    symbol.changeSymbolLayer(0, cell)
    return symbol
