"""The disaggregation job: the earthquakes behind the hazard of each site, period and level."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ..errors import InputError, Progress, Warn, ignore, part_of
from ..geometry.positions import Points
from ..language import tr
from ..motion.ground import Ground, Sites
from .curves import motion_at, threaded_curves
from .disaggregation import Bins, Disaggregation, disaggregate
from .named_sites import NamedSite, PlaceName, name_sites
from .planned_study import Study
from .reach import review_reach
from .sources import Source
from .study import (
    DEFAULT_RETURN_PERIODS_YR,
    StudyRequest,
    check_level_unit,
    checked_return_periods,
    plan_study,
    positive,
)
from .support import review_support

_CASE_COLUMNS = {"id": str, "period_s": float, "level_g": float, "return_period_yr": float}
_BIN_NAMES = ("magnitude_min", "magnitude_max", "distance_min_km", "distance_max_km", "epsilon_min", "epsilon_max")
_MEAN_NAMES = (
    "annual_rate",
    "mean_magnitude",
    "mean_distance_km",
    "mean_epsilon",
    "modal_magnitude",
    "modal_distance_km",
)
BIN_COLUMNS = _CASE_COLUMNS | {"source": str} | dict.fromkeys((*_BIN_NAMES, "share", "annual_rate"), float)
SUMMARY_COLUMNS = _CASE_COLUMNS | dict.fromkeys(_MEAN_NAMES, float)


class Case(NamedTuple):
    code: str
    period_s: float
    level_g: float
    return_period_yr: float
    result: Disaggregation
    site: NamedSite


@dataclass(frozen=True)
class SiteDisaggregation:
    study: Study
    sources: Sequence[Source]
    bins: Bins
    cases: list[Case]
    named: list[NamedSite]
    vs30_ms: np.ndarray

    def bin_rows(self) -> Iterator[tuple[object, ...]]:
        """In the order of `BIN_COLUMNS`."""
        return (row for case in self.cases for row in _bin_rows(case, self.bins))

    def summary_rows(self) -> list[tuple[object, ...]]:
        """In the order of `SUMMARY_COLUMNS`."""
        return [_summary(case, self.bins) for case in self.cases]


def compute_disaggregation(
    request: StudyRequest,
    points: Points,
    ground: Ground,
    bins: Bins,
    return_periods_yr: Sequence[float] = DEFAULT_RETURN_PERIODS_YR,
    level_g: float | None = None,
    warn: Warn = ignore,
    progress: Progress = ignore,
    level_cm_s: float | None = None,
    place_name: PlaceName | None = None,
) -> SiteDisaggregation:
    """`level_g`, or `level_cm_s` for PGV, is used instead of the return periods if it is given."""
    check_level_unit(request.measure, "LEVEL", level_g is not None, level_cm_s is not None)
    level, name = (level_g, "LEVEL_G") if level_cm_s is None else (level_cm_s, "LEVEL_CM_S")
    _, sites = ground.sites(points, warn)
    named = name_sites(points, place_name)
    study = plan_study(request, False, sites.vs30_ms, warn)
    bins = _checked(bins)
    if level is None:
        rates = threaded_curves(study, sites, part_of(progress, 0, 0.1))
        targets = {
            years: motion_at(study.settings.levels_g, rates[0], years)
            for years in checked_return_periods(return_periods_yr)
        }
        review_support(study, [site.name for site in named], sites, rates, min(targets), warn, progress)
    else:
        targets = {0.0: np.full((len(sites), len(study.settings.periods_s)), positive(level, name))}
    cases = list(_cases(study, named, sites, bins, targets, warn, progress))
    years = list(targets) if level is None else [case.return_period_yr for case in cases]
    review_reach(study, sites, [min(years), max(years)] if years else DEFAULT_RETURN_PERIODS_YR, warn, progress)
    return SiteDisaggregation(study, request.sources, bins, cases, named, sites.vs30_ms)


def _checked(bins: Bins) -> Bins:
    tenths = 10 * positive(bins.magnitude_step, "MAGNITUDE_STEP")
    if not np.isclose(tenths, round(tenths)):
        raise InputError(tr("MAGNITUDE_STEP must be a multiple of 0.1."))
    return replace(bins, epsilon_limits=sorted(set(bins.epsilon_limits)))


def _cases(
    study: Study,
    named: list[NamedSite],
    sites: Sites,
    bins: Bins,
    targets: dict[float, np.ndarray],
    warn: Warn,
    progress: Progress,
) -> Iterator[Case]:
    """`targets` holds the (sites, periods) levels of each return period, which is 0 where the level was given."""
    periods_s = study.settings.periods_s
    for site, place in enumerate(named):
        progress(0.1 + 0.9 * site / len(named))
        for years, levels_g in targets.items():
            for period_s, level_g in zip(periods_s, levels_g[site].tolist()):
                result = (
                    disaggregate(study, sites.select([site]), period_s, level_g, bins, progress)
                    if level_g > 0
                    else None
                )
                if result is not None and result.rates:
                    yield Case(place.code, period_s, level_g, years or 1 / result.rate, result, place)
                else:
                    warn(
                        tr(
                            "{code}, {band}: no source in reach gives that level or return period, so it has no rows."
                        ).format(code=place.name, band=study.settings.measure_name(period_s))
                    )


def _bin_rows(case: Case, bins: Bins) -> Iterator[tuple[object, ...]]:
    limits, total = [None, *bins.epsilon_limits, None], case.result.rate
    for (source, magnitude, distance, epsilon), rate in sorted(case.result.rates.items()):
        magnitudes = (round((magnitude + side) * bins.magnitude_step, 6) for side in (0, 1))
        distances_km = ((distance + side) * bins.distance_step_km for side in (0, 1))
        yield *case[:4], source, *magnitudes, *distances_km, *limits[epsilon : epsilon + 2], rate / total, rate


def _summary(case: Case, bins: Bins) -> tuple[object, ...]:
    result, shares = case.result, case.result.shares("magnitude", "distance")
    mode = (np.array(max(shares, key=shares.__getitem__)) + 0.5) * (bins.magnitude_step, bins.distance_step_km)
    return *case[:4], result.rate, result.mean_magnitude, result.mean_distance_km, result.mean_epsilon, *mode
