"""A layer's polygons or lines, from its own CRS to paths of great circles."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from ..errors import InputError, Progress
from ..files.tables import Table
from ..language import tr
from . import sphere
from .grid import Transform
from .planar import Part, douglas_peucker, polygon_defect
from .positions import checked_points

# An edge is straight in the layer's CRS. It gets vertices until great circles follow it this closely.
_EDGE_TOLERANCE_KM = 0.005
DETAILED_VERTICES = 200


@dataclass(frozen=True)
class Outlines:
    """A table with a geometry for each row. By default they are in WGS 84, and need no GEOS."""

    table: Table
    features: Sequence[list[Part]]
    is_geographic: bool = True
    to_degrees: Transform | None = None
    simplify: Callable[[np.ndarray, float], np.ndarray] = douglas_peucker
    find_defect: Callable[[list[Part]], str] = polygon_defect
    #: For each feature that has them, the Z of its vertices, through all its paths.
    heights: Mapping[int, np.ndarray] = field(default_factory=dict)

    def parts(self, row: int) -> list[Part]:
        """A feature's coordinates, run on past 180° where they cross the antimeridian."""
        return [[self._unwrapped(row, path) for path in part] for part in self.features[row]]

    def polygons(self, progress: Progress) -> list[list[Part]]:
        """The parts of every feature. An invalid polygon is an error."""
        polygons = []
        for row in range(len(self.features)):
            progress(0.0)
            polygons.append(self.parts(row))
            if cause := self.find_defect([[self._beside(ring, part[0]) for ring in part] for part in polygons[-1]]):
                raise InputError(
                    tr(
                        "{where}: its polygon is invalid ({cause}). Repair it, for example with “Fix geometries”."
                    ).format(where=self.table.where(row), cause=cause)
                )
        return polygons

    def on_sphere(self, path: np.ndarray, tolerance_km: float, progress: Progress) -> np.ndarray:
        """(vertices, 3) unit vectors. A detailed path may move by `tolerance_km`."""
        progress(0.0)
        vectors = self._densified(path)
        vectors = self._simplified(vectors, _EDGE_TOLERANCE_KM)  # drops the vertices that lie on a great circle anyway
        return self._simplified(vectors, tolerance_km) if len(vectors) > DETAILED_VERTICES else vectors

    def unmoved(self, path: np.ndarray, every_vertex: bool = False) -> np.ndarray:
        """As `on_sphere`, but only vertices within a millimetre of a great circle go, or none."""
        vectors = self._densified(path)
        return vectors if every_vertex else self._simplified(vectors, 1e-6)

    def vertices(self, row: int) -> list[np.ndarray]:
        """A feature's paths as (vertices, 3) longitude, latitude and Z, which is NaN if it has none."""
        paths = [path for part in self.parts(row) for path in part]
        longitude, latitude = sphere.to_degrees(self._vectors(np.concatenate(paths)))
        table = np.column_stack([longitude, latitude, self.heights.get(row, np.full(len(latitude), np.nan))])
        return np.split(table, np.cumsum([len(path) for path in paths[:-1]], dtype=int))

    def _unwrapped(self, row: int, path: np.ndarray) -> np.ndarray:
        x, y = path.T
        if self.is_geographic and len(x):
            checked_points(self.table.select([row]), np.array([0.0]), y[[np.abs(y).argmax()]])
            x = sphere.unwrapped(x)
        return np.column_stack([x, y])

    def _beside(self, ring: np.ndarray, outer: np.ndarray) -> np.ndarray:
        """A hole that starts across the antimeridian goes to its polygon's side."""
        turns = round((ring[:, 0].mean() - outer[:, 0].mean()) / 360) if self.is_geographic else 0
        return ring - (360 * turns, 0)

    def _vectors(self, path: np.ndarray) -> np.ndarray:
        x, y = np.array(path.T, order="C")
        return sphere.to_vectors(*(self.to_degrees(x, y) if self.to_degrees else (x, y)))

    def _densified(self, path: np.ndarray) -> np.ndarray:
        for _ in range(14):
            middles = (path[:-1] + path[1:]) / 2
            vectors, between = self._vectors(path), self._vectors(middles)
            normals = np.cross(vectors[:-1], vectors[1:])
            lengths = np.linalg.norm(normals, axis=1)
            strays = np.abs((normals * between).sum(axis=1)) * sphere.RADIUS_KM > _EDGE_TOLERANCE_KM * lengths + 1e-9
            # An edge across the equator can meet its great circle in the middle and nowhere else.
            split = np.flatnonzero(strays | (lengths * sphere.RADIUS_KM > 200))
            if not split.size:
                break
            path = np.insert(path, split + 1, middles[split], axis=0)
        return vectors

    def _simplified(self, vectors: np.ndarray, tolerance_km: float) -> np.ndarray:
        """In the gnomonic projection, where great circles are straight and no length is too short."""
        if np.ptp(vectors, axis=0).max() * sphere.RADIUS_KM < 100 * tolerance_km:  # a small ring would lose its shape
            return vectors
        frame = sphere.frames(*sphere.to_degrees(vectors.mean(axis=0)))
        east, north, up = frame @ vectors.T
        line = self.simplify(np.column_stack([east / up, north / up]), tolerance_km / sphere.RADIUS_KM)
        kept = np.column_stack([line, np.ones(len(line))]) @ frame
        return kept / np.linalg.norm(kept, axis=1, keepdims=True)
