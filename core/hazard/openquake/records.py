"""A source as NRML states it: before a logic tree varies it, and before its magnitudes are binned."""

from __future__ import annotations

from typing import NamedTuple, Union

import numpy as np

from ..sources import Plane
from .laws import Law


class Point(NamedTuple):
    longitude: float
    latitude: float
    layer_km: tuple[float, float]


class Outline(NamedTuple):
    ring: np.ndarray  # (vertices, 2) longitude and latitude
    layer_km: tuple[float, float]
    mesh_km: float | None = None  # in place of the job's


class Trace(NamedTuple):
    """Where a simple fault's plane would meet the ground."""

    line: np.ndarray  # (vertices, 2) longitude and latitude
    dip_deg: float
    layer_km: tuple[float, float]
    mesh_km: float | None = None


class Edges(NamedTuple):
    #: Each part's edges from the top down, as (vertices, 3) longitude, latitude and depth.
    parts: tuple[tuple[np.ndarray, ...], ...]
    planar: bool = False
    mesh_km: float | None = None


Geometry = Union[Point, Outline, Trace, Edges]


class Record(NamedTuple):
    id: str
    name: str
    kind: str  # the NRML element's name
    region: str
    file: str
    geometry: Geometry
    law: Law
    scaling: str
    aspect_ratio: float
    planes: tuple[Plane, ...]  # a fault's one plane gives only its rake
    depths_km: tuple[tuple[float, float], ...] = ()  # hypocentral depth and weight
    member: int | None = None  # its place among the points of a multipoint source, which share one id

    @property
    def label(self) -> str:
        return self.id if self.member is None else f"{self.id}:{self.member}"
