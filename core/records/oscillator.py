"""The damped oscillator, solved exactly for acceleration that is linear between samples (Nigam and Jennings 1969).

With s the oscillator's complex frequency, every response is the imaginary part of a multiple of q, where q' = s q + a.
The exact step of q is a recursion. It is run only from one block of samples to the next; within the blocks, the
response is one matrix product, which is several times faster than stepping.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from functools import lru_cache

import numpy as np

from ..compute.matrices import product

#: Relative displacement and velocity, and absolute acceleration.
RESPONSES = ("displacement", "velocity", "acceleration")
# With this many samples in a cycle, a parabola finds the peak between them to about 0.2 %.
_SAMPLES_PER_CYCLE = 10
_MOST_SUBSTEPS = 16
_BLOCK = 24
_ROTATIONS = np.radians(np.arange(180))


def respond(
    acceleration: np.ndarray, time_step_s: float, period_s: float, damping: float, response: str = RESPONSES[0]
) -> np.ndarray:
    """The response at each of the (channels, samples), starting from rest."""
    return _solve(_in_blocks(acceleration), acceleration.shape[1], time_step_s, period_s, damping, response)


def _in_blocks(acceleration: np.ndarray) -> np.ndarray:
    """Each row holds a block's samples, and room for the real and imaginary parts of the state at its start."""
    (channels, samples), whole = acceleration.shape, acceleration.shape[1] // _BLOCK
    blocks = np.zeros((channels, whole + 1, _BLOCK + 2))
    blocks[:, :whole, :_BLOCK] = acceleration[:, : whole * _BLOCK].reshape(channels, whole, _BLOCK)
    blocks[:, whole, : samples % _BLOCK] = acceleration[:, whole * _BLOCK :]
    return blocks


def _solve(
    blocks: np.ndarray, samples: int, time_step_s: float, period_s: float, damping: float, response: str
) -> np.ndarray:
    """Only the states are overwritten, so the same blocks serve every period."""
    from scipy.signal import lfilter

    within, to_end, decay = _block_step(period_s, damping, time_step_s, RESPONSES.index(response))
    rows = blocks.reshape(-1, _BLOCK + 2)
    gained = product(rows, to_end).view(complex).reshape(len(blocks), -1)
    blocks[..., _BLOCK:] = lfilter([0, 1], [1, -decay], gained)[..., None].view(float)
    return product(rows, within).reshape(len(blocks), -1)[:, :samples]


def histories(
    acceleration: np.ndarray,
    time_step_s: float,
    periods_s: Sequence[float],
    damping: float,
    response: str = RESPONSES[0],
) -> Iterator[np.ndarray]:
    """For each period, the (channels, samples) response, fine enough and long enough to hold its peak."""
    samples = acceleration.shape[1]
    padded = np.pad(acceleration, ((0, 0), (1, math.ceil(max(periods_s, default=0) / time_step_s) + 2)))
    strong_ground, blocks = _strong_part(padded), _in_blocks(padded)
    for period_s in periods_s:
        # The largest free swing comes within half a cycle of the record's end.
        ground = padded[:, : samples + 3 + math.ceil(0.6 * period_s / time_step_s)]
        history = _solve(blocks, ground.shape[1], time_step_s, period_s, damping, response)
        substeps = min(math.ceil(_SAMPLES_PER_CYCLE * time_step_s / period_s - 1e-9), _MOST_SUBSTEPS)
        if substeps > 1:
            # Only the strong part is solved again in substeps, from so early that its wrong start has died away.
            first, last = zip(strong_ground, _strong_part(history))
            memory = 10 * period_s / (2 * math.pi * max(damping, 1e-12) * time_step_s)
            start, begin = max(min(first) - 3, 0), max(min(first) - 3 - math.ceil(memory), 0)
            finer = _subdivided(ground[:, begin : max(last) + 4], substeps)
            history = respond(finer, time_step_s / substeps, period_s, damping, response)[
                :, (start - begin) * substeps :
            ]
        yield history


def needs_refining(period_s: float, time_step_s: float) -> bool:
    """From 20 samples a cycle the largest sample is within 1.2 % of the peak, and is what networks publish."""
    return period_s < 19.99 * time_step_s


