"""What “Zone recurrence” and “Smooth seismicity” share: zones, completeness, limits of magnitude and depth layers."""

from __future__ import annotations

import re
from collections.abc import Iterator

from qgis.core import QgsGeometry, QgsRectangle

from ...core.files.tables import Table
from ...core.geometry.grid import Bounds
from ...core.language import tr
from ...core.seismicity.depth_layers import Layering, checked_layering
from ...core.seismicity.zone_events import Zones
from ..framework import parameters
from ..framework.crs import projection_of
from ..framework.parameters import Parameter, optional
from ..framework.run import Run
from ..hazard.source_layers import zone_outlines
from ..inputs.layers import Source, read_source, require_crs
from . import catalogues


def law_parameters() -> Iterator[Parameter]:
    table_help = tr("A table of “magnitude” and “year”. Without it and without MC, one is proposed.")
    yield optional(parameters.layer("COMPLETENESS", tr("Table of completeness years"), table_help))
    mc_help = tr("The lowest magnitude used. Alone, it is taken as complete throughout.")
    yield catalogues.mc_parameter(mc_help)
    yield parameters.number(
        "MMIN",
        tr("Smallest magnitude for hazard"),
        tr("“rate” counts from here. By default the completeness magnitude, kept between 4 and 5."),
    )
    yield parameters.number(
        "MMAX",
        tr("Largest possible magnitude"),
        tr("By default each zone's own “mmax”, or else its largest event plus the increment, but not below a floor."),
    )


def layer_parameters() -> Iterator[Parameter]:
    limits_help = tr(
        "Each layer between them is a source of its own. By default 40; 300, and an interface reaches 60. “none” "
        "pools all depths."
    )
    yield parameters.text("DEPTH_LIMITS_KM", tr("Depth limits (km)"), limits_help)
    kinds_help = tr(
        "From the top down, as in crustal; interface; slab. By default from depth, “region” and mechanisms."
    )
    yield parameters.text("LAYER_KINDS", tr("Kind of each layer"), kinds_help)


def read_layering(run: Run) -> Layering:
    return checked_layering(catalogues.read_depth_limits(run), re.findall(r"[^;,\s]+", run.text("LAYER_KINDS")))


def read_completeness(run: Run) -> Table | None:
    return read_source(run, "COMPLETENESS", ["magnitude", "year"]).table if run.given("COMPLETENESS") else None


def zones_of(run: Run, layer: Source) -> Zones:
    projection, geometries = projection_of(require_crs(layer), run.context), layer.geometries or ()
    rings = [[ring for part in parts for ring in part] for parts in zone_outlines(run, layer)]

    def area_within(zone: int, box: Bounds) -> float:
        return geometries[zone].intersection(QgsGeometry.fromRect(QgsRectangle(*box))).area()

    return Zones(layer.table, projection, rings, [geometry.area() for geometry in geometries], area_within)
