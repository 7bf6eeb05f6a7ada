"""Spreading earthquakes over cells by the kernel exp(-d² / c²), which ends at 3 c.

Both kernels take `values` of shape (quantities, events), and give their sums in each cell, as (quantities, cells).
"""

from __future__ import annotations

import math

import numpy as np

from ..errors import Progress, ignore
from ..geometry import sphere
from .smoothing_cells import KM_PER_DEGREE, Cover

REACH_BANDWIDTHS = 3.0
#: An isolated event is spread no wider than this c.
WIDEST_KM = 200.0
_ROUNDING = 1e-12  # of the Fourier transforms, as a share of the largest value


def fixed_kernel(
    cover: Cover,
    longitude: np.ndarray,
    latitude: np.ndarray,
    values: np.ndarray,
    bandwidth_km: float,
    progress: Progress = ignore,
) -> np.ndarray:
    """Frankel (1995): cell i gets A_i sum(w_ij n_j) / sum(w_ij A_j), from the counts n of the cells j.

    His cells all have A = 1. With their areas, an even density stays even at an outline and near a pole.
    """
    cells = cover.cells
    held, length = cells.holding(longitude, latitude), 2 * cells.columns
    counts = [np.bincount(held, each, len(cover.area_km2)) for each in values]
    spectra = np.fft.rfft(np.reshape([cover.area_km2, *counts], (-1, cells.rows, cells.columns)), length)
    # Between two rows, distance depends only on the columns' lag, so each sum is a convolution.
    lags_deg, centres = cells.size_deg * np.minimum(np.arange(length), length - np.arange(length)), cells.latitude
    reach_km, sums = REACH_BANDWIDTHS * bandwidth_km, np.zeros((len(spectra), cells.rows, cells.columns))
    lagged = sphere.to_vectors(*np.meshgrid(lags_deg, centres))
    for row, centre in enumerate(centres):
        progress(row / cells.rows)
        near = np.abs(centres - centre) * KM_PER_DEGREE <= reach_km
        distance_km = sphere.arc_km(lagged[near], lagged[row, 0])
        weights = np.exp(-((distance_km / bandwidth_km) ** 2)) * (distance_km <= reach_km)
        sums[:, row] = np.fft.irfft((spectra[:, near] * np.fft.rfft(weights)).sum(axis=1), length)[:, : cells.columns]
    areas, smoothed = sums[0].ravel(), sums[1:].reshape(len(values), -1)
    smoothed *= (smoothed[0] > _ROUNDING * smoothed[0].max()) * cover.area_km2
    return np.asarray(smoothed / np.where(cover.area_km2 > 0, areas, 1.0))


def neighbour_bandwidths_km(vectors: np.ndarray, neighbour: int, least_km: float) -> np.ndarray:
    """Each event's c. As in Helmstetter et al. (2007), its neighbour's distance is the standard deviation, c / √2."""
    from scipy.spatial import cKDTree

    chords = cKDTree(vectors).query(vectors, [min(neighbour, len(vectors)) + 1])[0][:, 0]  # infinite without one
    distance_km = 2 * sphere.RADIUS_KM * np.arcsin(np.minimum(chords / 2, 1))
    return np.asarray(np.maximum(np.minimum(math.sqrt(2) * distance_km, WIDEST_KM), least_km))


def adaptive_kernel(
    cover: Cover, vectors: np.ndarray, values: np.ndarray, bandwidths_km: np.ndarray, progress: Progress = ignore
) -> np.ndarray:
    """Event j gives cell i the share w_ij A_i / sum(w_kj A_k), so that none of it is lost at an outline."""
    from scipy.spatial import cKDTree

    filled = np.flatnonzero(cover.area_km2)
    centres, area_km2 = sphere.to_vectors(cover.longitude[filled], cover.latitude[filled]), cover.area_km2[filled]
    tree, sums = cKDTree(centres), np.zeros((len(values), len(cover.area_km2)))
    for event, (vector, bandwidth_km) in enumerate(zip(vectors, bandwidths_km)):
        progress(event / len(vectors))
        near = np.array(tree.query_ball_point(vector, _chord(REACH_BANDWIDTHS * bandwidth_km)), dtype=int)
        if len(near):
            weights = area_km2[near] * np.exp(-((sphere.arc_km(centres[near], vector) / bandwidth_km) ** 2))
        else:
            near, weights = np.array([tree.query(vector)[1]]), np.ones(1)
        sums[:, filled[near]] += np.outer(values[:, event], weights / weights.sum())
    return sums


def events_within(places: np.ndarray, events: np.ndarray, distance_km: float) -> np.ndarray:
    """How many events lie near each place. Both are unit vectors."""
    from scipy.spatial import cKDTree

    if not len(events):
        return np.zeros(len(places), dtype=int)
    return np.asarray(cKDTree(events).query_ball_point(places, _chord(distance_km), return_length=True))


def _chord(distance_km: float) -> float:
    return 2 * math.sin(min(distance_km / sphere.RADIUS_KM, math.pi) / 2)
