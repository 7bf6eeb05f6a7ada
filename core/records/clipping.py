"""Signs that an instrument reached its limit. They are sought in raw samples, as any filter smooths them away."""

from __future__ import annotations

import numpy as np

from .record import Channel

_FLAT_SAMPLES = 3
_FULL_SCALES = (2**23, 2**31)  # of 24- and 32-bit digitisers
_NEAR_FULL_SCALE = (0.9, 1.02)  # sensors saturate a little short of it
_LEVEL_SHARE = 0.06  # of the peak
# A sine spends 2.7 times as long in its top level as in each of the next two, and shaking far less.
_PILE_RATIO, _LEAST_VISITS = 4.0, 3


def is_clipped(values: np.ndarray, counts: bool = False) -> bool:
    """For one channel in any unit. `counts` says that the values are the digitiser's own."""
    (low, high), peak = _NEAR_FULL_SCALE, max(values.max(), -values.min())
    if counts and any(low <= peak / scale <= high for scale in _FULL_SCALES):
        return True
    centred = values - values.mean()
    return _has_flat_peaks(values) or _piles_up(centred) or _piles_up(np.negative(centred, out=centred))


def looks_clipped(channel: Channel) -> bool:
    """As its reader found in the raw samples or, if it did not look, by its acceleration."""
    return is_clipped(channel.acceleration_gal) if channel.clipped is None else channel.clipped


def runs(flags: np.ndarray) -> np.ndarray:
    """The start and end of each run of true values."""
    return np.flatnonzero(np.diff(flags, prepend=False, append=False)).reshape(-1, 2)


def _has_flat_peaks(values: np.ndarray) -> bool:
    """A rounded peak is also flat in a coarse record, but it is reached a unit of resolution at a time."""
    extremes = [each for each in {values.max(), values.min()} if np.count_nonzero(values == each) > _FLAT_SAMPLES]
    if not extremes or not np.ptp(values):
        return False
    steps = np.abs(np.diff(values))
    resolution = steps[steps > 0].min()
    large = (np.abs(values[1:]) > np.abs(values).max() / 4) & ~np.isin(values[1:], extremes)
    if len(np.unique(values[1:][steps == 0])) > 4 and np.count_nonzero(steps[large] == 0) > 0.1 * large.sum():
        return False  # it is flat at many levels, not only at its limit
    for extreme in extremes:
        flat = 0
        for start, end in runs(values == extreme):
            flanks = np.concatenate([steps[max(start - 2, 0) : start], steps[end - 1 : end + 1]])
            if end - start >= _FLAT_SAMPLES and flanks.max() > max(6 * resolution, 0.002 * abs(extreme)):
                flat += end - start
        if flat >= 2 * _FLAT_SAMPLES or _stops_at(extreme, values, resolution):
            return True
    return False


def _stops_at(extreme: float, values: np.ndarray, resolution: float) -> bool:
    """Fast motion has too few samples in a peak to look flat, but no other high value recurs as its limit does."""
    high = values[(np.abs(values - extreme) < np.ptp(values) / 8) & (values != extreme)]
    repeats = np.unique(high, return_counts=True)[1]
    return bool(np.ptp(values) > 1000 * resolution and 0 < 3 * repeats.max(initial=0) <= len(runs(values == extreme)))


def _piles_up(centred: np.ndarray) -> bool:
    """Whether the samples keep coming back to one level near their top: a limit that the digitiser's filter rippled."""
    peak = centred.max()
    places = np.flatnonzero(centred > peak / 2)
    shares = centred[places] / max(peak, 1e-300)
    if np.count_nonzero(shares > 0.8) < _LEAST_VISITS * _FLAT_SAMPLES or len(np.unique(shares[:5000])) < 30:
        return False  # too few, or too coarse to tell
    swing = np.cumsum(np.diff(places, prepend=0) > 1)
    for level in np.arange(0.8, 1, _LEVEL_SHARE / 4):
        within = np.abs(shares - level - _LEVEL_SHARE / 2) <= _LEVEL_SHARE / 2
        usual = np.count_nonzero((shares < level) & (shares >= level - 2 * _LEVEL_SHARE)) / 2
        if np.count_nonzero(within) > _PILE_RATIO * (usual + np.sqrt(usual) + 1):  # beyond what chance gives
            stays = [start for start, end in runs(within[1:] & within[:-1] & (np.diff(places) == 1)) if end - start > 1]
            if len(set(swing[stays])) >= _LEAST_VISITS:
                return True
    return False
