"""OpenQuake's NRML 0.4 and 0.5 source models, as the attributes and geometries of layers."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from ..errors import InputError, Progress, ignore
from ..files.xml_files import Element, read_xml
from ..geometry import sphere
from ..language import tr
from ..motion.rupture import axes
from ..motion.scaling import OPENQUAKE_SCALINGS
from .magnitudes import Magnitudes
from .nrml_unread import unread_names
from .openquake.conventions import Meshes, UnsupportedError
from .openquake.elements import numbers
from .openquake.geometry_reading import area_km2
from .openquake.law_reading import law_element, read_law
from .openquake.layer_features import (
    LAYER_OF_KIND,
    POINTS,
    SURFACES,
    Imported,
    extended_feature,
    law_attributes,
    point_feature,
    rupture_fields,
)
from .openquake.records import Edges
from .openquake.source_building import extended_source
from .openquake.source_reading import dependence_of, source_records
from .sources import Plane
from .surfaces.faults import simple_edges

# NRML joins vertices by great circles, and a layer by straight lines. At this spacing they part by a few metres.
_VERTEX_SPACING_KM = 10.0


def read_nrml(path: Path, progress: Progress = ignore) -> list[Imported]:
    root = read_xml(path)
    model = root.child("sourceModel") if root.tag == "nrml" else None
    if model is None:
        raise InputError(tr("{file} is not an NRML source model: it has no “sourceModel”.").format(file=path.name))
    elements = list(_source_elements(model))
    sources = []
    for index, (element, group) in enumerate(elements):
        progress(index / len(elements))
        name = element.attributes.get("id", f"#{index + 1}")
        try:
            if LAYER_OF_KIND.get(element.tag) in (POINTS, SURFACES):
                sources += _points_or_surface(element, name, group, path.name)
            else:
                sources.append(
                    Imported(name, element.tag, *_convert(element, group), unread=unread_names(element, group))
                )
        except UnsupportedError as error:
            sources.append(
                Imported(name, element.tag, {}, problem=tr("{kind} is not supported").format(kind=error.name))
            )
        except InputError as error:
            sources.append(Imported(name, element.tag, {}, problem=str(error).rstrip(".")))
        except (ArithmeticError, IndexError, KeyError, ValueError) as error:
            problem = tr("a value is missing or malformed ({cause})").format(cause=error)
            sources.append(Imported(name, element.tag, {}, problem=problem))
    return sources


def _source_elements(model: Element) -> Iterator[tuple[Element, dict[str, str]]]:
    for child in model.children:
        if child.tag == "sourceGroup":
            yield from ((source, child.attributes) for source in child.children)
        else:
            yield child, {}


def _points_or_surface(source: Element, name: str, group: dict[str, str], file: str) -> list[Imported]:
    if dependence_of(group):
        raise InputError(tr("its group's sources are not independent"))
    features = []
    for record in source_records(source, name, group.get("tectonicRegion", ""), "", file):
        law = law_attributes(record.law)
        if LAYER_OF_KIND[record.kind] == POINTS:
            features.append(point_feature(record, law))
        else:  # with no job, it has a mesh only if it states one
            built = replace(
                extended_source(record, Magnitudes(()), Meshes()), mesh_km=getattr(record.geometry, "mesh_km", None)
            )
            features.append(extended_feature(record, built, law))
    return features


def _convert(source: Element, group: dict[str, str]) -> tuple[dict[str, Any], tuple[np.ndarray, ...]]:
    if source.tag not in ("areaSource", "simpleFaultSource"):
        raise InputError(tr("{kind} is not supported").format(kind=source.tag))
    if dependence_of(group):
        raise InputError(tr("its group's sources are not independent"))
    if source.child("hypoList") or source.child("slipList"):
        raise InputError(tr("lists of hypocentres and slips are not supported"))
    scaling = source.text_at("magScaleRel")
    if scaling not in OPENQUAKE_SCALINGS:
        raise InputError(tr("the scaling relation {name} is not supported").format(name=scaling))
    geometry = _one(source, "areaGeometry" if source.tag == "areaSource" else "simpleFaultGeometry")
    attributes: dict[str, Any] = {
        "id": source.attributes.get("id"),
        "name": source.attributes.get("name"),
        "region": source.attributes.get("tectonicRegion") or group.get("tectonicRegion"),
        "scaling": OPENQUAKE_SCALINGS[scaling],
        "aspect": _value(source, "ruptAspectRatio"),
        "upper_km": _value(geometry, "upperSeismoDepth"),
        "lower_km": _value(geometry, "lowerSeismoDepth"),
    }
    layer_km = attributes["upper_km"], attributes["lower_km"]
    paths = [sphere.to_vectors(*np.array(numbers(each)).reshape(-1, 2).T) for each in geometry.descendants("posList")]
    if source.tag == "areaSource":
        if min(map(len, paths)) < 3:
            raise ValueError("posList")
        closed = [ring if (ring[0] == ring[-1]).all() else np.vstack([ring, ring[:1]]) for ring in paths]
        attributes |= _magnitudes(source, None) | _ruptures(source, layer_km)
        return attributes, tuple(_degrees(ring, _VERTEX_SPACING_KM) for ring in closed)
    attributes |= {"dip": _value(geometry, "dip"), "rake": _value(source, "rake")}
    attributes |= _magnitudes(source, lambda: area_km2(Edges((simple_edges(paths[0], attributes["dip"], layer_km),))))
    return attributes, (_degrees(_top_edge(paths[0], attributes["dip"], attributes["upper_km"]), math.inf),)


def _magnitudes(source: Element, fault_area_km2: Callable[[], float] | None) -> dict[str, Any]:
    element = law_element(source)
    slips = element.tag == "truncGutenbergRichterMFD" and "slipRate" in element.attributes
    try:
        law = read_law(element, fault_area_km2)
    except UnsupportedError as error:
        kind = "areaSource + slipRate" if slips else error.name
        raise InputError(tr("{kind} is not supported").format(kind=kind)) from error
    return {name: value for name, value in law_attributes(law).items() if not (slips and name == "a")}


def _ruptures(source: Element, layer_km: tuple[float, float]) -> dict[str, Any]:
    """As they are stated. Unlike a job's they are not checked here, so that they can be corrected in the layer."""
    planes = [_attributes(each, "strike", "dip", "rake", "probability") for each in source.descendants("nodalPlane")]
    depths = [_attributes(each, "depth", "probability") for each in source.descendants("hypoDepth")]
    return rupture_fields(tuple(map(Plane._make, planes)), tuple(map(tuple, depths)), layer_km)


