"""The rectangles of point sources, and their distances from sites, as arrays.

A rupture is centred on its hypocentre, then slid along its dip until it fits the layer. Rrup is a straight line through
the round Earth, as OpenQuake's is, to a flat rectangle whose corners lie at the rupture's depths. Its middle is thus
deeper, by ``length² / 8 R``: 3 km in a length of 400. The other distances are measured on the ground. A shifted
hypocentre takes the depth of the rupture's centre and keeps its epicentre, also as there.
"""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ...geometry.sphere import RADIUS_KM
from ...motion.model import GroundMotionModel
from ...motion.scaling import rupture_size_km
from ...motion.situation import FURTHER_DISTANCES, RUPTURE_SHAPE

Values = Any  # a number or an array; those of one call broadcast


class Setting(NamedTuple):
    """What places a rupture of a given size about its epicentre."""

    dip_deg: Values
    depth_km: Values
    upper_km: Values
    lower_km: Values


class Sizing(NamedTuple):
    scaling: str
    aspect_ratio: float
    rake_deg: float
    shift_hypocentres: bool

    def size_km(self, magnitude: float, widest_km: Values) -> tuple[Values, Values]:
        """Length and width. A rupture as wide as its layer keeps its area by growing longer."""
        length_km, width_km = rupture_size_km(self.scaling, magnitude, self.rake_deg, self.aspect_ratio)
        capped_km = np.minimum(widest_km, width_km)
        return length_km * width_km / np.maximum(capped_km, 1e-9), capped_km

    def radius_km(self, magnitude: float, setting: Setting) -> Values:
        """How far from the epicentre, on the ground, a rupture can reach."""
        dip = np.radians(setting.dip_deg)
        length_km, width_km = self.size_km(magnitude, (setting.lower_km - setting.upper_km) / np.sin(dip))
        # A hypocentre outside its layer sends the rupture further along the dip.
        outside_km = np.maximum(setting.upper_km - setting.depth_km, setting.depth_km - setting.lower_km).clip(0)
        return np.hypot(length_km / 2, (width_km + outside_km / np.sin(dip)) * np.cos(dip))


@dataclass(frozen=True)
class Pairs:
    """Hypocentres, each with a site that lies so far along the strike from the epicentre and to the right of it."""

    along_km: np.ndarray
    across_km: np.ndarray
    setting: Setting
    sizing: Sizing

    def select(self, rows: np.ndarray) -> Pairs:
        setting = Setting(*(each[rows] for each in self.setting))
        return Pairs(self.along_km[rows], self.across_km[rows], setting, self.sizing)

    @cached_property
    def sine_and_cosine(self) -> tuple[Values, Values]:
        dip = np.radians(self.setting.dip_deg)
        return np.sin(dip), np.cos(dip)

    @cached_property
    def in_plane_km(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """From the hypocentre to the site: along the strike, down the dip, and off the plane."""
        sine, cosine = self.sine_and_cosine
        squared = (self.along_km**2 + self.across_km**2) * RADIUS_KM**-2  # of the angle at the Earth's centre
        shrink, below_km = 1 - squared / 6, squared * (RADIUS_KM / 2) * (1 - squared / 12) - self.setting.depth_km
        across_km = self.across_km * shrink
        return (
            np.abs(self.along_km) * shrink,
            across_km * cosine + below_km * sine,
            across_km * sine - below_km * cosine,
        )

    def measures(self, magnitude: float, wanted: Collection[str]) -> dict[str, Values]:
        """The ruptures' shape, `depth_km`, and the `wanted` distances, by their names in `Situation` or `repi_km`."""
        (sine, cosine), (dip_deg, depth_km, upper_km, lower_km) = self.sine_and_cosine, self.setting
        length_km, width_km = self.sizing.size_km(magnitude, (lower_km - upper_km) / sine)
        half_km, half_height_km = width_km / 2, width_km * sine / 2
        top_km = np.maximum(np.minimum(depth_km - half_height_km, lower_km - 2 * half_height_km), upper_km)
        slid_km = (top_km + half_height_km - depth_km) / sine
        shifted = self.sizing.shift_hypocentres
        found = {"top_km": top_km, "dip_deg": dip_deg, "width_km": width_km}
        found["depth_km"] = top_km + half_height_km if shifted else depth_km
        if "rrup_km" in wanted:
            along_km, down_km, off_km = self.in_plane_km
            sag_km = length_km**2 / (8 * RADIUS_KM)
            beyond_km, below_km = along_km - length_km / 2, np.abs(down_km - (slid_km + sag_km * sine)) - half_km
            off_km2 = (off_km + sag_km * cosine) ** 2
            found["rrup_km"] = np.sqrt(np.maximum(beyond_km, 0) ** 2 + np.maximum(below_km, 0) ** 2 + off_km2)
        if any(name in wanted for name in ("rjb_km", "rx_km", "ry0_km")):
            across_km = self.across_km - slid_km * cosine
            found["rx_km"] = across_km + half_km * cosine
            found["ry0_km"] = np.maximum(np.abs(self.along_km) - length_km / 2, 0)
            found["rjb_km"] = np.sqrt(found["ry0_km"] ** 2 + np.maximum(np.abs(across_km) - half_km * cosine, 0) ** 2)
        if "repi_km" in wanted or "rhypo_km" in wanted:
            squared_km2 = self.along_km**2 + self.across_km**2
            found["repi_km"], found["rhypo_km"] = np.sqrt(squared_km2), np.sqrt(squared_km2 + found["depth_km"] ** 2)
        return found


def geometry_names(model: GroundMotionModel) -> list[str]:
    """What the model needs of a rupture, besides its own distance and the depth."""
    return [name for name in (*FURTHER_DISTANCES, *RUPTURE_SHAPE) if name in model.needs]


def strike_axes(epicentres: np.ndarray, strike_deg: Values) -> np.ndarray:
    """(points, 3, 3) unit vectors: along the strike, to its right, and up. Any strike is taken as north."""
    longitude, strike = np.arctan2(epicentres[:, 1], epicentres[:, 0]), np.radians(np.nan_to_num(strike_deg))
    east = np.column_stack([-np.sin(longitude), np.cos(longitude), np.zeros(len(epicentres))])
    north, sine, cosine = np.cross(epicentres, east), np.sin(strike)[..., None], np.cos(strike)[..., None]
    return np.stack([east * sine + north * cosine, east * cosine - north * sine, epicentres], axis=1)


def offsets_km(axes: np.ndarray, sites: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Along and across the strike on the ground, for matching (pairs, 3, 3) axes and (pairs, 3) unit vectors."""
    along, across, up = np.einsum("pij,pj->ip", axes, sites)
    sine = np.maximum(np.sqrt(along**2 + across**2), 1e-30)
    scale_km = RADIUS_KM * np.arctan2(sine, up) / sine
    return along * scale_km, across * scale_km
