"""From what a user knows of an earthquake to its rupture: a point, a rectangle, or a file's segments."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ..errors import Grave, InputError, Warn, ignore
from ..geometry import sphere
from ..language import tr
from .earthquake import Earthquake
from .mechanisms import mechanism_of
from .origins import Origin
from .rupture import Rectangle
from .rupture_files import RuptureFile
from .rupture_placement import FAR_KM, check_size, place_rupture
from .scaling import DEFAULT_ASPECT_RATIO, SCALINGS, rupture_size_km, usual_dip_deg
from .segments import Segments

_DEFAULT_DEPTH_KM = 10.0
LARGEST_POINT_MAGNITUDE = 6.5


@dataclass(frozen=True)
class EarthquakeDescription:
    """Places are longitude and latitude. What is None is taken from the files, or chosen from the rest."""

    origin: Origin = Origin()  # the user's
    corner: tuple[float, float] | None = None  # the start of the rupture's top edge
    strike_deg: float | None = None
    dip_deg: float | None = None
    length_km: float | None = None
    width_km: float | None = None
    top_depth_km: float | None = None
    scaling: str = next(iter(SCALINGS))
    rupture_file: RuptureFile | None = None
    stated: Origin = Origin()  # an event folder's
    usual_rake_deg: float | None = None  # where nobody states one

    @property
    def has_shape(self) -> bool:
        return {self.corner, self.strike_deg, self.dip_deg, self.length_km, self.width_km, self.top_depth_km} != {None}


def build_earthquake(given: EarthquakeDescription, warn: Warn = ignore) -> Earthquake:
    file = given.rupture_file
    stated = given.stated.completed_by(file.origin) if file else given.stated
    _check_against_files(given.origin, stated, warn)
    origin = given.origin.completed_by(stated).completed_by(Origin(rake_deg=given.usual_rake_deg))
    magnitude, given = origin.magnitude, replace(given, origin=origin)
    if magnitude is None:
        raise InputError(tr("MAGNITUDE must be a number from 1 to 10, unless a file states it."))
    if not 1 <= magnitude <= 10:
        raise InputError(tr("MAGNITUDE must be between 1 and 10."))
    rupture: Rectangle | Segments
    if file and file.rings:
        place, rupture = _from_file(given, file, magnitude, warn)
    elif given.corner is not None:
        place, rupture = given.corner, _from_corner(given, given.corner, magnitude, warn)
    elif origin.epicentre is not None:
        place, rupture = origin.epicentre, _around_hypocentre(given, magnitude, warn)
    else:
        raise InputError(tr("Give the earthquake an EPICENTRE or a RUPTURE_CORNER."))
    return Earthquake(
        magnitude, origin.rake_deg, place, rupture, origin.time, origin.name or "", origin.depth_km is None
    )


def _check_against_files(own: Origin, stated: Origin, warn: Warn) -> None:
    # A dialog always passes MECHANISM, so its default may be no choice of the user's.
    if own.rake_deg == 0 and stated.rake_deg is not None and mechanism_of(stated.rake_deg) != mechanism_of(0):
        warn(
            tr(
                "MECHANISM is strike_slip, which was used, but the file says {mechanism}. Choose that to follow it."
            ).format(mechanism=mechanism_of(stated.rake_deg))
        )
    if own.epicentre and stated.epicentre:
        away_km = np.hypot(*sphere.to_plane_km(own.epicentre, *stated.epicentre))
        if away_km > FAR_KM:
            warn(
                Grave(
                    tr(
                        "EPICENTRE lies {distance:.0f} km from the file's. Check that its longitude comes first."
                    ).format(distance=away_km)
                )
            )


def _from_file(
    given: EarthquakeDescription, file: RuptureFile, magnitude: float, warn: Warn
) -> tuple[tuple[float, float], Segments]:
    if given.has_shape:
        raise InputError(
            tr(
                "{file} gives the rupture's shape. Leave out RUPTURE_CORNER, STRIKE, DIP and the sizes, or the file."
            ).format(file=file.name)
        )
    segments = place_rupture(file, given.origin.epicentre, warn)
    check_size(file.name, segments, magnitude, warn)
    longitude, latitude, middle_km = segments.middle()
    depth_km = middle_km if given.origin.depth_km is None else given.origin.depth_km
    return given.origin.epicentre or (longitude, latitude), replace(segments, hypocentre_km=(0.0, 0.0, depth_km))


def _around_hypocentre(given: EarthquakeDescription, magnitude: float, warn: Warn) -> Rectangle:
    depth_km, top_km = _DEFAULT_DEPTH_KM if given.origin.depth_km is None else given.origin.depth_km, given.top_depth_km
    if not given.has_shape:
        if magnitude > LARGEST_POINT_MAGNITUDE:
            warn(tr("A point understates the motion near so large an earthquake. Give STRIKE for a finite rupture."))
        return Rectangle.around(depth_km, 0.0, 90.0, (0.0, 0.0), (0.0, np.inf))
    strike_deg, dip_deg, size_km = _plane(given, magnitude)
    layer_km = (0.0, np.inf) if top_km is None else (top_km, top_km + size_km[1] * np.sin(np.radians(dip_deg)))
    if not layer_km[0] <= depth_km <= layer_km[1]:
        raise InputError(tr("DEPTH_KM must lie between the top and the bottom of the rupture."))
    return Rectangle.around(depth_km, strike_deg, dip_deg, size_km, layer_km)


def _from_corner(given: EarthquakeDescription, corner: tuple[float, float], magnitude: float, warn: Warn) -> Rectangle:
    strike_deg, dip_deg, size_km = _plane(given, magnitude)
    if given.top_depth_km is None:
        raise InputError(tr("{name} is missing.").format(name="TOP_DEPTH_KM"))
    rupture = Rectangle((0.0, 0.0, given.top_depth_km), strike_deg, dip_deg, *size_km, (0.0, 0.0, 0.0))
    x, y, z = rupture.point_km(0.5, 0.5)
    if given.origin.epicentre is not None:
        x, y = sphere.to_plane_km(corner, *given.origin.epicentre)
        if rupture.distance_km("rjb", x, y) > 30:
            warn(Grave(tr("The epicentre is over 30 km outside the rupture. Check the corner and the strike.")))
    return replace(
        rupture,
        hypocentre_km=(float(x), float(y), float(z) if given.origin.depth_km is None else given.origin.depth_km),
    )


def _plane(given: EarthquakeDescription, magnitude: float) -> tuple[float, float, tuple[float, float]]:
    """Strike, dip and size. A side that is not given keeps the area of the scaling relation."""
    if given.strike_deg is None:
        raise InputError(tr("A rectangular rupture needs its STRIKE."))
    rake_deg = given.origin.rake_deg or 0.0
    dip_deg = given.dip_deg or usual_dip_deg(rake_deg)
    if dip_deg > 90:
        raise InputError(tr("DIP cannot exceed 90. Turn the strike by 180 instead."))
    length_km, width_km = rupture_size_km(given.scaling, magnitude, rake_deg, DEFAULT_ASPECT_RATIO)
    area_km2 = length_km * width_km
    length_km = given.length_km or area_km2 / (given.width_km or width_km)
    return given.strike_deg, dip_deg, (length_km, given.width_km or area_km2 / length_km)
