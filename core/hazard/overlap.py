"""Integrating over a zone, exactly, a function K that is constant in each ring and sector around a site.

The plane is Lambert's azimuthal equal-area projection centred on the site, in which a radius r is a chord. With the
tail integral T(r, θ) = ∫ K(ρ, θ) ρ dρ from r outward, Green's theorem gives

    ∬ K dA over the zone  =  [site inside] ∫ T(0, θ) dθ over a full circle  -  ∮ T(r, θ) dθ along the zone's boundary

Each edge of the boundary is cut into pieces where it crosses a ring or a sector. Between the radii r_i and r_(i+1) of
a ring, T is linear in r², so a piece that subtends the signed angle Δθ gives

    ∫ T dθ = Δθ ((1 - u) T(r_i) + u T(r_(i+1))),    u = (mean r² - r_i²) / (r_(i+1)² - r_i²)

On a line at the perpendicular distance p from the site, r = p / cos α, with α measured from the perpendicular. So

    mean r² = p² (tan α₂ - tan α₁) / (α₂ - α₁)

The method is derived here, and is tested against polygon areas and plain sums over ruptures.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..compute.ranges import ranges
from ..compute.row_sums import sum_rows
from ..geometry.sphere import RADIUS_KM

# Rings are about this wide times their relative step at the site, and widen in proportion farther out.
_CORE_KM = 3.0
# Sites are moved by a millimetre, so that none lies exactly on an edge or a vertex.
_SITE_OFFSET_KM = (0.83e-6, 0.57e-6)


@dataclass(frozen=True)
class PolarGrid:
    """A polar grid, with ring edges at ``r_i = _CORE_KM (exp(i step) - 1)``.

    Sectors run anticlockwise from east; cells run through the sectors of each ring in turn.
    """

    step: float
    rings: int
    sectors: int

    @classmethod
    def covering(cls, cut_km: float, reach_km: float, sectors: int, step: float) -> PolarGrid:
        """Out to `reach_km`, with the edge of a ring exactly at `cut_km`."""
        cut, reach = (
            math.log1p(2 * RADIUS_KM * math.sin(km / (2 * RADIUS_KM)) / _CORE_KM) for km in (cut_km, reach_km)
        )
        step = cut / math.ceil(cut / step)
        return cls(step, math.ceil(reach / step - 1e-9), sectors)

    @cached_property
    def edges_km(self) -> np.ndarray:
        return _CORE_KM * np.expm1(self.step * np.arange(self.rings + 1))

    @property
    def cell_areas_km2(self) -> np.ndarray:
        """By ring."""
        return np.diff(self.edges_km**2) * np.pi / self.sectors

    def ring_of(self, radius_km: np.ndarray) -> np.ndarray:
        return (np.log1p(radius_km * (1 / _CORE_KM)) * (1 / self.step)).astype(np.int32)

    def centres_km(self, sectors: int) -> tuple[np.ndarray, np.ndarray]:
        """East and north, on the ground, of the centres of the cells that this many sectors would make."""
        inner, outer = self.edges_km[:-1], self.edges_km[1:]
        chord_km = 2 / 3 * (outer**3 - inner**3) / (outer**2 - inner**2)
        radius_km = 2 * RADIUS_KM * np.arcsin(chord_km / (2 * RADIUS_KM))
        angle = (np.arange(sectors) + 0.5) * 2 * np.pi / sectors
        return np.outer(radius_km, np.cos(angle)).ravel(), np.outer(radius_km, np.sin(angle)).ravel()

    def tail_integrals(self, values: np.ndarray) -> np.ndarray:
        """T at the ring edges, as ((rings + 1) × sectors, columns), from K as (cells, columns).

        ``T(r_i) = Σ K_j (r_(j+1)² - r_j²) / 2`` over the rings j ≥ i of one sector.
        """
        rings, dtype = values.reshape(self.rings, self.sectors, -1), np.result_type(values, np.float32)
        tail_integrals = np.zeros((self.rings + 1, *rings.shape[1:]), dtype)
        np.multiply(rings, (np.diff(self.edges_km**2) / 2).astype(dtype)[:, None, None], out=tail_integrals[:-1])
        outer = tail_integrals[-1]
        for ring in tail_integrals[-2::-1]:  # faster than cumsum along a first axis
            outer = np.add(ring, outer, out=ring)
        return tail_integrals.reshape(-1, rings.shape[2])


@dataclass(frozen=True)
class Overlap:
    """A zone's boundary, cut into pieces by the polar grid of each site."""

    polar_grid: PolarGrid
    inside: np.ndarray  # (sites,) 1 or 0
    starts: np.ndarray  # (sites + 1,) where each site's pieces begin
    cells: np.ndarray  # (pieces,) the cell that each lies in
    inner_angles: np.ndarray  # (pieces,) Δθ (1 - u), the weight of T at the inner edge of the ring
    outer_angles: np.ndarray  # (pieces,) Δθ u

    def integrate(self, tail_integrals: np.ndarray, chosen: np.ndarray | None = None) -> np.ndarray:
        """(sites, columns) integrals, from `PolarGrid.tail_integrals`, at all the sites or at rising `chosen` ones."""
        chosen = np.arange(len(self.inside)) if chosen is None else chosen
        sectors, inside = self.polar_grid.sectors, self.inside[chosen]
        result = np.zeros((len(inside), tail_integrals.shape[1]), tail_integrals.dtype)
        for cells, angles, starts in self._terms:
            counts = starts[chosen + 1] - starts[chosen]
            own_starts = np.concatenate([[0], counts.cumsum()]).astype(np.int32)
            terms: slice | np.ndarray = slice(starts[chosen[0]], starts[chosen[-1] + 1])
            if chosen[-1] - chosen[0] >= len(chosen):  # not consecutive
                terms = np.arange(own_starts[-1]) + np.repeat(starts[chosen] - own_starts[:-1], counts)
            result += sum_rows(tail_integrals, cells[terms], angles[terms], own_starts)
        result[inside > 0] += tail_integrals[:sectors].sum(axis=0) * 2 * np.pi / sectors
        return np.maximum(result, 0, out=result)  # rounding can leave a trace below zero

    @cached_property
    def _terms(self) -> list[tuple[np.ndarray, np.ndarray, np.ndarray]]:
        """Rows of the table, their weights, and where each site's begin: for the inner edges, then the outer."""
        sectors = self.polar_grid.sectors
        # Where an edge passes from one ring to the next, two pieces share a row of the table, which is then read once.
        inner, outer, steps = -self.inner_angles, -self.outer_angles, np.diff(self.cells)
        steps[self.starts[(self.starts > 0) & (self.starts < len(self.cells))] - 1] = 0
        outward, inward = steps == sectors, steps == -sectors
        inner[1:] += outer[:-1] * outward
        outer[:-1] *= ~outward
        inner[:-1] += outer[1:] * inward
        outer[1:] *= ~inward
        rest = np.flatnonzero(outer)
        return [
            (self.cells, inner, self.starts),
            (self.cells[rest] + sectors, outer[rest], np.searchsorted(rest, self.starts)),
        ]

    def areas_km2(self, site: int) -> np.ndarray:
        """The zone's (cells,) area in each cell: the same integral, for a K that is 1 in that cell alone."""
        polar_grid, pieces = self.polar_grid, slice(self.starts[site], self.starts[site + 1])
        size = (polar_grid.rings + 1) * polar_grid.sectors
        angles = np.bincount(self.cells[pieces], self.inner_angles[pieces], size)
        angles += np.bincount(self.cells[pieces] + polar_grid.sectors, self.outer_angles[pieces], size)
        covered = self.inside[site] - angles.reshape(-1, polar_grid.sectors).cumsum(axis=0)[
            :-1
        ] * polar_grid.sectors / (2 * np.pi)
        return (np.where(covered > 1e-9, covered, 0) * polar_grid.cell_areas_km2[:, None]).ravel()


