"""Putting a file's rupture on the Earth: the order of its coordinates, checked against the epicentre."""

from __future__ import annotations

import math

import numpy as np

from ..errors import Grave, InputError, Warn
from ..geometry import sphere
from ..language import tr
from .rupture_files import RuptureFile
from .segments import Segments

# Round figures of our own. An epicentre is usually placed to within 10 km, and a first rupture may be rough.
_WELL_PLACED_KM, _NEAR_KM = 10.0, 30.0
FAR_KM = 100.0
_LONGEST_KM = 2500.0


def place_rupture(file: RuptureFile, epicentre: tuple[float, float] | None, warn: Warn) -> Segments:
    written, swapped = _segments(file.rings), _segments(tuple(ring[:, [1, 0, 2]] for ring in file.rings))
    segments = written or swapped
    if segments is None:
        raise InputError(
            tr("{file}: the corners are not the longitudes and latitudes of one rupture. Give them in degrees.").format(
                file=file.name
            )
        )
    if written and swapped and epicentre is not None:
        segments = swapped if _is_swapped(file, _away_km(written, epicentre), _away_km(swapped, epicentre)) else written
    elif written and swapped and not file.longitude_first:
        warn(
            tr(
                "{file} was read with longitude first, but older files have latitude first. Give EPICENTRE to check it."
            ).format(file=file.name)
        )
    if epicentre is not None:
        _check_distance(file.name, _away_km(segments, epicentre), warn)
    if segments is swapped:
        warn(tr("{file} has latitude first, and was read that way.").format(file=file.name))
    return segments


def check_size(name: str, segments: Segments, magnitude: float, warn: Warn) -> None:
    """Scaling relations put the magnitude near 4 plus log10 of the area in km², give or take 0.3."""
    usual = 4 + math.log10(max(segments.area_km2, 1e-3))
    if abs(usual - magnitude) > 1.2:
        warn(
            Grave(
                tr(
                    "The rupture in {file} has the area of a magnitude {usual:.1f}, and the magnitude is "
                    "{magnitude:g}. Check that both are of the same earthquake."
                ).format(file=name, usual=usual, magnitude=magnitude)
            )
        )


def _segments(rings: tuple[np.ndarray, ...]) -> Segments | None:
    """None if these cannot be longitudes and latitudes."""
    longitude, latitude, _ = np.concatenate(rings).T
    if np.abs(latitude).max() > 90 or longitude.min() < -360 or longitude.max() > 360:
        return None
    corners = sphere.to_vectors(longitude, latitude)
    return Segments(rings) if sphere.arc_km(corners, corners[0]).max() < _LONGEST_KM else None


def _away_km(segments: Segments, epicentre: tuple[float, float]) -> float:
    return float(segments.distance_km("rjb", *epicentre))


def _is_swapped(file: RuptureFile, written_km: float, swapped_km: float) -> bool:
    """Where latitude and longitude are alike, as in Turkey, both orders put the rupture near the epicentre."""
    if written_km <= (FAR_KM if file.longitude_first else _WELL_PLACED_KM) or swapped_km >= min(written_km, FAR_KM):
        return False
    if written_km < 3 * swapped_km + _WELL_PLACED_KM:
        raise InputError(
            tr(
                "{file} lies {written:.0f} km from the epicentre with longitude first, and {swapped:.0f} km with "
                "latitude first, so its order cannot be told. Check the epicentre, or give a rupture.json."
            ).format(file=file.name, written=written_km, swapped=swapped_km)
        )
    return True


def _check_distance(name: str, away_km: float, warn: Warn) -> None:
    message = tr(
        "The rupture in {file} lies {distance:.0f} km from the epicentre. Check that both are of the same earthquake, "
        "and that each has its longitude first."
    ).format(file=name, distance=away_km)
    if away_km > FAR_KM:
        raise InputError(message)
    if away_km > _NEAR_KM:
        warn(Grave(message))
