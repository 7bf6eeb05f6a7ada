"""Horizontal elastic spectra of building codes, in g."""

from __future__ import annotations

import math

import numpy as np

from ..errors import InputError
from ..language import tr

NCSE02_GROUND_FACTORS = {"I": 1.0, "II": 1.3, "III": 1.6, "IV": 2.0}
# S, TB, TC and TD as EN 1998-1:2004 recommends them; national annexes may differ.
EUROCODE8_GROUNDS = {
    "1": {
        "A": (1.0, 0.15, 0.4, 2.0),
        "B": (1.2, 0.15, 0.5, 2.0),
        "C": (1.15, 0.2, 0.6, 2.0),
        "D": (1.35, 0.2, 0.8, 2.0),
        "E": (1.4, 0.15, 0.5, 2.0),
    },
    "2": {
        "A": (1.0, 0.05, 0.25, 1.2),
        "B": (1.35, 0.05, 0.25, 1.2),
        "C": (1.5, 0.1, 0.25, 1.2),
        "D": (1.8, 0.1, 0.3, 1.2),
        "E": (1.6, 0.05, 0.25, 1.2),
    },
}
LONGEST_PERIOD_S = 4.0
#: Above this C, article 2.4 keeps the plateau beyond TB. It was read at second hand, not in the official text.
NCSE02_UNENDING_PLATEAU_ABOVE = 1.8


def ncse02_corners_s(ground_factor: float, contribution: float) -> tuple[float, float]:
    return contribution * ground_factor / 10, contribution * ground_factor / 2.5


def ncse02(
    periods_s: np.ndarray, acceleration_g: float, ground_factor: float, contribution: float = 1.0, damping: float = 0.05
) -> np.ndarray:
    """`acceleration_g` is the basic acceleration times the importance factor; `contribution` is the code's K."""
    soil = ground_factor / 1.25
    soil = 1.0 if acceleration_g >= 0.4 else soil + 3.33 * max(acceleration_g - 0.1, 0) * (1 - soil)
    start_s, end_s = ncse02_corners_s(ground_factor, contribution)
    end_s = math.inf if ground_factor > NCSE02_UNENDING_PLATEAU_ABOVE else end_s
    plateau = 2.5 * (0.05 / damping) ** 0.4
    return acceleration_g * soil * _shape(periods_s, plateau, start_s, end_s, math.inf)


def eurocode8(
    periods_s: np.ndarray, acceleration_g: float, ground: str, kind: str = "1", damping: float = 0.05
) -> np.ndarray:
    """`acceleration_g` is the design acceleration on ground A, with the importance factor in it."""
    if np.max(periods_s) > LONGEST_PERIOD_S:
        raise InputError(tr("Eurocode 8 defines this spectrum up to 4 s. Remove the longer periods."))
    soil, *corners_s = EUROCODE8_GROUNDS[kind][ground]
    plateau = 2.5 * max(math.sqrt(10 / (5 + 100 * damping)), 0.55)
    return acceleration_g * soil * _shape(periods_s, plateau, *corners_s)


def _shape(periods_s: np.ndarray, plateau: float, start_s: float, end_s: float, displacement_s: float) -> np.ndarray:
    rising = np.interp(periods_s, (0, start_s), (1, plateau))
    return falling(rising, end_s, displacement_s, periods_s)


def falling(plateau: np.ndarray | float, end_s: float, displacement_s: float, periods_s: np.ndarray) -> np.ndarray:
    """The plateau up to `end_s`, as 1/T up to `displacement_s`, and as 1/T² beyond."""
    return plateau / np.maximum(periods_s / end_s, 1) / np.maximum(periods_s / displacement_s, 1)
