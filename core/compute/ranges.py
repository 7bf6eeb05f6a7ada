"""Many ranges of whole numbers as one array."""

from __future__ import annotations

import numpy as np


def ranges(starts: np.ndarray | int, stops: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For every number of every range in turn: the index of its range, and the number."""
    counts = np.maximum(stops - starts, 0)
    owner = np.repeat(np.arange(len(counts)), counts)
    return owner, np.arange(len(owner)) + np.repeat(starts - (counts.cumsum() - counts), counts)
