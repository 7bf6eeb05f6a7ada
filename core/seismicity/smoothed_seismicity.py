"""The smoothed seismicity job: point sources from a catalogue.

Each zone and depth layer is fitted as by “Zone recurrence”, and a kernel then shares its rate among its cells.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from ..errors import InputError, Progress, Warn, ignore, part_of
from ..files.tables import Table
from ..geometry.grid import Bounds
from ..hazard.source_checks import b_doubts
from ..hazard.source_model import MAXIMUM_POINTS
from ..language import tr
from . import smoothing_cells
from .posterior import B_GRID
from .samples import CatalogueTable, Selection, select_sample
from .smoothed_sources import Kernel, SmoothedSource, smooth_source, with_stated_b
from .smoothing_cells import KM_PER_DEGREE, Cells
from .smoothing_kernels import REACH_BANDWIDTHS
from .zone_events import Zones
from .zone_parameters import ZoneParameters
from .zone_recurrence import RecurrenceSettings, fit_recurrence
from .zone_sources import Recurrence
from .zone_table import OF_OWN_LAYER

#: The name of the one zone of a study that has none.
WHOLE_AREA = "area"
_LEAST_MARGIN_KM, _COARSEST_DEG = 150.0, 0.3
_OF_LAW = {
    **dict.fromkeys(("b", "mmin", "mmax", "depth_km", "upper_km", "lower_km"), float),
    **dict.fromkeys(("depths", "mechanism", "region", "b_from", "mmax_from"), str),
}


@dataclass(frozen=True)
class SmoothingSettings:
    kernel: Kernel = field(default_factory=Kernel)
    recurrence: RecurrenceSettings = field(default_factory=RecurrenceSettings)
    b: float | None = None  # goes before a zone's own, and that before the fitted one
    cell_size_deg: float | None = None
    extent: Bounds | None = None  # in degrees
    branch: str = ""
    branch_weight: float | None = None


@dataclass(frozen=True)
class SmoothedSeismicity:
    sources: list[SmoothedSource]
    recurrence: Recurrence
    settings: SmoothingSettings
    cell_size_deg: float

    @property
    def point_count(self) -> int:
        return sum(len(source.rate) for source in self.sources)


def smooth_seismicity(
    catalogue: CatalogueTable,
    selection: Selection,
    zones: Zones | None,
    settings: SmoothingSettings,
    warn: Warn = ignore,
    inform: Warn = ignore,
    progress: Progress = ignore,
) -> SmoothedSeismicity:
    _check(settings, zones is not None, warn)
    if zones is None:
        cells = _area_cells(catalogue, selection, settings)
        size_deg, zones = cells.size_deg, smoothing_cells.box_as_zone(cells.bounds, WHOLE_AREA, not settings.extent)
        edge = tr(
            "If the catalogue was cut at a box, rates are too low within about {km:g} km of its edge, and beyond it."
        )
        inform(edge.format(km=2 * settings.kernel.width_km))
    else:
        cells, size_deg = None, settings.cell_size_deg or _size_for_zones(zones)
    recurrence = fit_recurrence(
        catalogue, selection, zones, settings.recurrence, warn, inform, part_of(progress, 0, 0.3)
    )
    events, sources, count = recurrence.periods.events, [], len(recurrence.sources)
    for index, (source, law) in enumerate(zip(recurrence.sources, _laws(recurrence, settings.b))):
        if not law.rate:  # the fit has warned of it
            continue
        zone, own = recurrence.input_rows[source.place.zone], events.select(source.place.rows)
        cover = smoothing_cells.whole_cover(cells) if cells else smoothing_cells.zone_cover(zones, zone, size_deg, own)
        part = part_of(progress, 0.3 + 0.7 * index / count, 0.3 + 0.7 * (index + 1) / count)
        sources.append(smooth_source(source, law, events, cover, settings.kernel, part))
    result = SmoothedSeismicity(sources, recurrence, settings, size_deg)
    _review(result, warn, inform)
    return result


def _check(settings: SmoothingSettings, has_zones: bool, warn: Warn) -> None:
    if has_zones and settings.extent:
        raise InputError(tr("ZONES and EXTENT both bound the smoothing. Give only one."))
    if not 0 <= settings.kernel.background <= 1:
        raise InputError(tr("BACKGROUND is a share of the rate, from 0 to 1."))
    if not 1 <= settings.kernel.width_km <= 1000:
        raise InputError(tr("BANDWIDTH_KM must lie between 1 and 1000."))
    if settings.cell_size_deg is not None and not 0 < settings.cell_size_deg <= 5:
        raise InputError(tr("CELL_SIZE_DEG is in degrees, above 0 and at most 5."))
    if settings.b is not None and not B_GRID[0] <= settings.b <= B_GRID[-1]:
        raise InputError(tr("B must lie between 0.3 and 3."))
    if settings.branch_weight is not None and not (settings.branch and 0 < settings.branch_weight <= 1):
        raise InputError(tr("BRANCH_WEIGHT needs a BRANCH, and must be above 0 and at most 1."))
    for doubt in b_doubts(settings.b) if settings.b else ():
        warn(doubt)


def _area_cells(catalogue: CatalogueTable, selection: Selection, settings: SmoothingSettings) -> Cells:
    if (box := settings.extent) is None:
        events = select_sample(catalogue, selection).events
        margin_km = max(REACH_BANDWIDTHS * settings.kernel.width_km, _LEAST_MARGIN_KM)
        box = smoothing_cells.box_around(events.longitude, events.latitude, margin_km)
    size_deg = settings.cell_size_deg or smoothing_cells.usual_size_deg((box[2] - box[0]) * (box[3] - box[1]))
    return (smoothing_cells.cells_from_corner if settings.extent else smoothing_cells.aligned_cells)(box, size_deg)


def _size_for_zones(zones: Zones) -> float:
    """Rows of one outline, such as its layers and branches, count once."""
    square_degrees = {}
    for zone in range(len(zones.areas)):
        ring, area_km2 = zones.outline(zone)
        narrowing = max(float(np.hypot(ring[:, 0], ring[:, 1]).mean()), 0.05)
        square_degrees[ring.tobytes()] = area_km2 / KM_PER_DEGREE**2 / narrowing
    return smoothing_cells.usual_size_deg(sum(square_degrees.values()))


def _laws(recurrence: Recurrence, b: float | None) -> Iterator[ZoneParameters]:
    table = recurrence.table
    # The b of an earlier fit is fitted anew.
    own = table.numbers(None if b is not None or table.find("b_from") else table.find("b"))
    table.refuse((own < B_GRID[0]) | (own > B_GRID[-1]), tr("“b” must lie between 0.3 and 3."))
    for source in recurrence.sources:
        if source.parameters.rate and b is not None:
            yield with_stated_b(source, b, "number")
        elif source.parameters.rate and source.place.is_home and not math.isnan(own[source.place.zone]):
            yield with_stated_b(source, float(own[source.place.zone]), "field")
        else:
            yield source.parameters


def _review(result: SmoothedSeismicity, warn: Warn, inform: Warn) -> None:
    if not any(len(source.events) for source in result.sources):
        raise InputError(tr("No event is left to smooth. Check MC, COMPLETENESS, MMIN and the area."))
    count, size_deg = result.point_count, result.cell_size_deg
    if count > MAXIMUM_POINTS:
        warn(
            tr("The hazard algorithms take {most:,} points, and these are {count:,}. Raise CELL_SIZE_DEG.").format(
                most=MAXIMUM_POINTS, count=count
            )
        )
    if size_deg > _COARSEST_DEG:
        warn(
            tr(
                "Points {km:.0f} km apart give too much hazard beside them and too little between them. Lower "
                "CELL_SIZE_DEG, or smooth a smaller area."
            ).format(km=size_deg * KM_PER_DEGREE)
        )
    inform(tr("Point sources: {count:,}, in cells of {size:g}°.").format(count=count, size=size_deg))
    if result.settings.branch:
        inform(tr("Give the zones a “branch” too: a source without one counts in every branch."))


def point_table(result: SmoothedSeismicity) -> tuple[dict[str, type], Iterator[dict[str, object]]]:
    """The columns, and a row for each point. The deepest come first, so that they are drawn beneath the others."""
    table, settings = result.recurrence.table, result.settings
    carried = {name: _cells(table, name) for name in OF_OWN_LAYER if table.find(name)}
    branch: dict[str, object] = {"branch": settings.branch} if settings.branch else {}
    branch |= {"branch_weight": settings.branch_weight} if settings.branch_weight else {}
    columns = {"id": str, "zone": str, "rate": float, **_OF_LAW, "density": float, "events": int, "support": str}
    columns |= {name: str if name in ("planes", "scaling") else float for name in carried}
    columns |= {name: type(value) for name, value in branch.items()}

    def rows() -> Iterator[dict[str, object]]:
        for source in sorted(result.sources, key=lambda source: -source.fitted.place.layer.top_km):
            place = source.fitted.place
            shared = {name: getattr(source.law, name) for name in _OF_LAW} | {"zone": source.fitted.name} | branch
            shared |= {name: cells[place.zone] for name, cells in carried.items() if place.is_home}
            own = {name: getattr(source, name) for name in ("longitude", "latitude", "rate", "density", "support")}
            own["events"] = source.events_near
            if source.depth_km is not None:
                own["depth_km"], shared["depths"] = source.depth_km, None
            for number, values in enumerate(zip(*(each.tolist() for each in own.values())), 1):
                yield shared | dict(zip(own, values)) | {"id": f"{source.fitted.name}:{number}"}

    return columns, rows()


def _cells(table: Table, name: str) -> Sequence[object]:
    column = table.find(name)
    return table.texts(column) if name in ("planes", "scaling") else list(table.numbers(column))
