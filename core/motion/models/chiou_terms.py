"""The terms that Chiou and Youngs's models of 2008 and 2014 share. `situation` is completed."""

from __future__ import annotations

import math
from collections.abc import Iterator
from types import SimpleNamespace
from typing import Any

import numpy as np

from ...errors import Grave
from ...language import tr
from ..model import GroundMotionModel, Motion
from ..situation import Situation
from .nga_terms import ramp

_REFERENCE_VS30_MS = 1130.0
_DEEPEST_TOP_KM = 20.0


class ChiouModel(GroundMotionModel):
    needs = frozenset({"rjb_km", "rx_km", "top_km", "dip_deg", "z1_m", "vs30_measured"})

    def cautions(self, situation: Situation) -> Iterator[str]:
        yield from super().cautions(situation)
        if np.any(np.asarray(self.completed(situation).top_km) > _DEEPEST_TOP_KM):
            yield Grave(
                tr(
                    "{model} is used for a rupture whose top is deeper than {depth:g} km. Its motion grows with that "
                    "depth without limit, so it may be far too high. Check the depth, or choose another model."
                ).format(model=self.id, depth=_DEEPEST_TOP_KM)
            )


def faulting(rake_deg: float | None) -> tuple[bool, bool]:
    """Whether it is reverse, and whether it is normal. Normal-oblique faulting counts as strike-slip."""
    rake_deg = rake_deg or 0.0
    return 30 <= rake_deg <= 150, -120 <= rake_deg <= -60


def magnitude_and_spreading(c: SimpleNamespace, situation: Any, anelastic_factor: float = 1.0) -> np.ndarray:
    """``c2 (M - 6) + (c2 - c3) / cn ln(1 + exp(cn (cM - M))) + c4 ln(Rrup + c5 cosh(c6 max(M - cHM, 0)))``

    ``+ (c4a - c4) ln √(Rrup² + cRB²) + (cγ1 + cγ2 / cosh(max(M - cγ3, 0))) Rrup``
    """
    magnitude, distance_km = situation.magnitude, situation.distance_km
    size = c.c2 * (magnitude - 6) + (c.c2 - c.c3) / c.cn * math.log1p(math.exp(c.cn * (c.cm - magnitude)))
    near = c.c4 * np.log(distance_km + c.c5 * math.cosh(c.c6 * max(magnitude - c.chm, 0)))
    far = (c.c4a - c.c4) / 2 * np.log(distance_km**2 + c.crb**2)
    anelastic = anelastic_factor * (c.cg1 + c.cg2 / math.cosh(max(magnitude - c.cg3, 0)))
    return size + near + far + anelastic * distance_km


def on_soil(
    c: SimpleNamespace, situation: Any, ln_reference: np.ndarray, basin: np.ndarray, sigma_hinge_magnitude: float
) -> Motion:
    """``ln y = ln y_ref + φ1 ln(V / 1130) + b ln(1 + y_ref / φ4) + basin``, with ``V = min(Vs30, 1130)``.

    ``b = φ2 (exp(φ3 (V - 360)) - exp(φ3 (1130 - 360)))``. Soil scales sigma by ``g = 1 + b y_ref / (y_ref + φ4)``:
    τ is ``g τ(M)``, and φ is ``σ(M) √(σ3 [inferred] + 0.7 [measured] + g²)``, both linear in M from 5 to the hinge.
    """
    vs30_ms = np.minimum(situation.vs30_ms, _REFERENCE_VS30_MS)
    ln_median = ln_reference + (c.phi1 * np.log(vs30_ms / _REFERENCE_VS30_MS) + basin)
    gain = 1.0
    if c.phi2 and np.any(vs30_ms < _REFERENCE_VS30_MS):
        b = c.phi2 * (np.exp(c.phi3 * (vs30_ms - 360)) - math.exp(c.phi3 * (_REFERENCE_VS30_MS - 360)))
        strength = 1 + np.exp(ln_reference) / c.phi4
        ln_median, gain = ln_median + b * np.log(strength), 1 + b - b / strength
    share = ramp(situation.magnitude, 5, sigma_hinge_magnitude)
    of_vs30 = np.where(situation.vs30_measured, 0.7, c.sig3).astype(ln_median.dtype)
    between = (c.tau1 + (c.tau2 - c.tau1) * share) * gain
    within = (c.sig1 + (c.sig2 - c.sig1) * share) * np.sqrt(of_vs30 + gain**2)
    return Motion(ln_median, np.sqrt(between**2 + within**2), between, within)
