"""The report of soil spectra."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from ...core.errors import listing
from ...core.files.numerals import short
from ...core.language import tr
from ...core.motion.spectra import Spectrum
from ...core.site.soil_spectra import SoilSpectrum, SurfaceSpectra
from .. import figures, references
from ..colours import INK
from ..maps.place_names import Position, area_name, placed, titled
from ..motion.spectra import draw_spectra, finish_spectra
from ..page import Page
from ..verdict import Trust, Verdict

_MOST_SPECTRA, _SPECTRA_IN_A_FIGURE = 96, 8


def model_labels(models: Iterable[str]) -> dict[str, str]:
    labels = {
        "hvrsr": tr("Recorded rock, peaks from earthquakes (hvrsr)"),
        "gmpe": tr("Rock from a scenario or hazard (gmpe)"),
        "noise": tr("Recorded rock, peaks from noise (noise)"),
        "noise_vs30": tr("Recorded rock, noise and Vs30 (noise_vs30)"),
        "layer": tr("One soil layer on rock (layer)"),
    }
    return {model: labels[model] for model in models}


def soil_title(result: SurfaceSpectra, positions: Mapping[str, Position]) -> str:
    codes = dict.fromkeys(each.code for each in result.spectra)
    return titled(tr("Soil spectra"), area_name(positions.values()) or listing(codes, 3))


def soil_spectra_page(result: SurfaceSpectra, positions: Mapping[str, Position]) -> Page:
    """`positions` has those of the sites that have one, by their codes."""
    valued = [each for each in result.spectra if np.isfinite(each.response.amplification).all()]
    page = Page(soil_title(result, positions), _answer(valued), [references.GONZALEZ_2017], _verdict(result, valued))
    drawn = valued[:_MOST_SPECTRA]
    for start in range(0, len(drawn), _SPECTRA_IN_A_FIGURE):
        figure = _figure(drawn[start : start + _SPECTRA_IN_A_FIGURE])
        page.figure(figure, tr("Amplification, and spectra over the dashed rock spectrum."))
    names = {code: placed(code, *position) for code, position in positions.items()}
    page.table(
        [
            tr("Site"),
            tr("Rock spectrum"),
            tr("Highest amplification"),
            tr("At period (s)"),
            tr("Highest Sa (g)"),
            tr("Remark"),
        ],
        [
            [names.get(each.code, each.code), each.rock.label, *_peak(each), float(each.sa_g.max()), each.response.flag]
            for each in result.spectra
        ],
    )
    return page


def _peak(spectrum: SoilSpectrum) -> tuple[float, float]:
    """The highest amplification, and its period in s unless the site amplifies nothing."""
    factors = spectrum.response.amplification
    return float(factors.max()), float(spectrum.response.periods_s[factors.argmax()]) if np.ptp(factors) > 0 else np.nan


def _answer(valued: list[SoilSpectrum]) -> str:
    if not valued:
        return tr("The model holds at none of the sites.")
    top, strongest = max(valued, key=lambda each: _peak(each)[0]), max(valued, key=lambda each: each.sa_g.max())
    answer = tr("The highest spectral acceleration at the surface is {sa} g, at {site}.").format(
        sa=short(strongest.sa_g.max(), 2), site=strongest.code
    )
    factor, period_s = _peak(top)
    if np.isnan(period_s):
        return answer
    text = tr("The soil amplifies most at {site}: {factor} times, at a period of {period} s.")
    return f"{text.format(site=top.code, factor=short(factor, 2), period=short(period_s, 2))} {answer}"


def _verdict(result: SurfaceSpectra, valued: list[SoilSpectrum]) -> Verdict:
    reasons = [tr("Amplification model: {model}.").format(model=model_labels([result.model])[result.model])]
    if sigma_ln := max((each.sigma_ln for each in valued), default=0):
        reasons.append(
            tr(
                "Its error is assumed to be a factor of {factor:.1f}. The soil is taken as linear, which overstates "
                "strong shaking on soft ground."
            ).format(factor=np.exp(sigma_ln))
        )
    return Verdict(Trust.ROUGH if valued else Trust.DOUBTFUL, " ".join(reasons))


def _figure(spectra: list[SoilSpectrum]) -> bytes:
    def draw(figure: Any) -> None:
        left, right = figure.subplots(1, 2)
        logarithmic = spectra[0].rock.periods_s[-1] > 0
        for each in spectra:
            periods_s = each.response.periods_s
            factors = Spectrum(each.code, periods_s, each.response.amplification, each.rock.variant)
            draw_spectra(left, [factors], logarithmic, marker="")
            draw_spectra(right, [Spectrum(each.code, periods_s, each.sa_g)], logarithmic, marker="", label=None)
        draw_spectra(right, [each.rock for each in spectra], logarithmic, color=INK, ls="--", marker="", label=None)
        finish_spectra(left, logarithmic, tr("Amplification"))
        finish_spectra(right, logarithmic)
        figure.tight_layout()

    return figures.render(draw, 10, 3.8)
