"""The step of each magnitude, from how the magnitudes heap on some values.

Among magnitudes that follow Gutenberg-Richter and are printed to a unit u, chance puts a share
q = (1 - 10^(-b u)) / (1 - 10^(-b s)) on a lattice of step s. What the lattice holds beyond that was printed to s. The
lattice with the likeliest excess takes its events, and both they and the rest are searched again.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from .lattices import DECIMALS, FINEST, USUAL, Lattice, fitted_lattices
from .recurrence import LOG_E

# The gain in log likelihood that a lattice must bring. Decimals are expected, and a fitted lattice had many tries.
_DECIMAL_GAIN, _USUAL_GAIN, _MIXED_GAIN, _FITTED_GAIN = 1.0, 5.0, 9.0, 22.0
_ERA_GAIN = 10.0
_LEAST_EXCESS = 0.25  # of the events on a lattice; less can come from a law that is not quite straight


class _Heap(NamedTuple):
    gain: float
    lattice: Lattice
    on: np.ndarray  # for each distinct value
    share: float  # of the events on the lattice, those that were printed to it


def detect_steps(magnitude: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For magnitudes in time order: the value that each stands for (4.333 for 4.3 among thirds), and its step."""
    exact, step = magnitude.round(6), np.zeros(len(magnitude))
    waiting = [(rows, Lattice(FINEST)) for rows in _eras(exact)]
    while waiting:
        rows, base = waiting.pop()
        values, index, counts = np.unique(exact[rows], return_inverse=True, return_counts=True)
        heap = _likeliest_heap(values, counts, base)
        if heap is None:
            step[rows] = round(base.step, 7) if base.step > FINEST else 0
            continue
        taken = heap.on[index] & _evenly_chosen(index, heap.share)
        exact[rows[taken]] = heap.lattice.nearest(exact[rows[taken]])
        waiting += [(part, its) for part, its in ((rows[taken], heap.lattice), (rows[~taken], base)) if len(part)]
    return exact, step


