"""The safety factor, or the acceleration that brings it to 1, of many sliced circles at once.

A slice bears V downwards and H to the right, and from its neighbours a thrust E and a shear X = λ f E. Its base
mobilises S = (C + N tan φ) / F, with C = (c - u tan φ) l. With a = F cos α + sin α tan φ and b = F sin α - cos α tan φ,

    E_right (a + λ f_right b) = E_left (a + λ f_left b) + a H + b V - C        (forces on the slice)
    S = (C cos α + (V + X_left - X_right) tan φ) / a
    Σ S arm = the loads' moment about the centre                               (moments of the whole)

Bishop's simplified method (1955) sets λ = 0 and meets the last equation. Morgenstern and Price's (1965), with f a
half-sine, also finds the λ that leaves no thrust at the exit. Derived here, not checked against the papers.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from .slices import Slices

BISHOP, MORGENSTERN_PRICE = "bishop", "morgenstern_price"
METHODS = (MORGENSTERN_PRICE, BISHOP)
LEAST_FACTOR = 1e-4  # stands for none at all, where pore pressure leaves no strength
LEAST_DIVISOR = 0.2  # of 1 + λ f b / a: spurious roots lie near its pole and beyond
LEAST_RATIO = -0.2  # of λ: well below zero, the slices would drag one another the wrong way
MOST_RATIO = 2.0  # of λ: a cliff's roots beyond it hang the slices from one another in tension, and are too high


@dataclass(frozen=True)
class Solution:
    """Each circle's factor or acceleration, infinite if nothing drives it, and λ, NaN if Bishop's value stands."""

    value: np.ndarray
    shear_ratio: np.ndarray


def solve(slices: Slices, method: str, coefficient: float | None) -> Solution:
    """The safety factors under a seismic coefficient or, given None, the coefficients that make them 1.

    A circle with no admissible solution by Morgenstern and Price keeps Bishop's: it may be the critical one.
    """
    with np.errstate(all="ignore"):
        value = _bishop_yield(slices) if coefficient is None else _bishop_factor(slices, coefficient)
        if method == BISHOP:
            return Solution(value, np.full(len(value), np.nan))
        return _morgenstern_price(slices, coefficient, value)


def _total(values: np.ndarray) -> np.ndarray:
    return values.sum(axis=1, keepdims=True)


def _strength(slices: Slices) -> np.ndarray:
    return slices.arm * np.maximum(slices.cohesion * slices.cos + slices.down * slices.tan_friction, 0)


def _bishop_factor(slices: Slices, coefficient: float) -> np.ndarray:
    # Above the last pole of 1 / a the resisting moment falls steadily with F, so there is one root. Newton's method
    # on its reciprocal, which is concave and nearly straight, cannot miss it.
    strength, lean = _strength(slices), slices.sin * slices.tan_friction
    driving = slices.static_moment + coefficient * slices.seismic_moment
    driven = driving > 1e-9 * _total(slices.down)
    pole = np.maximum((-lean / slices.cos).max(axis=1, keepdims=True, initial=0), LEAST_FACTOR)
    factor = pole + 1
    for _ in range(60):
        divisor = factor * slices.cos + lean
        shear = strength / divisor
        resisting = _total(shear)
        step = resisting * (resisting / driving - 1) / _total(shear * slices.cos / divisor)
        step = np.where(driven, np.fmax(step, 0.9 * (pole - factor)), 0)
        factor = factor + step
        if (np.abs(step) < 1e-7 * factor).all():
            break
    return np.where(driven, factor, np.inf)[:, 0]


def _bishop_yield(slices: Slices) -> np.ndarray:
    divisor = slices.cos + slices.sin * slices.tan_friction
    coefficient = (_total(_strength(slices) / divisor) - slices.static_moment) / slices.seismic_moment
    return np.where((divisor > 0).all(axis=1) & (slices.seismic_moment[:, 0] > 0), coefficient[:, 0], np.inf)


class Balance:
    """The slices at a trial factor and seismic coefficient."""

    def __init__(self, slices: Slices, factor: np.ndarray | float, coefficient: np.ndarray | float) -> None:
        a = factor * slices.cos + slices.sin * slices.tan_friction
        self.slices, self.upright = slices, (a > 0).all(axis=1)
        tilt = (factor * slices.sin - slices.cos * slices.tan_friction) / a
        self.left, self.right = slices.half_sine[:, :-1] * tilt, slices.half_sine[:, 1:] * tilt
        self.push = slices.right + coefficient * slices.weight + tilt * slices.down - slices.cohesion / a
        self.grip = slices.arm * slices.tan_friction / a
        self.moment = _total(_strength(slices) / a) - slices.static_moment - coefficient * slices.seismic_moment

    def thrust(self, ratio: np.ndarray) -> np.ndarray:
        """E at each slice's right edge: the recurrence, summed in closed form."""
        divisor = 1 + ratio * self.right
        carried = np.cumprod((1 + ratio * self.left) / divisor, axis=1)
        return carried * np.cumsum(self.push / (divisor * carried), axis=1)

    def residuals(self, ratio: np.ndarray) -> np.ndarray:
        """The thrust left at the exit and the moment left over: (2, circles, 1)."""
        thrust = self.thrust(ratio)
        shear = np.diff(thrust * self.slices.half_sine[:, 1:], prepend=0)
        return np.array([thrust[:, -1:], self.moment - ratio * _total(shear * self.grip)])

    def ratio_limits(self) -> tuple[np.ndarray, np.ndarray]:
        """The range of λ that is admissible."""
        least = np.minimum(self.left, self.right).min(axis=1, keepdims=True, initial=-1e-9)
        most = np.maximum(self.left, self.right).max(axis=1, keepdims=True, initial=1e-9)
        return np.maximum((LEAST_DIVISOR - 1) / most, LEAST_RATIO), np.minimum((LEAST_DIVISOR - 1) / least, MOST_RATIO)


