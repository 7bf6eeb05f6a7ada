"""One earthquake, and the motion that it is expected to cause."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import cache
from typing import Any

import numpy as np

from ..errors import Warn, ignore
from ..geometry import sphere
from ..geometry.antimeridian import wrapped
from .model import GroundMotionModel, Motion
from .rupture import Rectangle
from .segments import Segments
from .situation import FURTHER_DISTANCES, Situation


@dataclass(frozen=True)
class Earthquake:
    magnitude: float
    rake_deg: float | None
    origin: tuple[float, float]  # longitude and latitude of the rupture's local frame
    rupture: Rectangle | Segments
    time: datetime | None = None  # UTC
    name: str = ""
    depth_is_assumed: bool = False

    @property
    def depth_km(self) -> float:
        return self.rupture.hypocentre_km[2]

    def distance_km(self, measure: str, longitude: np.ndarray, latitude: np.ndarray) -> np.ndarray:
        if isinstance(self.rupture, Rectangle):
            return self.rupture.distance_km(measure, *sphere.to_plane_km(self.origin, longitude, latitude))
        if measure in ("rrup", "rjb", "rx", "ry0"):
            return self.rupture.distance_km(measure, longitude, latitude)
        repi_km = sphere.arc_km(sphere.to_vectors(longitude, latitude), sphere.to_vectors(*self.epicentre())[0])
        return {"repi": repi_km, "rhypo": np.hypot(repi_km, self.depth_km)}[measure]

    def outlines(self) -> list[tuple[np.ndarray, np.ndarray]]:
        """Longitudes and latitudes of each segment's corners, as a closed ring."""
        if isinstance(self.rupture, Segments):
            return [(wrapped(ring[:, 0]), ring[:, 1]) for ring in self.rupture.rings]
        corners_km = np.array([self.rupture.point_km(*shares) for shares in ((0, 0), (1, 0), (1, 1), (0, 1), (0, 0))])
        return [sphere.from_plane_km(self.origin, corners_km[:, 0], corners_km[:, 1])]

    def epicentre(self) -> tuple[np.ndarray, np.ndarray]:
        return sphere.from_plane_km(self.origin, *np.array(self.rupture.hypocentre_km)[:2, None])

    def distances(self, longitude: np.ndarray, latitude: np.ndarray) -> Callable[[str], np.ndarray]:
        """The distances to these places in any measure, each computed once."""
        return cache(lambda measure: self.distance_km(measure, longitude, latitude))

    def situation(
        self, model: GroundMotionModel, distances: Callable[[str], np.ndarray], vs30_ms: np.ndarray | float
    ) -> Situation:
        """With the geometry that the model needs. A point has no shape and no sides, so those take their defaults."""
        shape = self.rupture.shape if model.needs else {}
        known = model.needs.intersection(FURTHER_DISTANCES) - (set() if shape else {"rx_km", "ry0_km"})
        geometry: dict[str, Any] = {**shape, **{name: distances(name.removesuffix("_km")) for name in known}}
        distance_km = distances(model.distance_for(self.magnitude))
        return Situation(self.magnitude, distance_km, vs30_ms, self.rake_deg, self.depth_km, **geometry)

    def motion(
        self,
        model: GroundMotionModel,
        periods_s: Sequence[float],
        longitude: np.ndarray,
        latitude: np.ndarray,
        vs30_ms: np.ndarray,
        warn: Warn = ignore,
    ) -> Motion:
        """Arrays of (periods, places)."""
        situation = self.situation(model, self.distances(longitude, latitude), vs30_ms)
        for caution in model.cautions(situation):
            warn(caution)
        return Motion(*np.swapaxes([model.predict(period_s, situation) for period_s in periods_s], 0, 1))
