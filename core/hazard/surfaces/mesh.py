"""A fault's surface as rows of nodes along its strike, from the top down."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from ...geometry import sphere
from ..sources import Surface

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
    top, bottom = edges
    along_km = _distances_along_km(top)
    places = _paces_km(top, along_km, step_km)
    upper, lower = (_at(edge, along_km, places) for edge in edges)
    width_km = float(_steps_km(np.stack([top[0], bottom[0]]))[0])
    shares = np.arange(max(round(width_km / step_km), 1) + 1) * step_km / width_km
    return Mesh(_between(upper, lower, shares[:, None]))


def _paces_km(line: np.ndarray, along_km: np.ndarray, step_km: float) -> np.ndarray:
    """How far along a level line each node lies. It is one straight step from the last, so bends are cut."""
    vertices = line[:, :3] * sphere.RADIUS_KM
    courses = np.diff(vertices, axis=0) / np.maximum(np.diff(along_km), 1e-12)[:, None]
    places, node, segment = [0.0], vertices[0], 0
    while True:
        passed = segment
        while segment < len(courses) - 1 and math.dist(vertices[segment + 1], node) < step_km:
            segment += 1
        if segment == len(courses) - 1 and math.dist(vertices[-1], node) < step_km / 2 and len(places) > 1:
            return np.array(places)
        offset = node - vertices[segment]
        foot_km = places[-1] - along_km[segment] if segment == passed else offset @ courses[segment]
        aside_km2 = 0.0 if segment == passed else offset @ offset - foot_km**2
        run_km = foot_km + math.sqrt(max(step_km**2 - aside_km2, 0))
        places.append(along_km[segment] + run_km)
        if places[-1] >= along_km[-1]:
            return np.array(places)
        node = vertices[segment] + run_km * courses[segment]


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


def _distances_along_km(line: np.ndarray) -> np.ndarray:
    return np.concatenate([[0], _steps_km(line).cumsum()])


def _mean_length_km(lines: Sequence[np.ndarray] | np.ndarray) -> float:
    return float(np.mean([_steps_km(line).sum() for line in lines]))


def _cut(line: np.ndarray, parts: int) -> np.ndarray:
    along_km = _distances_along_km(line)
    return _at(line, along_km, np.arange(parts + 1) * (along_km[-1] / parts))


def _at(line: np.ndarray, along_km: np.ndarray, places_km: np.ndarray) -> np.ndarray:
    """Nodes at some distances along a line, whose last segment runs on."""
    segments = np.minimum(np.searchsorted(along_km, places_km, "right") - 1, len(line) - 2)
    shares = (places_km - along_km[segments]) / np.maximum(np.diff(along_km)[segments], 1e-12)
    return _between(line[segments], line[segments + 1], shares)


def _between(first: np.ndarray, second: np.ndarray, shares: np.ndarray) -> np.ndarray:
    """Along great circles, with depth linear in distance."""
    angle = np.maximum(sphere.arc_km(first[..., :3], second[..., :3]) / sphere.RADIUS_KM, 1e-9)
    before, after = (np.sin(each * angle) / np.sin(angle) for each in (1 - shares, shares))
    nodes = first * before[..., None] + second * after[..., None]
    nodes[..., 3] = first[..., 3] + shares * (second[..., 3] - first[..., 3])
    return nodes
