"""All the ruptures of a surface."""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ...motion.scaling import rupture_size_km
from ..exceedance import Exceedance
from ..settings import Settings
from ..sources import Surface
from ..zone_rates import Ruptures
from .distances import Distances, Pairs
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


def forecast(source: Surface, settings: Settings) -> Forecast:
    magnitudes, rates = settings.magnitude_nodes(source.magnitudes, 0.1)
    return _forecast(source, tuple(zip(magnitudes.tolist(), rates.tolist())), settings.finite_ruptures)


@lru_cache(maxsize=256)
def _forecast(source: Surface, rates: tuple[tuple[float, float], ...], finite: bool) -> Forecast:
    kinds = [(magnitude, plane.rake_deg, rate * plane.weight) for magnitude, rate in rates for plane in source.planes]
    parts = meshes(source)
    places: list[np.ndarray]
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
                Pairs(distances, own, np.zeros_like(own)).needed_by(model),
            )
