"""The report of a building code's spectrum."""

from __future__ import annotations

import numpy as np

from ...core.files.numerals import short
from ...core.hazard.design_spectrum import DesignSpectrum
from ...core.language import tr
from .. import references
from ..maps.place_names import titled
from ..motion.spectra import spectra_figure
from ..page import Page
from ..verdict import Trust, Verdict

_REFERENCES = {
    "ncse02": references.NCSE_02,
    "eurocode8": references.EUROCODE_8,
    "nch433": "NCh433.Of1996, modificada en 2009. Diseño sísmico de edificios; Decreto Supremo 61 (2011). Chile.",
    "e030": "Norma Técnica E.030, Diseño Sismorresistente (2018). Perú.",
    "nsr10": "Reglamento Colombiano de Construcción Sismo Resistente NSR-10, título A.",
    "asce7": "ASCE/SEI 7. Minimum design loads for buildings and other structures, chapter 11.",
    "ntc": "Normas Técnicas Complementarias para Diseño por Sismo (2017). Ciudad de México.",
}


def code_names() -> dict[str, str]:
    return {
        "ncse02": tr("NCSE-02 (Spain)"),
        "eurocode8": tr("Eurocode 8 (Europe)"),
        "nch433": tr("NCh433 (Chile)"),
        "e030": tr("E.030 (Peru)"),
        "nsr10": tr("NSR-10 (Colombia)"),
        "asce7": tr("ASCE 7 (United States)"),
        "ntc": tr("NTC (Mexico City)"),
    }


def code_spectrum_page(result: DesignSpectrum) -> Page:
    form = result.form
    reason = tr("It follows from the values that you gave, which were not checked against the code's map.")
    verdict = Verdict(Trust.SOUND, f"{result.notice} {reason}")
    page = Page(titled(tr("Code spectrum"), result.spectrum.id), _answer(result), [_REFERENCES[result.code]], verdict)
    caption = tr("The horizontal elastic spectrum.")
    if form.flat_start:
        caption += " " + tr("It has no rising branch, so its start is not the PGA.")
    page.figure(spectra_figure([result.spectrum]), caption)
    page.heading(tr("Factors and corner periods"))
    values = {**form.factors, **{f"{name} (s)": period_s for name, period_s in form.corners_s.items()}}
    page.table(list(values), [list(values.values())])
    return page


def _answer(result: DesignSpectrum) -> str:
    periods_s, sa_g = result.spectrum.periods_s, result.spectrum.sa_g
    top_s = periods_s[np.isclose(sa_g, sa_g.max(), rtol=1e-4)]
    fields = {"peak": short(sa_g.max()), "first": short(top_s[0], 2), "last": short(top_s[-1], 2)}
    sentences = [
        tr("The table's highest value is {peak} g, from {first} to {last} s.").format(**fields)
        if len(top_s) > 1
        else tr("The table's highest value is {peak} g, at {first} s.").format(**fields)
    ]
    if periods_s[0] == 0 and not result.form.flat_start:
        sentences.append(tr("The peak ground acceleration is {value} g.").format(value=short(sa_g[0])))
    if (at_one := np.isclose(periods_s, 1)).any():
        sentences.append(tr("At 1 s it gives {value} g.").format(value=short(sa_g[at_one][0])))
    return " ".join(sentences)
