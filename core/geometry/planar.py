"""What outlines need of GEOS, for use without QGIS: simplifying a path, and checking a polygon."""

from __future__ import annotations

import numpy as np

from ..language import tr

#: A polygon's outer ring and then its holes, or a line's one path. Each is (vertices, 2).
Part = list[np.ndarray]


def douglas_peucker(path: np.ndarray, tolerance: float) -> np.ndarray:
    """The vertices that keep a (vertices, 2) path within `tolerance` of where it was. A ring stays a ring."""
    points = path[:, 0] + 1j * path[:, 1]
    kept, pending = [0, len(path) - 1], [(0, len(path) - 1)]
    while pending:
        first, last = pending.pop()
        offsets, chord = points[first + 1 : last] - points[first], points[last] - points[first]
        along = np.clip((offsets / chord).real, 0, 1) if chord else 0
        distances = np.abs(offsets - along * chord)
        if distances.size and distances.max() > tolerance:
            farthest = first + 1 + int(distances.argmax())
            kept.append(farthest)
            pending += [(first, farthest), (farthest, last)]
    return path if points[0] == points[-1] and len(kept) < 4 else path[sorted(kept)]


def signed_area(ring: np.ndarray) -> float:
    """Of a closed ring; positive if it runs anticlockwise."""
    x, y = (ring - ring[0]).T
    return float((x[:-1] * y[1:] - x[1:] * y[:-1]).sum()) / 2


def polygon_defect(parts: list[Part]) -> str:
    """Why closed rings do not bound an area once over, or nothing if they do."""
    rings = [(ring, index == 0) for part in parts for index, ring in enumerate(part)]
    if not all(signed_area(ring) for ring, _ in rings):
        return tr("it crosses itself or has no area")
    oriented = [ring if (signed_area(ring) > 0) == outer else ring[::-1] for ring, outer in rings]
    starts, ends = np.concatenate([ring[:-1] for ring in oriented]), np.concatenate([ring[1:] for ring in oriented])
    return "" if _covers_once(starts, ends) else tr("its rings cross or overlap, or a hole lies outside it")


def _covers_once(starts: np.ndarray, ends: np.ndarray) -> bool:
    """In each strip between the vertices' heights, edges keep their order, and the winding number is 0 or 1."""
    low, high = np.minimum(starts[:, 1], ends[:, 1]), np.maximum(starts[:, 1], ends[:, 1])
    heights, rounding = np.unique(starts[:, 1]), 1e-9 * np.ptp(starts[:, 0])
    for bottom, top in zip(heights, heights[1:]):
        edges = np.flatnonzero((low <= bottom) & (high >= top))
        (x, y), (run, rise) = starts[edges].T, (ends[edges] - starts[edges]).T
        crossings = x + (np.array([[bottom], [top]]) - y) / rise * run
        order = crossings.sum(axis=0).argsort()
        gaps, winding = np.diff(crossings[:, order]), -np.sign(rise[order]).cumsum()[:-1]
        if (gaps < -rounding).any() or ((gaps > rounding).any(axis=0) & ((winding < 0) | (winding > 1))).any():
            return False
    return True
