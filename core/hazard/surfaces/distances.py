"""What a model is told of ruptures and sites, found only when it is asked for."""

from __future__ import annotations

import numpy as np

from ...motion.model import GroundMotionModel
from ...motion.situation import FURTHER_DISTANCES, RUPTURE_SHAPE
from .patches import Patches

# Gathering ruptures within δ of ln Rrup changes P by about (k δ)² / 24, where P falls as the k-th power of distance.
_GATHERED_LN_STEP = 0.05
# The hanging wall has corners nearer than this many km plus this many widths of the rupture.
_SMOOTH_BEYOND_KM, _SMOOTH_BEYOND_WIDTHS = 20.0, 2.0


class Distances(dict):
    """(windows, sites) distances by their names in `Situation`, each found when it is first asked for."""

    def __init__(self, patches: Patches, frames: np.ndarray) -> None:
        self.patches, self.frames = patches, frames

    def __missing__(self, name: str) -> np.ndarray:
        if name == "rhypo_km":
            self[name] = np.hypot(self["repi_km"], self.patches.depth_km[:, None].astype(np.float32))
        else:
            self[name] = getattr(self.patches, name)(self.frames)
        return self[name]


class Pairs(dict):
    """The fields of `Situation` for some pairs of a window and a site, in the order of the sites."""

    def __init__(self, distances: Distances, windows: np.ndarray, sites: np.ndarray) -> None:
        self.distances, self.windows, self.sites = distances, windows, sites
        self.counts: np.ndarray = np.ones(len(sites), np.float32)  # of the ruptures that each stands for
        self._cells = windows * len(distances.frames) + sites

    def __missing__(self, name: str) -> np.ndarray:
        if name in (*RUPTURE_SHAPE, "depth_km"):
            self[name] = getattr(self.distances.patches, name).astype(np.float32).take(self.windows)
        else:
            self[name] = self.distances[name].take(self._cells)
        return self[name]

    def needed_by(self, model: GroundMotionModel) -> dict[str, np.ndarray]:
        return {name: self[name] for name in model.needs & {*RUPTURE_SHAPE, *FURTHER_DISTANCES}}


class GatheredPairs(Pairs):
    """Distant neighbours along the strike, at nearly one distance and depth, as one rupture with their mean fields."""

    def __init__(self, pairs: Pairs) -> None:
        rrup_km, self._pairs = pairs["rrup_km"], pairs
        first = rrup_km < _SMOOTH_BEYOND_KM + _SMOOTH_BEYOND_WIDTHS * pairs["width_km"]
        steps = np.floor(np.log(rrup_km + 1e-3) * (1 / _GATHERED_LN_STEP))
        for kinds in (first.copy(), pairs.sites, steps, pairs["top_km"].round(), pairs["rx_km"] < 0):
            first[1:] |= kinds[1:] != kinds[:-1]
        first[:1] = True
        self._starts = np.flatnonzero(first)
        self.sites, self.counts = pairs.sites[self._starts], np.diff(self._starts, append=len(first)).astype(np.float32)

    def __missing__(self, name: str) -> np.ndarray:
        self[name] = np.add.reduceat(self._pairs[name], self._starts) / self.counts
        return self[name]