def overlap(outlines: tuple[np.ndarray, ...], frames: np.ndarray, polar_grid: PolarGrid) -> Overlap:
    """Cut a zone's closed `outlines`, each (vertices, 3) unit vectors, anticlockwise but for holes.

    `frames` (sites, 3, 3) holds each site's east, north and up vectors. Lengths are in km and angles in radians.
    """
    # Too small a product to be worth waking the threads of BLAS.
    east, north, up = np.einsum("nij,vj->inv", frames, np.concatenate(outlines))
    scale_km = RADIUS_KM * np.sqrt(2 / (1 + up))
    x, y = east * scale_km - _SITE_OFFSET_KM[0], north * scale_km - _SITE_OFFSET_KM[1]
    first = np.delete(np.arange(x.shape[1]), np.cumsum([len(outline) for outline in outlines]) - 1)
    x0, y0, dx, dy = x[:, first], y[:, first], x[:, first + 1] - x[:, first], y[:, first + 1] - y[:, first]
    cross = x0 * dy - y0 * dx
    inside = np.rint(np.arctan2(cross, x0 * (x0 + dx) + y0 * (y0 + dy)).sum(axis=1) / (2 * np.pi))  # winding number

    # Along each edge's line, places are measured from the foot of the perpendicular from the site.
    length = np.maximum(np.sqrt(dx * dx + dy * dy), 1e-30)
    perpendicular, start = np.abs(cross) / length, (x0 * dx + y0 * dy) / length
    half_chord = np.sqrt(np.maximum(polar_grid.edges_km[-1] ** 2 - perpendicular**2, 0))
    start, end = np.maximum(start, -half_chord), np.minimum(start + length, half_chord)
    in_reach = np.nonzero((end > start) & (perpendicular > 0))
    perpendicular, start, end, sense = perpendicular[in_reach], start[in_reach], end[in_reach], np.sign(cross[in_reach])
    # `sense` is +1 where an edge runs anticlockwise about the site, and -1 where clockwise.
    foot_angle = np.arctan2(-sense * dx[in_reach], sense * dy[in_reach])

    edge, low, high, tangent_difference = _pieces(perpendicular, start, end, foot_angle * sense, polar_grid)
    angle = high - low
    mean_square = perpendicular[edge] ** 2 * tangent_difference / angle
    ring = np.minimum(polar_grid.ring_of(np.sqrt(mean_square)), polar_grid.rings - 1)
    squares = polar_grid.edges_km**2
    outer_share = np.clip((mean_square - squares[ring]) / np.diff(squares)[ring], 0, 1)
    cells, sense = ring, sense[edge]
    if polar_grid.sectors > 1:
        bearing = (foot_angle[edge] + sense * (low + high) / 2) * (
            polar_grid.sectors / (2 * np.pi)
        ) + polar_grid.sectors
        cells = ring * polar_grid.sectors + bearing.astype(np.int32) % polar_grid.sectors
    angle *= sense
    starts = np.searchsorted(edge, np.searchsorted(in_reach[0], np.arange(len(frames) + 1)))
    return Overlap(polar_grid, inside, starts, cells, angle * (1 - outer_share), angle * outer_share)


