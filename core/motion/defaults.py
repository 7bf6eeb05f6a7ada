"""What a model is told of a rupture or a site where nobody knows better.

The rupture is placed as by Kaklamanos, Baise and Boore (2011), with the widths of Wells and Coppersmith (1994). None of
the relations here was checked against its paper.
"""

from __future__ import annotations

import math

import numpy as np

#: Intercept and slope of log10 width (km) against magnitude.
_WIDTHS = {"strike_slip": (-0.76, 0.27), "normal": (-1.14, 0.35), "thrust": (-1.61, 0.41)}
_HYPOCENTRE_DOWN_DIP = 0.6
#: Models count Rx = 0 as on the hanging wall.
_LEAST_FOOTWALL_KM = 0.001


def usual_width_km(magnitude: float, mechanism: str) -> float:
    intercept, slope = _WIDTHS[mechanism]
    return 10 ** (intercept + slope * magnitude)


def usual_top_km(depth_km: np.ndarray | float, width_km: np.ndarray | float, dip_deg: np.ndarray | float) -> np.ndarray:
    """``Ztor = max(depth - 0.6 W sin dip, 0)``."""
    return np.maximum(depth_km - _HYPOCENTRE_DOWN_DIP * width_km * np.sin(np.radians(dip_deg)), 0)


def footwall_distances_km(
    measure: str, distance_km: np.ndarray, top_km: np.ndarray | float, depth_km: np.ndarray | float
) -> dict[str, np.ndarray]:
    """Every distance, from one, for a site on the footwall that faces the rupture, and so is nearest to its top."""
    below_km = {"rrup": top_km, "rhypo": depth_km}.get(measure)
    rjb_km = distance_km if below_km is None else np.sqrt(np.maximum(distance_km**2 - below_km**2, 0))
    return {
        "rjb_km": rjb_km,
        "rrup_km": np.hypot(rjb_km, top_km),
        "rhypo_km": np.hypot(rjb_km, depth_km),
        "rx_km": -np.maximum(rjb_km, _LEAST_FOOTWALL_KM),
        "ry0_km": np.zeros_like(rjb_km),
        f"{measure}_km": distance_km,
    }


def usual_z1_m(vs30_ms: np.ndarray | float, japan: bool = False) -> np.ndarray:
    """Chiou and Youngs (2014), equations 1 and 2: for California, or for Japan."""
    return z1_relation_m(vs30_ms, *((5.23, 412.39, 2) if japan else (7.15, 570.94, 4)))


def z1_of_2008_m(vs30_ms: np.ndarray | float) -> np.ndarray:
    """Chiou and Youngs (2008): ``ln Z1 = 28.5 - 3.82 / 8 ln(Vs30⁸ + 378.7⁸)``."""
    return np.exp(28.5 - 3.82 * (math.log(378.7) + np.log1p((vs30_ms / 378.7) ** 8) / 8))


def z1_relation_m(vs30_ms: np.ndarray | float, slope: float, corner_ms: float, power: int) -> np.ndarray:
    """``ln Z1 = -slope / n · ln((Vs30ⁿ + cornerⁿ) / (1360ⁿ + cornerⁿ))``."""
    return np.power((1 + (vs30_ms / corner_ms) ** power) / (1 + (1360 / corner_ms) ** power), -slope / power)


def usual_z2p5_km(vs30_ms: np.ndarray | float, japan: bool = False) -> np.ndarray:
    """Campbell and Bozorgnia (2014), equations 33 and 34: for California, or for Japan."""
    intercept, slope = (5.359, 1.102) if japan else (7.089, 1.144)
    return np.exp(intercept - slope * np.log(vs30_ms))
