"""The blocks of cells in which people are counted, so that memory stays bounded."""

from __future__ import annotations

from collections.abc import Iterator

from ...geometry.grid import Window

_SIDE = 512


def blocks(rows: int, columns: int) -> Iterator[Window]:
    for row in range(0, rows, _SIDE):
        for column in range(0, columns, _SIDE):
            yield Window(row, column, min(_SIDE, rows - row), min(_SIDE, columns - column))


def slices_within(window: Window, block: Window) -> tuple[slice, slice]:
    """Where a window lies in an array of the block that holds it."""
    return Window(window.row - block.row, window.column - block.column, window.rows, window.columns).slices
