"""The job of one cell of a hazard map: its curves and spectra, computed again and checked against the map."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ..errors import InputError, Progress, ignore
from ..geometry.grid import Window
from ..geometry.map_grids import MapGrid
from ..language import tr
from ..motion.ground import Ground, Sites
from ..motion.model import GroundMotionModel
from ..motion.periods import choose_periods
from ..motion.spectra import period_name
from .curves import hazard_curves, motion_at
from .maps import map_study
from .planned_study import Study
from .site_hazard import DEFAULT_EXPOSURE_YR, SiteHazard
from .study import StudyRequest

#: The sums are the map's own. Only rounding, and the steps that a tile of cells shares, can differ.
TOLERANCE = 0.005


class MeasureHazard(NamedTuple):
    period_s: float
    unit: str  # g, or cm/s for PGV
    levels: np.ndarray
    rates: np.ndarray  # a year, as (statistics, levels)
    motions: np.ndarray  # (statistics, return periods)
    asked: bool = True  # by the run, and not added to make a spectrum

    @property
    def name(self) -> str:
        return period_name(max(self.period_s, 0), self.unit)


@dataclass(frozen=True)
class PlaceHazard:
    longitude: float
    latitude: float
    vs30_ms: float
    amplified: bool
    statistics: list[str]
    return_periods_yr: list[float]
    measures: list[MeasureHazard]  # those that were asked for are in the order of the map's bands
    models: list[str]
    has_default_models: bool = False
    exposure_yr: float = DEFAULT_EXPOSURE_YR

    @property
    def spectral(self) -> list[MeasureHazard]:
        return sorted((each for each in self.measures if each.unit == "g"), key=lambda each: each.period_s)


def compute_cell_hazard(
    request: StudyRequest,
    ground: Ground,
    map_grid: MapGrid,
    cell: tuple[int, int],
    return_periods_yr: Sequence[float],
    mapped: np.ndarray,
    progress: Progress = ignore,
) -> PlaceHazard:
    """`cell` is a row and a column, and `mapped` is what the map's bands hold there."""
    study = map_study(request, ground, ignore)
    asked_s = study.settings.periods_s
    added_s = tuple(each for each in _spectrum_periods(study, ground) if each not in asked_s)
    rates = []
    for periods_s in filter(None, (asked_s, added_s)):  # apart, since the periods decide the steps of Vs30
        _, sites = ground.cells(map_grid, Window(*cell, 1, 1), periods_s, ignore)
        if not len(sites):
            raise InputError(tr("The raster of Vs30 or of amplification has no value at this cell."))
        rates.append(hazard_curves(_at_periods(study, periods_s), sites, progress)[:, 0])
    whole = _at_periods(study, asked_s + added_s)
    place = _place(whole, sites, np.concatenate(rates, axis=1), return_periods_yr, len(asked_s))
    require_as_mapped(place, mapped)
    return place


def place_of_site(result: SiteHazard, site: int) -> PlaceHazard:
    rates = result.rates[:, site]
    place = _place(result.study, result.sites.select([site]), rates, result.return_periods_yr, rates.shape[1])
    return replace(place, exposure_yr=result.exposure_yr)


def require_as_mapped(place: PlaceHazard, mapped: np.ndarray) -> None:
    """Every band, whose order is by statistic, then measure, then return period."""
    asked = [each for each in place.measures if each.asked]
    computed = np.stack([each.motions for each in asked], axis=1)
    if len(mapped) < computed.size:
        raise InputError(tr("The map has lost some of its bands, so its curves cannot be checked. Make it again."))
    mapped = mapped[: computed.size].reshape(computed.shape)
    for wrong in map(tuple, np.argwhere(~np.isclose(computed, mapped, TOLERANCE, 1e-9, equal_nan=True))[:1]):
        raise InputError(
            tr(
                "The map cannot be reproduced here, so no curve is shown: it has {mapped:.4g} {unit} for {measure} at "
                "{years:g} years, and the curve gives {computed:.4g} {unit}. The map was edited, or made by another "
                "version of Sismo. Make it again."
            ).format(
                mapped=mapped[wrong],
                computed=computed[wrong],
                unit=asked[wrong[1]].unit,
                measure=asked[wrong[1]].name,
                years=place.return_periods_yr[wrong[2]],
            )
        )


def curve_columns(unit: str) -> list[str]:
    level = "level_g" if unit == "g" else "level_cm_s"
    return ["id", "period_s", level, "annual_rate", "probability", "statistic", "years", *_PLACE_COLUMNS]


def curve_rows(place: PlaceHazard, name: str, unit: str) -> Iterator[tuple[object, ...]]:
    end = place.exposure_yr, *_place_values(place)
    for index, statistic in enumerate(place.statistics):
        for each in place.spectral if unit == "g" else [each for each in place.measures if each.unit == unit]:
            rates = each.rates[index]
            for values in zip(each.levels, rates, -np.expm1(-rates * place.exposure_yr)):
                yield name, float(max(each.period_s, 0)), *values, statistic, *end


def spectrum_columns() -> list[str]:
    return ["id", "period_s", "sa_g", "return_period_yr", "statistic", *_PLACE_COLUMNS]


def spectrum_rows(place: PlaceHazard, name: str, return_period: int) -> Iterator[tuple[object, ...]]:
    years = float(place.return_periods_yr[return_period])
    for index, statistic in enumerate(place.statistics):
        for each in place.spectral:
            motion_g = each.motions[index, return_period]
            yield name, float(each.period_s), motion_g, years, statistic, *_place_values(place)


_PLACE_COLUMNS = ("vs30_ms", "longitude", "latitude")


def _place_values(place: PlaceHazard) -> tuple[float, ...]:
    return place.vs30_ms, place.longitude, place.latitude


def _at_periods(study: Study, periods_s: tuple[float, ...]) -> Study:
    return replace(study, settings=replace(study.settings, periods_s=periods_s))


def _spectrum_periods(study: Study, ground: Ground) -> list[float]:
    """Amplification is never interpolated between its bands."""
    if study.settings.unit != "g":
        return []
    rasters = [raster for raster in (ground.factors, ground.factors and ground.factor_sigmas) if raster]
    bands = [{name.removesuffix(", sigma") for name in raster.band_names} for raster in rasters]
    periods_s = choose_periods((), study.tree.models, True)
    return [period_s for period_s in periods_s if all(period_name(period_s) in names for names in bands)]


def _place(study: Study, site: Sites, rates: np.ndarray, years: Sequence[float], asked: int) -> PlaceHazard:
    """`rates` is (statistics, periods, levels), and the first `asked` periods are the run's."""
    settings = study.settings
    motions = np.stack([motion_at(settings.levels_g, rates, each) for each in years], axis=-1)
    measures = [
        MeasureHazard(period_s, settings.unit, np.array(settings.levels_g), rates[:, i], motions[:, i], i < asked)
        for i, period_s in enumerate(settings.periods_s)
    ]
    where = float(site.longitude[0]), float(site.latitude[0]), float(site.vs30_ms[0]), site.amplification is not None
    models = model_names(study.tree.models), bool(study.tree.default_kinds)
    return PlaceHazard(*where, study.statistics, list(years), measures, *models)


def model_names(models: Sequence[GroundMotionModel]) -> list[str]:
    return list(dict.fromkeys(model.id for model in models))
