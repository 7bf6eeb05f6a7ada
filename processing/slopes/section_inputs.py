"""The parameters of a slope's section: its line, layers, water, support and shaking."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from qgis.core import QgsGeometry

from ...core.errors import InputError
from ...core.geometry.projections import Projection
from ...core.language import tr
from ...core.slopes.loading import Shaking
from ...core.slopes.sections import BISHOP, TRIALS
from ...core.slopes.sections.analysis import LEAST_TRIALS
from ...core.slopes.sections.equilibrium import MORGENSTERN_PRICE
from ...core.slopes.slope_section import SectionSettings
from ..framework import compat, parameters
from ..framework.crs import projection_of
from ..framework.parameters import Parameter, optional
from ..framework.run import Run
from ..inputs.layers import read_source, require_crs, require_geometries
from ..records.record_inputs import read_record_folder
from .slope_inputs import pga_fraction

_LOWEST_M = -11_000


def section_parameters() -> Iterator[Parameter]:
    yield parameters.raster("INPUT", tr("Elevation model"), tr("In any CRS, with at least ten cells down the face."))
    line_help = tr("One straight line down the slope, from behind the crest to beyond the toe.")
    yield parameters.layer("SECTION", tr("Section line"), line_help, compat.SOURCE_LINE)
    layers_help = tr(
        "A row for each, the highest first: top_m (an elevation), unit_weight_kn_m3, cohesion_kpa, friction_deg and, "
        "optionally, name and ru."
    )
    yield parameters.layer("LAYERS", tr("Table of soil and rock layers"), layers_help)
    method_help = tr("Morgenstern and Price balance forces and moments. Bishop ignores the shear between slices.")
    methods = {MORGENSTERN_PRICE: tr("Morgenstern and Price"), BISHOP: tr("Bishop, simplified")}
    yield parameters.choice("METHOD", tr("Method"), method_help, methods)
    coefficient_help = tr("Horizontal, for the pseudo-static factor. By default a share of the PGA, if there is one.")
    yield parameters.number("SEISMIC_COEFFICIENT", tr("Seismic coefficient (g)"), coefficient_help)
    yield parameters.number(
        "PGA_G",
        tr("Peak ground acceleration, PGA (g)"),
        tr("Without records, it gives the displacement by Jibson's regression."),
    )
    records_help = tr("For the displacement. Those that “Select records” exports are already scaled.")
    yield optional(parameters.folder("RECORDS", tr("Folder of records"), records_help))
    water_help = tr("Level, and at the ground where that is lower. Free water is not modelled.")
    yield parameters.number("WATER_TABLE_M", tr("Elevation of the water table (m)"), water_help, minimum=_LOWEST_M)
    yield parameters.number(
        "SUPPORT_KPA", tr("Support pressure (kPa)"), tr("Normal to the face, as an anchored mesh gives."), 0.0
    )
    for name, label in (
        ("SUPPORT_BOTTOM_M", tr("Elevation of the support's bottom (m)")),
        ("SUPPORT_TOP_M", tr("Elevation of the support's top (m)")),
    ):
        yield parameters.number(name, label, tr("By default it covers the whole face."), minimum=_LOWEST_M)
    yield pga_fraction()
    trials_help = tr("More search a long or broken profile more closely.")
    yield parameters.number("TRIALS", tr("Trial surfaces"), trials_help, TRIALS, LEAST_TRIALS, whole=True)


def read_line(run: Run) -> tuple[tuple[np.ndarray, np.ndarray], Projection]:
    """The longitudes and latitudes of its vertices, and its layer's projection."""
    source = read_source(run, "SECTION")
    geometries = require_geometries(source, compat.GEOMETRY_LINE, tr("lines"))
    parts = [part for each in geometries for part in QgsGeometry(each.constGet().segmentize()).asGeometryCollection()]
    if len(parts) > 1:
        raise InputError(
            tr(
                "{table} holds {count} lines, and a section takes one. Select it, and tick “Selected features only”."
            ).format(table=source.table.name, count=len(parts))
        )
    projection = projection_of(require_crs(source), run.context)
    x, y = np.array([(point.x(), point.y()) for point in parts[0].vertices()]).T
    return projection.to_degrees(x, y), projection


def read_settings(run: Run) -> SectionSettings:
    return SectionSettings(
        method=run.choice("METHOD"),
        water_table_m=run.optional_number("WATER_TABLE_M"),
        support_kpa=run.number("SUPPORT_KPA"),
        support_bottom_m=run.optional_number("SUPPORT_BOTTOM_M"),
        support_top_m=run.optional_number("SUPPORT_TOP_M"),
        trials=int(run.number("TRIALS")),
    )


def read_section_shaking(run: Run) -> Shaking:
    return Shaking(
        pga_g=run.optional_number("PGA_G"),
        records=read_record_folder(run, "RECORDS") if run.given("RECORDS") else None,
        pga_fraction=run.number("PGA_FRACTION"),
        seismic_coefficient=run.optional_number("SEISMIC_COEFFICIENT"),
    )
