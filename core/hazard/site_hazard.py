"""The job of hazard curves and uniform hazard spectra at sites."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..errors import Progress, Warn, ignore, listing
from ..geometry.positions import Points
from ..language import tr
from ..motion.ground import Ground, Sites
from .curves import hazard_curves, motion_at, threaded_curves
from .named_sites import NamedSite, PlaceName, name_sites
from .planned_study import Study
from .reach import review_reach
from .sources import Source
from .study import StudyRequest, checked_return_periods, plan_study, positive, warn_unreached
from .support import review_support

SPECTRA_RETURN_PERIODS_YR = (475.0, 2475.0)
DEFAULT_EXPOSURE_YR = 50.0
CURVE_COLUMNS = {
    "id": str,
    "period_s": float,
    "level_g": float,
    "annual_rate": float,
    "probability": float,
    "statistic": str,
}
UNIFORM_SPECTRUM_COLUMNS = {
    "id": str,
    "period_s": float,
    "sa_g": float,
    "return_period_yr": float,
    "statistic": str,
    "vs30_ms": float,
    "amplification": float,
}


@dataclass(frozen=True)
class SiteHazard:
    study: Study
    sources: Sequence[Source]
    named: list[NamedSite]
    sites: Sites
    rates: np.ndarray  # (statistics, sites, periods, levels)
    exposure_yr: float
    return_periods_yr: list[float]
    spectra_g: np.ndarray  # (return periods, statistics, sites, periods)
    little_data: np.ndarray  # (sites,) from `little_data_shares`

    @cached_property
    def codes(self) -> list[str]:
        return [site.code for site in self.named]

    @property
    def names(self) -> np.ndarray:
        return np.array([site.name for site in self.named])

    @property
    def reached(self) -> np.ndarray:
        """Whether each site has any hazard."""
        return np.asarray(self.rates[0].any(axis=(1, 2)))


class FarShare(NamedTuple):
    share: float
    beyond_km: float


def compute_site_hazard(
    request: StudyRequest,
    points: Points,
    ground: Ground,
    return_periods_yr: Sequence[float] = SPECTRA_RETURN_PERIODS_YR,
    exposure_yr: float = DEFAULT_EXPOSURE_YR,
    spectra_wanted: bool = True,
    warn: Warn = ignore,
    progress: Progress = ignore,
    place_name: PlaceName | None = None,
) -> SiteHazard:
    """Gaps in the spectra are warned of only if `spectra_wanted`."""
    exposure_yr, return_periods_yr = positive(exposure_yr, "YEARS"), checked_return_periods(return_periods_yr)
    _, sites = ground.sites(points, warn)
    named = name_sites(points, place_name)
    names = [site.name for site in named]
    study = plan_study(request, True, sites.vs30_ms, warn)
    ground.check_models(study.tree.models)
    sites = ground.amplified_sites(names, sites, study.settings.periods_s, warn)
    rates = threaded_curves(study, sites, progress)
    spectra_g = np.array([motion_at(study.settings.levels_g, rates, years) for years in return_periods_yr])
    shares = review_support(study, names, sites, rates, return_periods_yr[0], warn, progress)
    result = SiteHazard(study, request.sources, named, sites, rates, exposure_yr, return_periods_yr, spectra_g, shares)
    warn_unreached(study, result.names[~result.reached], warn)
    review_reach(study, sites, return_periods_yr, warn, progress)
    if spectra_wanted:
        _warn_of_gaps(result, warn)
    return result


def curve_rows(result: SiteHazard) -> Iterator[tuple[object, ...]]:
    """In the order of `CURVE_COLUMNS`."""
    settings, statistics = result.study.settings, result.study.statistics
    periods_s, levels_g = zip(*itertools.product(settings.periods_s, settings.levels_g))
    for statistic, by_site in zip(statistics, result.rates.reshape(*result.rates.shape[:2], -1)):
        for code, rates, chances in zip(result.codes, by_site, -np.expm1(-by_site * result.exposure_yr)):
            codes, names = itertools.repeat(code), itertools.repeat(statistic)
            yield from zip(codes, periods_s, levels_g, rates.tolist(), chances.tolist(), names)


def spectrum_rows(result: SiteHazard) -> Iterator[tuple[object, ...]]:
    """In the order of `UNIFORM_SPECTRUM_COLUMNS`."""
    periods_s, statistics = result.study.settings.periods_s, result.study.statistics
    amplification = result.sites.amplification
    factors = np.ones(result.rates.shape[1:3]) if amplification is None else np.exp(amplification[..., 0])
    for (years, statistic, site, period), sa_g in np.ndenumerate(result.spectra_g):
        ground = result.sites.vs30_ms[site], factors[site, period]
        yield (
            result.codes[site],
            periods_s[period],
            sa_g,
            result.return_periods_yr[years],
            statistics[statistic],
            *ground,
        )


def curve_columns(result: SiteHazard) -> dict[str, type]:
    return result.study.settings.in_unit(CURVE_COLUMNS)


def uniform_hazard_columns(result: SiteHazard) -> dict[str, type]:
    return result.study.settings.in_unit(UNIFORM_SPECTRUM_COLUMNS)


def far_share(result: SiteHazard, site: int, progress: Progress = ignore) -> FarShare | None:
    """How much of the hazard, at the first period and return period, rests on distances beyond a model's range."""
    study, level_g = result.study, result.spectra_g[0, 0, site, 0]
    limit_km = min(model.distance_range_km[1] for model in study.tree.models)
    if not (limit_km < study.settings.maximum_distance_km and level_g > 0):
        return None
    settings, sites = replace(study.settings, levels_g=(level_g,)), result.sites.select([site])
    whole, near = (
        hazard_curves(replace(study, settings=each, quantiles=()), sites, progress)[0, 0, 0, 0]
        for each in (settings, replace(settings, maximum_distance_km=limit_km))
    )
    return FarShare(max(1 - near / whole, 0) if whole else 0, limit_km)


def _warn_of_gaps(result: SiteHazard, warn: Warn) -> None:
    for years, spectra_g in zip(result.return_periods_yr, result.spectra_g):
        if (gaps := np.isnan(spectra_g).any(axis=(0, 2))).any():
            warn(
                tr(
                    "The return period of {years:g} years is beyond some curves, which give no value for it: {codes}."
                ).format(years=years, codes=listing(result.names[gaps]))
            )
