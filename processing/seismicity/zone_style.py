"""The style of fitted sources: a colour for each kind, dots where there are few data and hatching where almost none.

No zone is tinted, since a hazard map beneath it would no longer have the colours of its legend.
"""

from __future__ import annotations

from qgis.core import QgsExpression, QgsFillSymbol, QgsRuleBasedRenderer, QgsSimpleLineSymbolLayer, QgsVectorLayer
from qgis.PyQt.QtGui import QColor

from ...core.motion.region_kinds import CRUSTAL, INTERFACE, SLAB
from ...core.seismicity.zone_fields import ADDED_LAYER
from ...core.seismicity.zone_parameters import GOOD, NONE
from ...core.seismicity.zone_sources import Recurrence
from ...reports.seismicity.palettes import ZONE_COLOUR
from ...reports.seismicity.zone_recurrence import kind_labels, support_labels
from ..outputs import styles
from ..outputs.loading import Style

_COLOURS = {CRUSTAL: ZONE_COLOUR, INTERFACE: "#0f766e", SLAB: "#4338ca"}


def source_style(recurrence: Recurrence) -> Style:
    """A zone's added layers share its outline, so they are dashed lines within it and have no label."""
    added = f"(coalesce(derived, '') LIKE '%{ADDED_LAYER}%')"
    branches = next((source.branches for source in recurrence.sources if source.branches), [])
    once = f"coalesce(branch, '') IN ('', '{branches[len(branches) // 2].name}')" if branches else "TRUE"
    label = f"if({once} AND NOT {added} AND events > 0, 'b = ' || format_number(b, 2) || ' (' || events || ')', NULL)"
    regions: dict[tuple[bool, str, str], set[str]] = {}
    for source in recurrence.sources:
        look = bool(source.place.suffix), source.place.layer.kind, source.parameters.support
        regions.setdefault(look, set()).add(source.parameters.region)

    def apply(layer: QgsVectorLayer) -> None:
        styles.outlines(_COLOURS[CRUSTAL], label)(layer)
        root = QgsRuleBasedRenderer.Rule(None)
        for (is_added, kind, support), names in sorted(regions.items()):
            quoted = ", ".join(map(QgsExpression.quotedString, sorted(names)))
            rule = f"{once} AND {'' if is_added else 'NOT '}{added} AND region IN ({quoted}) AND support = '{support}'"
            text = f"{kind_labels()[kind]}, {support_labels()[support]}"
            root.appendChild(QgsRuleBasedRenderer.Rule(_symbol(is_added, kind, support), 0, 0, rule, text))
        layer.setRenderer(QgsRuleBasedRenderer(root))

    return apply


def _symbol(is_added: bool, kind: str, support: str) -> QgsFillSymbol:
    colour = QColor(_COLOURS[kind])
    if is_added:
        line = QgsSimpleLineSymbolLayer(colour, 0.7 if support == GOOD else 0.4)
        line.setOffset(1.0)
        line.setUseCustomDashPattern(True)
        line.setCustomDashVector([0.4, 1.2] if support == NONE else [2.5, 1.5])
        outline = QgsFillSymbol()
        outline.changeSymbolLayer(0, line)
        return outline
    fill, width_mm = {GOOD: ("no", "0.7"), NONE: ("b_diagonal", "0.4")}.get(support, ("dense7", "0.4"))
    symbol = QgsFillSymbol.createSimple({"outline_color": colour.name(), "outline_width": width_mm, "style": fill})
    colour.setAlpha(130)
    symbol.setColor(colour)
    return symbol
