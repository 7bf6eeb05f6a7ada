"""``sismo:slopesection``: the stability of one slope, by slices along a drawn line."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from qgis.core import (
    QgsCategorizedSymbolRenderer,
    QgsGeometry,
    QgsLineString,
    QgsLineSymbol,
    QgsProcessingOutputNumber,
    QgsRendererCategory,
    QgsVectorLayer,
    QgsVectorLayerSimpleLabeling,
)

from ...core.errors import part_of
from ...core.geometry.projections import Projection
from ...core.language import tr
from ...core.slopes.layer_table import EXPECTED_COLUMNS
from ...core.slopes.slope_section import (
    PSEUDOSTATIC,
    STATIC,
    SlopeSection,
    case_names,
    compute_slope_section,
    substitution_note,
)
from ...reports.slopes.section_figure import SURFACE_LINES
from ...reports.slopes.slope_section import section_title, slope_section_page
from ..framework import compat, parameters
from ..framework.algorithm import Algorithm
from ..framework.run import Run
from ..inputs.layers import read_source
from ..outputs import styles
from ..outputs.features import Features
from ..outputs.loading import Style
from ..outputs.report import write_report
from ..outputs.staging import Outputs
from ..records import record_inputs
from .section_inputs import read_line, read_section_shaking, read_settings, section_parameters
from .slope_inputs import elevation_unit, read_elevations

_COLUMNS = {"loading": str, "method": str} | dict.fromkeys(
    ("safety_factor", "seismic_coefficient", "start_m", "end_m", "depth_m", "radius_m"), float
)
_FACTOR = "coalesce(attribute('safety_factor'), attribute('safety_fac'))"  # a shapefile cuts the name
_LABEL = f"if(loading = 'static', 'F = ' || format_number({_FACTOR}, 2), NULL)"


class SlopeCrossSection(Algorithm):
    ID, GROUP = "slopesection", "hazard"
    MAIN = ("INPUT", "SECTION", "LAYERS", "WATER_TABLE_M", "PGA_G", "RECORDS", "SUPPORT_KPA")

    def displayName(self) -> str:
        return tr("Slope section")

    def shortHelpString(self) -> str:
        return tr(
            "Give an elevation model, a line down one slope, and a table of its layers with the columns "
            "top_m, unit_weight_kn_m3, cohesion_kpa and friction_deg. You get the surface on which it would "
            "slide, its safety factor and the acceleration that starts sliding. With a PGA or records you "
            "also get the pseudo-static factor and the Newmark displacement.\n\nDraw one straight line at "
            "right angles to the contours, from well behind the crest to well beyond the toe, in either "
            "direction. Layers are level, and surfaces are circles.\n\nIt does not replace a finite-element "
            "analysis, and it knows nothing of joints, rockfall or liquefaction."
        )

    def declare(self) -> Iterable[Any]:
        yield from section_parameters()
        yield elevation_unit()
        yield from record_inputs.reading_parameters()
        yield parameters.table_crs()
        help_text = tr("A line with elevations for each loading: static, pseudostatic and yield.")
        yield parameters.layer_output("OUTPUT", tr("Critical surfaces"), help_text, compat.SOURCE_LINE)
        yield parameters.report()
        yield QgsProcessingOutputNumber("SAFETY_FACTOR", tr("Static safety factor"))
        yield QgsProcessingOutputNumber("PSEUDOSTATIC_SAFETY_FACTOR", tr("Pseudo-static safety factor"))
        yield QgsProcessingOutputNumber("CRITICAL_ACCELERATION_G", tr("Critical acceleration"))
        yield QgsProcessingOutputNumber("DISPLACEMENT_CM", tr("Sliding displacement"))
        yield QgsProcessingOutputNumber("UPPER_DISPLACEMENT_CM", tr("Largest of the records, or 84th percentile"))

    def execute(self, run: Run, outputs: Outputs) -> None:
        line_degrees, projection = read_line(run)
        result = compute_slope_section(
            read_elevations(run),
            line_degrees,
            read_source(run, "LAYERS", EXPECTED_COLUMNS).table,
            read_settings(run),
            read_section_shaking(run),
            run.warn,
            part_of(run.progress, 0, 0.9),
        )
        if note := substitution_note(result.surfaces, result.method):
            run.inform(note)
        rows = (_feature(result, case, projection) for case in result.surfaces)
        features = Features(_COLUMNS, rows, compat.WKB_LINE_Z, projection.crs)
        outputs.layer("OUTPUT", section_title(tr("Critical surfaces"), result), features, _style(result))
        shaken, moved = result.surfaces.get(PSEUDOSTATIC), result.displacement
        outputs.number("SAFETY_FACTOR", result.surfaces[STATIC].circle.safety_factor)
        outputs.number("PSEUDOSTATIC_SAFETY_FACTOR", shaken.circle.safety_factor if shaken else None)
        outputs.number("CRITICAL_ACCELERATION_G", result.critical_acceleration_g)
        outputs.number("DISPLACEMENT_CM", moved.central_cm if moved else None)
        outputs.number("UPPER_DISPLACEMENT_CM", moved.upper_cm if moved else None)
        write_report(run, outputs, lambda: slope_section_page(result))


def _feature(result: SlopeSection, case: str, projection: Projection) -> tuple[QgsGeometry, list[object]]:
    coefficient, circle = result.surfaces[case]
    x, y = projection.from_degrees(*result.profile.degrees(circle.distance_m))
    line = QgsGeometry(QgsLineString(x.tolist(), y.tolist(), circle.elevation_m.tolist()))
    lengths_m = circle.distance_m[0], circle.distance_m[-1], circle.depth_m, circle.radius
    return line, [case, circle.method, circle.safety_factor, coefficient, *lengths_m]


def _style(result: SlopeSection) -> Style:
    """From above the surfaces lie on one line, so those under shaking are drawn beside it."""

    def apply(layer: QgsVectorLayer) -> None:
        styles.outlines(SURFACE_LINES[STATIC][0], _LABEL)(layer)
        labels = layer.labeling().settings()
        labels.dist = 4  # in mm, to clear the lines
        layer.setLabeling(QgsVectorLayerSimpleLabeling(labels))
        categories = []
        for index, case in enumerate(result.surfaces):
            colour, dashes, width = SURFACE_LINES[case]
            look = {"color": colour, "width": str(0.4 * width), "offset": str(1.5 * index)}
            symbol = QgsLineSymbol.createSimple(look | {"line_style": {"--": "dash", ":": "dot"}.get(dashes, "solid")})
            categories.append(QgsRendererCategory(case, symbol, case_names()[case]))
        layer.setRenderer(QgsCategorizedSymbolRenderer("loading", categories))

    return apply
