"""The four measures of Hernández Meza (2021), and the usual measures of the horizontal channels."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from .filtering import Processing, integral, process
from .record import Record
from .response_spectra import geometric_mean

DURATION_THRESHOLD_GAL = 3.5
# The thesis's value of g, kept so that intensities match the published network model.
_ARIAS_GRAVITY_GAL = 981.0


@dataclass(frozen=True)
class Measures:
    pga_gal: float  # largest absolute sample of any channel, the vertical included
    pgh_gal: float | None  # largest length of the horizontal vector; None without two horizontals
    arias_cms: float  # summed over the channels, inside the bracket of `duration_s`
    duration_s: float  # first to last sample at which any channel reaches the threshold


def measure(record: Record, threshold_gal: float = DURATION_THRESHOLD_GAL) -> Measures:
    channels_gal = record.channels_gal
    envelope_gal = np.abs(channels_gal).max(axis=0)
    strong = np.flatnonzero(envelope_gal >= threshold_gal)
    bracket_gal = channels_gal[:, strong[0] : strong[-1] + 1] if strong.size else channels_gal[:, :0]
    horizontals_gal = [channel.acceleration_gal for channel in record.horizontals]
    return Measures(
        pga_gal=float(envelope_gal.max()),
        pgh_gal=float(np.hypot(*horizontals_gal).max()) if len(horizontals_gal) == 2 else None,
        arias_cms=float(np.pi / (2 * _ARIAS_GRAVITY_GAL) * np.sum(bracket_gal**2) * record.time_step_s),
        duration_s=max(bracket_gal.shape[1] - 1, 0) * record.time_step_s,
    )


@dataclass(frozen=True)
class HorizontalMeasures:
    """Peaks are those of the larger horizontal; the rest are geometric means of the horizontals."""

    pga_larger_gal: float
    pga_geomean_gal: float
    pgv_cms: float
    arias_geomean_cms: float
    d5_75_s: float
    d5_95_s: float
    d3_97_s: float
    rms_gal: float  # within d5_95_s
    cav_cms: float


def horizontal_measures(record: Record) -> HorizontalMeasures | None:
    if not record.horizontals:
        return None
    step_s = record.time_step_s
    values_gal = record.horizontals_gal
    peaks_gal, energy = np.abs(values_gal).max(axis=1), integral(values_gal**2, step_s)
    d5_75_s, d5_95_s, d3_97_s = (
        significant_duration_s(energy, step_s, *shares) for shares in ((0.05, 0.75), (0.05, 0.95), (0.03, 0.97))
    )
    means = (
        np.pi / (2 * _ARIAS_GRAVITY_GAL) * energy[:, -1],
        d5_75_s,
        d5_95_s,
        d3_97_s,
        np.sqrt(0.9 * energy[:, -1] / np.maximum(d5_95_s, step_s)),
        integral(np.abs(values_gal), step_s)[:, -1],
    )
    return HorizontalMeasures(
        float(peaks_gal.max()),
        geometric_mean(peaks_gal),
        float(peak_velocities_cms(record).max()),
        *map(geometric_mean, means),
    )


def significant_duration_s(energy: np.ndarray, time_step_s: float, low: float, high: float) -> np.ndarray:
    """For each row of running integrals, the time between two shares of its total."""
    samples = np.arange(energy.shape[1])
    return time_step_s * np.array([np.ptp(np.interp(row[-1] * np.array([low, high]), row, samples)) for row in energy])


def peak_velocities_cms(record: Record) -> np.ndarray:
    """Of each horizontal. A record that nobody has corrected is filtered first, or its integral would drift."""
    steady = record if record.corrected else process(record, Processing("filter")).record
    return np.abs(integral(steady.horizontals_gal, record.time_step_s)).max(axis=1)
