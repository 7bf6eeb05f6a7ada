"""What the models of subduction earthquakes share."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from types import SimpleNamespace

import numpy as np

from ...errors import InputError
from ...language import tr
from ..model import GroundMotionModel, Motion
from ..region_kinds import INTERFACE, SLAB
from ..situation import Situation
from .nga_terms import SOIL_C, SOIL_N, soil_nonlinearity

TYPES = ("interface", "inslab")
#: A class that stops short of a Vs30 has its limit this far below it. A power of two, so that float32 holds the limit.
JUST_BELOW_MS = 2.0**-10
#: OpenQuake's names for the regions of the NGA-Subduction models.
_REGIONS = {
    "GLO": "global",
    "USA-AK": "alaska",
    "CAS": "cascadia",
    "CAM": "central_america",
    "JPN": "japan",
    "NZL": "new_zealand",
    "SAM": "south_america",
    "TWN": "taiwan",
}


class SubductionModel(GroundMotionModel):
    """A model whose option `type` chooses between the interface and the slab."""

    def __init__(self, **options: str) -> None:
        super().__init__(**options)
        self._inslab = self.options["type"] == "inslab"
        self.earthquake_kinds = (SLAB if self._inslab else INTERFACE,)
        self.depth_range_km = (30.0, 250.0) if self._inslab else (0.0, 70.0)

    def _refuse_unread_depths(self) -> None:
        """Only some regions have a basin term."""
        for option, field in (("z1", "z1_m"), ("z2p5", "z2p5_km")):
            if option in self.options and field not in self.needs:
                message = tr("{model} does not use {option} with region={region}. Remove that option.")
                raise InputError(message.format(model=self.id, option=option, region=self.options["region"]))


def both_types(stem: str, suffix: str = "", **options: str) -> dict[str, dict[str, str]]:
    """OpenQuake's pair of classes for a model."""
    return {
        f"{stem}SInter{suffix}": {"type": "interface", **options},
        f"{stem}SSlab{suffix}": {"type": "inslab", **options},
    }


def with_region_named(given: Mapping[str, str], defaults: Mapping[str, tuple[str, ...]]) -> dict[str, str]:
    """OpenQuake's options with our name for the region, and without those that only spell out one of its `defaults`."""
    return {
        name: _REGIONS.get(value, value) if name == "region" else value.lower()
        for name, value in given.items()
        if value.lower() not in defaults.get(name, ())
    }


def top_km(situation: Situation) -> np.ndarray | float:
    """Ztor, which `predict` has filled in if it was not known."""
    return situation.depth_km if situation.top_km is None else situation.top_km


def site_response(
    vs30_ms: np.ndarray | float,
    linear_from_ms: float,
    rock_pga_g: np.ndarray | float,
    slopes: tuple[float, float],
    fastest_ms: float = math.inf,
) -> np.ndarray:
    """``a ln x + b s``, where a and b are the `slopes`, and ``x = min(Vs30, fastest) / Vlin``.

    s is ``ln((PGA + c xⁿ) / (PGA + c))`` where Vs30 is below Vlin, and ``n ln x`` elsewhere.
    """
    linear, nonlinear = slopes
    ratio, soft = np.minimum(vs30_ms, fastest_ms) / linear_from_ms, np.asarray(vs30_ms) < linear_from_ms
    ln_ratio = np.log(ratio)
    if nonlinear == 0 or not soft.any():
        return (linear + nonlinear * SOIL_N) * ln_ratio
    response = np.where(soft, soil_nonlinearity(rock_pga_g, ratio, SOIL_C, SOIL_N), SOIL_N * ln_ratio)
    return linear * ln_ratio + nonlinear * response


def back_arc_term(c: SimpleNamespace, situation: Situation, inslab: bool, arc: str) -> np.ndarray | float:
    """f_FABA of the BC Hydro form. It is 0 in the fore-arc; ``arc=back`` puts every site behind the arc.

    In the back-arc it is ``θ7 + θ8 ln(max(R, 85) / 40)`` in the slab, and ``θ15 + θ16 ln(max(R, 100) / 40)`` otherwise.
    """
    behind = True if arc == "back" else situation.backarc
    if behind is None or not np.any(behind):
        return 0.0
    level, slope, nearest_km = (c.theta7, c.theta8, 85) if inslab else (c.theta15, c.theta16, 100)
    return np.where(behind, level + slope * np.log(np.maximum(situation.distance_km, nearest_km) / 40), 0)


def rock_or_soil(on_rock: np.ndarray, motion: Callable[[str], Motion]) -> Motion:
    """For a model with one law for "rock" and one for "soil". A law that no site needs is not computed."""
    if on_rock.all() or not on_rock.any():
        ln_median, sigma_ln, *_ = motion("rock" if on_rock.all() else "soil")
        return Motion(np.broadcast_arrays(ln_median, on_rock)[0].copy(), sigma_ln)
    rock, soil = motion("rock"), motion("soil")
    return Motion(np.where(on_rock, rock.ln_median, soil.ln_median), np.where(on_rock, rock.sigma_ln, soil.sigma_ln))
