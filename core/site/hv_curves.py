"""A station's H/V curve, and that from the response spectra of earthquakes (González Iturriaga 2017)."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from ..errors import InputError, Progress, ignore
from ..language import tr
from ..records.record import Record
from ..records.response_spectra import channels_for, peak_response

EARTHQUAKE_PERIODS_S = np.geomspace(0.01, 10, 201)
_MOST_DRAWN = 40


@dataclass(frozen=True)
class Curve:
    """`low` and `high` lie one standard deviation from the mean: of the ratio for earthquakes, of its ln for noise."""

    periods_s: np.ndarray  # rising
    mean: np.ndarray
    low: np.ndarray
    high: np.ndarray
    count: int  # records or windows
    members: np.ndarray = field(default_factory=lambda: np.empty((0, 0)))  # their curves, if known
    window_s: float | None = None
    peak_scatter_hz: float | None = None  # of the windows' own peaks, if `members` cannot give it
    rejected: np.ndarray = field(default_factory=lambda: np.empty((0, 0)))  # the curves of the windows left out
    kept: np.ndarray = field(default_factory=lambda: np.empty(0, bool))  # of every window, in the order of time
    is_noise: bool = True

    def around(self, peak: int) -> slice:
        """From trough to trough within a factor of 4 of the peak's period, which leaves out other peaks and drift."""
        first, last = np.searchsorted(self.periods_s, self.periods_s[peak] * np.array([0.25, 4]))
        return slice(first + self.mean[first : peak + 1].argmin(), peak + self.mean[peak:last].argmin() + 1)

    def peak_spread(self, peak: int) -> float | None:
        """The standard deviation of ln period among the members' own peaks."""
        if len(self.members) > 1:
            return float(np.log(self.member_peaks_s(peak)).std(ddof=1))
        return None if self.peak_scatter_hz is None else float(self.peak_scatter_hz * self.periods_s[peak])

    def member_peaks_s(self, peak: int) -> np.ndarray:
        """The period at which each member is highest, around the peak."""
        around = self.around(peak)
        return self.periods_s[around][self.members[:, around].argmax(axis=1)]

    def thinned(self) -> Curve:
        """With only as many members, and as many digits of them, as a figure shows, so that a survey stays small."""

        def sample(curves: np.ndarray) -> np.ndarray:
            rows = np.linspace(0, len(curves) - 1, min(len(curves), _MOST_DRAWN)).round().astype(int)
            return np.minimum(curves[rows], np.finfo(np.float16).max).astype(np.float16)

        return replace(self, members=sample(self.members), rejected=sample(self.rejected))


def horizontals_and_vertical(record: Record) -> np.ndarray:
    """Two horizontals, then the vertical."""
    if record.vertical is None:
        raise InputError(tr("it has no vertical channel, so it has no H/V ratio."))
    values = np.vstack([channels_for(record, "geomean"), channels_for(record, "vertical")])
    if not np.ptp(values, axis=1).all():
        raise InputError(tr("one of its channels is dead."))
    return values


def earthquake_ratio(record: Record, progress: Progress = ignore) -> np.ndarray:
    values, periods_s = horizontals_and_vertical(record), EARTHQUAKE_PERIODS_S.tolist()
    horizontal, vertical = (
        peak_response(rows, record.time_step_s, periods_s, progress=progress) for rows in (values[:2], values[2:])
    )
    return horizontal / vertical


def earthquake_curve(ratios: Sequence[np.ndarray]) -> Curve:
    members = np.array(ratios)
    mean, sigma = members.mean(axis=0), members.std(axis=0, ddof=1) if len(members) > 1 else np.nan
    return Curve(EARTHQUAKE_PERIODS_S, mean, mean - sigma, mean + sigma, len(members), members, is_noise=False)
