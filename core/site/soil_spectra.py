"""The soil spectra's job: a rock spectrum to the spectrum at each site's surface."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..errors import InputError, Warn, ignore, listing
from ..files.columns import VS30_NAMES
from ..files.tables import Table
from ..files.text import key
from ..language import tr
from ..motion.design_marks import starts_flat, warn_of_soil
from ..motion.ground import AMPLIFICATION_SIGMA_LN, ROCK_VS30_MS
from ..motion.spectra import Spectrum
from ..motion.spectrum_choice import SpectrumChoice
from . import sites
from .amplification import FACTORS, REFERENCE_HV
from .record_kinds import AUTOMATIC
from .sites import SiteResponse

SOIL_MODELS = (*FACTORS, "layer")


@dataclass(frozen=True)
class SoilSettings:
    model: str | None = None  # by default gmpe for a modelled rock spectrum, and hvrsr for a recorded one
    reference_hv: float = REFERENCE_HV
    sigma_ln: float = AMPLIFICATION_SIGMA_LN
    duration_s: float = 20.0  # of the strong motion, for the layer model


@dataclass(frozen=True)
class SoilSpectrum:
    """One site under one rock spectrum. Its values are at the periods of `response`."""

    code: str
    rock: Spectrum
    response: SiteResponse
    sigma_ln: float
    return_period_yr: float  # NaN unless the rock spectrum has one

    @property
    def rock_g(self) -> np.ndarray:
        return self.rock.at(self.response.periods_s)

    @property
    def sa_g(self) -> np.ndarray:
        return self.rock_g * self.response.amplification


@dataclass(frozen=True)
class SurfaceSpectra:
    model: str
    spectra: list[SoilSpectrum]
    flat_start: bool = False  # the rock spectrum has no rising branch, so neither have these


def compute_soil_spectra(
    table: Table, reference: SpectrumChoice, settings: SoilSettings, warn: Warn = ignore
) -> SurfaceSpectra:
    """`table` holds the sites, by their H/V peaks or by their layers."""
    rocks, years = reference.all(), reference.table.numbers(reference.table.find("return_period_yr"))
    model = _model(settings.model, table, reference.table, warn)
    respond = _responder(table, model, settings, warn)
    spectra = []
    for row, code in enumerate(table.labels()):
        for rock in _references(code, rocks):
            response = respond(row, rock)
            sigma_ln = 0.0 if (response.amplification == 1).all() else settings.sigma_ln
            spectra.append(SoilSpectrum(code, rock, response, sigma_ln, years[rock.row]))
    if not spectra:
        raise InputError(tr("{table} holds no site.").format(table=table.name))
    for flag in dict.fromkeys(each.response.flag for each in spectra if each.response.flag):
        warn(f"{listing(dict.fromkeys(each.code for each in spectra if each.response.flag == flag))}: {flag}.")
    return SurfaceSpectra(model, spectra, starts_flat(reference.table))


def _model(asked: str | None, table: Table, rock: Table, warn: Warn) -> str:
    """A table from a ground-motion model is told by its fields."""
    modelled = rock.find("rrup_km", "return_period_yr") is not None
    amplified = np.nan_to_num(rock.numbers(rock.find("amplification")), nan=1) != 1
    rock.refuse(
        amplified | (modelled & (rock.numbers(rock.find("vs30_ms")) < ROCK_VS30_MS)),
        tr("this spectrum is not for rock, so the soil would count twice."),
    )
    warn_of_soil(rock, warn)
    if rock.find("conditioning_period_s") is not None:
        warn(
            tr(
                "The reference is a conditional spectrum. Only its median is amplified: the output's “sigma_ln” is "
                "the amplification's, and is no target for a set of records. For that, give “Conditional spectrum” "
                "the site's Vs30."
            )
        )
    methods = set(table.texts(table.find("method")))
    smooth = modelled or rock.find("edition") is not None  # a code's spectrum was not recorded either
    if asked == AUTOMATIC:
        asked = _automatic_model(table, smooth, methods)
    model = asked or ("gmpe" if modelled else SOIL_MODELS[0])
    if model != "layer" and (smooth and model != "gmpe" or rock.find("sa_true_g") and model == "gmpe"):
        warn(
            tr(
                "The gmpe model is for a modelled rock spectrum, and the others for a recorded one. This pairing "
                "is untested."
            )
        )
    if ("noise" in methods and model in ("hvrsr", "gmpe")) or ("earthquake" in methods and model.startswith("noise")):
        warn(
            tr("The peaks come from another kind of H/V ratio than the {model} model was made for.").format(model=model)
        )
    return model


def _automatic_model(table: Table, smooth: bool, methods: set[str]) -> str:
    if table.find("thickness_m") and not table.find("peak_period_s"):
        return "layer"
    return "gmpe" if smooth else "noise" if methods == {"noise"} else "hvrsr"


def _responder(table: Table, model: str, settings: SoilSettings, warn: Warn) -> Callable[[int, Spectrum], SiteResponse]:
    if model == "layer":
        layers = sites.read_layers(table)
        return lambda row, spectrum: sites.layer_response(layers[row], spectrum, settings.duration_s)
    peaks, vs30_ms = sites.read_peaks(table, warn), table.numbers(table.find(*VS30_NAMES))
    return lambda row, spectrum: sites.peak_response(
        peaks.shape_class[row],
        peaks.period_s[row],
        peaks.amplitude[row],
        vs30_ms[row],
        model,
        settings.reference_hv,
        spectrum,
    )


def _references(code: str, spectra: list[Spectrum]) -> list[Spectrum]:
    if len({spectrum.id for spectrum in spectra}) == 1:
        return spectra
    if own := [spectrum for spectrum in spectra if key(spectrum.id) == key(code)]:
        return own
    raise InputError(
        tr("REFERENCE has several spectra, and none with the id {code}. Pick one with REFERENCE_ID: {ids}.").format(
            code=code, ids=listing(dict.fromkeys(spectrum.id for spectrum in spectra))
        )
    )