def _top_edge(trace: np.ndarray, dip_deg: float, upper_km: float) -> np.ndarray:
    """NRML draws a fault where its plane would meet the ground; Sismo draws it above its top edge."""
    longitude, latitude = sphere.to_degrees(trace.mean(axis=0))
    origin = float(longitude), float(latitude)
    east_km, north_km = sphere.to_plane_km(origin, *sphere.to_degrees(trace))
    down = axes(math.degrees(math.atan2(east_km[-1] - east_km[0], north_km[-1] - north_km[0])), dip_deg)[1]
    shift_km = down * (upper_km / float(down[2]))
    return sphere.to_vectors(*sphere.from_plane_km(origin, east_km + shift_km[0], north_km + shift_km[1]))


def _degrees(path: np.ndarray, spacing_km: float) -> np.ndarray:
    longitude, latitude = sphere.to_degrees(sphere.along_great_circles(path, spacing_km))
    return np.column_stack([sphere.unwrapped(longitude), latitude]).round(8)


def _one(parent: Element, tag: str) -> Element:
    element = parent.child(tag)
    if element is None:
        raise KeyError(tag)
    return element


def _value(parent: Element, tag: str) -> float:
    return numbers(_one(parent, tag))[0]


def _attributes(element: Element, *names: str) -> list[float]:
    return [float(element.attributes[name]) for name in names]
