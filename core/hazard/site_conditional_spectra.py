"""The job of conditional spectra: one for each site, at the uniform hazard of one period and return period."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ..errors import InputError, Progress, Warn, ignore, listing, part_of
from ..geometry.positions import Points
from ..language import tr
from ..motion.ground import Ground
from ..motion.model import GroundMotionModel
from ..motion.period_correlation import LONGEST_PERIOD_S
from ..motion.periods import SPECTRUM_PERIODS_S
from ..motion.spectra import check_periods, period_name
from .conditional_spectrum import Conditional, conditional_spectrum
from .named_sites import NamedSite, PlaceName
from .planned_study import Study
from .site_hazard import compute_site_hazard
from .sources import Source
from .study import DEFAULT_RETURN_PERIODS_YR, StudyRequest, plan_study
from .suitability import is_subduction

CONDITIONAL_COLUMNS = {
    "id": str,
    "period_s": float,
    "sa_g": float,
    "sigma_ln": float,
    "return_period_yr": float,
    "conditioning_period_s": float,
    "vs30_ms": float,
}
_LONG_PERIODS_S = (5, 6, 7.5, 10)


class SiteSpectrum(NamedTuple):
    site: NamedSite
    vs30_ms: float
    level_g: float
    uniform_g: np.ndarray
    conditional: Conditional


@dataclass(frozen=True)
class ConditionalSpectra:
    study: Study
    sources: Sequence[Source]
    period_s: float
    return_period_yr: float
    spectra: list[SiteSpectrum]

    def rows(self) -> Iterator[tuple[object, ...]]:
        """In the order of `CONDITIONAL_COLUMNS`."""
        for each in self.spectra:
            values = each.conditional.sa_g.tolist(), each.conditional.sigma_ln.tolist()
            for row in zip(self.study.settings.periods_s, *values):
                yield each.site.code, *row, self.return_period_yr, self.period_s, each.vs30_ms


def compute_conditional_spectra(
    request: StudyRequest,
    points: Points,
    ground: Ground,
    period_s: float,
    return_period_yr: float = DEFAULT_RETURN_PERIODS_YR[0],
    warn: Warn = ignore,
    inform: Warn = ignore,
    progress: Progress = ignore,
    place_name: PlaceName | None = None,
) -> ConditionalSpectra:
    """`period_s` is the conditioning period. A site with no such hazard is warned of, and has no spectrum."""
    check_conditioning(request.measure, ground.amplifies)
    _check_numbers(request, return_period_yr)
    models = plan_study(replace(request, periods_s=()), True, None, ignore).tree.models
    periods_s = _periods(request.periods_s, period_s, models, inform)
    request = replace(request, periods_s=periods_s, quantiles=())
    hazard = compute_site_hazard(
        request,
        points,
        ground,
        [return_period_yr],
        warn=warn,
        progress=part_of(progress, 0, 0.1),
        place_name=place_name,
    )
    _tell_of_subduction(hazard.study, inform)
    spectra, lacking = [], []
    for site, (named, uniform_g) in enumerate(zip(hazard.named, hazard.spectra_g[0, 0])):
        progress(0.1 + 0.9 * site / len(hazard.codes))
        level_g, place = float(uniform_g[periods_s.index(period_s)]), hazard.sites.select([site])
        if level_g > 0 and (found := conditional_spectrum(hazard.study, place, period_s, level_g, progress)):
            spectra.append(SiteSpectrum(named, float(place.vs30_ms[0]), level_g, uniform_g, found))
        else:
            lacking.append(named.name)
    if lacking:
        message = tr(
            "No source in reach gives a {years:g}-year {band} at these sites, so they have no spectrum: {codes}. Check "
            "their places, RETURN_PERIOD, and any LEVELS_G or TRUNCATION."
        ).format(years=return_period_yr, band=period_name(period_s), codes=listing(lacking))
        if not spectra:
            raise InputError(message)
        warn(message)
    return ConditionalSpectra(hazard.study, request.sources, period_s, return_period_yr, spectra)


def check_conditioning(measure: str, amplified: bool) -> None:
    """Refuse what hazard curves take and a conditional spectrum cannot."""
    if measure != "acceleration":
        raise InputError(tr("A conditional spectrum is of acceleration, and PGV has none. Leave MEASURE out."))
    if amplified:
        raise InputError(
            tr(
                "A conditional spectrum takes no AMPLIFICATION: how its errors correlate between periods is unknown. "
                "Give the ground as Vs30."
            )
        )


def _tell_of_subduction(study: Study, inform: Warn) -> None:
    if any(is_subduction(group.model, source) for group in study.tree.groups for source in group.sources):
        inform(
            tr(
                "Subduction sources take the correlation between periods of Baker and Jayaram (2008), which was "
                "fitted to shallow crustal earthquakes."
            )
        )


def _check_numbers(request: StudyRequest, return_period_yr: float) -> None:
    if request.truncation_sigmas == 0:
        raise InputError(
            tr("TRUNCATION=0 leaves no scatter, which a conditional spectrum needs. Leave it empty, or give 3 or so.")
        )
    if not 1 <= return_period_yr < np.inf:
        raise InputError(tr("RETURN_PERIOD takes years, such as 475, and not a probability."))


def _periods(given: Sequence[float], period_s: float, models: Sequence[GroundMotionModel], inform: Warn) -> list[float]:
    """By default the usual spectrum, carried on to twice the conditioning period, as far as every model goes."""
    for model in models:
        if not model.has_period(period_s):
            raise InputError(
                tr("{model} has no period {period:g} s. It covers {periods}. Change PERIOD_S or the model.").format(
                    model=model.id, period=period_s, periods=model.period_range()
                )
            )
    if not len(given):
        longer = [each for before, each in zip((4, *_LONG_PERIODS_S), _LONG_PERIODS_S) if before < 2 * period_s]
        usual = [*SPECTRUM_PERIODS_S, *longer]
        given = [each for each in usual if all(model.has_period(each) for model in models)]
        if left_out := [each for each in usual if each not in given]:
            inform(
                tr("These periods are left out, since not every model has them: {periods}.").format(
                    periods=listing(map(period_name, left_out))
                )
            )
    periods_s = check_periods([float(each) for each in (*given, period_s)])
    if periods_s[-1] > LONGEST_PERIOD_S:
        raise InputError(
            tr("The correlation between periods is known up to {limit:g} s. Shorten PERIOD_S or PERIODS.").format(
                limit=LONGEST_PERIOD_S
            )
        )
    if len(periods_s) < 2:
        raise InputError(tr("A conditional spectrum needs a period besides PERIOD_S. Change PERIODS or the model."))
    return periods_s
