"""The report of a scenario."""

from __future__ import annotations

from contextlib import suppress
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from ...core.errors import InputError
from ...core.files.numerals import short
from ...core.geometry import sphere
from ...core.geometry.tiles import Overview, Overviews
from ...core.language import tr
from ...core.motion.earthquake import Earthquake
from ...core.motion.earthquake_description import LARGEST_POINT_MAGNITUDE
from ...core.motion.scenario import MEDIAN, SIGMA, Scenario, SiteMotion, band_name
from ...core.motion.spectra import Spectrum
from ..colours import INK
from ..maps.bands import add_band_maps, preview_at
from ..maps.frame import place_labels
from ..maps.locations import MappedStation, add_station_map
from ..maps.place_names import coordinates_text, place_name, towns_on
from ..page import Page
from ..scales import values_scale
from ..verdict import Trust, Verdict
from .earthquakes import describe_earthquake, describe_models, draw_earthquake, earthquake_place
from .spectra import spectra_figure

_MOST_TOWNS, _MOST_PLACED = 8, 200


class _Town(NamedTuple):
    name: str
    people: int
    distance_km: float  # from the epicentre
    median: float


def scenario_title(earthquake: Earthquake) -> str:
    place = earthquake_place(earthquake)
    return tr("Scenario M {magnitude:g}, {place}").format(magnitude=earthquake.magnitude, place=place)


def scenario_page(scenario: Scenario, rasters: Overviews) -> Page:
    earthquake, sites, median = scenario.earthquake, scenario.at_sites, rasters.get(MEDIAN)
    towns = _largest_towns(median, earthquake) if median else []
    answer = [*(_map_answer(median, towns) if median else []), *(_site_answer(scenario, sites) if sites else [])]
    page = Page(scenario_title(earthquake), " ".join(answer), [scenario.model.reference], _verdict(scenario, rasters))
    page.paragraph(describe_earthquake(earthquake))
    if median:
        caption = tr("The median. The star is the epicentre.")
        smooth = scenario.ground.vs30_raster is None  # contours would trace every change of the ground
        add_band_maps(page, median, partial(_overlay, scenario, median), caption, contoured=smooth)
        page.setting(tr("Grid"), median.map_grid.describe())
    if sites:
        _add_sites(page, scenario, sites, mapped=median is not None)
    if median and towns:
        page.heading(tr("The largest towns"))
        page.table(
            [tr("Town"), tr("Distance from the epicentre (km)"), "{} ({})".format(*median.bands[0])],
            [[town.name, round(town.distance_km), float(short(town.median, 2))] for town in towns],
        )
    with page.folded(tr("Ground-motion models")):
        page.table(*describe_models([scenario.model]))
    return page


def _largest_towns(median: Overview, earthquake: Earthquake) -> list[_Town]:
    towns = towns_on(median.map_grid.grid, 100)
    with suppress(InputError):  # a town in the margin may be beyond the CRS
        values, places = preview_at(median, *towns[:2]), sphere.to_vectors(*towns[:2])
        away_km = sphere.arc_km(sphere.to_vectors(*earthquake.epicentre()), places)
        found = map(_Town, towns.names, towns.people.tolist(), away_km.tolist(), values.tolist())
        return [town for town in found if np.isfinite(town.median)][:_MOST_TOWNS]
    return []


def _map_answer(median: Overview, towns: list[_Town]) -> list[str]:
    name, unit = median.bands[0]
    numbers = {"measure": name, "value": short(median.high[0], 2), "unit": unit}
    if not towns:
        return [tr("The median {measure} reaches {value} {unit} on the map.").format(**numbers)]
    # A city near the earthquake matters more than a larger one at the map's edge.
    town = max(towns, key=lambda each: each.people * each.median**2)
    answer = tr("The median {measure} reaches {value} {unit} on the map, and is {in_town} {unit} in {town}.")
    return [answer.format(**numbers, in_town=short(town.median, 2), town=town.name)]


