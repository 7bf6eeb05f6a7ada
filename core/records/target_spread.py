"""What a target's table says of the spread about it: ``sigma_ln`` and ``conditioning_period_s``."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..errors import InputError
from ..files.tables import Table
from ..language import tr
from ..motion.period_correlation import LONGEST_PERIOD_S, period_correlation
from ..motion.spectra import Spectrum

_GREATEST_SIGMA_LN = 3.0  # far beyond any model's, so it is a code or a percentage


@dataclass(frozen=True)
class TargetSpread:
    sigma_ln: np.ndarray | None = None  # at the fitted periods
    conditioning_period_s: float | None = None

    def covariance(self, periods_s: np.ndarray) -> np.ndarray:
        """σi σj ρij. Given a conditioning period c, ρij is the partial correlation, in proportion to ρij − ρic ρjc."""
        correlation = _correlations(periods_s, periods_s)
        if self.conditioning_period_s is not None:
            given = _correlations(periods_s, np.array([self.conditioning_period_s]))[:, 0]
            free = np.sqrt(np.maximum(1 - given**2, 1e-12))
            correlation = np.clip((correlation - np.outer(given, given)) / np.outer(free, free), -1, 1)
        np.fill_diagonal(correlation, 1)
        sigma_ln = np.zeros(len(periods_s)) if self.sigma_ln is None else self.sigma_ln
        return correlation * np.outer(sigma_ln, sigma_ln)


def read_spread(table: Table, target: Spectrum, periods_s: np.ndarray) -> TargetSpread:
    """`target` was read from `table`, and `periods_s` are among its own."""
    fitted = table.select(np.array(target.rows)[np.isin(target.periods_s, periods_s)].tolist())
    sigma_ln = fitted.numbers(fitted.find("sigma_ln"))
    known = not np.isnan(sigma_ln).all()
    if known:
        fitted.refuse(
            ~((sigma_ln >= 0) & (sigma_ln <= _GREATEST_SIGMA_LN)),
            tr("“sigma_ln” must be from 0 to {limit:g} at every fitted period.").format(limit=_GREATEST_SIGMA_LN),
        )
    return TargetSpread(sigma_ln if known else None, _conditioning_period_s(table.select(target.rows), target))


def _conditioning_period_s(rows: Table, target: Spectrum) -> float | None:
    stated_s = rows.numbers(rows.find("conditioning_period_s"))
    stated_s = np.unique(stated_s[~np.isnan(stated_s)])
    if not stated_s.size:
        return None
    if stated_s.size > 1 or not target.at(stated_s)[0] > 1e-200:
        raise InputError(
            tr("{table}: “conditioning_period_s” must be one period, at which the target has a value.").format(
                table=rows.name
            )
        )
    return float(stated_s[0])


def _correlations(first_s: np.ndarray, second_s: np.ndarray) -> np.ndarray:
    """Beyond the model's periods its ends stand in. They shape only the simulated spectra, and not the goal."""
    return period_correlation(np.minimum(first_s, LONGEST_PERIOD_S), np.minimum(second_s, LONGEST_PERIOD_S))
