"""The job of one row of record measures: its record, read and processed again, and checked against the row."""

from __future__ import annotations

import math
from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ..errors import InputError, Progress, ignore
from ..files.units import GAL_PER_G
from ..language import tr
from .batch import RecordFolder
from .filtering import Processed, Processing, process
from .folder import read_folder
from .measures import measure
from .record import Record
from .record_files import other_entries
from .response_spectra import DEFAULT_PERIODS_S, pseudo_acceleration

#: A record is known by these, since its id may depend on the other files of its folder.
CHECKED = ("pga_gal", "pgh_gal", "arias_cms")


@dataclass(frozen=True)
class OneRecord:
    processed: Processed
    periods_s: np.ndarray  # the usable ones. Empty without two horizontal channels
    spectrum_g: np.ndarray  # the geometric mean at 5 % damping

    def samples(self) -> np.ndarray:
        """The time in the file's record, and each channel in gal, as columns. The filter's pads are left out."""
        processed, original = self.processed, self.processed.original
        times_s = processed.start_s + np.arange(original.samples) * original.time_step_s
        return np.column_stack([times_s, *processed.unpadded_gal()])


def compute_one_record(
    folder: RecordFolder, processing: Processing, row: Mapping[str, Any], progress: Progress = ignore
) -> OneRecord:
    """`row` has the `CHECKED` measures, “file” and “usable_period_s”."""
    others = other_entries(folder.path, row["file"].split("; "), progress)
    processed = _find(folder, processing, row, others, progress) or _find(folder, processing, row, (), progress)
    if processed is None:
        raise InputError(
            tr(
                "{file} is missing from {folder}, or no longer gives this layer's measures. Make the layer again."
            ).format(file=row["file"], folder=folder.path.name)
        )
    record = processed.record
    if len(record.horizontals) != 2:
        return OneRecord(processed, np.zeros(0), np.zeros(0))
    periods_s = [each for each in DEFAULT_PERIODS_S if each <= (row["usable_period_s"] or math.inf)]
    spectrum_gal = pseudo_acceleration(record.horizontals_gal, record.time_step_s, periods_s, progress=progress)
    return OneRecord(processed, np.array(periods_s), spectrum_gal / GAL_PER_G)


def _find(
    folder: RecordFolder, processing: Processing, row: Mapping[str, Any], ignored: Collection[Path], progress: Progress
) -> Processed | None:
    files = set(row["file"].split("; "))
    for item in read_folder(folder.path, folder.reading, progress=progress, ignored=ignored):
        if isinstance(item, Record) and files & set(item.files):
            with suppress(InputError):  # another record of the same file
                processed = process(item, processing)
                measures = measure(processed.record)
                pairs = np.array([(getattr(measures, name), row[name]) for name in CHECKED], dtype=float)
                if np.allclose(pairs[:, 0], pairs[:, 1], rtol=1e-6, atol=0, equal_nan=True):
                    return processed
    return None
