"""A text file's samples as numbers, checked against their declared count."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from ...errors import InputError
from ...language import tr
from .header_values import required
from .truncation import count_warning, cut_number, too_few_samples

FILM_STEP_S = 0.002  # about as fine as film was digitised


def free_numbers(lines: Sequence[str]) -> np.ndarray:
    """Numbers between blanks. Fortran lets a negative number touch the one before it."""
    text = " ".join(lines)
    try:
        return finite(np.array(text.split(), dtype=float))
    except ValueError:
        if re.search(r"(?:\s[-+]?\.|\s[-+]|\d[eE][-+]?)$", text[-20:]):
            raise cut_number() from None
        return _parsed(re.sub(r"(?<=[\d.])-", " -", re.sub(r"(?<=[\d.])[dD](?=[-+]?\d)", "E", text)).split())


def fixed_numbers(lines: Sequence[str], width: int) -> np.ndarray:
    """Numbers cut by position, because large ones touch."""
    rows = [line.rstrip() for line in lines]
    if rows and len(rows[-1]) % width and not any(len(row) % width for row in rows[:-1]):
        raise cut_number()
    if any(len(row) % width for row in rows):
        return free_numbers(rows)
    return _parsed(np.frombuffer("".join(rows).encode("ascii", "replace"), dtype=f"S{width}"))


def header_cells(lines: Sequence[str], width: int, count: int) -> np.ndarray:
    """A header's table of numbers, in which a cell means something only if all are there."""
    try:
        cells = fixed_numbers(lines, width)
    except InputError:
        cells = np.empty(0)
    required(len(cells) == count or None, tr("table of numbers"))
    return cells


def finite(values: np.ndarray) -> np.ndarray:
    if not np.isfinite(values).all():
        raise InputError(tr("some of its samples are not finite numbers."))
    return values


def counted(values: np.ndarray, declared: float, warnings: list[str]) -> np.ndarray:
    if len(values) < declared:
        raise too_few_samples(len(values), round(declared))
    if len(values) > declared and values[round(declared) :].any():  # zeros only fill up a last line
        warnings.append(count_warning(len(values), round(declared)))
        return values
    return values[: round(declared)]


def from_film(pairs: np.ndarray) -> np.ndarray:
    """Values at every `FILM_STEP_S`, from uneven times and values in turn. The times may slip back a little."""
    times_s = np.maximum.accumulate(pairs[0::2])
    if (times_s - pairs[0::2]).max() > 0.05 or times_s[-1] > 3600:
        raise InputError(tr("its times run backwards."))
    return np.interp(np.arange(0, times_s[-1], FILM_STEP_S), times_s, pairs[1::2])


def _parsed(fields: Any) -> np.ndarray:
    try:
        values = np.asarray(fields).astype(float)
    except ValueError as error:
        raise InputError(
            tr("it is damaged: a sample is not a number ({cause}).").format(cause=str(error)[-60:])
        ) from error
    return finite(values)
