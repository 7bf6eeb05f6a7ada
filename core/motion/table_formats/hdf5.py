"""The HDF5 files of OpenQuake's ``GMPETable``, in g and cm/s."""

from __future__ import annotations

import io
from pathlib import Path, PurePath
from typing import Any

import numpy as np

from ...errors import InputError, Warn
from ...files.text import read_bytes
from ...language import tr
from ...optional import import_optional
from ..model import DISTANCES
from .contents import Measures, MotionTable

_MOST_VALUES = 5_000_000


def read_hdf5_table(path: Path, unit: str, warn: Warn) -> MotionTable:
    if unit not in ("", "g"):
        raise InputError(
            tr("{file} is in g and cm/s, as its format is. Remove the option unit.").format(file=path.name)
        )
    h5py, data = import_optional("h5py", "h5py"), read_bytes(path)
    try:
        with h5py.File(io.BytesIO(data), "r") as file:
            return _table(path, file)
    except InputError:
        raise
    except (OSError, KeyError, ValueError, TypeError, AttributeError, IndexError, RuntimeError) as error:
        raise InputError(
            tr("{file} is not a ground-motion table of OpenQuake's, or is damaged: {cause}").format(
                file=path.name, cause=str(error)[:200]
            )
        ) from error


def _table(path: Path, file: Any) -> MotionTable:
    magnitudes, distances_km = _array(file, "Mw"), _array(file, "Distances")
    metric = file["Distances"].attrs["metric"]
    distance = metric.decode() if isinstance(metric, bytes) else str(metric)
    if distance not in DISTANCES or magnitudes.ndim != 1:
        raise ValueError(f"metric {distance}, Mw {magnitudes.shape}")
    if not np.allclose(distances_km, distances_km[:, :, :1], rtol=1e-4):
        raise InputError(tr("{file} must have the same distances for every magnitude.").format(file=path.name))
    axes = magnitudes, distances_km[:, 0, 0]
    unused = (tr("its group Amplification is not applied."),) if "Amplification" in file else ()
    spectrum, velocity = _measures(file, ("PGA", "SA"), "g", axes), _measures(file, ("PGV",), "cm/s", axes)
    return MotionTable(PurePath(path), *axes, distance, spectrum, velocity, plain_distances=True, doubts=unused)


def _measures(file: Any, wanted: tuple[str, ...], unit: str, axes: tuple[np.ndarray, np.ndarray]) -> Measures | None:
    if not (names := [name for name in wanted if name in file["IMLs"]]):
        return None
    periods_s = np.concatenate([_array(file, "IMLs/T") if name == "SA" else np.zeros(1) for name in names])
    if "SA" in names and not np.array_equal(_array(file, "IMLs/T"), _array(file, "Total/T")):
        raise ValueError("Total/T")
    medians, sigmas_ln = (
        np.concatenate([_array(file, f"{group}/{name}") for name in names], axis=1).transpose(1, 2, 0)
        for group in ("IMLs", "Total")
    )
    if not medians.shape == sigmas_ln.shape == (len(periods_s), *map(len, axes)):
        raise ValueError(f"IMLs {medians.shape}, Total {sigmas_ln.shape}")
    order = np.argsort(periods_s)
    # Single precision would put 0.1 s outside a table that starts there.
    return Measures(tuple(np.round(periods_s[order], 6).tolist()), medians[order], sigmas_ln[order], unit)


def _array(file: Any, name: str) -> np.ndarray:
    """A small file can declare a huge array, or one that is kept in another file."""
    dataset = file[name]
    if dataset.size > _MOST_VALUES or dataset.dtype.kind not in "fiu" or dataset.external or dataset.is_virtual:
        raise ValueError(name)
    return np.asarray(dataset[()], float)
