"""The dip, width, Rx and Ry0 of a rupture of several segments, as if it were one plane.

Rx is the weighted mean of each top edge's own, with the weights of the second generalised coordinates of Spudich and
Chiou (2015; not checked against the report), so that it is continuous round bends and across gaps. Each edge is
positive on the side to which it dips, in whichever order its corners were written.
"""

from __future__ import annotations

import numpy as np

#: A segment whose top is this near to another's bottom continues it down the dip.
_JOINED_KM = 2.0
#: A segment that leans less than this, sideways over down, has no side of its own.
_UPRIGHT = 0.02
_TINY_KM = 1e-6


class SegmentFrame:
    def __init__(self, corners_km: np.ndarray) -> None:
        """`corners_km` is (segments, top and bottom, start and end, east and north and down). Each has an area."""
        along_km = corners_km[:, 0, 1, :2] - corners_km[:, 0, 0, :2]
        lengths_km = np.linalg.norm(along_km, axis=1)
        strikes = along_km / lengths_km[:, None]
        tops_km, bottoms_km = np.moveaxis(corners_km.mean(axis=2), 1, 0)
        sideways_km, down_km = _across(strikes, (bottoms_km - tops_km)[:, :2]), (bottoms_km - tops_km)[:, 2]
        areas_km2 = lengths_km * np.hypot(sideways_km, down_km)
        upper = _uppermost(tops_km, corners_km[:, 1])
        self.dip_deg = float(np.average(np.degrees(np.arctan2(np.abs(down_km), np.abs(sideways_km))), None, areas_km2))
        self.width_km = float(areas_km2.sum() / lengths_km[upper].sum())

        dipping = np.abs(sideways_km) > _UPRIGHT * np.abs(down_km)
        sides = np.where(sideways_km < 0, -1.0, 1.0)
        leader = np.argmax(areas_km2 * dipping if dipping.any() else areas_km2)
        concordant = np.where(strikes @ strikes[leader] < 0, -1.0, 1.0)
        self._sides = np.where(dipping, sides, concordant * sides[leader])[upper]
        self._ends_km, self._strikes, self._lengths_km = corners_km[upper, 0, :, :2], strikes[upper], lengths_km[upper]
        mean_strike = concordant[upper] @ along_km[upper]
        self._mean_strike = mean_strike / np.linalg.norm(mean_strike)

    def rx_km(self, places_km: np.ndarray) -> np.ndarray:
        """`places_km` is (…, east and north). An edge's weight is ``∫ ds / r²`` along it: its angle over its Rx."""
        weighted = weights = np.zeros(places_km.shape[:-1])
        for start_km, strike, length_km, side in zip(self._ends_km[:, 0], self._strikes, self._lengths_km, self._sides):
            along_km, across_km = (places_km - start_km) @ strike, _across(strike, places_km - start_km)
            off_km = np.maximum(np.abs(across_km), _TINY_KM)
            weight = np.arctan2(length_km * off_km, off_km**2 + along_km * (along_km - length_km)) / off_km
            weighted, weights = weighted + weight * side * across_km, weights + weight
        return weighted / weights

    def ry0_km(self, places_km: np.ndarray) -> np.ndarray:
        """Along the mean strike, beyond the nearer end."""
        ends_km, along_km = self._ends_km @ self._mean_strike, places_km @ self._mean_strike
        return np.maximum(np.maximum(ends_km.min() - along_km, along_km - ends_km.max()), 0)


def _across(strikes: np.ndarray, offsets_km: np.ndarray) -> np.ndarray:
    """Positive to the right of the strike."""
    return offsets_km[..., 0] * strikes[..., 1] - offsets_km[..., 1] * strikes[..., 0]


def _uppermost(tops_km: np.ndarray, bottom_edges_km: np.ndarray) -> np.ndarray:
    """Which segments hang from no other, judged at the middle of their top edges."""
    starts_km, spans_km = bottom_edges_km[:, 0], bottom_edges_km[:, 1] - bottom_edges_km[:, 0]
    squares_km2 = np.maximum((spans_km**2).sum(axis=1), _TINY_KM)
    upper = np.ones(len(tops_km), dtype=bool)
    for index, top_km in enumerate(tops_km):
        shares = np.clip(((top_km - starts_km) * spans_km).sum(axis=1) / squares_km2, 0, 1)
        gaps_km = np.linalg.norm(starts_km + shares[:, None] * spans_km - top_km, axis=1)
        upper[index] = not np.any((gaps_km < _JOINED_KM) & (tops_km[:, 2] < top_km[2] - gaps_km - _TINY_KM))
    return upper