def _eras(magnitude: np.ndarray) -> list[np.ndarray]:
    """Runs of events, cut wherever the share on some lattice changes."""
    from scipy.special import xlogy

    def likelihood(on: np.ndarray, count: np.ndarray | int) -> np.ndarray:
        return np.asarray(xlogy(on, on / count) + xlogy(count - on, 1 - on / count))

    values, index = np.unique(magnitude, return_inverse=True)
    marks = [each.holds(values, FINEST) for each in USUAL] + [
        Lattice(step).holds(values, 0.1) for step in (0.25, 1 / 3)
    ]
    totals = np.array([np.append(0, np.cumsum(mark[index])) for mark in marks], dtype=np.int32)
    eras, waiting = [], [(0, len(magnitude))]
    while waiting:
        start, end = waiting.pop()
        cuts = np.arange(start + 1, end, 1 + (end - start) // 5000)
        before, whole = totals[:, cuts] - totals[:, [start]], totals[:, [end]] - totals[:, [start]]
        gains = (
            likelihood(before, cuts - start) + likelihood(whole - before, end - cuts) - likelihood(whole, end - start)
        )
        if gains.size and gains.max() > _ERA_GAIN:
            cut = int(cuts[gains.max(axis=0).argmax()])
            waiting += [(start, cut), (cut, end)]
        else:
            eras.append(np.arange(start, end))
    return eras


def _likeliest_heap(values: np.ndarray, counts: np.ndarray, base: Lattice) -> _Heap | None:
    decimal = base.step in DECIMALS and not base.offset
    tried = [
        (lattice, _DECIMAL_GAIN if lattice.step in DECIMALS and not lattice.offset else _USUAL_GAIN)
        for lattice in USUAL
        if lattice.within(base) or (decimal and lattice.step > 2 * base.step)
    ]
    if len(values) > 2 and (gap := round(float(np.diff(values).min()), 6)) <= 0.5:
        closest = Lattice(gap, float(values[0]))
        if gap > 1.5 * max(base.step, 0.01) and closest.holds(values, FINEST).all():
            tried.append((closest, _MIXED_GAIN))
    heaps = [_heap(values, counts, base, *each) for each in tried]
    # Only once the decimals are known can it be told how closely other lattices should match.
    if whole := [heap for heap in heaps if heap and heap.on.all()]:
        return max(whole, key=lambda heap: heap.gain)
    if decimal and base.step < 0.1:
        fitted = fitted_lattices(values, counts, base.step)
        heaps += [_heap(values, counts, base, lattice, _FITTED_GAIN, 1.5) for lattice in fitted]
    return max(filter(None, heaps), key=lambda heap: heap.gain, default=None)


def _heap(
    values: np.ndarray, counts: np.ndarray, base: Lattice, lattice: Lattice, cost: float, slack: float = 1.0
) -> _Heap | None:
    """`slack` widens the match, for a lattice that is itself an estimate."""
    unit, nested = slack * base.step, lattice.within(base)
    on = lattice.holds(values, unit)
    # One value, however common, tells nothing of a spacing.
    if not on.any() or (lattice.step > 0.1 and counts[on].max() > 0.9 * counts[on].sum()):
        return None
    # Taking a 4.3 for 4 1/3 moves it, which only a clear case allows.
    moves = base.step == 0.1 and not nested
    if moves and len(set(lattice.nearest(values[on]))) < on.sum():
        return None  # 4.25 is printed as 4.2 or as 4.3, not as both
    if on.all():
        gain = -counts.sum() * math.log(_chance(lattice, base, unit, values[0], 1.0))
        gain -= _MIXED_GAIN if moves else cost
        return _Heap(gain, lattice, on, 1.0) if gain > 0 else None
    # From a lattice value past the histogram's rise: q then holds however the catalogue is cut below.
    low = values[np.searchsorted(counts.cumsum(), (0.2 if counts.sum() < 500 else 0.5) * counts.sum())]
    first = lattice.offset + lattice.step * math.ceil((low - lattice.offset - unit / 2) / lattice.step)
    gain, share = _excess(values, counts, on, lattice, base, unit, first)
    gain -= max(cost, _MIXED_GAIN)
    if gain <= 0 or share < (0.9 if moves else _LEAST_EXCESS) or share * counts[on].sum() < 2:
        return None
    # A step shows on all its values. A heap on one of them is an agency's default magnitude, or its lower limit.
    _, later_share = _excess(values, counts, on, lattice, base, unit, first + lattice.step)
    return None if counts[on].sum() >= 30 and later_share < share / 2 else _Heap(gain, lattice, on, share)


def _excess(
    values: np.ndarray, counts: np.ndarray, on: np.ndarray, lattice: Lattice, base: Lattice, unit: float, first: float
) -> tuple[float, float]:
    """From the lattice value `first` up: the binomial gain, and the share of its events that is beyond chance."""
    used = counts * (values >= first - unit / 2 - 2e-6)
    hits, misses = int(used[on].sum()), int(used[~on].sum())
    chance = _chance(lattice, base, unit, first - unit / 2, _rough_b(values, counts, first + lattice.step / 2))
    if hits <= chance * (hits + misses):
        return 0.0, 0.0
    found = hits / (hits + misses)
    gain = hits * math.log(found / chance) + (misses * math.log((1 - found) / (1 - chance)) if misses else 0)
    return gain, 1 - misses * chance / (1 - chance) / hits


def _chance(lattice: Lattice, base: Lattice, unit: float, lowest: float, b: float) -> float:
    """The share of events on the lattice, if all from `lowest` up were printed to the base."""
    if base.step < 0.01:
        return (1 - 10 ** (-b * unit)) / (1 - 10 ** (-b * lattice.step))
    first = math.ceil((lowest - base.offset) / base.step - 1e-3)
    values = base.offset + base.step * (first + np.arange(round(3 / base.step)))
    return float(np.clip(np.average(lattice.holds(values, unit), weights=10 ** (-b * values)), 1e-3, 1 - 1e-9))


def _rough_b(values: np.ndarray, counts: np.ndarray, lowest: float) -> float:
    """Drawn toward 1 by the weight of twenty events."""
    above = values > lowest + 1e-6
    total = float(counts[above] @ (values[above] - lowest))
    return float(np.clip(LOG_E * (counts[above].sum() + 20) / (total + 20 * LOG_E), 0.5, 8))


def _evenly_chosen(index: np.ndarray, share: float) -> np.ndarray:
    """That share of the events of each value, spread through time. Which ones they truly are cannot be known."""
    rank = np.empty(len(index))
    rank[np.argsort(index, kind="stable")] = np.arange(len(index))
    return np.asarray(np.floor((rank + 1) * share + 0.5) > np.floor(rank * share + 0.5))
