"""Attenuation laws from records: two stages (Bufaliza 1984), least squares (Morales Esteban 2009), mixed effects."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields

import numpy as np

from ..errors import InputError, listing
from ..language import tr
from ..motion.attenuation_law import Form, Law
from .folds import event_numbers, held_out

METHODS = ("mixed", "two_stage", "least_squares")
# The distance term is singular at 1 km.
_D0_CANDIDATES_KM = np.concatenate([np.arange(1, 96) / 100, np.geomspace(1.1, 100, 60).round(2)])


@dataclass(frozen=True)
class Records:
    event: np.ndarray
    magnitude: np.ndarray
    distance_km: np.ndarray
    site: np.ndarray  # 1 for soft and 0 for firm, or Vs30
    log_value: np.ndarray  # base 10, as in the theses

    def select(self, rows: np.ndarray) -> Records:
        return Records(*(getattr(self, each.name)[rows] for each in fields(self)))

    @property
    def event_count(self) -> int:
        return len(set(self.event))

    def terms(self, form: Form) -> dict[str, np.ndarray]:
        return form.terms(self.magnitude, self.distance_km, self.site)


@dataclass(frozen=True)
class FittedLaw(Law):
    """A law with what its regression tells besides."""

    errors: Mapping[str, float] = field(default_factory=dict)  # the coefficients' standard errors
    plain_sigmas: Sequence[float] = ()  # within, between and total with the divisor n - 1, as Bufaliza prints them
    event_terms: Mapping[str, float] = field(default_factory=dict)


def fit_law(method: str, form: Form, records: Records) -> FittedLaw:
    terms = records.terms(form)
    if form.site in terms and np.ptp(terms[form.site]) == 0:
        del terms[form.site]
    return {"mixed": _mixed, "two_stage": _two_stage, "least_squares": _least_squares}[method](terms, records)


def best_d0_km(site: str, periods: Sequence[Records]) -> float:
    """One D0 for all periods: that with the least summed residual variance."""

    def variance(d0_km: float) -> float:
        return sum(fit_law("least_squares", Form(site, 0, d0_km), records).sigma ** 2 for records in periods)

    return float(min(_D0_CANDIDATES_KM, key=variance))


def unseen_errors(method: str, form: Form, records: Records, search: bool = True) -> tuple[np.ndarray, np.ndarray]:
    """The errors of the law, and of the mean of the other earthquakes. NaN where a fold leaves too little to fit."""

    def estimate(training: np.ndarray, hidden: np.ndarray) -> np.ndarray:
        known = records.select(training)
        try:
            own = form if form.d0_km is None or not search else Form(form.site, 0, best_d0_km(form.site, [known]))
            law = fit_law(method, own, known).at(records.select(hidden).terms(own))
        except InputError:
            law = np.full(hidden.sum(), np.nan)
        return np.column_stack([law, np.where(np.isnan(law), np.nan, known.log_value.mean())])

    law, mean = records.log_value - held_out(records.event, estimate).T
    return law, mean


def _least_squares(terms: Mapping[str, np.ndarray], records: Records) -> FittedLaw:
    coefficients, errors, _, sigma = _solve(terms, records.log_value)
    return FittedLaw(coefficients, sigma, errors=errors)


def _two_stage(terms: Mapping[str, np.ndarray], records: Records) -> FittedLaw:
    event = event_numbers(records.event)
    path = {name: values for name, values in terms.items() if name not in ("constant", "magnitude")}
    centred = {name: values - event_means(values, event)[event] for name, values in path.items()}
    slopes, slope_errors, residuals, within = _solve(
        centred, records.log_value - event_means(records.log_value, event)[event], absorbed=event.max() + 1
    )
    levels = event_means(records.log_value - sum(slopes[name] * path[name] for name in path), event)
    source = {name: event_means(terms[name], event) for name in ("constant", "magnitude")}
    scaling, scaling_errors, event_terms, between = _solve(source, levels)
    plain = float(residuals.std(ddof=1)), float(event_terms.std(ddof=1))
    sigmas = math.hypot(between, within), between, within
    return FittedLaw(
        scaling | slopes,
        *sigmas,
        scaling_errors | slope_errors,
        (*plain, math.hypot(*plain)),
        _named(records, event_terms),
    )


def _mixed(terms: Mapping[str, np.ndarray], records: Records) -> FittedLaw:
    """Restricted maximum likelihood with a random term per earthquake, profiled over the ratio of the two sigmas."""
    from scipy.optimize import minimize_scalar

    event = event_numbers(records.event)
    counts, columns = np.bincount(event), np.column_stack([*terms.values(), records.log_value])
    if counts.max() < 2:
        raise InputError(
            tr("No earthquake has two records, so sigma cannot be split. Check EVENT_FIELD, or use least_squares.")
        )
    _solve(terms, records.log_value)  # refuses terms that cannot be told apart
    means = np.column_stack([event_means(column, event) for column in columns.T])

    def whitened(ratio: float) -> np.ndarray:
        return columns - (means * (1 - (1 + counts * ratio**2) ** -0.5)[:, None])[event]

    def deviance(ln_ratio: float) -> float:
        diagonal = np.log(np.maximum(np.abs(np.diag(np.linalg.qr(whitened(math.exp(ln_ratio)), "r"))), 1e-150))
        spread = np.log1p(counts * math.exp(2 * ln_ratio)).sum()
        return float(2 * (len(event) - len(terms)) * diagonal[-1] + 2 * diagonal[:-1].sum() + spread)

    start = min(map(float, np.arange(-7, 5.0, 0.5)), key=deviance)
    ratio = math.exp(minimize_scalar(deviance, bounds=(start - 0.5, start + 0.5), method="bounded").x)
    white = whitened(ratio).T
    coefficients, errors, _, within = _solve(dict(zip(terms, white)), white[-1])
    shifts = (means[:, -1] - means[:, :-1] @ list(coefficients.values())) * (1 - 1 / (1 + counts * ratio**2))
    sigmas = within * math.hypot(1, ratio), ratio * within, within
    return FittedLaw(coefficients, *sigmas, errors, event_terms=_named(records, shifts))


def _solve(
    terms: Mapping[str, np.ndarray], values: np.ndarray, absorbed: int = 0
) -> tuple[dict[str, float], dict[str, float], np.ndarray, float]:
    """Coefficients, their errors, residuals and sigma. `absorbed` counts parameters that were taken out before."""
    design, freedom = np.column_stack(list(terms.values())), len(values) - len(terms) - absorbed
    sizes = np.maximum(np.linalg.norm(design, axis=0), 1e-3)
    left, strengths, right = np.linalg.svd(design / sizes, full_matrices=False)
    if freedom < 1 or strengths[-1] < 1e-7:
        collinear = [name for name, share in zip(terms, right[-1]) if abs(share) > 0.05 or freedom < 1]
        raise InputError(
            tr(
                "The fit is rank-deficient: the records cannot tell these terms apart: {terms}. It needs earthquakes "
                "of several magnitudes, each recorded at several distances."
            ).format(terms=listing(collinear))
        )
    inverse = right.T / strengths / sizes[:, None]
    coefficients = inverse @ (left.T @ values)
    residuals = values - design @ coefficients
    sigma = math.sqrt(residuals @ residuals / freedom)
    errors = sigma * np.linalg.norm(inverse, axis=1)
    return dict(zip(terms, coefficients.tolist())), dict(zip(terms, errors.tolist())), residuals, sigma


def event_means(values: np.ndarray, event: np.ndarray) -> np.ndarray:
    return np.bincount(event, values) / np.bincount(event)


def _named(records: Records, event_terms: np.ndarray) -> dict[str, float]:
    return dict(zip(np.unique(records.event.astype(str)).tolist(), event_terms.tolist()))
