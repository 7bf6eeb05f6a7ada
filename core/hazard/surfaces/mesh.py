"""A fault's surface as rows of nodes along its strike, from the top down."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from ...geometry import sphere
from ..sources import Surface
from .pacing import between, paced

# Without a stated spacing, a mesh has about this many cells, and none smaller than this.
_DEFAULT_CELLS, _FINEST_KM = 2500, 0.5


class Mesh:
    """`nodes` is (rows, columns, 4): the unit vector above each node, and its depth in km."""

    def __init__(self, nodes: np.ndarray) -> None:
        self.nodes, self.above, self.depths_km = nodes, nodes[..., :3], nodes[..., 3]
        self.rows, self.columns = nodes.shape[0] - 1, nodes.shape[1] - 1  # of cells
        self.places_km = self.above * (sphere.RADIUS_KM - self.depths_km[..., None])  # from the Earth's centre

    @cached_property
    def normals_km2(self) -> np.ndarray:
        """(2, rows, columns, 3): each cell's two triangles, as upward normals as long as their areas."""
        along, down = np.diff(self.places_km, axis=1), np.diff(self.places_km, axis=0)
        return np.stack([np.cross(down[:, :-1], along[:-1]), np.cross(down[:, 1:], along[1:])]) / 2

    @cached_property
    def areas_km2(self) -> np.ndarray:
        return np.linalg.norm(self.normals_km2, axis=-1).sum(axis=0)

    @cached_property
    def lengths_km(self) -> np.ndarray:
        """Of the cells, along the strike."""
        return self._by_cell(np.linalg.norm(np.diff(self.places_km, axis=1), axis=-1), np.s_[:-1], np.s_[1:])

    @cached_property
    def widths_km(self) -> np.ndarray:
        """Of the cells, down the dip."""
        return self._by_cell(np.linalg.norm(np.diff(self.places_km, axis=0), axis=-1), np.s_[:, :-1], np.s_[:, 1:])

    def _by_cell(
        self, sides_km: np.ndarray, first: slice | tuple[slice, ...], second: slice | tuple[slice, ...]
    ) -> np.ndarray:
        """The mean of two opposite sides, each weighted by the area of its triangle."""
        weights = np.linalg.norm(self.normals_km2, axis=-1) + 1e-12
        return (sides_km[first] * weights[0] + sides_km[second] * weights[1]) / weights.sum(axis=0)


def meshes(source: Surface) -> list[Mesh]:
    """One for each part. A rectangle is a single cell."""
    parts = [[_nodes(edge) for edge in part] for part in source.parts]
    if source.planar:
        return [Mesh(np.stack(edges)) for edges in parts]
    return [_mesh(edges, source) for edges in parts]


def _mesh(edges: list[np.ndarray], source: Surface) -> Mesh:
    if source.mesh_km and source.floating != "complex" and is_swept(edges):
        return _simple_mesh(edges, source.mesh_km)
    return _complex_mesh(edges, spacing_km(source))


def spacing_km(source: Surface) -> float:
    if source.mesh_km:
        return source.mesh_km
    area_km2 = 0.0
    for part in source.parts:
        edges = [_nodes(edge) for edge in part]
        area_km2 += _mean_length_km(edges) * _mean_length_km(np.stack([edge[[0, -1]] for edge in edges], axis=1))
    return max(math.sqrt(area_km2 / _DEFAULT_CELLS), _FINEST_KM)


def is_swept(edges: Sequence[np.ndarray]) -> bool:
    """Whether it is a simple fault: one level edge, and the same again lower down."""
    if len(edges) != 2 or len(edges[0]) != len(edges[1]) or any(np.ptp(edge[:, 3]) > 1e-6 for edge in edges):
        return False
    return bool(np.ptp(sphere.arc_km(edges[0][:, :3], edges[1][:, :3])) < 1e-4)


def _simple_mesh(edges: list[np.ndarray], step_km: float) -> Mesh:
    """Cells are exactly one step long and wide, so that the fault's length and width are rounded to whole steps."""
    upper, lower = paced(np.stack(edges, axis=1), step_km).swapaxes(0, 1)
    width_km = float(_steps_km(np.stack([edge[0] for edge in edges]))[0])
    shares = np.arange(max(round(width_km / step_km), 1) + 1) * step_km / width_km
    return Mesh(between(upper, lower, shares[:, None]))


def _complex_mesh(edges: list[np.ndarray], step_km: float) -> Mesh:
    """Each edge is cut into equal parts, and so is each line that joins their matching points."""
    columns = max(round(_mean_length_km(edges) / step_km), 1)
    lines = np.stack([_cut(edge, columns) for edge in edges], axis=1)
    rows = max(round(_mean_length_km(lines) / step_km), 1)
    return Mesh(np.stack([_cut(line, rows) for line in lines], axis=1))


def _nodes(edge: np.ndarray) -> np.ndarray:
    return np.column_stack([sphere.to_vectors(edge[:, 0], edge[:, 1]), edge[:, 2]])


def _steps_km(line: np.ndarray) -> np.ndarray:
    return np.hypot(sphere.arc_km(line[:-1, :3], line[1:, :3]), np.diff(line[:, 3]))


def _mean_length_km(lines: Sequence[np.ndarray] | np.ndarray) -> float:
    return float(np.mean([_steps_km(line).sum() for line in lines]))


def _cut(line: np.ndarray, parts: int) -> np.ndarray:
    along_km = np.concatenate([[0], _steps_km(line).cumsum()])
    places = np.interp(np.linspace(0, along_km[-1], parts + 1), along_km, np.arange(len(line)))
    segments = np.minimum(places.astype(int), len(line) - 2)
    return between(line[segments], line[segments + 1], places - segments)
