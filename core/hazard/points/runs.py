"""Runs of neighbouring magnitudes, each computed at a few Gauss points in place of every bin.

The n Gauss points of some bins' rates keep their first 2n moments. Each point takes its rate from the bins in its own
slice of the cumulative rate, so that a bin beyond the maximum distance is still left out exactly.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

_PIECES_IN_RUN = 2
_PIECE, _POINTS = 0.5, 3  # Gauss points between multiples of this magnitude, where most models have their hinges
_MOST_CHANGE = 0.1  # of where the rates lie on the map, within a run
_MOST_SHIFT = 0.002  # of any row's mean magnitude
NO_RATE = 1e-30


class Run(NamedTuple):
    columns: np.ndarray  # among the source's magnitudes
    magnitudes: np.ndarray  # rising
    nodes: np.ndarray  # the magnitudes that are computed
    transfer: np.ndarray  # (nodes, magnitudes): the share of each magnitude's rate that a node takes


def runs_of(magnitudes: np.ndarray, rates: np.ndarray, exact: bool = False) -> list[Run]:
    """For the magnitudes that have any of the (rows, magnitudes) rates."""
    runs: list[list[int]] = []
    pieces = _pieces(magnitudes)
    shares = (rates / np.maximum(rates.sum(axis=0), NO_RATE)).T
    counted = [column for column in magnitudes.argsort()[::-1].tolist() if rates[:, column].max() > NO_RATE]
    for column in counted:  # from the top, so that a short run is left where ruptures are small
        first = runs[-1][0] if runs else column
        change = np.abs(shares[column] - shares[first]).sum() / 2
        if not runs or pieces[first] - pieces[column] >= _PIECES_IN_RUN or change > _MOST_CHANGE:
            runs.append([])
        runs[-1].append(column)
    return [_run(np.array(run[::-1]), magnitudes, rates, exact) for run in runs[::-1]]


def _pieces(magnitudes: np.ndarray) -> np.ndarray:
    return np.floor(magnitudes / _PIECE + 1e-6)


def _run(columns: np.ndarray, magnitudes: np.ndarray, rates: np.ndarray, exact: bool) -> Run:
    magnitudes, rates = magnitudes[columns], rates[:, columns]
    pieces, nodes, transfers = _pieces(magnitudes), [], []
    for piece in np.unique(pieces):
        within = np.flatnonzero(pieces == piece)
        own, transfer = _condensed(magnitudes[within], rates[:, within], len(within) if exact else _POINTS)
        nodes.append(own)
        transfers.append(transfer @ np.eye(len(columns))[within])
    return Run(columns, magnitudes, np.concatenate(nodes), np.concatenate(transfers).astype(np.float32))


def _condensed(magnitudes: np.ndarray, rates: np.ndarray, count: int) -> tuple[np.ndarray, np.ndarray]:
    """`Run.nodes` and `Run.transfer`."""
    if count + 1 < len(np.unique(magnitudes)):  # to save only one is not worth an error
        shares = rates.sum(axis=0) / rates.sum()
        nodes, weights = _gauss_points(magnitudes, shares, count)
        ends, bin_ends = weights.cumsum()[:, None], shares.cumsum()
        overlaps = (np.minimum(ends, bin_ends) - np.maximum(ends - weights[:, None], bin_ends - shares)).clip(0)
        transfer = overlaps / np.maximum(overlaps.sum(axis=0), NO_RATE)
        # Points whose laws differ from the common one would be misplaced.
        if (np.abs(rates @ (nodes @ transfer - magnitudes)) <= _MOST_SHIFT * rates.sum(axis=1)).all():
            return nodes, transfer
    return magnitudes, np.eye(len(magnitudes))


def _gauss_points(values: np.ndarray, shares: np.ndarray, count: int) -> tuple[np.ndarray, np.ndarray]:
    """The eigenvalues of multiplication by the value, among the polynomials that are orthonormal under the shares."""
    basis = np.linalg.qr(np.sqrt(shares)[:, None] * np.vander(values - values @ shares, count, increasing=True))[0]
    nodes, vectors = np.linalg.eigh(basis.T * values @ basis)
    return nodes, vectors[0] ** 2
