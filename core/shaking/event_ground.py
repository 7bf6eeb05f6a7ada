"""Vs30 for an event map. Stations and cells take it by one rule, so that the map returns the readings."""

from __future__ import annotations

import numpy as np

from ..errors import Warn, ignore, listing
from ..geometry.geodesy import to_cartesian_km
from ..geometry.grid import Grid
from ..geometry.open_sea import Land
from ..geometry.rasters import Raster
from ..language import tr
from ..motion.ground import DEFAULT_VS30_MS, VS30_LIMITS_MS, Ground
from ..motion.sea_vs30 import SeaVs30, describe_sea

_NEIGHBOURS = 4
_REACH_KM = 3.0  # at this distance a station's own Vs30 and the general one weigh the same


class EventGround:
    """The raster where it has a value; elsewhere the stations' own Vs30, fading into one number away from them."""

    def __init__(
        self,
        raster: Raster | None,
        uniform_ms: float | None,
        positions_km: np.ndarray,
        own_ms: np.ndarray,
        grid: Grid | None = None,
        land: Land | None = None,
    ) -> None:
        from scipy.spatial import cKDTree

        known = _within_limits(own_ms)
        self._own_ln = np.log(own_ms[known])
        self._tree = cKDTree(positions_km[known]) if known.any() else None
        if uniform_ms is None:
            uniform_ms = round(float(np.median(own_ms[known]))) if known.any() else DEFAULT_VS30_MS
        self._ground = Ground(uniform_ms, raster, sea=SeaVs30(land) if land and raster else None)
        self._grid = grid

    def vs30_ms(self, longitude: np.ndarray, latitude: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The values, and which of them the raster gave."""
        values = np.full(len(longitude), np.nan)
        if self._ground.vs30_raster is not None and len(values):
            values = self._ground.vs30_ms(longitude, latitude, ignore, self._grid)
        lacking = np.isnan(values)
        values[lacking] = self._from_stations(longitude[lacking], latitude[lacking])
        return values, ~lacking

    def describe(self) -> str:
        general = tr("{vs30:g} m/s").format(vs30=self._ground.uniform_ms)
        if self._tree is not None:
            general = tr("the stations' own near them, and {vs30} away from them").format(vs30=general)
        if (raster := self._ground.vs30_raster) is None:
            return tr("Vs30 is {general}. Softer ground shakes more: give VS30_RASTER to show it.").format(
                general=general
            )
        return tr("Vs30 is from {raster}. Where that has no value, it is {general}.").format(
            raster=raster.name, general=general
        )

    def describe_sea(self) -> str:
        return describe_sea() if self._ground.sea else ""

    def review(self, covered_share: float, warn: Warn) -> None:
        if (raster := self._ground.vs30_raster) is not None and covered_share < 0.5:
            warn(
                tr("{raster} covers only {share:.0f} % of the map. Unless the rest is sea, give a larger one.").format(
                    raster=raster.name, share=100 * covered_share
                )
            )

    def _from_stations(self, longitude: np.ndarray, latitude: np.ndarray) -> np.ndarray | float:
        """Inverse distance in ln. A weight falls to zero as its station ceases to be a neighbour, leaving no steps."""
        if self._tree is None or not len(longitude):
            return self._ground.uniform_ms
        apart_km, rows = self._tree.query(to_cartesian_km(longitude, latitude), _NEIGHBOURS + 1)
        closeness = _REACH_KM / (apart_km + 1e-6)
        weights = (closeness - closeness[:, -1:] * (1 - 1e-3)) ** 2
        general_ln = np.log(self._ground.uniform_ms)
        offsets_ln = np.append(self._own_ln - general_ln, 0.0)[rows]
        return np.exp(general_ln + (weights * offsets_ln).sum(axis=1) / (1 + weights.sum(axis=1)))


def warn_of_unused_vs30(codes: np.ndarray, own_ms: np.ndarray, warn: Warn) -> None:
    """Of the stations at which no raster goes before their own value."""
    if (unused := ~np.isnan(own_ms) & ~_within_limits(own_ms)).any():
        warn(
            tr(
                "The Vs30 of these stations is outside {least:g} to {most:g} m/s, and was not used: {codes}. Correct "
                "it, or give the nearer limit."
            ).format(least=VS30_LIMITS_MS[0], most=VS30_LIMITS_MS[1], codes=listing(codes[unused], 5))
        )


def _within_limits(vs30_ms: np.ndarray) -> np.ndarray:
    return (vs30_ms >= VS30_LIMITS_MS[0]) & (vs30_ms <= VS30_LIMITS_MS[1])
