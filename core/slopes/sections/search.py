"""The search for the circle with the least safety factor, or the least yield acceleration, in one direction."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import product

import numpy as np

from ...errors import Progress, ignore
from .circles import Chords
from .equilibrium import Solution, solve
from .profile import Profile
from .slices import cut
from .trials import BATCH

STARTS = 10
ROUNDS = 60
FINEST_STEP = 5e-4  # of the circle's length along the ground
MOVES = np.array(list(product((0, -1, 1), repeat=3)), float)


@dataclass(frozen=True)
class Search:
    """For the least factor under `coefficient` or, if that is None, for the least coefficient that makes it 1."""

    profile: Profile
    method: str
    coefficient: float | None

    def evaluate(self, trials: np.ndarray, progress: Progress = ignore) -> Solution:
        """Infinite where a trial is no circle under the ground, or nothing drives it."""
        whole = Solution(np.full(len(trials), np.inf), np.full(len(trials), np.nan))
        for start in range(0, len(trials), BATCH):
            progress(start / len(trials))
            entry, leave, bulge = trials[start : start + BATCH].T
            chords = Chords(self.profile, entry, leave)
            if chords.valid.any():
                part = solve(cut(self.profile, chords.circles(bulge)), self.method, self.coefficient)
                rows = start + np.flatnonzero(chords.valid)
                whole.value[rows], whole.shear_ratio[rows] = part.value, part.shear_ratio
        return whole

    def refine(self, trials: np.ndarray, values: np.ndarray, progress: Progress = ignore) -> tuple[np.ndarray, float]:
        """The best trial and its value, by a pattern search from several good trials that are unlike one another."""
        chosen = _unlike(trials, values)
        trials, values, step = trials[chosen], values[chosen], np.full(len(chosen), 0.12)
        last_move = np.zeros_like(trials)
        for turn in range(ROUNDS):
            progress(turn / ROUNDS)
            # A start that lags by more than its steps can still gain is given up.
            hopeful = values - values.min() <= 8 * step * max(abs(values.min()), 0.5)
            rows = np.flatnonzero((step > FINEST_STEP) & hopeful)
            if not rows.size:
                break
            near = self._neighbours(trials[rows], step[rows], last_move[rows], turn)
            found = self.evaluate(near.reshape(-1, 3)).value.reshape(len(rows), -1)
            best, least = near[np.arange(len(rows)), found.argmin(axis=1)], found.min(axis=1)
            gain = values[rows] - least
            moved = gain > 1e-7
            last_move[rows] = np.where(moved[:, None], best - trials[rows], 0)
            trials[rows[moved]], values[rows[moved]] = best[moved], least[moved]
            step[rows] *= np.where(gain > 5e-3 * step[rows], 1, 0.45)
        return trials[values.argmin()], float(values.min())

    def _neighbours(self, trials: np.ndarray, step: np.ndarray, last_move: np.ndarray, turn: int) -> np.ndarray:
        length = trials[:, 1] - trials[:, 0]
        # The pattern changes its proportions each round, to follow valleys that run askew.
        stretch = 0.5 + (turn * np.sqrt([2, 3, 5])) % 1
        scale = step[:, None] * np.column_stack([length, length, np.full(len(step), 2)]) * stretch
        onward = np.array([1, 3])[:, None] * last_move[:, None]
        near = trials[:, None] + np.concatenate([MOVES[1:] * scale[:, None], onward], axis=1)
        if len(self.profile.boundaries):
            level = trials[:, None] + MOVES[MOVES[:, 2] == 0] * scale[:, None]
            near = np.concatenate([near, self._grazing(level)], axis=1)
        return np.clip(near, 0, [self.profile.along[-1], self.profile.along[-1], 1])

    def _grazing(self, near: np.ndarray) -> np.ndarray:
        """The trials, each made to touch the boundary that changes its bulge least: a weak layer's valley is narrow."""
        entry, leave, bulge = near.reshape(-1, 3).T
        touching = Chords(self.profile, entry, leave).bulge_touching(self.profile.boundaries[:, None])
        bulge = touching[np.abs(touching - bulge).argmin(axis=0), np.arange(len(bulge))]
        return np.column_stack([entry, leave, bulge]).reshape(near.shape)


def _unlike(trials: np.ndarray, values: np.ndarray) -> list[int]:
    """The best trial, then the best that is unlike it, and so on."""
    left = values.copy()
    chosen: list[int] = []
    while len(chosen) < STARTS and np.isfinite(left.min()):
        best = int(left.argmin())
        chosen.append(best)
        apart = np.abs(trials - trials[best])
        left[(apart[:, :2].sum(axis=1) <= 0.3 * (trials[best, 1] - trials[best, 0])) & (apart[:, 2] < 0.35)] = np.inf
    return chosen
