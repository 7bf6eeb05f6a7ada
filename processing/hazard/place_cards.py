"""The answer to a click on a hazard map, or on a site of “Hazard curves”."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path

import numpy as np
from qgis.core import QgsCoordinateTransformContext, QgsProcessingContext

from ...core.errors import Grave, Progress, listing
from ...core.files.numerals import short
from ...core.hazard import place_hazard
from ...core.hazard.maps import SHARE
from ...core.hazard.place_hazard import MeasureHazard, PlaceHazard
from ...core.hazard.site_hazard import SiteHazard
from ...core.hazard.support import MOST, NO_RATE
from ...core.language import tr
from ...reports.hazard.place_hazard import draw_place
from ...reports.maps.place_names import coordinates_text, place_name
from ..cards.card import Card, CardTable
from ..cards.keeping import Surroundings, keep, kept, mark_places
from ..outputs.origin import Origin
from ..outputs.staging import Outputs
from .kept_studies import cell_values, job_cell, raster_file, study_cell

_MOST_RATES_KEPT, _MOST_SITES_KEPT = 4_000_000, 2000


def keep_sites(outputs: Outputs, result: SiteHazard, names: Sequence[str]) -> None:
    if result.rates.size <= _MOST_RATES_KEPT and len(result.codes) <= _MOST_SITES_KEPT:
        places = (place_hazard.place_of_site(result, site) for site in range(len(result.codes)))
        keep(outputs, names, dict(zip(result.codes, zip(places, result.little_data))))
        mark_places(outputs, names, list(zip(result.codes, result.sites.longitude, result.sites.latitude)))


def site_card(origin: Origin, code: str, around: Surroundings, progress: Progress) -> Card:
    place, share = kept(origin, (PlaceHazard, MeasureHazard))[code]
    return _card(f"{code} ({place_name(place.longitude, place.latitude)})", code, place, list(_support(share)), [])


def cell_card(
    origin: Origin,
    path: Path,
    crs_wkt: str,
    cell: tuple[int, int],
    transforms: QgsCoordinateTransformContext,
    around: Surroundings,
    progress: Progress,
) -> Card:
    """`cell` is a row and a column."""
    context = QgsProcessingContext()
    context.setTransformContext(transforms)
    raster = raster_file(path, crs_wkt, context)
    values = cell_values(raster, cell)
    if np.isnan(values).all():
        name = place_name(*(each.item() for each in raster.degrees(*(np.array([at + 0.5]) for at in cell))))
        return Card(
            name,
            [tr("The map has no value here: the cell is masked, its ground is unknown, or its curve ends too soon.")],
        )
    compute = job_cell if origin.algorithm == "sismo:hazardjob" else study_cell
    place = compute(origin, raster, cell, around, context, progress)
    doubts = [text for band, share in zip(raster.bands, values) if band.unit == SHARE for text in _support(share)]
    if missing := raster.tag("MISSING"):
        doubts.append(Grave(tr("The model is incomplete. It lacks: {missing}.").format(missing=missing)))
    checked = tr("The curves give this cell's value in every band of the map.")
    name = place_name(place.longitude, place.latitude)
    return _card(name, name, place, doubts, [checked])


def _card(title: str, name: str, place: PlaceHazard, doubts: Sequence[str], notes: Sequence[str]) -> Card:
    where = coordinates_text(place.longitude, place.latitude)
    ground = tr("Vs30 {vs30:.0f} m/s").format(vs30=place.vs30_ms)
    ground = tr("Rock of {ground}, with the amplification raster").format(ground=ground) if place.amplified else ground
    models = tr("Ground-motion models: {models}.").format(models=listing(place.models, 4))
    models += " " + tr("Built-in worldwide models stand in for the region's own.") if place.has_default_models else ""
    lines = [*_motions(place), *doubts, f"{where}. {ground}. {models}", " ".join([*notes, *_figure_notes(place)])]
    if not any(np.nan_to_num(each.rates, nan=1).any() for each in place.measures):
        return Card(title, [tr("No source reaches this place, so its hazard is zero."), *doubts, where])
    heading = " · ".join(dict.fromkeys([title, where, ground, *[tr("doubtful")] * bool(doubts)]))
    return Card(title, lines, partial(draw_place, place=place, title=heading), tables=list(_tables(place, name)))


def _motions(place: PlaceHazard) -> Iterator[str]:
    first = place.measures[0]
    for years, motion in zip(place.return_periods_yr, first.motions[0]):
        text = (
            tr("{measure} at {years:.0f} years: no value, since the curve does not reach it.")
            if np.isnan(motion)
            else tr("{measure} at {years:.0f} years: {motion} {unit}.")
        )
        yield text.format(measure=first.name, years=years, motion=short(np.nan_to_num(motion)), unit=first.unit)


def _support(share: float) -> Iterator[str]:
    if share == NO_RATE:
        yield Grave(
            tr("This place is in a zone that has no rate. Its hazard is unknown: the curves leave that zone out.")
        )
    elif share > MOST:
        yield Grave(
            tr(
                "{share:.0%} of the hazard here comes from sources with few or no earthquakes, so it may be far too "
                "low or too high. Maps hatch such places."
            ).format(share=share)
        )


def _figure_notes(place: PlaceHazard) -> Iterator[str]:
    if quantiles := [name.rpartition("_")[2] for name in place.statistics[1:]]:
        ends = dict.fromkeys([quantiles[0], quantiles[-1]])
        yield tr("Lines are means, and the shading reaches the quantiles: {quantiles}.").format(quantiles=listing(ends))
    if not all(each.asked for each in place.measures):
        yield tr("Periods that the map lacks were computed from the same sources and models.")
    if len(place.spectral) == 1:
        yield tr("There is no spectrum, since the run, its models or its amplification have only one period.")
    elif any(np.isnan(each.motions).any() for each in place.spectral):
        yield tr("The spectrum has gaps where a curve does not reach the return period.")


def _tables(place: PlaceHazard, name: str) -> Iterator[CardTable]:
    """A spectrum table for each return period, so that it can be a target as it is."""
    for index, years in enumerate(place.return_periods_yr if len(place.spectral) > 1 else ()):
        rows = partial(place_hazard.spectrum_rows, place, name, index)
        yield CardTable(tr("Spectrum of {years:.0f} years").format(years=years), place_hazard.spectrum_columns(), rows)
    for unit in dict.fromkeys(each.unit for each in place.measures):
        rows = partial(place_hazard.curve_rows, place, name, unit)
        yield CardTable(f"{tr('Hazard curves')} ({unit})", place_hazard.curve_columns(unit), rows)
