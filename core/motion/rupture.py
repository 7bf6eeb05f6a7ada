"""A rectangular rupture, or a point, and its distances to places on the ground."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True)
class Rectangle:
    """In a local frame of km east, north and down. It dips to the right of its strike."""

    corner_km: tuple[float, float, float]  # the start of the top edge
    strike_deg: float
    dip_deg: float
    length_km: float
    width_km: float
    hypocentre_km: tuple[float, float, float]

    @classmethod
    def around(
        cls,
        depth_km: float,
        strike_deg: float,
        dip_deg: float,
        size_km: tuple[float, float],
        layer_km: tuple[float, float],
    ) -> Rectangle:
        """Centred on a hypocentre below the origin, then slid along its dip to stay inside the layer."""
        along, down = axes(strike_deg, dip_deg)
        height_km = size_km[1] * down[2]
        top_km = max(min(depth_km - height_km / 2, layer_km[1] - height_km), layer_km[0])
        x, y, z = np.array([0, 0, depth_km]) - along * size_km[0] / 2 - down * (depth_km - top_km) / down[2]
        return cls((x, y, z), strike_deg, dip_deg, *size_km, (0.0, 0.0, depth_km))

    @property
    def shape(self) -> dict[str, float]:
        """As fields of `Situation`. A point has none."""
        if not self.width_km:
            return {}
        return {"top_km": max(float(self.corner_km[2]), 0.0), "dip_deg": self.dip_deg, "width_km": self.width_km}

    def point_km(self, along_share: float, down_share: float) -> np.ndarray:
        along, down = axes(self.strike_deg, self.dip_deg)
        return self.corner_km + along * self.length_km * along_share + down * self.width_km * down_share

    def distance_km(self, measure: str, east_km: np.ndarray | float, north_km: np.ndarray | float) -> np.ndarray:
        """Distances to places on the ground, in the shape of `east_km`.

        Rrup² is the sum of the squares of how far a place lies beyond the rectangle along the strike, beyond it down
        the dip, and off its plane. Rjb² has the first, and how far it lies beyond the projection across the strike.
        Ry0 is the first alone, and Rx the distance across the strike from the top edge, positive down the dip.
        """
        if measure in ("repi", "rhypo"):
            x, y, z = self.hypocentre_km
            return np.sqrt((east_km - x) ** 2 + (north_km - y) ** 2 + (z**2 if measure == "rhypo" else 0))
        strike, dip = math.radians(self.strike_deg), math.radians(self.dip_deg)
        east_km, north_km = east_km - self.corner_km[0], north_km - self.corner_km[1]
        beyond_km = _outside(east_km * math.sin(strike) + north_km * math.cos(strike), self.length_km)
        across_km = east_km * math.cos(strike) - north_km * math.sin(strike)
        if measure in ("rx", "ry0"):
            return np.asarray(across_km) if measure == "rx" else beyond_km
        if measure == "rjb":
            return np.sqrt(beyond_km**2 + _outside(across_km, self.width_km * math.cos(dip)) ** 2)
        down_km = across_km * math.cos(dip) - self.corner_km[2] * math.sin(dip)
        normal_km = across_km * math.sin(dip) + self.corner_km[2] * math.cos(dip)
        return np.sqrt(beyond_km**2 + _outside(down_km, self.width_km) ** 2 + normal_km**2)


def axes(strike_deg: float, dip_deg: float) -> tuple[np.ndarray, np.ndarray]:
    """Unit vectors along the strike and down the dip."""
    strike, dip = math.radians(strike_deg), math.radians(dip_deg)
    along = np.array([math.sin(strike), math.cos(strike), 0.0])
    return along, np.array([along[1] * math.cos(dip), -along[0] * math.cos(dip), math.sin(dip)])


def _outside(position: np.ndarray | float, size: float) -> np.ndarray:
    """How far a position lies outside the interval from 0 to `size`."""
    return np.maximum(np.abs(position - size / 2) - size / 2, 0)
