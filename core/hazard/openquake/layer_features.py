"""NRML's sources as the fields and geometries of the layers that the hazard algorithms take."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from ...geometry import sphere
from ...motion.situation import Situation
from .. import magnitudes as mfd
from ..sources import Plane, Source, Surface
from .laws import GutenbergRichter, Law, YoungsCoppersmith
from .records import Outline, Point, Record

ZONES, FAULTS, POINTS, SURFACES = LAYERS = "zones", "faults", "points", "surfaces"
LAYER_OF_KIND = {
    "areaSource": ZONES,
    "simpleFaultSource": FAULTS,
    "pointSource": POINTS,
    "multiPointSource": POINTS,
    "complexFaultSource": SURFACES,
    "characteristicFaultSource": SURFACES,
}
# NRML joins vertices by great circles, and a layer by straight lines. They get vertices until they part by less.
_STRAY_KM = 0.003


@dataclass(frozen=True)
class Imported:
    """A source's attributes and its paths of longitude, latitude and perhaps depth, or why it cannot be represented."""

    id: str
    kind: str  # the NRML element's name
    attributes: dict[str, Any]
    paths: tuple[np.ndarray, ...] = ()
    problem: str = ""
    unread: tuple[str, ...] = ()


def point_feature(record: Record, law: dict[str, Any]) -> Imported:
    if not isinstance(point := record.geometry, Point):
        raise ValueError(record.kind)
    attributes = _common(record) | law | rupture_fields(record.planes, record.depths_km, point.layer_km)
    return Imported(record.label, record.kind, attributes, (np.array([point[:2]]),))


def extended_feature(record: Record, source: Source, law: dict[str, Any]) -> Imported:
    """Of a zone, a fault or a surface, and the source that was built from it."""
    attributes = _common(record) | law | {"mesh_km": source.mesh_km}
    if isinstance(record.geometry, Outline):
        attributes |= rupture_fields(record.planes, record.depths_km, source.layer_km)
        return Imported(record.id, record.kind, attributes, (_in_degrees(source.paths[0]),))
    attributes["rake"] = source.planes[0].rake_deg
    if not isinstance(source, Surface):
        attributes |= {"dip": source.planes[0].dip_deg, "upper_km": source.layer_km[0], "lower_km": source.layer_km[1]}
        return Imported(record.id, record.kind, attributes, (_in_degrees(source.paths[0]),))
    attributes |= {"z_means": "depth_km", "floating": source.floating, "planar": int(source.planar)}
    if len(source.parts) > 1 and not source.planar:
        attributes["edges"] = "; ".join(str(len(part)) for part in source.parts)
    edges = [edge.copy() for part in source.parts for edge in part]
    for edge in edges:  # all on one side of the date line
        edge[:, 0] += 360 * np.round((edges[0][0, 0] - edge[:, 0]) / 360)
    return Imported(record.id, record.kind, attributes, tuple(edges))


def law_attributes(law: Law) -> dict[str, Any]:
    """A layer's fields for a law, without bins. No field holds a taper, so a tapered law is listed in bins of 0.1."""
    if isinstance(law, GutenbergRichter) and law.corner == math.inf:
        rate = mfd.rate_from_a(law.a, law.b, law.low, law.high)
        return {"mfd": "gr", "a": law.a, "b": law.b, "mmin": law.low, "mmax": law.high, "rate": rate}
    if isinstance(law, YoungsCoppersmith):
        rate = law.shape.rate * law.characteristic_rate / law.shape.spans[1].rate
        return {"mfd": "characteristic", "b": law.b, "mmin": law.low, "mmax": law.characteristic + 0.25, "rate": rate}
    return _listed(*law.binned(0.1))


def binned_attributes(law: Law, width: float, least: float) -> dict[str, Any]:
    """The fields that give a job's bins, from the magnitude `least` on. There are none if no earthquake is left."""
    centres, rates = law.binned(width)
    kept = [(centre, rate) for centre, rate in zip(centres, rates.tolist()) if centre >= least - 1e-6 and rate > 0]
    if not kept:
        return {}
    if isinstance(law, GutenbergRichter) and law.corner == math.inf and 0.01 <= law.b <= 5 and abs(law.a) <= 20:
        width = law.bin_width or width
        low, high = round(kept[0][0] - width / 2, 6), round(kept[-1][0] + width / 2, 6)
        return {"mfd": "gr", "a": law.a, "b": law.b, "mmin": low, "mmax": high, "bin_width": width}
    return _listed(*zip(*kept))


def _listed(magnitudes: Sequence[float], rates: Sequence[float] | np.ndarray) -> dict[str, Any]:
    pairs = [(round(magnitude, 6), float(rate)) for magnitude, rate in zip(magnitudes, rates) if rate]
    pairs = pairs or [(magnitudes[0], 0.0)]
    return {
        "mfd": "incremental",
        "magnitudes": "; ".join(f"{magnitude:.7g}={rate:.7g}" for magnitude, rate in pairs),
        "rate": sum(rate for _, rate in pairs),
        "mmin": min(pairs)[0],
        "mmax": max(pairs)[0],
    }


def _common(record: Record) -> dict[str, Any]:
    names = {"id": record.label, "name": record.name or None, "region": record.region}
    return names | {"scaling": record.scaling, "aspect": record.aspect_ratio}


@lru_cache(maxsize=256)
def rupture_fields(
    planes: tuple[Plane, ...], depths_km: tuple[tuple[float, float], ...], layer_km: tuple[float, float]
) -> dict[str, Any]:
    fields: dict[str, Any] = {"upper_km": layer_km[0], "lower_km": layer_km[1]}
    if len(planes) > 1:
        fields["planes"] = "; ".join("{:.9g}/{:.9g}/{:.9g}={:.7g}".format(*plane) for plane in planes)
    else:
        mechanism = Situation(0.0, np.zeros(0), rake_deg=planes[0].rake_deg).mechanism()
        fields |= dict(zip(("strike", "dip", "rake"), planes[0])) | {"mechanism": mechanism}
    if len(depths_km) > 1:
        return fields | {"depths": "; ".join("{:.15g}={:.7g}".format(*depth) for depth in depths_km)}
    return fields | {"depth_km": depths_km[0][0]}


def _in_degrees(path: np.ndarray) -> np.ndarray:
    """A straight line of longitude and latitude parts from a great circle by about length² tan(latitude) / 8 R."""
    slope = np.clip(np.tan(np.radians(np.abs(sphere.to_degrees(path)[1]).max())), 0.1, 50)
    spacing_km = math.sqrt(8 * sphere.RADIUS_KM * _STRAY_KM / slope)
    longitude, latitude = sphere.to_degrees(sphere.along_great_circles(path, spacing_km))
    return np.column_stack([sphere.unwrapped(longitude), latitude])
