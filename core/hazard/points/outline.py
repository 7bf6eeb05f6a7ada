"""The corners of a zone's rings, and what lies inside them."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

_STRAIGHT = 1e-11  # of the Earth's radius: under a millimetre
_ON_EDGE_KM = 1e-9


def corners(ring: np.ndarray) -> np.ndarray:
    """A closed ring of unit vectors without repeated vertices, or those that only lie along a great circle."""
    vertices = ring[:-1][np.linalg.norm(np.diff(ring, axis=0), axis=1) > _STRAIGHT]
    before, after = np.roll(vertices, 1, axis=0) - vertices, np.roll(vertices, -1, axis=0) - vertices
    bent = np.abs((np.cross(before, after) * vertices).sum(axis=1)) > _STRAIGHT * np.linalg.norm(after - before, axis=1)
    kept = vertices[bent] if bent.sum() > 2 else vertices
    return np.concatenate([kept, kept[:1]])


def inside(rings: Sequence[np.ndarray], places_km: np.ndarray) -> np.ndarray:
    """Whether (places, 2) lie within an odd number of the closed (vertices, 2) rings, and on none of them."""
    order = places_km[:, 1].argsort()
    x, y = places_km[order].T
    odd, on_edge = np.zeros((2, len(x)), dtype=bool)
    for ring in rings:
        for (x0, y0), (x1, y1) in zip(ring.tolist(), ring[1:].tolist()):
            band = slice(*np.searchsorted(y, [min(y0, y1) - _ON_EDGE_KM, max(y0, y1) + _ON_EDGE_KM]))
            left = (x1 - x0) * (y[band] - y0) - (y1 - y0) * (x[band] - x0)
            odd[band] ^= ((y[band] >= y0) != (y[band] >= y1)) & ((left > 0) == (y1 > y0))
            between = np.abs(x[band] - (x0 + x1) / 2) <= abs(x1 - x0) / 2 + _ON_EDGE_KM
            on_edge[band] |= between & (np.abs(left) <= _ON_EDGE_KM * np.hypot(x1 - x0, y1 - y0))
    result = np.empty(len(x), dtype=bool)
    result[order] = odd & ~on_edge
    return result
