"""Ranking and scaling records against a target spectrum (Morales Esteban 2009)."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..errors import InputError, Warn, listing
from ..language import tr
from ..motion.spectra import Spectrum


@dataclass(frozen=True)
class Match:
    spectrum: Spectrum
    scale: float
    misfit: float  # the standard deviation of log10(target / record), which measures shape alone


def band_periods_s(
    target: Spectrum, spectra: Sequence[Spectrum], shortest_s: float | None, longest_s: float | None
) -> np.ndarray:
    """The target's periods in the band. An end that is not given is where half of the records end."""
    low = float(np.median([spectrum.periods_s[0] for spectrum in spectra])) if shortest_s is None else shortest_s
    high = float(np.median([spectrum.periods_s[-1] for spectrum in spectra])) if longest_s is None else longest_s
    chosen = (target.periods_s >= low) & (target.periods_s <= high)
    if chosen.sum() < 2 or (target.sa_g[chosen] == 0).any():
        raise InputError(
            tr("The target needs two or more periods between {low:g} and {high:g} s, and no zero there.").format(
                low=low, high=high
            )
        )
    return target.periods_s[chosen]


def rank(
    spectra: Sequence[Spectrum],
    target: Spectrum,
    periods_s: np.ndarray,
    scale_limits: tuple[float, float],
    warn: Warn,
    scaled_at_s: float | None = None,
) -> list[Match]:
    """Best first. A record whose own scale is outside the limits is left out, never scaled by less.

    That scale fits the whole band best, or else meets the target at `scaled_at_s`.
    """
    scaling_s = periods_s if scaled_at_s is None else np.array([scaled_at_s])
    log_level = np.log10(target.at(scaling_s))
    log_target, matches, short = np.log10(target.at(periods_s)), [], []
    for spectrum in spectra:
        values = spectrum.at(periods_s)
        level = values if scaled_at_s is None else spectrum.at(scaling_s)
        if not ((values > 1e-200).all() and (level > 1e-200).all()):
            short.append(spectrum.label)
            continue
        gaps = log_target - np.log10(values)
        matches.append(Match(spectrum, math.pow(10, (log_level - np.log10(level)).mean()), float(gaps.std())))
    if short:
        warn(tr("Left out because their spectra do not cover the band: {ids}.").format(ids=listing(short)))
    if outside := [match.spectrum.label for match in matches if not scale_limits[0] <= match.scale <= scale_limits[1]]:
        warn(tr("Left out because their scale is beyond the limits: {ids}.").format(ids=listing(outside)))
    return sorted(
        (match for match in matches if scale_limits[0] <= match.scale <= scale_limits[1]),
        key=lambda match: match.misfit,
    )


def ln_scaled(matches: Sequence[Match], periods_s: np.ndarray) -> np.ndarray:
    """ln of the scaled spectra in g, as (records, periods). NaN where a record has no value."""
    return np.log(np.maximum([match.scale * match.spectrum.at(periods_s) for match in matches], 1e-300))
