"""The law of each source in a family: sources of one kind, which learn their b from one another."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..language import tr
from .catalogue import Catalogue
from .mmax_floor import default_mmax
from .posterior import B_GRID, Posterior, ending_at, regional_prior, source_priors, unseen_events
from .recurrence import Periods, log_likelihood
from .zone_fits import ZoneFit, fit_zone

#: Every source gets a law, with its b drawn toward the regional one; or each rests on its own events alone.
ESTIMATES = ("bayesian", "classical")
_FLAT = np.zeros(len(B_GRID))


def classical_fits(
    together: Catalogue, each: Sequence[Catalogue], periods: Periods, method: str, borrow_below: float
) -> tuple[ZoneFit, list[ZoneFit]]:
    """The law of all the counted events together, and each source's."""
    regional = fit_zone(method, together.magnitude, periods, steps=together.magnitude_step)
    return regional, [
        fit_zone(method, events.magnitude, periods, regional.slope, borrow_below, events.magnitude_step)
        for events in each
    ]


class Evidence(NamedTuple):
    """A source's counted events, and how many independent earthquakes each stands for."""

    events: Catalogue
    weights: np.ndarray
    area_km2: float
    covered: float  # the share of that within the catalogue's area
    largest: float  # of all its events, counted or not; NaN without any


def bayesian_fits(
    together: Catalogue, each: Sequence[Evidence], periods: Periods, kind: str, borrow_below: float
) -> tuple[ZoneFit, list[ZoneFit]]:
    """As `classical_fits`."""
    unseen = unseen_events([len(one.events) for one in each], [one.area_km2 * one.covered for one in each])
    alone = [_without_prior(source, periods, kind, least) for source, least in zip(each, unseen.tolist())]
    likelihoods = [posterior.log_likelihood for posterior in alone]
    pooled = np.sum(likelihoods, axis=0)
    weight = float(np.concatenate([source.weights for source in each]).mean()) if len(together) else 1.0
    regional = Posterior(len(together), pooled, regional_prior([]), periods, weight=weight)
    # A borrowed b is that of all sources together, but as uncertain as a new source's.
    sigma = Posterior(0, _FLAT, regional_prior(likelihoods), periods).b.sigma
    borrowed = -0.5 * ((B_GRID - regional.b.b) / sigma) ** 2
    fits = []
    for (events, *_), posterior, prior in zip(each, alone, source_priors(likelihoods)):
        if len(events) < borrow_below:
            fit = _fit(events, replace(posterior, log_likelihood=_FLAT, log_prior=borrowed))
            reason = tr("fewer than {count:g} events").format(count=borrow_below)
            slope = fit.slope and replace(fit.slope, b=regional.b.b)
            fits.append(replace(fit, slope=slope, borrowed=True, reason=reason))
        else:
            fits.append(_fit(events, replace(posterior, log_prior=prior)))
    return _fit(together, regional), fits


def _without_prior(source: Evidence, periods: Periods, kind: str, least_events: float) -> Posterior:
    """The law ends at the default mmax, so that trying another MMAX changes neither b nor a."""
    events, weights = source.events, source.weights
    periods = ending_at(periods, max(default_mmax(source.largest, 0.5, kind), periods.lowest + 1.5))
    weight, likelihood = float(weights.mean()) if len(events) else 1.0, _FLAT
    for each in np.unique(weights):  # hidden events shift the slope, but add nothing to its precision
        rows = weights == each
        own = log_likelihood(B_GRID, events.magnitude[rows], events.magnitude_step[rows], periods)
        likelihood = likelihood + each / weight * own
    return Posterior(len(events), likelihood, _FLAT, periods, source.area_km2, weight, least_events)


def _fit(events: Catalogue, posterior: Posterior) -> ZoneFit:
    return ZoneFit(events.magnitude, posterior.b, posterior.a, borrowed=not len(events), posterior=posterior)
