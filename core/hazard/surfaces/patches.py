"""The windows of one mesh as ruptures: their shapes, and their distances from sites.

Distances are (windows, sites) in single precision, for the sites' (sites, 3, 3) east, north and up vectors. Each is
found once for every node, cell or segment of the mesh, and a rupture's is the least in its window.
"""

from __future__ import annotations

from functools import cached_property

import numpy as np

from ...geometry import sphere
from ...geometry.sphere import RADIUS_KM, unit
from .floating import window_sums
from .mesh import Mesh
from .minima import WindowMinima

#: Rjb is to a rupture's outline if one of its nodes is this near, and otherwise to the nearest node.
OUTLINE_WITHIN_KM = 40.0


class Patches:
    def __init__(self, mesh: Mesh, windows: np.ndarray) -> None:
        self.mesh, self.windows = mesh, windows
        self.top, self.bottom, self.first, self.last = windows
        self._of_nodes = WindowMinima(*windows)

    @cached_property
    def _of_cells(self) -> WindowMinima:
        return WindowMinima(self.top, self.bottom - 1, self.first, self.last - 1)

    @cached_property
    def _of_top_segments(self) -> WindowMinima:
        return WindowMinima(self.top, self.top, self.first, self.last - 1)

    @cached_property
    def area_km2(self) -> np.ndarray:
        return window_sums(self.mesh.areas_km2, self.windows)

    @cached_property
    def top_km(self) -> np.ndarray:
        return WindowMinima(self.top, self.top, self.first, self.last)(self.mesh.depths_km[..., None])[:, 0]

    @cached_property
    def dip_deg(self) -> np.ndarray:
        """The mean direction of the triangles' dips, weighted by their areas."""
        mesh = self.mesh
        level_km2 = np.abs((mesh.normals_km2 * np.stack([mesh.above[:-1, :-1], mesh.above[1:, 1:]])).sum(axis=-1))
        upright_km2 = np.sqrt(np.maximum((mesh.normals_km2**2).sum(axis=-1) - level_km2**2, 0))
        sums = (window_sums(each.sum(axis=0), self.windows) for each in (upright_km2, level_km2))
        return np.minimum(np.degrees(np.arctan2(*sums)), 90.0)

    @cached_property
    def width_km(self) -> np.ndarray:
        """The mean of the columns' widths."""
        return window_sums(self.mesh.widths_km, self.windows) / (self.last - self.first)

    @cached_property
    def hypocentres(self) -> np.ndarray:
        """(windows, 4) like the mesh's nodes: the middle one, or the mean of the middle two or four."""
        rows, columns = self.top + self.bottom, self.first + self.last
        nodes = np.mean([self.mesh.nodes[(rows + i) // 2, (columns + j) // 2] for i in (0, 1) for j in (0, 1)], axis=0)
        nodes[:, :3] = unit(nodes[:, :3])
        return nodes

    @property
    def depth_km(self) -> np.ndarray:
        return self.hypocentres[:, 3]

    def rrup_km(self, frames: np.ndarray) -> np.ndarray:
        """In a straight line to the nearest node: ``depth² + 2 R (R - depth) (1 - cos angle)`` is its square."""
        depths_km = self.mesh.depths_km[..., None]
        squares = versines(self.mesh.above, frames) * (2 * RADIUS_KM * (RADIUS_KM - depths_km)).astype(np.float32)
        return self._of_nodes(np.sqrt(squares + (depths_km**2).astype(np.float32)))

    def rjb_km(self, frames: np.ndarray) -> np.ndarray:
        nodes_km = arcs_km(self.mesh.above, frames)
        rjb_km = self._of_nodes(nodes_km)
        if (near := np.flatnonzero(nodes_km.min(axis=(0, 1)) < OUTLINE_WITHIN_KM)).size:
            outline_km = self._of_cells(cell_distances_km(self.mesh.above, frames[near]))
            rjb_km[:, near] = np.where(rjb_km[:, near] < OUTLINE_WITHIN_KM, outline_km, rjb_km[:, near])
        return rjb_km

    def repi_km(self, frames: np.ndarray) -> np.ndarray:
        return arcs_km(self.hypocentres[:, :3], frames)

    @cached_property
    def _segment_axes(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """For each segment of each row: the direction to its right, and that along it at its start and its end."""
        starts, ends = self.mesh.above[:-1, :-1], self.mesh.above[:-1, 1:]
        right = unit(np.cross(ends, starts))
        return right, np.cross(starts, right), np.cross(ends, right)

    def rx_km(self, frames: np.ndarray) -> np.ndarray:
        """To the nearest segment of the top edge, whose two end segments run on. Positive to its right."""
        across_km, from_start_km, from_end_km = (offsets_km(axis, frames) for axis in self._segment_axes)
        before_km, after_km = np.minimum(from_start_km, 0), np.maximum(from_end_km, 0)

        def signed(beyond_km: np.ndarray) -> np.ndarray:
            """Positive floats sort as their bits do, so the last bit can carry the side through the minima."""
            return np.sqrt(across_km**2 + beyond_km**2).view(np.int32) & ~1 | (across_km < 0)

        nearest = self._of_top_segments(signed(before_km + after_km))
        np.minimum(nearest, signed(after_km)[self.top, self.first], out=nearest)
        np.minimum(nearest, signed(before_km)[self.top, self.last - 1], out=nearest)
        return (nearest | nearest << 31).view(np.float32)

    @cached_property
    def _end_axes(self) -> tuple[np.ndarray, np.ndarray]:
        """The direction of the mean strike at the two ends of each top edge."""
        mesh = self.mesh
        along = unit(np.diff(mesh.above, axis=1))
        cells = (np.stack([along[:-1], along[1:]]) * np.linalg.norm(mesh.normals_km2, axis=-1)[..., None]).sum(axis=0)
        axes = sphere.frames(*sphere.to_degrees(mesh.above))[..., :2, :]  # east and north
        strike = unit(window_sums((axes[:-1, :-1] @ cells[..., None])[..., 0], self.windows))[..., None]
        return (axes[self.top, self.first] * strike).sum(axis=1), (axes[self.top, self.last] * strike).sum(axis=1)

    def ry0_km(self, frames: np.ndarray) -> np.ndarray:
        from_start_km, from_end_km = (offsets_km(axis, frames) for axis in self._end_axes)
        return np.maximum(np.maximum(-from_start_km, from_end_km), 0)


def dots(vectors: np.ndarray, others: np.ndarray) -> np.ndarray:
    """(..., 3) and (sites, 3) to (..., sites)."""
    return (vectors.reshape(-1, 3) @ others.T).reshape(*vectors.shape[:-1], len(others))


def versines(above: np.ndarray, frames: np.ndarray) -> np.ndarray:
    """``1 - cos angle``, which needs double precision until it is formed."""
    return np.abs((1 - dots(above, frames[:, 2])).astype(np.float32))


def arcs_km(above: np.ndarray, frames: np.ndarray) -> np.ndarray:
    return 2 * RADIUS_KM * np.arcsin(np.sqrt(np.minimum(versines(above, frames) / 2, 1)))


def offsets_km(poles: np.ndarray, frames: np.ndarray) -> np.ndarray:
    """From the great circles that have these poles, positive towards them."""
    return RADIUS_KM * np.arcsin(dots(poles, frames[:, 2]).astype(np.float32))


def cell_distances_km(above: np.ndarray, frames: np.ndarray) -> np.ndarray:
    """(rows, columns, sites) distances on the ground to the cells of a mesh, which are zero above them.

    Each site is the origin of its own gnomonic projection, in which great circles are straight.
    """
    height = np.maximum(dots(above, frames[:, 2]).astype(np.float32), 1e-3)
    east, north = (dots(above, frames[:, axis]).astype(np.float32) / height for axis in (0, 1))

    def sides(start: slice | tuple[slice, ...], end: slice | tuple[slice, ...]) -> tuple[np.ndarray, np.ndarray]:
        """Squared distances to segments, and whether each crosses the ray that runs east from the site."""
        x, y, dx, dy = east[start], north[start], east[end] - east[start], north[end] - north[start]
        share = np.clip(-(x * dx + y * dy) / (dx * dx + dy * dy + 1e-24), 0, 1)
        crosses = ((y > 0) != (north[end] > 0)) & ((x * dy > y * dx) == (dy > 0))
        return (x + share * dx) ** 2 + (y + share * dy) ** 2, crosses

    (along, crosses_along), (down, crosses_down) = sides(np.s_[:, :-1], np.s_[:, 1:]), sides(np.s_[:-1], np.s_[1:])
    squares = np.minimum(np.minimum(along[:-1], along[1:]), np.minimum(down[:, :-1], down[:, 1:]))
    inside = crosses_along[:-1] ^ crosses_along[1:] ^ crosses_down[:, :-1] ^ crosses_down[:, 1:]
    return RADIUS_KM * np.arctan(np.sqrt(squares)) * ~inside
