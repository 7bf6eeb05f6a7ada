"""The look of a survey's sites: coloured by period where they have one."""

from __future__ import annotations

from qgis.core import QgsMarkerSymbol, QgsRuleBasedRenderer, QgsVectorLayer

from ...core.site.hv_ratios import HvSurvey
from ...reports.colours import INK
from ...reports.site.hv_figure import shape_names
from ...reports.site.hv_map import WITHOUT_PERIOD, period_scale
from ..outputs.loading import Style
from ..outputs.styles import scaled_markers

_PEAKED = "shape_class NOT IN ('I', 'V')"
_LABEL = (
    f"code || if({_PEAKED}, ' ' || round(peak_period_s, 2) || ' s', '')"
    " || if(shape_class IN ('III', 'IV'), ' (' || shape_class || ')', '')"
)


def site_style(survey: HvSurvey) -> Style:
    by_period = scaled_markers("peak_period_s", period_scale(survey), _LABEL, size_mm=5)

    def apply(layer: QgsVectorLayer) -> None:
        by_period(layer)
        root = QgsRuleBasedRenderer.Rule(None)
        for span in layer.renderer().ranges():
            within = f"{_PEAKED} AND peak_period_s >= {span.lowerValue()} AND peak_period_s < {span.upperValue()}"
            root.appendChild(QgsRuleBasedRenderer.Rule(span.symbol().clone(), filterExp=within, label=span.label()))
        for name, fill in WITHOUT_PERIOD.items():
            symbol = QgsMarkerSymbol.createSimple({"name": "circle", "color": fill, "outline_color": INK, "size": "3"})
            root.appendChild(
                QgsRuleBasedRenderer.Rule(symbol, filterExp=f"shape_class = '{name}'", label=shape_names()[name])
            )
        layer.setRenderer(QgsRuleBasedRenderer(root))

    return apply
