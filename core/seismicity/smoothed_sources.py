"""One source's law, shared among the points of its cells."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from ..errors import Progress
from ..geometry import sphere
from ..geometry.antimeridian import wrapped
from ..geometry.grid import Bounds
from .catalogue import Catalogue
from .completeness import FEW_EVENTS
from .posterior import ending_at
from .recurrence import annual_a, rate_between
from .smoothing_cells import Cover, box_around
from .smoothing_kernels import adaptive_kernel, events_within, fixed_kernel, neighbour_bandwidths_km
from .zone_parameters import ALMOST_NO_EVENTS, GOOD, NONE, SPARSE, ZoneParameters
from .zone_sources import FittedSource

KERNELS = ("fixed", "adaptive")
#: The fixed kernel's c, and the adaptive one's least.
USUAL_BANDWIDTHS_KM = {"fixed": 50.0, "adaptive": 15.0}
#: A point's support is judged by the events within this distance.
SUPPORT_KM = 150.0
DENSITY_KM2 = 10_000.0
_BOX_MARGIN_KM = 10.0
_DEPTH_RATIO = 1.1  # points of one depth share the hazard's tables, so depths are kept to few


@dataclass(frozen=True)
class Kernel:
    method: str = KERNELS[0]
    bandwidth_km: float | None = None
    neighbour: int = 5
    background: float = 0.05  # the share of a zone's own layer that is spread evenly

    @property
    def width_km(self) -> float:
        return USUAL_BANDWIDTHS_KM[self.method] if self.bandwidth_km is None else self.bandwidth_km


@dataclass(frozen=True)
class SmoothedSource:
    """Arrays have an entry for each point."""

    fitted: FittedSource
    law: ZoneParameters
    events: Catalogue  # those counted
    cover: Cover
    cell: np.ndarray
    rate: np.ndarray
    depth_km: np.ndarray | None  # None where all points have the law's depths
    events_near: np.ndarray
    background: float
    observed: Bounds  # the box around the whole catalogue, at which a download is often cut

    @property
    def longitude(self) -> np.ndarray:
        return wrapped(self.cover.longitude[self.cell])

    @property
    def latitude(self) -> np.ndarray:
        return np.asarray(self.cover.latitude[self.cell])

    @property
    def density(self) -> np.ndarray:
        """Earthquakes a year in `DENSITY_KM2`."""
        return np.asarray(self.rate * DENSITY_KM2 / self.cover.area_km2[self.cell])

    @property
    def floor_density(self) -> float:
        return float(self.background * self.rate.sum() * DENSITY_KM2 / self.cover.area_km2.sum())

    @property
    def support(self) -> np.ndarray:
        west, south, east, north = self.observed
        outside = ((self.longitude - west) % 360 > east - west) | (self.latitude < south) | (self.latitude > north)
        unsupported = outside | (self.events_near < ALMOST_NO_EVENTS) | (self.law.support == NONE)
        return np.select([unsupported, self.events_near < FEW_EVENTS], [NONE, SPARSE], GOOD)


def with_stated_b(source: FittedSource, b: float, origin: str) -> ZoneParameters:
    """The rate that the counted events give under this b: their number times Weichert's factor."""
    law, posterior = source.parameters, source.fit.posterior
    if posterior is None or law.mmin is None or law.mmax is None:
        return law
    periods = ending_at(source.periods, float(np.nanmax([law.mmax, law.mmax_obs, source.periods.lowest + 1.5])))
    a = annual_a(posterior.events, b, periods)
    return replace(law, a=a, b=b, b_from=origin, rate=rate_between(a, b, law.mmin, law.mmax))


def smooth_source(
    source: FittedSource, law: ZoneParameters, catalogue: Catalogue, cover: Cover, kernel: Kernel, progress: Progress
) -> SmoothedSource:
    """The points' rates sum to the law's. An added layer has no background, since a slab does not lie everywhere."""
    place = source.place
    counted = source.periods.holds(catalogue.magnitude[place.rows], catalogue.year[place.rows])
    # A layer whose events all fall outside the complete periods lies where they are.
    placing = counted if counted.any() or place.is_home else ~counted
    events, even = catalogue.select(place.rows[placing]), cover.area_km2 / cover.area_km2.sum()
    shares, depth_km, background = even, None, 1.0
    if len(events):
        ln_depth = np.log(np.maximum(place.depth_km[placing], 1.0))
        count, ln_depths = _spread(events, np.array([np.ones(len(events)), ln_depth]), cover, kernel, progress)
        background = kernel.background if place.is_home else 0.0
        shares = (1 - background) * count / count.sum() + background * even
        if place.layer.top_km and "depths" in law.derived:  # a slab dips
            local = np.where(count > 0, ln_depths / np.maximum(count, 1e-300), ln_depth.mean())
            steps = np.round(local / math.log(_DEPTH_RATIO))
            depth_km = np.clip(np.round(_DEPTH_RATIO**steps), law.upper_km, law.lower_km)[shares > 0]
    cell, events = np.flatnonzero(shares > 0), catalogue.select(place.rows[counted])
    near = events_within(sphere.to_vectors(cover.longitude[cell], cover.latitude[cell]), events.vectors, SUPPORT_KM)
    rate, observed = shares[cell] * (law.rate or 0), box_around(catalogue.longitude, catalogue.latitude, _BOX_MARGIN_KM)
    return SmoothedSource(source, law, events, cover, cell, rate, depth_km, near, background, observed)


def _spread(events: Catalogue, values: np.ndarray, cover: Cover, kernel: Kernel, progress: Progress) -> np.ndarray:
    if kernel.method == "fixed":
        return fixed_kernel(cover, events.longitude, events.latitude, values, kernel.width_km, progress)
    bandwidths_km = neighbour_bandwidths_km(events.vectors, kernel.neighbour, kernel.width_km)
    return adaptive_kernel(cover, events.vectors, values, bandwidths_km, progress)
