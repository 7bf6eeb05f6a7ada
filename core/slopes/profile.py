"""The ground along a line over an elevation model, in metres on the ground."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from ..errors import Grave, InputError, Warn
from ..geometry import geodesy
from ..geometry.bilinear import read_bilinear
from ..geometry.rasters import Raster
from ..language import tr
from .elevations import Elevations

_SAMPLES_PER_CELL, _MOST_SAMPLES = 2, 4001
_LEAST_HEIGHT_M, _LEAST_GRADIENT = 0.5, 0.02
#: The cells along a slope's face below which it is refused, and warned of.
_FEWEST_CELLS, _ENOUGH_CELLS = 4, 10
_COARSEST_CELL_M = 100
_ROUGHNESS_M = 2  # relief that a survey's noise or rounding leaves on a plain
#: At 20° from the fall line, a section's gradient is 6 % short of the slope's.
_MOST_OBLIQUE_DEG = 20
_LEAST_STRAIGHTNESS = 0.98


@dataclass(frozen=True)
class Profile:
    distance_m: np.ndarray  # from the line's first vertex
    ground_m: np.ndarray
    positions_km: np.ndarray  # Earth-centred, (samples, 3)
    cross_gradient: np.ndarray  # of the ground, at right angles to the line; NaN where it is not known
    cell_m: float  # a cell's length along the line, or the step between samples if that is longer

    @property
    def height_m(self) -> float:
        return float(np.ptp(self.ground_m))

    @property
    def length_m(self) -> float:
        return float(self.distance_m[-1])

    def degrees(self, distance_m: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return geodesy.to_degrees(_along(distance_m, self.distance_m, self.positions_km))

    def obliquity_deg(self, start_m: float, end_m: float) -> float:
        """The angle between the line and the mean fall line of this stretch."""
        near = (self.distance_m >= start_m - self.cell_m) & (self.distance_m <= end_m + self.cell_m)
        near &= np.isfinite(self.cross_gradient)
        along = np.gradient(self.ground_m, self.distance_m)
        return math.degrees(math.atan2(abs(self.cross_gradient[near].sum()), abs(along[near].sum())))


def sample_profile(elevations: Elevations, longitude: np.ndarray, latitude: np.ndarray, warn: Warn) -> Profile:
    """Bilinear, at even steps, so that a line drawn the other way has the same samples."""
    raster, vertices_km = elevations.raster, geodesy.to_cartesian_km(longitude, latitude)
    vertices_m = np.append(0, np.cumsum(1000 * np.linalg.norm(np.diff(vertices_km, axis=0), axis=1)))
    if not vertices_m[-1] > 0:
        raise InputError(tr("SECTION has no length. Draw it from behind the crest to beyond the toe."))
    cells = _length_in_cells(raster, longitude, latitude)
    count = int(np.clip(round(_SAMPLES_PER_CELL * cells) + 1, 3, _MOST_SAMPLES))
    distance_m = np.linspace(0, vertices_m[-1], count)
    positions_km = _along(distance_m, vertices_m, vertices_km)
    ground_m = _ground_m(elevations, positions_km)
    for gap_m in distance_m[np.isnan(ground_m)][:1]:
        raise InputError(
            tr(
                "SECTION crosses cells of {file} that have no elevation, {distance:.0f} m from its start. Move the "
                "line, or fill them."
            ).format(file=raster.name, distance=gap_m)
        )
    cell_m = float(max(vertices_m[-1] / cells, distance_m[1]))
    profile = Profile(distance_m, ground_m, positions_km, _cross_gradient(elevations, positions_km, cell_m), cell_m)
    _require_slope(profile, raster.name, warn)
    return profile


def warn_of_direction(profile: Profile, start_m: float, end_m: float, warn: Warn) -> None:
    """Any path but the straight fall line is longer for the same drop."""
    straight_m = 1000 * float(np.linalg.norm(profile.positions_km[-1] - profile.positions_km[0]))
    if straight_m < _LEAST_STRAIGHTNESS * profile.length_m:
        warn(
            Grave(
                tr(
                    "SECTION bends: it is {length:.0f} m long between ends {straight:.0f} m apart. Unfolded, the slope "
                    "looks gentler, and the safety factor may be too high. Draw a straight line."
                ).format(length=profile.length_m, straight=straight_m)
            )
        )
    if (angle_deg := profile.obliquity_deg(start_m, end_m)) > _MOST_OBLIQUE_DEG:
        warn(
            Grave(
                tr(
                    "SECTION crosses the sliding mass {angle:.0f}° off the fall line. The slope looks gentler than it "
                    "is, and the safety factor is too high. Draw the line at right angles to the contours."
                ).format(angle=angle_deg)
            )
        )


def warn_of_coarse_mass(profile: Profile, span_m: float, warn: Warn) -> None:
    """A hillside may have cells enough, and the bank that fails on it too few."""
    if span_m < _ENOUGH_CELLS * profile.cell_m <= _face_length_m(profile):
        warn(
            Grave(
                tr(
                    "The elevation model is too coarse for the part that slides: it spans {cells:.1f} cells of "
                    "{size:.3g} m, which smooth it and raise the safety factor."
                ).format(cells=span_m / profile.cell_m, size=profile.cell_m)
            )
        )


def _along(distance_m: np.ndarray, known_m: np.ndarray, known_km: np.ndarray) -> np.ndarray:
    return np.stack([np.interp(distance_m, known_m, axis) for axis in known_km.T], axis=-1)


def _cells(raster: Raster, longitude: np.ndarray, latitude: np.ndarray) -> np.ndarray:
    """Rows and columns, (2, places). A place on the raster's very edge is inside it."""
    cells, sizes = np.array(raster.positions(longitude, latitude)), np.array([[raster.rows], [raster.columns]])
    inside = np.clip(cells, 0, sizes - 1e-6)
    return np.where(np.abs(cells - inside) < 0.01, inside, np.nan)


