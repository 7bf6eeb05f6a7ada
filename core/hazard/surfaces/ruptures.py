"""All the ruptures of a surface, and their distances from some sites."""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ...motion.model import FURTHER_DISTANCES, RUPTURE_SHAPE, GroundMotionModel
from ...motion.scaling import rupture_size_km
from ..exceedance import Exceedance, Settings
from ..sources import Surface
from ..zone_rates import Ruptures
from .floating import complex_windows, simple_windows, whole_window
from .mesh import meshes, spacing_km
from .patches import Patches
from .planes import Hypocentres, Joined, Rectangle


class Batch(NamedTuple):
    """The ruptures of one magnitude and rake."""

    magnitude: float
    rake_deg: float
    rate: float  # of each, a year
    windows: np.ndarray  # their places among the patches, which magnitudes of like size share


class Forecast(NamedTuple):
    patches: Patches
    batches: tuple[Batch, ...]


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
    """The fields of `Situation` for some pairs of a window and a site. Each site's pairs begin at one of `starts`."""

    def __init__(self, distances: Distances, windows: np.ndarray, sites: np.ndarray, starts: np.ndarray) -> None:
        self.distances, self.windows, self.starts = distances, windows, starts
        self._cells = windows * len(distances.frames) + sites

    def __missing__(self, name: str) -> np.ndarray:
        if name in (*RUPTURE_SHAPE, "depth_km"):
            self[name] = getattr(self.distances.patches, name).astype(np.float32).take(self.windows)
        else:
            self[name] = self.distances[name].take(self._cells)
        return self[name]

    def needed_by(self, model: GroundMotionModel) -> dict[str, np.ndarray]:
        return {name: self[name] for name in model.needs & {*RUPTURE_SHAPE, *FURTHER_DISTANCES}}


def forecast(source: Surface, settings: Settings) -> Forecast:
    magnitudes, rates = settings.magnitude_nodes(source.magnitudes, 0.1)
    return _forecast(source, tuple(zip(magnitudes.tolist(), rates.tolist())), settings.finite_ruptures)


@lru_cache(maxsize=256)
def _forecast(source: Surface, rates: tuple[tuple[float, float], ...], finite: bool) -> Forecast:
    kinds = [(magnitude, plane.rake_deg, rate * plane.weight) for magnitude, rate in rates for plane in source.planes]
    parts = meshes(source)
    if source.floating == "whole" or not kinds:
        wholes = [(Rectangle if source.planar else Patches)(mesh, whole_window(mesh)) for mesh in parts]
        patches, places = Joined(wholes) if len(wholes) > 1 else wholes[0], [np.zeros(1, dtype=int)] * len(kinds)
    else:
        mesh, step_km, windows = parts[0], spacing_km(source), []
        for magnitude, rake_deg, _ in kinds:
            area_km2 = math.prod(rupture_size_km(source.scaling, magnitude, rake_deg, 1.0)) if finite else 0.0
            if source.floating == "simple":
                windows.append(simple_windows(mesh, step_km, area_km2, source.aspect_ratio))
            else:
                windows.append(complex_windows(mesh, area_km2, source.aspect_ratio))
        shape = (mesh.rows + 1,) * 2 + (mesh.columns + 1,) * 2
        codes, inverse = np.unique(np.ravel_multi_index(tuple(np.hstack(windows)), shape), return_inverse=True)
        patches = Patches(mesh, np.stack(np.unravel_index(codes, shape)))
        places = np.split(inverse, np.cumsum([each.shape[1] for each in windows])[:-1])
    batches = (Batch(magnitude, rake, rate / len(own), own) for (magnitude, rake, rate), own in zip(kinds, places))
    return Forecast(patches if finite else Hypocentres(patches), tuple(batches))


def surface_ruptures(source: Surface, exceedance: Exceedance, frame: np.ndarray) -> Iterator[Ruptures]:
    """The terms of the rate at one site, for disaggregation."""
    settings, model = exceedance.settings, exceedance.model
    patches, batches = forecast(source, settings)
    distances = Distances(patches, frame[None])
    for magnitude, rake_deg, rate, windows in batches:
        near = windows[distances[f"{settings.limit_measure}_km"][windows, 0] <= settings.limit_km(magnitude)]
        depths_km = patches.depth_km[near].round(1)
        kinds = depths_km * model.uses_depth
        for kind in np.unique(kinds):
            own = near[kinds == kind]
            yield Ruptures(
                magnitude,
                rake_deg,
                float(depths_km[kinds == kind].mean()),
                distances[f"{model.distance_for(magnitude)}_km"][own, 0].astype(float),
                distances["rrup_km"][own, 0].astype(float),
                np.full(len(own), rate),
                Pairs(distances, own, np.zeros_like(own), np.array([0, len(own)])).needed_by(model),
            )