def _site_answer(scenario: Scenario, sites: SiteMotion) -> list[str]:
    medians = np.exp(sites.motion.ln_median[0])
    if np.isnan(medians).all():
        return []
    row = int(np.nanargmax(medians))
    answer = tr("At {site}, {distance:.0f} km from the rupture, the median {measure} is {value} {unit}.").format(
        site=sites.codes[row],
        distance=sites.distances_km["rrup"][row],
        measure=band_name(scenario.model, sites.periods_s[0]),
        value=short(medians[row], 2),
        unit=scenario.model.unit,
    )
    return [answer, *[tr("That is the highest of the {count} sites.").format(count=len(medians))] * (len(medians) > 1)]


def _verdict(scenario: Scenario, rasters: Overviews) -> Verdict:
    ground, earthquake, sites = scenario.ground, scenario.earthquake, scenario.at_sites
    sigmas = [*(rasters[SIGMA].high[:1] if rasters else []), *(sites.motion.sigma_ln[0] if sites else [])]
    reasons = [
        tr(
            "It is the median of one ground-motion model, {model}, not a record. About two places in three will shake "
            "within a factor of {factor:.1f} of it."
        ).format(model=scenario.model, factor=np.exp(np.fmax.reduce(sigmas)))
    ]
    if ground.vs30_raster is None and ground.factors is None and (rasters or not ground.vs30_field):
        uniform = tr(
            "The ground is taken to have a Vs30 of {vs30:g} m/s everywhere; softer ground usually shakes more."
        )
        reasons.append(uniform.format(vs30=ground.uniform_ms))
    if earthquake.magnitude > LARGEST_POINT_MAGNITUDE and not earthquake.rupture.length_km:
        reasons.append(tr("The earthquake is taken as a point, so the motion along its fault is too low."))
        return Verdict(Trust.DOUBTFUL, " ".join(reasons))
    return Verdict(Trust.ROUGH, " ".join(reasons))


def _overlay(scenario: Scenario, median: Overview, axes: Any) -> None:
    draw_earthquake(axes, median.map_grid, scenario.earthquake)
    if sites := scenario.at_sites:
        x, y = median.map_grid.grid.from_degrees(sites.longitude, sites.latitude)
        axes.plot(x, y, "^", color=INK, mec="white", ms=7, zorder=6, scalex=False, scaley=False)
        place_labels(axes, x[:40], y[:40], sites.codes[:40], weight="bold")


def _add_sites(page: Page, scenario: Scenario, sites: SiteMotion, mapped: bool) -> None:
    medians, unit = np.exp(sites.motion.ln_median), scenario.model.unit
    name = band_name(scenario.model, sites.periods_s[0])
    places = list(zip(sites.longitude.tolist(), sites.latitude.tolist()))
    page.heading(tr("Sites"))
    if not mapped and len(places) > 1:
        stations = [MappedStation(code, *at, value) for code, at, value in zip(sites.codes, places, medians[0])]
        caption = tr("Triangles are the sites, in the colours of their own values.")
        add_station_map(page, stations, f"{name} ({unit})", values_scale(name, unit, medians[0]), caption)
    if len(sites.periods_s) > 1:
        spectra = [Spectrum(code, np.array(sites.periods_s), values) for code, values in zip(sites.codes, medians.T)]
        page.figure(spectra_figure(spectra, label=tr("Median ({unit})").format(unit=unit)), tr("Median spectra."))
    names = [place_name(*at) if len(places) <= _MOST_PLACED else coordinates_text(*at) for at in places]
    numbers = np.transpose([sites.distances_km["rrup"], sites.vs30_ms, medians[0], sites.motion.sigma_ln[0]])
    page.table(
        [
            tr("Site"),
            tr("Place"),
            tr("Distance to the rupture (km)"),
            "Vs30 (m/s)",
            f"{name} ({unit})",
            tr("Sigma (ln)"),
        ],
        [[code, place, *row] for code, place, row in zip(sites.codes, names, numbers.tolist())],
    )
