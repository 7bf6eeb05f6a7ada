"""The law of each source in a family: sources of one kind, which learn their b from one another."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..language import tr
from .catalogue import Catalogue
from .posterior import B_GRID, Posterior, regional_prior, source_priors
from .recurrence import Periods, annual_a, log_likelihood
from .zones import ZoneFit, fit_zone

#: Every source gets a law, with its b drawn toward the regional one; or each rests on its own events alone.
ESTIMATES = ("bayesian", "classical")


def classical_fits(
    together: Catalogue, each: Sequence[Catalogue], periods: Periods, method: str, borrow_below: float
) -> tuple[ZoneFit, list[ZoneFit]]:
    """The law of all the counted events together, and each source's."""
    regional = fit_zone(method, together.magnitude, periods, steps=together.magnitude_step)
    return regional, [
        fit_zone(method, events.magnitude, periods, regional.slope, borrow_below, events.magnitude_step)
        for events in each
    ]


def bayesian_fits(
    together: Catalogue, each: Sequence[Catalogue], periods: Periods, areas_km2: Sequence[float], borrow_below: float
) -> tuple[ZoneFit, list[ZoneFit]]:
    """As `classical_fits`."""
    pooled, *likelihoods = (
        log_likelihood(B_GRID, events.magnitude, events.magnitude_step, periods) for events in (together, *each)
    )
    regional = Posterior(len(together), pooled, source_priors([pooled])[0], periods)
    # A borrowed b is that of all sources together, but as uncertain as a new source's.
    sigma = Posterior(0, np.zeros(len(B_GRID)), regional_prior(likelihoods), periods).b.sigma
    borrowed = -0.5 * ((B_GRID - regional.b.b) / sigma) ** 2
    fits = []
    for events, likelihood, prior, area_km2 in zip(each, likelihoods, source_priors(likelihoods), areas_km2):
        if len(events) < borrow_below:
            fit = _fit(events, Posterior(len(events), np.zeros(len(B_GRID)), borrowed, periods, area_km2))
            reason = tr("fewer than {count:g} events").format(count=borrow_below)
            slope = fit.slope and replace(fit.slope, b=regional.b.b)
            fits.append(replace(fit, slope=slope, borrowed=True, reason=reason))
        else:
            fits.append(_fit(events, Posterior(len(events), likelihood, prior, periods, area_km2)))
    return _fit(together, regional), fits


def _fit(events: Catalogue, posterior: Posterior) -> ZoneFit:
    a = annual_a(posterior.events, posterior.b.b, posterior.periods)
    return ZoneFit(events.magnitude, posterior.b, a, borrowed=not len(events), posterior=posterior)
