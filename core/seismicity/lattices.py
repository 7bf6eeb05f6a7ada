"""Evenly spaced magnitudes: those that agencies print, and those that a linear conversion makes of them."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

#: Magnitudes finer than this are continuous, and a 32-bit float holds any magnitude well within it.
FINEST = 1e-4
DECIMALS = (0.1, 0.01, 0.001, FINEST)
_FEWEST_VALUES = 6  # a spacing and an offset can be fitted to almost any fewer


class Lattice(NamedTuple):
    step: float
    offset: float = 0.0

    def nearest(self, magnitude: np.ndarray) -> np.ndarray:
        return np.asarray(np.round((magnitude - self.offset) / self.step) * self.step + self.offset).round(6)

    def holds(self, magnitude: np.ndarray, unit: float) -> np.ndarray:
        """Whether each is one of its values, once those are printed to `unit`: 4.33 and 4.3 are both 4 1/3."""
        return np.asarray(np.abs(magnitude - self.nearest(magnitude)) <= unit / 2 + 2e-6)

    def within(self, finer: Lattice) -> bool:
        values = self.offset + self.step * np.arange(12)
        return self.step > finer.step and bool(finer.holds(values, 1e-5).all())


USUAL = (
    *map(Lattice, (0.1, 0.01, 0.001, 0.05, 0.2, 0.25, 1 / 3, 0.5)),
    Lattice(0.1, 0.05),
    Lattice(0.2, 0.1),
    Lattice(0.25, 0.125),
    Lattice(0.5, 0.25),
)


def fitted_lattices(values: np.ndarray, counts: np.ndarray, unit: float) -> list[Lattice]:
    """Lattices of any spacing from 0.03 to 0.6 that may underlie distinct `values`, printed to `unit`.

    Evenly spaced values make a peak in the periodogram at their frequency, and at its multiples.
    """
    if len(values) > 2000:
        commonest = np.argsort(counts)[-2000:]
        values, counts = values[commonest], counts[commonest]
    if len(values) < _FEWEST_VALUES or (len(values) > 100 and counts.max() < 3):
        return []
    frequency, weights = np.arange(1 / 0.6, 1 / 0.03, 0.02), np.sqrt(counts)
    spectrum = np.exp(2j * np.pi * np.outer(frequency, values)) @ weights
    power = np.abs(spectrum)
    peaks = 1 + np.flatnonzero((power[1:-1] > power[:-2]) & (power[1:-1] >= power[2:]))
    found = []
    for peak in peaks[np.argsort(-power[peaks])[:8]]:
        rough = Lattice(1 / frequency[peak], np.angle(spectrum[peak]) / (2 * np.pi * frequency[peak]))
        if (lattice := _refined(rough, values, weights, unit)) and lattice.step > 0.029:
            found.append(lattice)
    return found


def _refined(rough: Lattice, values: np.ndarray, weights: np.ndarray, unit: float) -> Lattice | None:
    """The line through two common values that passes through most others, so that other scales do not pull it."""
    near = np.flatnonzero(rough.holds(values, 0.4 * rough.step))
    common = values[near[np.argsort(-weights[near], kind="stable")[:16]]]
    one, other = (common[index] for index in np.triu_indices(len(common), 1))
    apart = np.round((one - other) / rough.step)
    if not apart.any():
        return None
    steps, offsets = ((one - other)[apart != 0] / apart[apart != 0])[:, None], one[apart != 0, None]
    missed = np.abs((values - offsets + steps / 2) % steps - steps / 2)
    best = np.argmax((missed <= unit) @ weights)
    lattice = Lattice(float(steps[best, 0]), float(offsets[best, 0]))
    for _ in range(3):
        on = lattice.holds(values, 2 * unit)
        index = np.round((values[on] - lattice.offset) / lattice.step)
        if len(set(index)) < _FEWEST_VALUES:
            return None
        lattice = Lattice(*map(float, np.polyfit(index, values[on], 1)))
    # Relations have short coefficients. With them the values are exact, and 4.6 does not become 4.5999.
    step = round(lattice.step, 3)
    middle = float(np.median(values[on] - step * index))
    for offset in (round(middle, 2), round(middle * 200) / 200, round(middle, 3)):
        if Lattice(step, offset).holds(values, unit).sum() >= lattice.holds(values, 1.5 * unit).sum():
            return Lattice(step, offset)
    return Lattice(round(lattice.step, 7), round(lattice.offset, 7))
