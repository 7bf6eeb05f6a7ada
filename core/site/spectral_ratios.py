"""The spectral ratios' job: each station over a rock station, and its spectra estimated from the rock's records."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..errors import InputError, Progress, Warn, ignore, listing
from ..files.text import key
from ..files.units import GAL_PER_G
from ..language import tr
from ..motion.spectra import check_periods
from ..records.batch import Batch, RecordFolder
from ..records.record import time_label
from ..records.response_spectra import DEFAULT_PERIODS_S, channels_for, pseudo_acceleration
from .ratios import Fourier, MeanRatio, fourier, mean_ratio, soil_spectrum_gal
from .smoothing import BANDWIDTH
from .station_curves import sensor_station

#: The soil's and the rock's spectra of each earthquake that both recorded.
Pairs = list[tuple[Fourier, Fourier]]


@dataclass(frozen=True)
class Estimate:
    """A station's response spectrum for one rock record."""

    event: str
    estimated_g: np.ndarray
    recorded_g: np.ndarray  # NaN if the station did not record that earthquake
    in_sample: bool  # whether the ratio had no other earthquake to rest on


@dataclass(frozen=True)
class StationRatio:
    code: str
    pairs: Pairs
    means: dict[str, MeanRatio]  # horizontal and vertical
    estimates: list[Estimate]
    position: tuple[float | None, float | None] = (None, None)  # longitude and latitude

    @property
    def rmse_ln(self) -> float | None:
        """Over the recorded earthquakes that were left out of the ratio, if there are any."""
        errors = [
            np.log(each.recorded_g / each.estimated_g)
            for each in self.estimates
            if not each.in_sample and np.isfinite(each.recorded_g).all()
        ]
        return float(np.sqrt(np.mean(np.square(errors)))) if errors else None


@dataclass(frozen=True)
class SpectralRatios:
    reference: str  # the rock station's code, as its records spell it
    periods_s: np.ndarray
    stations: list[StationRatio]


def compute_spectral_ratios(
    folder: RecordFolder,
    reference: str,
    periods_s: Sequence[float] = (),
    bandwidth: float = BANDWIDTH,
    warn: Warn = ignore,
    progress: Progress = ignore,
) -> SpectralRatios:
    chosen_s = np.array(check_periods(periods_s or DEFAULT_PERIODS_S))
    spectra, recorded_g, numbered, positions = _read(Batch(folder, warn, progress), chosen_s, bandwidth)
    rock_code = next((code for code in spectra if key(code) == key(reference)), numbered.get(key(reference)))
    if rock_code is None:
        raise InputError(
            tr("The folder has no station {code}. It has: {codes}.").format(code=reference, codes=listing(spectra))
        )
    rocks = spectra.pop(rock_code)
    stations = [
        StationRatio(
            code,
            pairs,
            {component: mean_ratio(pairs, component) for component in ("horizontal", "vertical")},
            [_estimate(pairs, rock, chosen_s, recorded_g) for rock in rocks],
            positions[code],
        )
        for code, pairs in _pairs(spectra, rocks, reference, warn).items()
    ]
    return SpectralRatios(rock_code, chosen_s, stations)


class _Folder(NamedTuple):
    stations: dict[str, list[Fourier]]
    recorded_g: dict[int, np.ndarray]  # the response spectrum of each of those, by its identity
    numbered: dict[str, str]  # the station of each record that has a number, such as PEER's RSN
    positions: dict[str, tuple[float | None, float | None]]


def _read(batch: Batch, periods_s: np.ndarray, bandwidth: float) -> _Folder:
    stations, recorded_g, numbered, positions = folder = _Folder({}, {}, {}, {})
    for record in batch.records(distinct=True):
        try:
            spectrum = fourier(record, bandwidth)
        except InputError as error:
            batch.skip(record, error)
            continue
        code = sensor_station(record).code
        stations.setdefault(code, []).append(spectrum)
        positions[code] = record.station.longitude, record.station.latitude
        if record.number:
            numbered[key(record.number)] = code
        recorded_g[id(spectrum)] = (
            pseudo_acceleration(
                channels_for(record, "geomean"), record.time_step_s, periods_s.tolist(), progress=batch.progress
            )
            / GAL_PER_G
        )
    return folder


def _pairs(stations: dict[str, list[Fourier]], rocks: list[Fourier], reference: str, warn: Warn) -> dict[str, Pairs]:
    pairs = {
        code: [(soil, rock) for soil in soils for rock in rocks if soil.same_earthquake(rock)]
        for code, soils in stations.items()
    }
    if alone := [code for code, shared in pairs.items() if not shared]:
        warn(
            tr("These share no earthquake with the rock station, and were left out: {codes}.").format(
                codes=listing(alone)
            )
        )
    if len(alone) == len(pairs):
        raise InputError(
            tr("No station shares an earthquake with {code}. Add records of the same earthquakes.").format(
                code=reference
            )
        )
    if few := [code for code, shared in pairs.items() if 0 < len(shared) < 3]:
        warn(tr("These ratios rest on fewer than three earthquakes: {codes}.").format(codes=listing(few)))
    return {code: shared for code, shared in pairs.items() if shared}


def _estimate(pairs: Pairs, rock: Fourier, periods_s: np.ndarray, recorded_g: dict[int, np.ndarray]) -> Estimate:
    others = [pair for pair in pairs if pair[1] is not rock]
    own_g = next((recorded_g[id(soil)] for soil, other in pairs if other is rock), np.full(len(periods_s), np.nan))
    event = rock.event or (time_label(rock.start_time) if rock.start_time else "")
    estimated_g = soil_spectrum_gal(rock, mean_ratio(others or pairs, "horizontal").ratio, periods_s) / GAL_PER_G
    return Estimate(event, estimated_g, own_g, in_sample=not others)