def _length_in_cells(raster: Raster, longitude: np.ndarray, latitude: np.ndarray) -> float:
    cells = _cells(raster, longitude, latitude)
    if np.isnan(cells).any():
        raise InputError(
            tr(
                "SECTION lies wholly or partly outside {file}. Keep the line on the raster, and check the CRS of both."
            ).format(file=raster.name)
        )
    return float(np.hypot(*np.diff(cells)).sum())


def _ground_m(elevations: Elevations, positions_km: np.ndarray) -> np.ndarray:
    rows, columns = np.nan_to_num(_cells(elevations.raster, *geodesy.to_degrees(positions_km)), nan=-1)
    return read_bilinear(elevations.raster, elevations.read_m, rows, columns)


def _cross_gradient(elevations: Elevations, positions_km: np.ndarray, cell_m: float) -> np.ndarray:
    aside = np.cross(np.gradient(positions_km, axis=0), positions_km)
    aside_km = aside / np.maximum(np.linalg.norm(aside, axis=1, keepdims=True), 1e-30) * cell_m / 1000
    return (_ground_m(elevations, positions_km + aside_km) - _ground_m(elevations, positions_km - aside_km)) / (
        2 * cell_m
    )


def _require_slope(profile: Profile, file: str, warn: Warn) -> None:
    steepest = np.abs(np.diff(profile.ground_m)).max() / profile.distance_m[1]
    cells = _face_length_m(profile) / profile.cell_m
    only_rough = cells < _FEWEST_CELLS and profile.height_m < min(_ROUGHNESS_M, _LEAST_GRADIENT * profile.length_m)
    if profile.length_m > _FEWEST_CELLS * profile.cell_m and (
        profile.height_m < _LEAST_HEIGHT_M or steepest < _LEAST_GRADIENT or only_rough
    ):
        raise InputError(
            tr(
                "The ground under SECTION is flat: it rises {height:.1f} m in {length:.0f} m. Draw the line down a "
                "slope, at right angles to its contours."
            ).format(height=profile.height_m, length=profile.length_m)
        )
    if cells < _ENOUGH_CELLS:
        message = tr(
            "{file} is too coarse for this slope: its face spans {cells:.1f} cells of {size:.3g} m, which smooth it "
            "and raise the safety factor. Use an elevation model with at least {enough} cells down the face."
        ).format(file=file, cells=cells, size=profile.cell_m, enough=_ENOUGH_CELLS)
        if cells < _FEWEST_CELLS:
            raise InputError(message)
        warn(Grave(message))
    elif profile.cell_m > _COARSEST_CELL_M:
        warn(
            Grave(
                tr(
                    "{file} is too coarse for any but a whole mountainside: cells of {size:.0f} m hide its steeper "
                    "parts, and raise the safety factor."
                ).format(file=file, size=profile.cell_m)
            )
        )


def _face_length_m(profile: Profile) -> float:
    """Along the slope, so that a sheer cliff on fine cells counts as resolved. From the middle 80 % of its height."""
    share = (profile.ground_m - profile.ground_m.min()) / max(profile.height_m, 1e-9)
    ends = np.flatnonzero((share <= 0.1) | (share >= 0.9))
    crossings = np.abs(np.diff(share[ends]))
    runs_m = np.diff(profile.distance_m[ends])[crossings > 0.5] / crossings[crossings > 0.5]
    return math.hypot(min(runs_m, default=0.0), profile.height_m)
