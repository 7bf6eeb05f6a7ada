"""What several NGA models share."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence

import numpy as np

from ..situation import Situation

#: The constants n and c of Walling et al. (2008).
SOIL_N, SOIL_C = 1.18, 1.88


def respelt(options: Mapping[str, str], theirs: str, ours: str, choices: Mapping[str, str]) -> dict[str, str]:
    """With one of OpenQuake's options in our words. A choice that we lack stays as it is, and so is refused."""
    return dict(
        (ours, choices[value]) if name == theirs and value in choices else (name, value)
        for name, value in options.items()
    )


def faulting(rake_deg: float | None) -> tuple[bool, bool]:
    """Whether it is reverse, and whether it is normal: more than 30° from strike-slip."""
    rake_deg = rake_deg or 0.0
    return 30 < rake_deg < 150, -150 < rake_deg < -30


def ramp(value: float, start: float, end: float) -> float:
    """0 up to `start`, 1 from `end`, and linear between."""
    return min(max((value - start) / (end - start), 0.0), 1.0)


def interpolated(values: np.ndarray | float, nodes: Sequence[float], at_nodes: Sequence[float]) -> np.ndarray:
    """Linear between the nodes and constant beyond, in the precision of `values`."""
    return np.asarray(np.interp(values, nodes, at_nodes), np.result_type(np.asarray(values).dtype, np.float32))


def vs30_of(situation: Situation) -> np.ndarray:
    """In the precision of the distances, which a single number in double precision would raise in NumPy 2."""
    return np.asarray(situation.vs30_ms, np.result_type(np.asarray(situation.distance_km).dtype, np.float32))


def soil_nonlinearity(rock_pga_g: np.ndarray | float, velocity_ratio: np.ndarray, c: float, n: float) -> np.ndarray:
    """``ln((PGA + c ratioⁿ) / (PGA + c))``, with the PGA on rock and the ratio of Vs30 to the model's limit.

    It is the term of Walling et al. (2008), which several models multiply by a coefficient of their own.
    """
    return np.log((rock_pga_g + c * velocity_ratio**n) / (rock_pga_g + c))


def soil_response(
    rock: np.ndarray, velocity_ratio: np.ndarray | float, c: float, n: float
) -> tuple[np.ndarray, np.ndarray]:
    """``ln((rock + c xⁿ) / ((rock + c) xⁿ))`` with ``x = min(ratio, 1)``, and its derivative by ln rock.

    It is what the soil of Walling et al. (2008) adds to a linear one, for a coefficient of 1.
    """
    power = np.minimum(velocity_ratio, 1) ** n
    soft, stiff = rock + c * power, rock + c
    return np.log(soft / (stiff * power)), rock / soft - rock / stiff


def sediment_term(z2p5_km: np.ndarray | float, shallow: float, deep: float) -> np.ndarray:
    """``shallow (Z2.5 - 1)`` below 1 km, and ``deep e^-0.75 (1 - exp(-0.25 (Z2.5 - 3)))`` beyond 3 km."""
    basin = -math.exp(-0.75) * np.expm1(-0.25 * np.maximum(z2p5_km - 3, 0))
    return shallow * np.minimum(z2p5_km - 1, 0) + deep * basin


def with_rock_scatter(own: float, of_pga: float, slope: np.ndarray | float, correlation: float) -> np.ndarray | float:
    """The variance ``own² + α² PGA² + 2 α ρ own PGA``, where soil passes on the scatter of PGA with the `slope` α."""
    return own**2 + slope * of_pga * (slope * of_pga + 2 * correlation * own)