def _balance(slices: Slices, coefficient: float | None, value: np.ndarray) -> Balance:
    return Balance(slices, 1.0, value) if coefficient is None else Balance(slices, value, coefficient)


def _morgenstern_price(slices: Slices, coefficient: float | None, bishop: np.ndarray) -> Solution:
    """Newton's method on both equations, from Bishop's value and a λ that follows the surface's mean dip."""
    solution = Solution(bishop.copy(), np.full(len(bishop), np.nan))
    rows = np.flatnonzero(np.isfinite(bishop))
    slices, value = slices.take(rows), bishop[rows, None]
    ratio = np.abs(_total(slices.weight * slices.sin) / _total(slices.weight * slices.cos))
    strikes = np.zeros(len(rows), int)
    for _ in range(12):
        balance = _balance(slices, coefficient, value)
        allowed = np.clip(ratio, *balance.ratio_limits())
        strikes, ratio = strikes + (allowed != ratio)[:, 0], allowed
        left_over = balance.residuals(ratio)
        by_ratio = (balance.residuals(ratio + 1e-5) - left_over) / 1e-5
        by_value = (_balance(slices, coefficient, value + 1e-6).residuals(ratio) - left_over) / 1e-6
        determinant = by_value[0] * by_ratio[1] - by_value[1] * by_ratio[0]
        value_step = (left_over[1] * by_ratio[0] - left_over[0] * by_ratio[1]) / determinant
        ratio_step = (left_over[0] * by_value[1] - left_over[1] * by_value[0]) / determinant
        scale = np.maximum(np.abs(value), 0.5)
        done = ((np.abs(value_step) < 1e-4 * scale) & (np.abs(ratio_step) < 2e-3))[:, 0] & balance.upright
        damping = 1 / np.maximum(
            1, np.maximum(np.abs(ratio_step) / (0.5 + np.abs(ratio)), 5 * np.abs(value_step) / scale)
        )
        value, ratio = value + damping * value_step, ratio + damping * ratio_step
        done &= (value[:, 0] > 0) | (coefficient is None)
        solution.value[rows[done]], solution.shear_ratio[rows[done]] = value[done, 0], ratio[done, 0]
        going = ~done & (strikes < 4) & np.isfinite(value[:, 0])
        if not going.any():
            break
        slices, rows, value, ratio, strikes = (
            slices.take(going),
            rows[going],
            value[going],
            ratio[going],
            strikes[going],
        )
    return solution
