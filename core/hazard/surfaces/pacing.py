"""Nodes along a simple fault, each one straight step from the last, so that bends are cut.

The rule at the fault's end is OpenQuake's, found from its meshes. A whole column of cells depends on it.
"""

from __future__ import annotations

import math

import numpy as np

from ...geometry import sphere

_TURNED_DEG, _AT_END_KM = 30.0, 1e-3


def paced(edges: np.ndarray, step_km: float) -> np.ndarray:
    """(vertices, edges, 4) to (nodes, edges, 4), as in a `Mesh`. The first edge is paced, and the rest follow."""
    edges = edges[np.concatenate([[True], sphere.arc_km(edges[:-1, 0, :3], edges[1:, 0, :3]) > 1e-6])]
    vertices, nodes, cosine = edges[:, 0, :3], [edges[0]], math.cos(step_km / sphere.RADIUS_KM)
    angles = sphere.arc_km(vertices[:-1], vertices[1:]) / sphere.RADIUS_KM
    headings = np.cross(np.cross(vertices[:-1], vertices[1:]), vertices[:-1]) / np.sin(angles)[:, None]
    for segment, (start, end) in enumerate(zip(vertices, vertices[1:])):
        while (node := nodes[-1][0, :3]) @ end <= cosine:
            # The angle θ along the segment at which node · (start cos θ + heading sin θ) is the step's cosine.
            on_start, on_heading = node @ start, node @ headings[segment]
            angle = math.atan2(on_heading, on_start) + math.acos(min(cosine / math.hypot(on_start, on_heading), 1))
            nodes.append(between(edges[segment], edges[segment + 1], np.array(angle / angles[segment])))
    if len(nodes) < 2 or _runs_on(nodes[-2][0, :3], nodes[-1][0, :3], vertices[-1], step_km):
        nodes.append(nodes[-1] + (edges[-1] - edges[-2]) * step_km / (angles[-1] * sphere.RADIUS_KM))
        nodes[-1][:, :3] = sphere.unit(nodes[-1][:, :3])
    return np.array(nodes)


def _runs_on(before: np.ndarray, last: np.ndarray, end: np.ndarray, step_km: float) -> bool:
    """Whether a further step is taken, on the course of the last segment: if over half of one is left.

    It is the other way round where the azimuth to the end, from 0 to 360°, is over 30° from that of the last step.
    """
    east, north, _ = sphere.frames(*sphere.to_degrees(last))
    came_deg, left_deg = (
        round(math.degrees(math.atan2(way @ east, way @ north)), 3) % 360 for way in (last - before, end - last)
    )
    left_km = float(sphere.arc_km(last, end))
    return left_km > _AT_END_KM and (left_km > step_km / 2) != (abs(came_deg - left_deg) > _TURNED_DEG)


def between(first: np.ndarray, second: np.ndarray, shares: np.ndarray) -> np.ndarray:
    """Along great circles, with depth linear in distance."""
    angle = np.maximum(sphere.arc_km(first[..., :3], second[..., :3]) / sphere.RADIUS_KM, 1e-9)
    before, after = (np.sin(each * angle) / np.sin(angle) for each in (1 - shares, shares))
    nodes = first * before[..., None] + second * after[..., None]
    nodes[..., 3] = first[..., 3] + shares * (second[..., 3] - first[..., 3])
    nodes[..., :3] = sphere.unit(nodes[..., :3])
    return nodes