def _pieces(
    perpendicular: np.ndarray, start: np.ndarray, end: np.ndarray, phase: np.ndarray, polar_grid: PolarGrid
) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
    """For each piece: its edge, the angles α₁ and α₂ of its ends, and ``tan α₂ - tan α₁``.

    The arguments are (edges,). `start` and `end` are km from the foot of the perpendicular, and `phase` is the angle
    of that foot from east, counted in the sense in which the edge runs.
    """
    first, last = np.arctan(start / perpendicular), np.arctan(end / perpendicular)
    # Angles stay within ±π/2, so adding 4 for each edge lets one sort order them all.
    offset = 4.0 * np.arange(len(perpendicular))
    cuts = [offset + first, offset + last]
    for side, near, far in ((-1, -end, -start), (1, start, end)):
        inner = polar_grid.ring_of(np.hypot(perpendicular, np.maximum(near, 0)))
        outer = np.minimum(polar_grid.ring_of(np.hypot(perpendicular, np.maximum(far, 0))), polar_grid.rings - 1)
        edge, ring = ranges(inner + 1, outer + 1)
        cuts.append(offset[edge] + side * np.arccos(np.minimum(perpendicular[edge] / polar_grid.edges_km[ring], 1)))
    if polar_grid.sectors > 1:
        width = 2 * np.pi / polar_grid.sectors
        edge, ray = ranges(*(np.ceil((phase + angle) / width).astype(int) for angle in (first, last)))
        cuts.append((offset - phase)[edge] + ray * width)
    keys = np.sort(np.concatenate(cuts), kind="stable")
    edge = (keys * 0.25 + 0.5).astype(np.intp)
    angles = keys - 4.0 * edge
    tangents = np.tan(np.clip(angles, -np.pi / 2, np.pi / 2))
    kept = np.flatnonzero((edge[1:] == edge[:-1]) & (angles[1:] > angles[:-1]))
    return edge[kept], angles[kept], angles[kept + 1], np.diff(tangents)[kept]
