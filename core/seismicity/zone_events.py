"""Sharing a catalogue's events among zones, with warnings of overlaps and gaps."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..errors import InputError, Progress, Warn, ignore, listing
from ..files.tables import Table
from ..geometry import sphere
from ..geometry.grid import Bounds
from ..geometry.planar import signed_area
from ..geometry.projections import Projection
from ..language import tr
from .catalogue import Catalogue

#: Where zones overlap, an event counts in the smallest or in each.
OVERLAPS = ("smallest", "each")


@dataclass(frozen=True)
class Zones:
    """A zone for each row of `table`. Coordinates and areas are in the units of `projection`."""

    table: Table
    projection: Projection
    rings: Sequence[Sequence[np.ndarray]]  # each zone's outlines and holes, as (vertices, 2)
    areas: Sequence[float]
    area_within: Callable[[int, Bounds], float]  # of the part of a zone that lies in a box
    is_whole_area: bool = False  # one box, which stands in where the user gave no zones

    def select(self, rows: Sequence[int], table: Table) -> Zones:
        rings, areas = [self.rings[row] for row in rows], [self.areas[row] for row in rows]
        return replace(
            self, table=table, rings=rings, areas=areas, area_within=lambda zone, box: self.area_within(rows[zone], box)
        )

    def outline(self, zone: int) -> tuple[np.ndarray, float]:
        """The zone's largest ring as unit vectors, and the area of the whole zone in km²."""
        ring = max(self.rings[zone], key=lambda ring: abs(signed_area(ring)))
        vectors = sphere.to_vectors(*self.projection.to_degrees(ring[:, 0], ring[:, 1]))
        return vectors, abs(sphere.signed_area_km2(vectors)) * self.areas[zone] / max(abs(signed_area(ring)), 1e-300)


def events_inside(zones: Zones, events: Catalogue, progress: Progress = ignore) -> list[np.ndarray]:
    """For each zone, the rows of the events within its outline."""
    x, y = zones.projection.from_degrees(events.longitude, events.latitude)
    order = np.argsort(x)
    x, y, inside = x[order], y[order], []
    for done, rings in enumerate(zones.rings):
        progress(done / len(zones.rings))
        inside.append(np.sort(order[members(rings, x, y, zones.projection.is_geographic)]))
    return inside


def members(rings: Sequence[np.ndarray], x: np.ndarray, y: np.ndarray, wraps: bool) -> np.ndarray:
    """The points inside a zone's rings. One on an edge that two zones share falls in just one of them.

    `x` must be rising. It `wraps` if it is a longitude.
    """
    found = []
    for ring in rings:
        for shift in (-360, 0, 360) if wraps else (0,):
            near = np.arange(*np.searchsorted(x, [ring[:, 0].min() + shift, ring[:, 0].max() + shift]))
            near = near[(y[near] >= ring[:, 1].min()) & (y[near] <= ring[:, 1].max())]
            found.append(near[_inside(ring, x[near] - shift, y[near])])
    points, counts = np.unique(np.concatenate(found), return_counts=True)
    return points[counts % 2 == 1]


def _inside(ring: np.ndarray, x: np.ndarray, y: np.ndarray) -> np.ndarray:
    """By the edges that pass above each point."""
    inside = np.zeros(len(x), dtype=bool)
    places = np.searchsorted(x, ring[:, 0])
    for edge in np.flatnonzero(np.diff(places)):
        (x0, y0), (x1, y1) = sorted(ring[edge : edge + 2].tolist())
        below = slice(*sorted(places[edge : edge + 2]))
        inside[below] ^= y[below] < y0 + (x[below] - x0) * (y1 - y0) / (x1 - x0)
    return inside


def share_events(
    zones: Zones,
    count: int,
    inside: Sequence[np.ndarray],
    claims: Sequence[np.ndarray],
    overlaps: str = OVERLAPS[0],
    warn: Warn = ignore,
) -> list[np.ndarray]:
    """For each zone, the rows of its events. Of the zones around an event, only those of the lowest claim compete."""
    if overlaps == "each":  # alternatives need not agree on where their layer ends
        claims = [claim // 2 for claim in claims]
    best, owner, shares = np.full(count, np.inf), np.full(count, -1), {}
    for rows, claim in zip(inside, claims):
        best[rows] = np.minimum(best[rows], claim)
    overlapping: set[tuple[int, int]] = set()
    for zone in np.argsort(zones.areas, kind="stable").tolist():
        rows = inside[zone][claims[zone] == best[inside[zone]]]
        overlapping |= {(other, zone) for other in set(owner[rows]) - {-1}}
        owner[rows[owner[rows] < 0]] = zone
        shares[zone] = rows if overlaps == "each" else rows[owner[rows] == zone]
    if overlapping:
        warn(_overlap_warning(zones.table.labels(), overlapping, overlaps))
    _check_outside(owner < 0, warn)
    return [shares[zone] for zone in range(len(inside))]


def _overlap_warning(names: Sequence[str], overlapping: set[tuple[int, int]], overlaps: str) -> str:
    outcome = (
        tr("Those count in each, and so twice in the hazard.")
        if overlaps == "each"
        else tr("Those count only in the smallest.")
    )
    pairs = listing((f"{names[one]} + {names[other]}" for one, other in sorted(overlapping)), 8)
    return tr("These zones overlap and share events: {pairs}.").format(pairs=pairs) + " " + outcome


def _check_outside(outside: np.ndarray, warn: Warn) -> None:
    if outside.all():
        raise InputError(tr("No event lies in any zone. Check the coordinates and CRS of both."))
    if outside.any():
        warn(
            tr("Events in no zone, which add no hazard: {count} of {total}.").format(
                count=outside.sum(), total=len(outside)
            )
        )


def covered_shares(zones: Zones, events: Catalogue) -> list[float]:
    """The share of each zone that lies in the box around the events. A download is often cut at such a box."""
    x, y = zones.projection.from_degrees(events.longitude, events.latitude)
    known = np.isfinite(x) & np.isfinite(y)
    # n scattered points span (n - 1) / (n + 1) of their box.
    low, high = np.array([x[known].min(), y[known].min()]), np.array([x[known].max(), y[known].max()])
    margin = (high - low) / max(known.sum() - 1, 1)
    (west, south), (east, north) = (low - margin).tolist(), (high + margin).tolist()
    turns = (-360, 0, 360) if zones.projection.is_geographic else (0,)
    boxes = [Bounds(west + turn, south, east + turn, north) for turn in turns]
    return [
        sum(zones.area_within(zone, box) for box in boxes) / area if area else 1.0
        for zone, area in enumerate(zones.areas)
    ]
