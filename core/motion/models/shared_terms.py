"""Terms that several models have in common."""

from __future__ import annotations

import math
from types import SimpleNamespace

import numpy as np

from ...files.unit_spellings import GAL_PER_G
from ..situation import Situation

LN_G_CM_S2 = math.log(GAL_PER_G)
#: Upper limits of Eurocode 8's ground types D, C and B, whose own Vs30 belongs to the type above.
GROUND_TYPE_LIMITS_MS = tuple(float(np.nextafter(limit, 0)) for limit in (180.0, 360.0, 800.0))
# The shares of normal and reverse earthquakes behind the North American models, and normal over strike-slip motion.
_NORMAL_SHARE, _REVERSE_SHARE, _NORMAL_RATIO = 0.01, 0.81, 0.95


def ground_type_term(c: SimpleNamespace, vs30_ms: np.ndarray | float) -> np.ndarray:
    """aD below 180 m/s, aC below 360, aB below 800, and 0 on rock."""
    return np.array([c.aD, c.aC, c.aB, 0.0])[np.searchsorted(GROUND_TYPE_LIMITS_MS, vs30_ms)]


def narrow_mechanism(situation: Situation, normal_deg: tuple[float, float] = (-120.0, -60.0)) -> str:
    """Normal faulting within `normal_deg`, and reverse from 30° to 150°."""
    rake_deg = situation.rake_deg or 0.0
    if normal_deg[0] < rake_deg <= normal_deg[1]:
        return "normal"
    return "thrust" if 30 < rake_deg <= 150 else "strike_slip"


def share_adjustment(c: SimpleNamespace, situation: Situation) -> float:
    """ln of the factor by which the SHARE project took a model from hard rock to 800 m/s, and gave it mechanisms.

    ``AFrock Frss^([reverse] - pR) Fnss^([normal] - pN)``, after Drouet et al. (2010) and Bommer et al. (2003).
    """
    mechanism = narrow_mechanism(situation)
    reverse = ((mechanism == "thrust") - _REVERSE_SHARE) * math.log(c.Frss)
    return math.log(c.AFrock) + reverse + ((mechanism == "normal") - _NORMAL_SHARE) * math.log(_NORMAL_RATIO)


def ln_unit_size(unit: str) -> float:
    """What to subtract from the ln of a motion in gal or cm/s, to have it in a model's unit."""
    return LN_G_CM_S2 if unit == "g" else 0.0


def ln_to_g(period_s: float) -> float:
    """ln of the factor to g from spectral displacement in cm, ``PSA = (2π / T)² SD``, or from PGA in m/s²."""
    return math.log((2 * math.pi / period_s) ** 2 if period_s else 100) - LN_G_CM_S2
