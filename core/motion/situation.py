"""What a ground-motion model is told of an earthquake and its sites."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from . import defaults
from .mechanisms import mechanism_of
from .scaling import usual_dip_deg

#: Fields of `Situation` that differ from site to site around a rupture, and those that describe the rupture itself.
FURTHER_DISTANCES, RUPTURE_SHAPE = (
    ("rjb_km", "rrup_km", "rhypo_km", "rx_km", "ry0_km"),
    ("top_km", "dip_deg", "width_km"),
)


@dataclass(frozen=True)
class Situation:
    """Earthquakes of one magnitude and rake, and many sites. Everything else may be an array, and they broadcast.

    A model reads the fields from `rjb_km` on only if they are among its `needs`. None is "not known".
    """

    magnitude: float
    distance_km: np.ndarray  # in the measure that the model asks for
    vs30_ms: np.ndarray | float = 760.0
    rake_deg: float | None = 0.0  # None where the mechanism is not known
    depth_km: np.ndarray | float = 10.0  # of the hypocentre
    rjb_km: np.ndarray | None = None
    rrup_km: np.ndarray | None = None
    rhypo_km: np.ndarray | None = None
    rx_km: np.ndarray | None = None  # across the strike from the top edge, positive on the hanging wall
    ry0_km: np.ndarray | None = None  # along the strike, beyond the nearer end
    top_km: np.ndarray | float | None = None  # Ztor
    dip_deg: np.ndarray | float | None = None
    width_km: np.ndarray | float | None = None  # down the dip
    z1_m: np.ndarray | float | None = None  # depths at which Vs reaches 1 and 2.5 km/s
    z2p5_km: np.ndarray | float | None = None
    vs30_measured: np.ndarray | bool | None = None
    backarc: np.ndarray | bool | None = None

    def mechanism(self, strike_slip_within_deg: float = 45.0) -> str:
        return mechanism_of(self.rake_deg, strike_slip_within_deg)


class SiteDetail(NamedTuple):
    """What `Situation` may know of a site besides its Vs30."""

    z1_m: float | None = None
    z2p5_km: float | None = None
    vs30_measured: bool | None = None
    backarc: bool | None = None


def rupture_defaults(situation: Situation, measure: str, lacking: Sequence[str]) -> dict[str, Any]:
    """The rupture's shape, as far as it is known, and the further distances if any is lacking."""
    dip_deg, width_km, top_km = situation.dip_deg, situation.width_km, situation.top_km
    if dip_deg is None:
        dip_deg = usual_dip_deg(situation.rake_deg or 0.0)
    if width_km is None:
        width_km = defaults.usual_width_km(situation.magnitude, situation.mechanism())
    if top_km is None:
        top_km = defaults.usual_top_km(situation.depth_km, width_km, dip_deg)
    shape = {"top_km": top_km, "dip_deg": dip_deg, "width_km": width_km}
    if set(lacking) <= set(shape):
        return shape
    return shape | defaults.footwall_distances_km(measure, situation.distance_km, top_km, situation.depth_km)
