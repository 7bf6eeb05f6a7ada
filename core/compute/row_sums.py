"""Weighted sums of chosen rows of a table."""

from __future__ import annotations

from functools import lru_cache
from typing import Any

import numpy as np


def sum_rows(table: np.ndarray, index: np.ndarray, weights: np.ndarray, starts: np.ndarray) -> np.ndarray:
    """Sum ``weights · table[index]`` over the terms between consecutive `starts`."""
    weights, count, (matrix, product) = weights.astype(table.dtype, copy=False), len(starts) - 1, _sparse_routines()
    if product is None or table.ndim != 2 or not len(index) == len(weights) == starts[-1]:
        return matrix((weights, index, starts), shape=(count, len(table))) @ table
    sums = np.zeros((count, table.shape[1]), table.dtype)
    product(count, *table.shape, starts.astype(index.dtype, copy=False), index, weights, table.ravel(), sums.ravel())
    return sums


@lru_cache(maxsize=1)
def _sparse_routines() -> tuple[Any, Any]:
    """Building a matrix costs as much as a small product, so the routine behind it is called where SciPy has it."""
    from scipy import sparse

    return sparse.csr_matrix, getattr(getattr(sparse, "_sparsetools", None), "csr_matvecs", None)
