"""The least value in each of many windows of a grid, for many sites at once.

A window is covered by at most four blocks whose sides are powers of two, and the least of a block is that of its two
halves (a sparse table: Bender and Farach-Colton, 2000). The cost does not grow with the windows' size.
"""

from __future__ import annotations

import numpy as np


class WindowMinima:
    """For windows from `top` to `bottom` and from `first` to `last`, all included."""

    def __init__(self, top: np.ndarray, bottom: np.ndarray, first: np.ndarray, last: np.ndarray) -> None:
        self.count = len(top)
        down, along = np.log2(bottom - top + 1).astype(int), np.log2(last - first + 1).astype(int)
        lower, later = bottom + 1 - (1 << down), last + 1 - (1 << along)
        #: By the doublings down and along: the windows, and the corners at which their blocks start.
        self._blocks: dict[int, dict[int, tuple[np.ndarray, list[tuple[np.ndarray, np.ndarray]]]]] = {}
        for kind in np.unique(down * 64 + along).tolist():
            own = np.flatnonzero(down * 64 + along == kind)
            rows = [top[own]] + [lower[own]] * bool((lower[own] != top[own]).any())
            columns = [first[own]] + [later[own]] * bool((later[own] != first[own]).any())
            corners = [(row, column) for row in rows for column in columns]
            self._blocks.setdefault(kind // 64, {})[kind % 64] = own, corners

    def __call__(self, values: np.ndarray) -> np.ndarray:
        """(rows, columns, sites) to (windows, sites)."""
        result = np.empty((self.count, values.shape[2]), values.dtype)
        height = 1
        for down, by_length in self._blocks.items():
            while height < 1 << down:
                values, height = np.minimum(values[:-height], values[height:]), 2 * height
            blocks, length = values, 1
            for along, (own, corners) in by_length.items():
                while length < 1 << along:
                    blocks, length = np.minimum(blocks[:, :-length], blocks[:, length:]), 2 * length
                flat = blocks.reshape(-1, blocks.shape[2])
                least, *others = (flat.take(row * blocks.shape[1] + column, axis=0) for row, column in corners)
                for other in others:
                    np.minimum(least, other, out=least)
                result[own] = least
        return result
