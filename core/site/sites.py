"""A table of sites, and what each amplification model can say of each. Nothing is ever clamped into range."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from ..errors import Grave, InputError, Warn, listing
from ..files.columns import VS30_NAMES
from ..files.tables import Table
from ..language import tr
from ..motion.spectra import Spectrum
from . import vibration
from .amplification import FITTED_PERIODS_S, LONGEST_PERIOD_S, Shape, peak_from_field_data
from .classes import LOWEST_PEAK, read_shape_classes
from .vibration import SoilLayer

PEAK_NAMES = ("peak_period_s", "peak_amplitude")


@dataclass(frozen=True)
class Peaks:
    period_s: np.ndarray
    amplitude: np.ndarray
    shape_class: np.ndarray  # as given; without one, I below a height of 2 and II from there


@dataclass(frozen=True)
class SiteResponse:
    """Factors at some periods, NaN if the model refuses the site."""

    periods_s: np.ndarray
    amplification: np.ndarray
    flag: str = ""
    transfer: np.ndarray | float = math.nan


def read_peaks(table: Table, warn: Warn) -> Peaks:
    period_s = table.numbers(table.require("peak_period_s"))
    amplitude = table.numbers(table.require("peak_amplitude"))
    given = np.array(read_shape_classes(table), dtype=object)
    table.refuse((period_s <= 0) | (amplitude <= 0), tr("the peak's period and height must be above zero."))
    _check_for_frequencies(table, period_s, warn)
    return Peaks(period_s, amplitude, np.where(given != "", given, np.where(amplitude < LOWEST_PEAK, "I", "II")))


def peak_response(
    shape_class: str,
    period_s: float,
    amplitude: float,
    vs30_ms: float,
    model: str,
    reference_hv: float,
    reference: Spectrum,
) -> SiteResponse:
    periods_s = reference.periods_s
    if shape_class == "I":
        return SiteResponse(periods_s, np.ones(len(periods_s)))
    try:
        shape, flags = _shape(shape_class, period_s, amplitude, vs30_ms, model)
    except InputError as refusal:
        return SiteResponse(periods_s, np.full(len(periods_s), np.nan), str(refusal))
    periods_s = _with_corners(reference, [*map(float, shape.corners_s), period_s])
    return SiteResponse(periods_s, shape.amplification(periods_s, model, reference_hv), "; ".join(flags))


def read_layers(table: Table) -> list[SoilLayer]:
    thickness_m, velocity_ms = (table.filled_numbers(table.require(name)) for name in ("thickness_m", "vs_ms"))
    usual = SoilLayer(0, 0)
    damping, rock_ms, ratio = (
        np.nan_to_num(table.numbers(table.find(name)), nan=default)
        for name, default in (
            ("damping", usual.damping),
            ("rock_vs_ms", usual.rock_velocity_ms),
            ("density_ratio", usual.density_ratio),
        )
    )
    table.refuse(
        (thickness_m <= 0)
        | (np.minimum(velocity_ms, rock_ms) < 20)
        | (damping < 0)
        | (damping > 0.5)
        | (ratio <= 0)
        | (ratio > 2),
        tr("a layer needs a thickness in m, velocities in m/s, damping as a fraction and a density ratio up to 2."),
    )
    return [SoilLayer(*values) for values in zip(thickness_m, velocity_ms, damping, rock_ms, ratio)]


def layer_response(layer: SoilLayer, reference: Spectrum, duration_s: float) -> SiteResponse:
    """A transfer function multiplies Fourier spectra, so the reference goes there and back by random vibration."""
    spectral = reference.periods_s > 0
    known_s = reference.periods_s[spectral]
    if len(known_s) < 5 or not known_s[0] <= layer.period_s <= known_s[-1] or not reference.sa_g.all():
        flag = tr("the reference needs five or more periods, on both sides of the layer's {period:.3g} s").format(
            period=layer.period_s
        )
        return SiteResponse(reference.periods_s, np.full(len(spectral), np.nan), flag)
    rock = vibration.compatible_amplitudes(known_s, reference.sa_g[spectral], duration_s)
    periods_s = _with_corners(reference, [layer.period_s, layer.period_s / 3])
    soil, base = (
        vibration.response_spectrum(each, duration_s, periods_s)
        for each in (rock * layer.transfer(vibration.FREQUENCIES_HZ), rock)
    )
    return SiteResponse(
        periods_s,
        soil / base,
        transfer=np.where(periods_s > 0, layer.transfer(1 / np.maximum(periods_s, 1e-3)), np.nan),
    )


def _shape(shape_class: str, period_s: float, amplitude: float, vs30_ms: float, model: str) -> tuple[Shape, list[str]]:
    if shape_class != "II":
        raise InputError(tr("the model is for one clear peak, and not for class {name}").format(name=shape_class))
    if math.isnan(period_s + amplitude):
        raise InputError(tr("the peak's period or height is missing"))
    flags = []
    if not FITTED_PERIODS_S[0] <= period_s <= FITTED_PERIODS_S[1]:
        flags.append(tr("the period is outside the 0.08–1.5 s that the shape mostly rests on"))
    if model == "noise_vs30":
        if math.isnan(vs30_ms) or not 0.01 <= period_s <= 1.5:
            raise InputError(tr("noise_vs30 needs a Vs30, and a period of 0.01–1.5 s"))
        if not (0.1 <= period_s <= 1.1 and 2 <= amplitude <= 5.5 and 300 <= vs30_ms <= 650):
            flags.append(tr("noise_vs30 was fitted to 0.1–1.1 s, heights of 2–5.5 and 300–650 m/s"))
        amplitude = peak_from_field_data(period_s, amplitude, vs30_ms)
    shape = Shape(np.array(period_s), np.array(amplitude))
    if not shape.holds:
        raise InputError(
            tr("the shape does not hold for a peak of {height:.3g} at {period:.3g} s").format(
                height=amplitude, period=period_s
            )
        )
    return shape, flags


def _with_corners(reference: Spectrum, corners_s: list[float]) -> np.ndarray:
    """Without the peak and its corners among the periods, the spectrum would miss them."""
    extra_s = np.array(corners_s, dtype=float)
    new = ~np.isclose(extra_s[:, None], reference.periods_s).any(axis=1) & ~np.isnan(reference.at(extra_s))
    return np.sort(np.concatenate([reference.periods_s, extra_s[new]]))


def _check_for_frequencies(table: Table, period_s: np.ndarray, warn: Warn) -> None:
    frequency_hz = table.numbers(table.find("peak_frequency_hz", "frequency_hz", "f0_hz", "f0"))
    vs30_ms = table.numbers(table.find(*VS30_NAMES))
    same = np.isclose(frequency_hz, period_s, rtol=0.02) & (np.abs(period_s - 1) > 0.1)
    mostly_long = np.sum(period_s > 3) > np.sum(period_s <= 3)
    suspects = same | (period_s > 0.6 * LONGEST_PERIOD_S) | ((period_s > 2.5) & ((vs30_ms > 360) | mostly_long))
    if suspects.any():
        codes = table.select(np.flatnonzero(suspects)).labels()
        warn(
            Grave(
                tr("These periods look like frequencies in Hz. If they are, give 1 / frequency: {codes}.").format(
                    codes=listing(codes)
                )
            )
        )
