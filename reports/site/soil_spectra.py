"""The report of soil spectra."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import numpy as np

from ...core.language import tr
from ...core.motion.spectra import Spectrum
from ...core.site.soil_spectra import SoilSpectrum, SurfaceSpectra
from .. import figures, references
from ..colours import INK
from ..motion.spectra import draw_spectra, finish_spectra
from ..page import Page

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


def soil_spectra_page(result: SurfaceSpectra) -> Page:
    summary = tr("Amplification model: {model}.").format(model=result.model)
    page = Page(tr("Soil spectra"), summary, [references.GONZALEZ_2017])
    drawn = [each for each in result.spectra if np.isfinite(each.response.amplification).all()][:_MOST_SPECTRA]
    for start in range(0, len(drawn), _SPECTRA_IN_A_FIGURE):
        figure = _figure(drawn[start : start + _SPECTRA_IN_A_FIGURE])
        page.figure(figure, tr("Amplification, and spectra over the dashed rock spectrum."))
    return page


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
