"""The check that codes ask of a set of records: its mean reaches a share of the target over a band."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..errors import Grave, InputError, Warn, listing
from ..language import tr
from ..motion.spectra import Spectrum
from .selection import Match, ln_scaled

MEANS = ("arithmetic", "geometric")
_GREATEST_SHARE = 3.0  # a larger one is a percentage


@dataclass(frozen=True)
class CheckSettings:
    share: float | None = None  # None for no check
    min_period_s: float | None = None  # by default the ends of the fitted band
    max_period_s: float | None = None
    mean: str = MEANS[0]


@dataclass(frozen=True)
class MeanCheck:
    share: float
    mean: str
    periods_s: np.ndarray
    shares: np.ndarray  # the set's mean over the target

    @property
    def least_share(self) -> float:
        return float(self.shares.min())

    @property
    def worst_period_s(self) -> float:
        return float(self.periods_s[self.shares.argmin()])

    @property
    def passed(self) -> bool:
        return self.least_share >= self.share * (1 - 1e-9)

    @property
    def further_factor(self) -> float:
        return 1.0 if self.passed else self.share / self.least_share

    @property
    def mean_name(self) -> str:
        return tr("Arithmetic mean") if self.mean == "arithmetic" else tr("Geometric mean")

    def verdict(self) -> str:
        """Both figures are rounded to the safe side, so that the printed factor does pass."""
        figures = tr(
            "{mean} of the set, from {low:g} to {high:g} s: at its lowest {least:g} % of the target, "
            "at {period:.3g} s, where {share:g} % is asked."
        ).format(
            mean=self.mean_name,
            low=self.periods_s[0],
            high=self.periods_s[-1],
            least=math.floor(1000 * self.least_share + 1e-6) / 10,
            period=self.worst_period_s,
            share=100 * self.share,
        )
        if self.passed:
            return tr("The check passes. {figures}").format(figures=figures)
        return tr("The check fails. {figures} Multiply every scale by {factor:g} to pass.").format(
            figures=figures, factor=math.ceil(1000 * self.further_factor - 1e-7) / 1000
        )


def check_mean(
    matches: Sequence[Match], target: Spectrum, fitted_s: np.ndarray, settings: CheckSettings
) -> MeanCheck | None:
    if settings.share is None:
        if settings.min_period_s is None and settings.max_period_s is None:
            return None
        raise InputError(tr("The check has periods but no CHECK_SHARE. Give one, such as 0.9."))
    if not 0 < settings.share <= _GREATEST_SHARE:
        raise InputError(tr("CHECK_SHARE is a fraction above 0, such as 0.9, and not a percentage."))
    low_s = fitted_s[0] if settings.min_period_s is None else settings.min_period_s
    high_s = fitted_s[-1] if settings.max_period_s is None else settings.max_period_s
    periods_s = _checked_periods_s([target, *(match.spectrum for match in matches)], low_s, high_s)
    ln_sa = ln_scaled(matches, periods_s)
    mean_g = np.exp(ln_sa).mean(axis=0) if settings.mean == "arithmetic" else np.exp(ln_sa.mean(axis=0))
    return MeanCheck(settings.share, settings.mean, periods_s, mean_g / target.at(periods_s))


def warn_of_failure(check: MeanCheck, greatest_scale: float, max_scale: float | None, warn: Warn) -> None:
    if not check.passed:
        beyond = max_scale and greatest_scale * check.further_factor > max_scale
        warn(Grave(check.verdict() + (" " + tr("That would take a record beyond MAX_SCALE.") if beyond else "")))


def _checked_periods_s(spectra: Sequence[Spectrum], low_s: float, high_s: float) -> np.ndarray:
    """The ends, and every spectrum's periods between: a trough of the records may lie between two of the target's."""
    if low_s > high_s:
        raise InputError(
            tr("The check runs from {low:g} to {high:g} s. CHECK_MIN_PERIOD_S must be the shorter.").format(
                low=low_s, high=high_s
            )
        )
    known_s = np.concatenate([spectrum.periods_s for spectrum in spectra])
    # Between period 0 and its first spectral period, a spectrum has no value.
    first_s = max(spectrum.periods_s[(spectrum.periods_s > 0).argmax()] for spectrum in spectra)
    periods_s = np.union1d([low_s, high_s], known_s[(known_s >= max(low_s, first_s)) & (known_s < high_s)])
    if short := [spectrum.label for spectrum in spectra if not (spectrum.at(periods_s) > 1e-200).all()]:
        raise InputError(
            tr(
                "The check runs from {low:g} to {high:g} s, which these spectra do not cover: {ids}. "
                "Narrow it, or compute them for more periods."
            ).format(low=low_s, high=high_s, ids=listing(short))
        )
    return periods_s