def peaks(history: np.ndarray, between_samples: bool = True) -> np.ndarray:
    """The largest absolute value of each row."""
    if not between_samples:
        return np.maximum(history.max(axis=1), -history.min(axis=1))
    return np.array([_peak(np.abs(row)) for row in history])


def rotated_peaks(history: np.ndarray, between_samples: bool = True) -> np.ndarray:
    """The peaks of two horizontal rows, turned to every whole degree."""
    x, y = history
    squares = x * x + y * y
    # A few extreme points already reach this far in every direction, so no nearer point can be a peak.
    strong = np.flatnonzero(squares >= 0.04 * squares.max())
    extremes = np.abs(_directions()[::15] @ history[:, strong]).argmax(axis=1)
    reach = np.abs(_directions() @ history[:, strong[extremes]]).max(axis=1).min()
    candidates = np.flatnonzero(squares >= (0.999 * reach) ** 2)
    best = np.concatenate(
        [
            candidates[np.abs(directions @ history[:, candidates]).argmax(axis=1)]
            for directions in np.array_split(_directions(), min(180, 1 + len(candidates) // 5000))
        ]
    )
    around = history[:, np.clip(best + np.array([[-1], [0], [1]]), 0, len(x) - 1)]
    before, at, after = np.abs(around[0] * _directions()[:, 0] + around[1] * _directions()[:, 1])
    return _vertex(before, at, after) if between_samples else at


def _strong_part(values: np.ndarray) -> tuple[int, int]:
    """The first and last sample at which a row passes a third of its own peak."""
    sizes = np.abs(values)
    strong = (sizes >= sizes.max(axis=1, keepdims=True) / 3).any(axis=0)
    return int(strong.argmax()), len(strong) - int(strong[::-1].argmax())


def _peak(sizes: np.ndarray) -> float:
    # Between samples, a crest can rise about 5 % above them, so any that comes so near may be the highest.
    near = np.flatnonzero(sizes[1:-1] >= 0.94 * sizes.max())
    before, at, after = sizes[near], sizes[near + 1], sizes[near + 2]
    crests = (at >= before) & (at >= after)
    return float(_vertex(before[crests], at[crests], after[crests]).max(initial=max(sizes[0], sizes[-1])))


def _vertex(before: np.ndarray, at: np.ndarray, after: np.ndarray) -> np.ndarray:
    return at + (after - before) ** 2 / (8 * np.maximum(2 * at - before - after, 1e-300))


@lru_cache(maxsize=1)
def _directions() -> np.ndarray:
    return np.column_stack([np.cos(_ROTATIONS), np.sin(_ROTATIONS)])


def _subdivided(values: np.ndarray, substeps: int) -> np.ndarray:
    finer, slopes = np.empty((len(values), values.shape[1] - 1, substeps)), np.diff(values) / substeps
    for substep in range(substeps):
        finer[..., substep] = values[:, :-1] + substep * slopes
    return finer.reshape(len(values), -1)


@lru_cache(maxsize=2048)
def _block_step(
    period_s: float, damping: float, time_step_s: float, order: int
) -> tuple[np.ndarray, np.ndarray, complex]:
    """From a block's row to its response; from its samples to the state at its end; and the state's decay over it."""
    frequency = 2 * math.pi / period_s * complex(-damping, math.sqrt(1 - damping**2))
    phase, output = frequency * time_step_s, -(frequency**order) / frequency.imag
    powers = np.exp(phase * np.arange(_BLOCK + 1))
    # What a sample adds to q while the acceleration ramps up to it, and in all by the next sample.
    rising = time_step_s * (np.expm1(phase) - phase) / phase**2
    whole = time_step_s * np.expm1(phase) / phase + rising * np.expm1(phase)
    impulse = (output * np.concatenate([[rising], whole * powers[: _BLOCK - 1]])).imag
    lags = np.arange(_BLOCK) - np.arange(_BLOCK)[:, None]
    free, to_end = output * powers[:_BLOCK], whole * powers[_BLOCK - 1 :: -1]
    within = np.vstack([np.where(lags >= 0, impulse[lags], 0), free.imag, free.real])
    return within, np.pad(np.column_stack([to_end.real, to_end.imag]), ((0, 2), (0, 0))), complex(powers[_BLOCK])
