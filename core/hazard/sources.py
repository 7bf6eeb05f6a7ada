"""Seismic sources. They compare by identity, so that they can key the tables that are computed for them."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..geometry import sphere
from ..motion.scaling import DEFAULT_ASPECT_RATIO
from .magnitudes import Magnitudes

SUPPORTS, LITTLE_DATA = ("good", "sparse", "none"), ("sparse", "none")
#: A zone that has an outline and no rate. It adds no hazard, and is kept so that maps can show it.
UNRATED = "unrated"


class Plane(NamedTuple):
    strike_deg: float | None  # None for any strike
    dip_deg: float
    rake_deg: float
    weight: float = 1.0


class DistanceLimits(NamedTuple):
    most_km: float = 0.0  # 0 leaves the reach to the study
    measure: str = "rjb"  # the distance that `most_km` tests: rjb or rrup
    by_magnitude: tuple[tuple[float, float], ...] = ()  # magnitudes and their own greatest distances
    least_km: float = 0.0  # shorter distances are raised to it


@dataclass(frozen=True, eq=False)
class Source:
    id: str
    magnitudes: Magnitudes
    paths: tuple[np.ndarray, ...]  # (vertices, 3) unit vectors, joined by great circles
    planes: tuple[Plane, ...] = (Plane(None, 90.0, 0.0),)
    layer_km: tuple[float, float] = (0.0, 20.0)  # the depths between which ruptures stay
    scaling: str = "wells1994"
    aspect_ratio: float = DEFAULT_ASPECT_RATIO
    region: str = ""
    branch: str = ""
    branch_set: str = ""
    branch_weight: float | None = None  # None if the logic tree's table has it
    support: str = ""  # how many earthquakes its rate rests on: one of `SUPPORTS`, `UNRATED`, or not stated
    #: The spacing of an OpenQuake job's grid or mesh, to be followed. None for the exact integral.
    mesh_km: float | None = None
    limits: DistanceLimits = DistanceLimits()

    @cached_property
    def circle(self) -> tuple[np.ndarray, float]:
        """The centre and radius (km) of a circle around the paths."""
        vertices = np.concatenate(self.paths)
        middle = (vertices.min(axis=0) + vertices.max(axis=0)) / 2
        middle /= np.linalg.norm(middle)
        return middle, float(sphere.arc_km(vertices, middle).max())

    def widest_km(self, plane: Plane) -> float:
        return (self.layer_km[1] - self.layer_km[0]) / math.sin(math.radians(plane.dip_deg))


@dataclass(frozen=True, eq=False)
class Zone(Source):
    """Its paths are closed rings: anticlockwise around its parts, and clockwise around their holes."""

    depths_km: tuple[tuple[float, float], ...] = ((10.0, 1.0),)  # hypocentral depth and weight
    #: For a dipping zone, in place of `depths_km`: the longitude, latitude and depth of each vertex, as (vertices, 3).
    vertex_depths_km: np.ndarray | None = None
    shift_hypocentres: bool = False  # to the centre of a rupture that was slid into the layer
    #: A dipping zone's ruptures take the strike and dip of its surface, and reach up and down it through `layer_km`.
    along_surface: bool = False

    @cached_property
    def area_km2(self) -> float:
        return sum(map(sphere.signed_area_km2, self.paths))


@dataclass(frozen=True, eq=False)
class Fault(Source):
    """Its one path lies above its top edge, and it dips to the right of that path. Its planes share one dip."""

    @cached_property
    def length_km(self) -> float:
        return float(sphere.arc_km(self.paths[0][:-1], self.paths[0][1:]).sum())

    @property
    def width_km(self) -> float:
        return self.widest_km(self.planes[0])

    @property
    def area_km2(self) -> float:
        return self.length_km * self.width_km


@dataclass(frozen=True, eq=False)
class PointSet(Source):
    """Point sources of one region, scaling and aspect ratio, as arrays. Its one path holds their epicentres.

    `magnitudes` is their sum, in single magnitudes. `planes`, `depths_km` and `layer_km` serve every point unless
    each has its own: a point with several planes or depths of its own is a row for each, with the rate shared out.
    """

    #: Each point's annual rate of each of `magnitudes.spans`, as (points, magnitudes).
    rates: np.ndarray = field(default_factory=lambda: np.zeros((0, 0)))
    depths_km: tuple[tuple[float, float], ...] = ((10.0, 1.0),)  # hypocentral depth and weight
    own_planes: np.ndarray | None = None  # (points, 3): strike (NaN for any), dip and rake
    own_depths_km: np.ndarray | None = None  # (points, 3): hypocentre, upper and lower limit
    ids: tuple[str, ...] = ()  # of the points, if they have any
    shift_hypocentres: bool = False


@dataclass(frozen=True, eq=False)
class Surface(Source):
    """A complex or characteristic fault. Its paths lie above its edges, and its planes give only the rake."""

    #: Each part's edges from the top down, as (vertices, 3) longitude, latitude and depth. It dips to their right.
    parts: tuple[tuple[np.ndarray, ...], ...] = ()
    #: How ruptures lie on it: anywhere on a "complex" or a "simple" mesh, or over the "whole" of it.
    floating: str = "complex"
    planar: bool = False  # each part is a rectangle, with exact distances


def oriented_rings(parts: list[list[np.ndarray]]) -> tuple[np.ndarray, ...]:
    """A zone's paths from its parts, each an outer ring followed by its holes, running either way."""
    rings = []
    for part in parts:
        for index, ring in enumerate(part):
            # Longer edges would bend in the projection around a site.
            dense = sphere.along_great_circles(ring, 100.0)
            rings.append(dense if (sphere.signed_area_km2(dense) > 0) == (index == 0) else dense[::-1])
    return tuple(rings)


def hypocentres_km(source: Source) -> tuple[tuple[float, float], ...]:
    """Depths and their weights. The middle of a fault stands for it."""
    return source.depths_km if isinstance(source, (Zone, PointSet)) else ((sum(source.layer_km) / 2, 1.0),)
