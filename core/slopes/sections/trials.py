"""The coarse set of trial circles: rows of entry and exit, in metres along the ground, and bulge."""

from __future__ import annotations

import numpy as np

from .circles import Chords
from .profile import Profile

BATCH = 400  # circles at a time, so that the arrays stay in the processor's cache


def coarse_trials(profile: Profile, count: int) -> np.ndarray:
    """Circles of every size about the ground that descends to the right; none if no ground does.

    Sizes follow the slopes and not the line, so flat ground at its ends takes no trials from them.
    """
    drop, length = np.maximum(-np.diff(profile.z), 0), np.diff(profile.along)
    if not drop.any():
        return np.empty((0, 3))
    place, size, behind, ahead, bulge, snap_entry, snap_exit, touch = _even_numbers(count, 8).T
    # Half by height lost, half by steepness, so that a low bank beside a long hillside has its share.
    steep = drop * (drop / length) ** 2
    share = np.concatenate([[0], np.cumsum(drop / drop.sum() + steep / steep.sum())]) / 2
    pivot = np.interp(place, share, profile.along)
    span = np.ptp(np.interp([0.02, 0.98], share, profile.along))
    smallest, largest = 0.03 * profile.relief_m, max(2 * span, 5 * profile.relief_m)
    reach = largest * (smallest / largest) ** (size**1.3)
    marks = np.interp(np.concatenate([profile.corners_x, profile.outcrops_x]), profile.x, profile.along)
    entry = np.maximum(pivot - reach * behind, 0)
    leave = np.minimum(pivot + reach * ahead, profile.along[-1])
    entry = np.where(snap_entry < 0.15, _nearest(marks, entry, reach), entry)
    leave = np.where(snap_exit < 0.5, _nearest(marks, leave, reach), leave)
    trials = np.column_stack([entry, leave, np.clip(1.2 * bulge - 0.1, 0, 1)])
    _touch_boundaries(profile, trials, touch)
    return np.vstack([trials, _skins(profile), _spans(marks, count // 4)])


def _even_numbers(count: int, dimensions: int) -> np.ndarray:
    """Kronecker's sequence: the same points in the unit cube every time, spread more evenly than random ones."""
    return np.arange(1, count + 1)[:, None] * np.sqrt([2, 3, 5, 7, 11, 13, 17, 19][:dimensions]) % 1


def _nearest(marks: np.ndarray, along: np.ndarray, reach: np.ndarray) -> np.ndarray:
    """Critical circles favour the toe and the outcrop of a weak layer."""
    nearest = marks[np.abs(along[:, None] - marks).argmin(axis=1)]
    return np.where(np.abs(nearest - along) < reach, nearest, along)


def _touch_boundaries(profile: Profile, trials: np.ndarray, draw: np.ndarray) -> None:
    """Make half the trials graze a layer's bottom, or a thin weak layer would slip between them."""
    chosen = np.flatnonzero(draw < 0.5) if len(profile.boundaries) else np.empty(0, int)
    for start in range(0, len(chosen), BATCH):
        rows = chosen[start : start + BATCH]
        chords = Chords(profile, trials[rows, 0], trials[rows, 1])
        below = profile.layer_at(np.minimum(chords.entry_z, chords.exit_z) + 1e-6)
        index = below + (2 * draw[rows] * (len(profile.boundaries) - below)).astype(int)
        level = profile.boundaries[np.minimum(index, len(profile.boundaries) - 1)]
        trials[rows, 2] = np.where(below < len(profile.boundaries), chords.bulge_touching(level), trials[rows, 2])


def _spans(marks: np.ndarray, most: int) -> np.ndarray:
    """The flattest arcs from one corner or outcrop to another, such as a ridge's top sliding on a weak bed."""
    marks = np.unique(marks)
    entry, leave = np.triu_indices(len(marks), 1)
    kept = np.argsort(leave - entry, kind="stable")[:most]
    return np.column_stack([marks[entry[kept]], marks[leave[kept]], np.zeros(len(kept))])


def _skins(profile: Profile) -> np.ndarray:
    """Small circles on each layer's steepest stretches: ground of little cohesion fails there, however short."""
    gradient, layer = np.diff(profile.z) / np.diff(profile.x), profile.layer_at((profile.z[1:] + profile.z[:-1]) / 2)
    order = np.argsort(gradient, kind="stable")
    order = order[gradient[order] < 0]
    steepest = np.concatenate([order[layer[order] == index][:4] for index in np.unique(layer)])
    start, end = profile.along[steepest], profile.along[steepest + 1]
    shapes = (0, 0, 0), (0, 0, 0.3), (0.3, 0, 0.6), (0, 0.7, 0), (-0.7, 0, 0)
    return np.vstack(
        [
            np.column_stack([start - back * (end - start), end - short * (end - start), np.full(len(start), bulge)])
            for back, short, bulge in shapes
        ]
    ).clip(0, None)
